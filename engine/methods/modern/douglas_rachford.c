/* Splitting with two resolvents: Douglas-Rachford, and Davis-Yin, which adds a forward term. The sequence
 * that converges is z; the iterate is the point J(E, mu) z that it stands for. */
#include "methods/modern/common.h"

static bool refuse_linear_map(const Setup *setup) {
  const Mapping *map = field(setup->fields, "A");
  return !map || uncounted(map)->type == &identity_class ||
         refuse("this method has no place for the problem's A; use primal_dual");
}

/* For a strongly monotone, Lipschitz term the best step is known. */
static bool rachford_defaults(Setup *setup) {
  const Mapping *f = field(setup->fields, "G") ? NULL : field(setup->fields, "f");
  Bounds bounds = bounds_unknown();
  if (!refuse_linear_map(setup) ||
      (f && !has_parameter(setup, "mu") && !mapping_bounds(f, EFFORT_FULL, &bounds)))
    return false;
  double scale = sqrt(fmax(bounds.monotone, 1e-2 * bounds.lipschitz)) * sqrt(bounds.lipschitz);
  return default_number(setup, "mu", scale > 0 && isfinite(scale) ? 1 / scale : 1) &&
         default_number(setup, "rho", 1);
}

static bool yin_defaults(Setup *setup) {
  double cocoercive = INFINITY;
  return refuse_linear_map(setup) &&
         (has_parameter(setup, "mu") || allow_for(setup, "f", COCOERCIVE, "mu", &cocoercive)) &&
         default_number(setup, "mu", isfinite(cocoercive) ? cocoercive : 1) &&
         default_number(setup, "rho", 1);
}

static bool begin(Step *s) {
  return carry(s, "z", s->x) && (!field(s->fields, "G") || carry(s, "dual", mul(0, s->x)));
}

static Node *split(Step *s, const char *second, const char *forward) {
  Terms first = {s->fields, "E", forward}, other = {s->fields, second, NULL};
  Node *mu = parameter(s, "mu"), *z = carried(s, "z"), *x = backward_at(&first, z, mu),
       *reflected = sub(mul(2, x), z);
  if (field(s->fields, forward)) reflected = sub(reflected, mul(mu, forward_at(&first, x)));
  Node *y = backward_at(&other, reflected, mu), *next = add(z, mul(parameter(s, "rho"), sub(y, x)));
  carry(s, "z", next);
  if (field(s->fields, "G")) carry(s, "dual", divide(sub(reflected, y), mu));
  return backward_at(&first, next, mu);
}

static Node *douglas_rachford(Step *s) {
  return split(s, field(s->fields, "G") ? "G" : "f", NULL);
}

static Node *davis_yin(Step *s) {
  return split(s, "G", "f");
}

#define RELAXATION OPTION("rho", takes_schedule, "1", "the relaxation")

const Entry douglas_rachford_entries[] = {
    {.name = "methods.douglas_rachford",
     .summary = "Douglas-Rachford splitting for 0 in E(x) + G(x). Without G, f takes its place, through its "
                "resolvent.",
     .formula = "x = J(E, mu) z, y = J(G, mu)(2x - z)\nz+ = z + rho (y - x)",
     .conditions = "E is maximal monotone\nG is maximal monotone\nf is monotone\nmu in (0, inf)\nrho well "
                   "inside (0, 2)",
     .source = "Lions and Mercier (1979)",
     .parameters =
         PARAMETERS(OPTION("mu", takes_positive, "from what is known of f, or 1", "the step"), RELAXATION),
     SELF_TUNING("inclusion", .defaults = rachford_defaults, .begin = begin, .step = douglas_rachford)},
    {.name = "methods.davis_yin",
     .summary = "Davis-Yin splitting for 0 in f(x) + E(x) + G(x).",
     .formula = "x = J(E, mu) z, y = J(G, mu)(2x - z - mu f(x))\nz+ = z + rho (y - x)",
     .conditions = "E is maximal monotone\nG is maximal monotone\nf is cocoercive\nmu in (0, 2 * "
                   "cocoercive(f))\nrho well inside (0, 2 - mu / (2 * cocoercive(f)))",
     .source = "Davis and Yin (2017)",
     .parameters = PARAMETERS(OPTION("mu", takes_positive, "cocoercive(f), or 1", "the step"), RELAXATION),
     SELF_TUNING("inclusion", .defaults = yin_defaults, .begin = begin, .step = davis_yin)},
    {0},
};
