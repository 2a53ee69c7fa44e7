/* Plain and averaged iteration of a mapping. */
#include "methods/built_in.h"

static Node *picard(Step *s) {
  return apply_field(s->fields, "T", s->x);
}

/* A T that is known to overshoot, as a strict pseudocontraction does, gets a shorter step. */
static bool mann_defaults(Setup *setup) {
  double averaged = 1;
  return has_parameter(setup, "alpha") || (allow_for_known(setup, "T", AVERAGED, 1, &averaged) &&
                                           default_number(setup, "alpha", 0.5 / averaged));
}

static Node *mann(Step *s) {
  Node *tx = apply_field(s->fields, "T", s->x);
  return mix(parameter(s, "alpha"), s->x, tx);
}

const Entry mann_entries[] = {
    {.name = "methods.picard",
     .summary = "Applies T again and again. It converges for a contraction, and for any other averaged "
                "mapping that has a fixed point.",
     .formula = "x+ = Tx",
     .conditions = "T is averaged",
     .source = "Banach (1922), and Opial (1967) for averaged mappings",
     .parameters = (const Parameter[]){{0}},
     BUILT_IN("fixed_point", .step = picard)},
    {.name = "methods.mann",
     .summary =
         "The Krasnoselskii-Mann iteration. It converges to some fixed point of a nonexpansive mapping.",
     .formula = "x+ = mix(alpha, x, Tx)",
     .conditions = "T is nonexpansive\n"
                   "alpha in [0, 1]\n"
                   "sum(alpha * (1 - alpha)) = inf",
     .source = "Mann (1953), Krasnoselskii (1955) and Groetsch (1972)",
     .parameters = PARAMETERS(
         OPTION("alpha", takes_schedule, "0.5, or less if T is known to overshoot", "the weight of Tx")),
     BUILT_IN("fixed_point", .defaults = mann_defaults, .step = mann)},
    {0},
};
