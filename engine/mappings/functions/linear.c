/* h(x) = <c, x> */
#include "mappings/functions/function.h"

enum { C };

static Node *value(const Mapping *self, Node *x) {
  return dot(part(self, C, x), x);
}

static Node *gradient(const Mapping *self, Node *x) {
  return part_spread(self, C, x);
}

static Node *prox(const Mapping *self, Node *x, Node *mu) {
  return sub(x, mul(mu, part(self, C, x)));
}

static bool bound(const Mapping *self, Effort effort, Bounds *bounds) {
  (void)self, (void)effort;
  *bounds = bounds_of_gradient(0, 0);
  return true;
}

static const MappingClass linear_class = {.name = "linear",
                                          .kind = OPIAL_FUNCTION,
                                          .traits = {.entrywise = true, .affine = true},
                                          .value = value,
                                          .apply = gradient,
                                          .resolvent = prox,
                                          .conjugate = conjugate_of_norm,
                                          .bounds = bound};

const Entry linear_function_entries[] = {
    {.name = "functions.linear",
     .summary = "A linear function. It is smooth.",
     .formula = "<c, x>",
     .returns = "opial.Function",
     .positional = 1,
     .parameters = PARAMETERS(REQUIRED("c", takes_datum, "its gradient")),
     FROM_CLASS(linear_class)},
    {0},
};
