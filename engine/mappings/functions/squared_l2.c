/* h(x) = integral of weight x^2 / 2, and the elastic net, which adds an l1 norm to it */
#include "mappings/functions/function.h"

/* Both have the weight of the squares as their last part. */
enum { L1_WEIGHT };

static Node *curvature(const Mapping *self, Node *x) {
  return part_size(self, self->count - 1, x, self->count == 1 ? "weight" : "l2");
}

static Node *gradient(const Mapping *self, Node *x) {
  return mul(curvature(self, x), x);
}

static Node *value(const Mapping *self, Node *x) {
  return mul(0.5, dot(gradient(self, x), x));
}

static Node *prox(const Mapping *self, Node *x, Node *mu) {
  return divide(x, add(1, mul(mu, curvature(self, x))));
}

static Node *conjugate(const Mapping *self, Node *y) {
  return mul(0.5, integral(where(equal(y, 0), 0, mul(y, divide(y, curvature(self, y))))));
}

static bool bound(const Mapping *self, Effort effort, Bounds *bounds) {
  (void)effort;
  const Value *weight = self->parts[self->count - 1];
  *bounds =
      bounds_of_gradient(known_extreme(weight, -1), is_smooth(self) ? known_extreme(weight, 1) : INFINITY);
  return true;
}

static const MappingClass squared_class = {.name = "squared_l2",
                                           .kind = OPIAL_FUNCTION,
                                           .traits = {.entrywise = true, .affine = true},
                                           .value = value,
                                           .apply = gradient,
                                           .resolvent = prox,
                                           .conjugate = conjugate,
                                           .bounds = bound};

static Node *l1_weight(const Mapping *self, Node *x) {
  return part_size(self, L1_WEIGHT, x, "l1");
}

static Node *net_value(const Mapping *self, Node *x) {
  return add(integral(mul(l1_weight(self, x), absolute(x))), value(self, x));
}

static Node *net_prox(const Mapping *self, Node *x, Node *mu) {
  return prox(self, soft_threshold(x, mul(mu, l1_weight(self, x))), mu);
}

static Node *net_slope(const Mapping *self, Node *x) {
  return add(mul(l1_weight(self, x), unary(OP_SIGN, x)), gradient(self, x));
}

static Node *net_conjugate(const Mapping *self, Node *y) {
  return conjugate(self, soft_threshold(y, l1_weight(self, y)));
}

static const MappingClass net_class = {.name = "elastic_net",
                                       .kind = OPIAL_FUNCTION,
                                       .traits = {.entrywise = true},
                                       .value = net_value,
                                       .resolvent = net_prox,
                                       .subgradient = net_slope,
                                       .conjugate = net_conjugate,
                                       .bounds = bound};

const Entry squared_l2_entries[] = {
    {.name = "functions.squared_l2",
     .summary = "Half the squared norm of the space. It is smooth.",
     .formula = "integral(weight x^2) / 2",
     .returns = "opial.Function",
     .positional = 1,
     .parameters = PARAMETERS(OPTION("weight", takes_weights, "1", "one for all entries, or one for each")),
     FROM_CLASS(squared_class)},
    {.name = "functions.elastic_net",
     .summary = "The l1 norm plus half the squared norm.",
     .formula = "integral(l1 |x| + l2 x^2 / 2)",
     .returns = "opial.Function",
     .positional = 2,
     .parameters = PARAMETERS(OPTION("l1", takes_weights, "1", "the weight of the l1 norm"),
                              OPTION("l2", takes_weights, "1", "the weight of the squares")),
     FROM_CLASS(net_class)},
    {0},
};
