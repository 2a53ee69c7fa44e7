/* The split fixed point of least norm. */
#include "methods/split_steps.h"

static bool is_origin(const Vector *point) {
  for (size_t i = 0; point && i < point->space->size; i++)
    if (point->entries[i] != 0) return false;
  return true;
}

static bool defaults(Setup *setup) {
  setup->seeks_nearest = is_origin(nearest_point(setup));
  double strength = chosen_number(setup, "mu", 1) * (1 - chosen_number(setup, "alpha", 0.5));
  return default_from_norm(setup, "delta", 0.9, 1) && default_number(setup, "mu", 1) &&
         default_number(setup, "alpha", 0.5) && DEFAULT(setup, "lambda", harmonic(setup, strength));
}

static Node *nghia_thang(Step *s) {
  const Table *p = s->fields;
  Node *lambda = parameter(s, "lambda"), *mu = parameter(s, "mu");
  Node *image = apply_field(p, "A", s->x);
  Node *r = named(sub(image, apply_field(p, "S", apply_field(p, "Q", image))), "r");
  Node *y = named(apply_field(p, "C", fixed_descent(s, s->x, r, parameter(s, "delta"))), "y");
  Node *tz = apply_field(p, "T", apply_field(p, "C", mul(sub(1, mul(lambda, mu)), y)));
  return mix(parameter(s, "alpha"), tz, s->x);
}

/* The theorem has mu < 2. Only the product lambda mu acts, so a smaller mu with a larger lambda covers mu
 * = 2. */
const Entry nghia_thang_entries[] = {
    {.name = "methods.nghia_thang",
     .summary =
         "A CQ step, a shrinking towards 0, and a Mann step. It converges to the solution of least norm.",
     .formula = "y = C(x - delta A*(Ax - S(Q(Ax))))\nx+ = mix(alpha, T(C((1 - lambda mu) y)), x)",
     .conditions = "T is nonexpansive\n"
                   "S is nonexpansive\n"
                   "delta in (0, 1 / (norm(A)^2 + 1))\n"
                   "mu in (0, 2]\n"
                   "lambda in (0, 1)\n"
                   "lambda -> 0\n"
                   "sum(lambda * (1 - alpha)) = inf\n"
                   "alpha in (0, 1)\n"
                   "lim(alpha) in (0, 1)",
     .source =
         "Nghia and Thang, An iterative algorithm for finding the minimum norm point in the solution set "
         "of split fixed point problem, Theorem 3.1",
     .parameters = PARAMETERS(
         OPTION("delta", takes_schedule, "0.9 / (norm(A)^2 + 1)", "the step along A*"),
         OPTION("mu", takes_schedule, "1", "the factor of the shrinking"),
         OPTION("lambda", takes_schedule, "k / (n + k + 1), k = 1 / (mu (1 - alpha))", "its weight"),
         OPTION("alpha", takes_schedule, "0.5", "the weight that x keeps")),
     BUILT_IN("split_fixed_point", .defaults = defaults, .step = nghia_thang)},
    {0},
};
