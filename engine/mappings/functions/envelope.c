/* e(x) = the least of h(y) + |y - x|^2 / (2 mu) */
#include "mappings/functions/function.h"

enum { FUNCTION, MU };

static Node *width(const Mapping *self, Node *x) {
  return part_or(self, MU, x, 1);
}

static Node *value(const Mapping *self, Node *x) {
  Node *y = apply_resolvent(inner(self, FUNCTION), x, width(self, x)), *distance = norm(sub(x, y));
  return add(function_value(inner(self, FUNCTION), y),
             mul(mul(0.5, distance), divide(distance, width(self, x))));
}

static Node *gradient(const Mapping *self, Node *x) {
  return divide(sub(x, apply_resolvent(inner(self, FUNCTION), x, width(self, x))), width(self, x));
}

static Node *prox(const Mapping *self, Node *x, Node *step) {
  Node *both = add(width(self, x), step), *y = apply_resolvent(inner(self, FUNCTION), x, both);
  return add(y, mul(divide(width(self, x), both), sub(x, y)));
}

static Node *conjugate(const Mapping *self, Node *y) {
  return add(conjugate_value(inner(self, FUNCTION), y), mul(0.5, dot(mul(width(self, y), y), y)));
}

static bool bound(const Mapping *self, Effort effort, Bounds *bounds) {
  double mu = known_extreme(self->parts[MU], 1);
  if (!function_bounds(inner(self, FUNCTION), effort, bounds)) return false;
  *bounds = bounds_of_gradient(1 / (mu + 1 / bounds->monotone), 1 / (mu + 1 / bounds->lipschitz));
  return true;
}

static Value *make_envelope(const Arguments *arguments) {
  static const MappingClass type = {.name = "envelope",
                                    .kind = OPIAL_FUNCTION,
                                    .value = value,
                                    .apply = gradient,
                                    .resolvent = prox,
                                    .conjugate = conjugate,
                                    .bounds = bound};
  return (Value *)with_traits_of(mapping_from(&type, arguments),
                                 (const Mapping *)arguments->values[FUNCTION]);
}

const Entry envelope_entries[] = {
    {.name = "function:envelope",
     .summary = "The Moreau envelope: a smooth function with the same minimisers, whose gradient is (I - "
                "h:prox(mu)) / mu.",
     .formula = "x -> min over y of h(y) + |y - x|^2 / (2 mu)",
     .returns = "opial.Function",
     .positional = 2,
     .parameters = PARAMETERS(REQUIRED("self", takes_function, NULL),
                              OPTION("mu", takes_rate, "1", "how much it smooths")),
     .make = make_envelope},
    {0},
};
