/* Hybrid steepest descent: a variational inequality over the fixed points of T. */
#include "methods/built_in.h"

static bool yamada_defaults(Setup *setup) {
  double strength;
  return default_descent(setup, "F", "mu", &strength) && DEFAULT(setup, "lambda", harmonic(setup, strength));
}

static Node *yamada(Step *s) {
  Node *mu = parameter(s, "mu"), *lambda = parameter(s, "lambda");
  Node *tx = apply_field(s->fields, "T", s->x);
  return sub(tx, mul(mul(mu, lambda), apply_parameter(s, "F", tx)));
}

static Node *tian(Step *s) {
  return steer(s, "f", "F", s->x, apply_field(s->fields, "T", s->x));
}

const Entry yamada_entries[] = {
    {.name = "methods.yamada",
     .summary = "Hybrid steepest descent. It converges to the fixed point x with <Fx, y - x> >= 0 for every "
                "fixed point y.",
     .formula = "x+ = Tx - mu lambda F(Tx)",
     .conditions = "T is nonexpansive\n" DESCENDS("F", "mu") "\n" FADES_STEADILY("lambda"),
     .source = "Yamada (2001), with the conditions of Xu and Kim (2003)",
     .parameters = PARAMETERS(DESCENT("F"), DESCENT_FACTOR("mu"),
                              OPTION("lambda", takes_schedule, "k / (n + k + 1), k = 1 / (mu monotone(F))",
                                     "the weight of the descent")),
     BUILT_IN("fixed_point", .defaults = yamada_defaults, .step = yamada)},
    {.name = "methods.tian",
     .summary = "Viscosity and steepest descent together. It converges to the fixed point x with "
                "<mu Fx - sigma f(x), y - x> >= 0 for every fixed point y.",
     .formula = "x+ = sigma alpha f(x) + Tx - mu alpha F(Tx)",
     .conditions =
         "T is nonexpansive\n"
         "f is a contraction\n" DESCENDS("F", "mu") "\n"
                                                    "sigma in (0, mu * (monotone(F) - mu * lipschitz(F)^2 / "
                                                    "2) / lipschitz(f))\n" FADES_STEADILY("alpha"),
     .source = "Tian (2010)",
     .parameters = PARAMETERS(FIELD("F", takes_mapping, "x - nearest; x if there is none, or if f is given",
                                    "a strongly monotone mapping", SIDE_X),
                              FIELD("f", takes_mapping, "0", "a contraction", SIDE_X), STEERING_WEIGHTS),
     BUILT_IN("fixed_point", .defaults = default_steering, .step = tian)},
    {0},
};
