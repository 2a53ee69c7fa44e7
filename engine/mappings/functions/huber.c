/* h(x) = integral of x^2 / 2 where |x| <= delta, and of delta (|x| - delta / 2) elsewhere */
#include "mappings/functions/function.h"

enum { DELTA };

static Node *gradient(const Mapping *self, Node *x) {
  Node *delta = part_size(self, DELTA, x, "delta");
  return maximum(negate(delta), minimum(x, delta));
}

static Node *value(const Mapping *self, Node *x) {
  Node *slope = gradient(self, x);
  return dot(slope, sub(x, mul(0.5, slope)));
}

static Node *prox(const Mapping *self, Node *x, Node *mu) {
  Node *if_quadratic = divide(x, add(1, mu)), *slope = gradient(self, if_quadratic);
  return where(equal(slope, if_quadratic), if_quadratic, sub(x, mul(mu, slope)));
}

static Node *conjugate(const Mapping *self, Node *y) {
  Node *is_slope = less_equal(mul(1 - 1e-12, absolute(y)), part_size(self, DELTA, y, "delta"));
  return integral(infinite_unless(is_slope, mul(0.5, square(y)), y));
}

static const MappingClass huber_class = {.name = "huber",
                                         .kind = OPIAL_FUNCTION,
                                         .traits = {.entrywise = true},
                                         .value = value,
                                         .apply = gradient,
                                         .resolvent = prox,
                                         .conjugate = conjugate,
                                         .bounds = bound_like_projection};

const Entry huber_entries[] = {
    {.name = "functions.huber",
     .summary = "Huber's loss on each entry: quadratic near 0 and linear beyond. It is smooth.",
     .formula = "integral(x^2 / 2 where |x| <= delta, and delta (|x| - delta / 2) elsewhere)",
     .returns = "opial.Function",
     .positional = 1,
     .parameters = PARAMETERS(OPTION("delta", takes_weights, "1", "where it turns linear")),
     FROM_CLASS(huber_class)},
    {0},
};
