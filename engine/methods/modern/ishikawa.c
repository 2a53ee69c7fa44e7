/* Ishikawa's iteration, and Halpern's with restarts. */
#include "methods/modern/common.h"

static bool ishikawa_defaults(Setup *setup) {
  return default_number(setup, "alpha", 0.5) && default_number(setup, "beta", 0.5);
}

static Node *ishikawa(Step *s) {
  Node *y = mix(parameter(s, "beta"), s->x, apply_field(s->fields, "T", s->x));
  return mix(parameter(s, "alpha"), s->x, apply_field(s->fields, "T", y));
}

static bool restart_defaults(Setup *setup) {
  return default_number(setup, "decay", 0.3);
}

static bool begin_restarts(Step *s) {
  return carry(s, "anchor", s->x) && carry(s, "k", literal(s->graph, 0)) &&
         carry(s, "_residual", literal(s->graph, INFINITY));
}

static Node *restarted_halpern(Step *s) {
  Node *tx = apply_field(s->fields, "T", s->x), *residual = norm(sub(s->x, tx));
  Node *restarts = less_equal(residual, mul(parameter(s, "decay"), carried(s, "_residual")));
  Node *anchor = where(restarts, s->x, carried(s, "anchor")), *k = where(restarts, 0, carried(s, "k"));
  carry(s, "anchor", anchor);
  carry(s, "k", add(k, 1));
  carry(s, "_residual", where(restarts, residual, carried(s, "_residual")));
  return mix(divide(1, add(k, 2)), tx, anchor);
}

const Entry ishikawa_entries[] = {
    {.name = "methods.ishikawa",
     .summary = "Ishikawa's two-step iteration.",
     .formula = "y = mix(beta, x, Tx)\nx+ = mix(alpha, x, Ty)",
     .conditions = "T is nonexpansive\nalpha well inside (0, 1)\nbeta in [0, 1]",
     .source = "Ishikawa (1974); for nonexpansive mappings, Tan and Xu (1993)",
     .parameters = PARAMETERS(OPTION("alpha", takes_schedule, "0.5", "the weight of the second use of T"),
                              OPTION("beta", takes_schedule, "0.5", "the weight of the first")),
     SELF_TUNING("fixed_point", .defaults = ishikawa_defaults, .step = ishikawa)},
    {.name = "methods.restarted_halpern",
     .summary = "Halpern's iteration, with the anchor moved to x whenever the residual has fallen enough. It "
                "is fast on rotations, "
                "and selects no particular fixed point.",
     .formula = "anchor = x and k = 0, if |x - Tx| <= decay |anchor - T(anchor)|\nx+ = mix(1 / (k + 2), Tx, "
                "anchor), and k+ = k + 1",
     .conditions = "T is nonexpansive\ndecay in (0, 1)",
     .source = "Park and Ryu (2022); Lu and Yang (2024)",
     .parameters =
         PARAMETERS(OPTION("decay", takes_positive, "0.3", "the fall in the residual that brings a restart")),
     SELF_TUNING("fixed_point", .defaults = restart_defaults, .begin = begin_restarts,
                 .step = restarted_halpern, .stands_alone = true)},
    {0},
};
