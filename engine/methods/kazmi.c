/* Methods for split inclusions whose step comes from the norm of A. */
#include "methods/split_steps.h"

static Node *censor_gibali_reich(Step *s) {
  return fixed_split(s, s->x);
}

static bool kazmi_defaults(Setup *setup) {
  return fixed_split_defaults(setup) && default_number(setup, "alpha", 0.5) &&
         DEFAULT(setup, "sigma", summable_weight(setup));
}

static Node *kazmi(Step *s) {
  return fixed_split(s, named(krasnoselskii_mann(s, s->x, apply_field(s->fields, "T", s->x)), "u"));
}

/* The theorem has no bound on nu, but nu D must be a descent step for the first iterates to stay near. */
static bool default_descent_weight(Setup *setup) {
  double strength;
  if (has_parameter(setup, "nu") && !default_number(setup, "_nu", 1)) return false;
  if (!default_descent(setup, "D", "_nu", &strength)) return false;
  strength *= chosen_number(setup, "alpha", 0.5) * (1 - chosen_number(setup, "sigma", 0));
  return DEFAULT(setup, "nu", times(chosen(setup, "_nu"), harmonic(setup, strength)));
}

/* With no T the problem asks for x = Sx, and S may keep its weight. */
static bool wen_defaults(Setup *setup) {
  return (field_count(setup->fields, "T") > 0 || default_number(setup, "sigma", 0.5)) &&
         kazmi_defaults(setup) && default_descent_weight(setup);
}

static Node *wen(Step *s) {
  Node *dx = apply_parameter(s, "D", s->x);
  return fixed_split(s, named(krasnoselskii_mann(s, s->x, sub(s->x, mul(parameter(s, "nu"), dx))), "u"));
}

const Entry kazmi_entries[] = {
    {.name = "methods.censor_gibali_reich",
     .summary = "The CQ method with forward-backward steps in place of the projections. It solves the two "
                "inclusions, and has no use for S, T and W.",
     .formula = FIXED_SPLIT_FORMULA "x+ = split(x)",
     .conditions = FIXED_SPLIT_CONDITIONS,
     .source = "Censor, Gibali and Reich (2012), and Moudafi (2011) for inclusions",
     .parameters = PARAMETERS(FIXED_SPLIT_STEPS),
     BUILT_IN("split_inclusion", .defaults = fixed_split_defaults, .step = censor_gibali_reich)},
    {.name = "methods.kazmi",
     .summary =
         "A Krasnoselskii-Mann step for S and T, then a split step. It converges to some solution, and "
         "has no use for W.",
     .formula = FIXED_SPLIT_FORMULA KM_FORMULA "x+ = split(km(x, Tx))",
     .conditions = FIXED_SPLIT_CONDITIONS "\nT is nonexpansive\n" KM_CONDITIONS KM_SETTLES,
     .source = "Kazmi, Ali and Furkan (2018), iteration (7) in Ugwunnadi, Haruna and Harbau",
     .parameters = PARAMETERS(FIXED_SPLIT_STEPS, KM_WEIGHTS),
     BUILT_IN("split_inclusion", .defaults = kazmi_defaults, .step = kazmi)},
    {.name = "methods.wen",
     .summary =
         "Kazmi's method with a fading descent on D in place of T. It converges to the solution x with "
         "<Dx, y - x> >= 0 for every solution y, and has no use for T and W.",
     .formula = FIXED_SPLIT_FORMULA KM_FORMULA "x+ = split(km(x, x - nu Dx))",
     .conditions = FIXED_SPLIT_CONDITIONS "\n" KM_CONDITIONS "D is strongly monotone\n"
                                          "D is Lipschitz\n"
                                          "nu > 0\n"
                                          "nu -> 0\n"
                                          "sum(nu) = inf\n"
                                          "change(nu) / nu -> 0",
     .source = "Wen, iteration (9) in Ugwunnadi, Haruna and Harbau",
     .parameters = PARAMETERS(
         FIXED_SPLIT_STEPS, KM_ALPHA,
         OPTION("sigma", takes_schedule, "0.5; (50 / (n + 51))^1.01 if there is a T", "the weight of S"),
         OPTION("nu", takes_schedule, "of order 1 / n, scaled to D", "the step along D"), DESCENT("D")),
     BUILT_IN("split_inclusion", .defaults = wen_defaults, .step = wen)},
    {0},
};
