/* Fixed points selected by a fading pull towards an anchor or a contraction. */
#include "methods/built_in.h"

static bool halpern_defaults(Setup *setup) {
  return default_anchor(setup) && DEFAULT(setup, "alpha", harmonic(setup, 1));
}

static Node *halpern(Step *s) {
  Node *tx = apply_field(s->fields, "T", s->x), *u = parameter(s, "u");
  return mix(parameter(s, "alpha"), tx, u);
}

static bool viscosity_defaults(Setup *setup) {
  double strength;
  return default_viscosity(setup, &strength) && DEFAULT(setup, "alpha", harmonic(setup, strength));
}

static Node *viscosity(Step *s) {
  Node *tx = apply_field(s->fields, "T", s->x), *fx = apply_parameter(s, "f", s->x);
  return mix(parameter(s, "alpha"), tx, fx);
}

const Entry halpern_entries[] = {
    {.name = "methods.halpern",
     .summary = "Halpern's anchored iteration. It converges to the fixed point nearest u.",
     .formula = "x+ = mix(alpha, Tx, u)",
     .conditions = "T is nonexpansive\n" FADES_STEADILY("alpha"),
     .source = "Halpern (1967), with the conditions of Xu (2002)",
     .parameters = PARAMETERS(OPTION("alpha", takes_schedule, "1 / (n + 2)", "the weight of the anchor"),
                              FIELD("u", takes_point, "nearest, or 0", "the anchor", SIDE_X)),
     BUILT_IN("fixed_point", .defaults = halpern_defaults, .step = halpern)},
    {.name = "methods.viscosity",
     .summary = "The viscosity iteration. It converges to the fixed point x that is nearest f(x).",
     .formula = "x+ = mix(alpha, Tx, f(x))",
     .conditions = "T is nonexpansive\n"
                   "f is a contraction\n" FADES_STEADILY("alpha"),
     .source = "Moudafi (2000), with the conditions of Xu (2004)",
     .parameters = PARAMETERS(
         OPTION("alpha", takes_schedule, "k / (n + k + 1), k = 1 / (1 - lipschitz(f))", "the weight of f"),
         CONTRACTION),
     BUILT_IN("fixed_point", .defaults = viscosity_defaults, .step = viscosity)},
    {0},
};
