/* h(x) = weight |x| */
#include "mappings/functions/function.h"

enum { WEIGHT };

static Node *value(const Mapping *self, Node *x) {
  return mul(part_size(self, WEIGHT, x, "weight"), norm(x));
}

static Node *prox(const Mapping *self, Node *x, Node *mu) {
  Node *length = norm(x);
  return mul(ratio(maximum(sub(length, mul(mu, part_size(self, WEIGHT, x, "weight"))), 0), length), x);
}

static Node *slope(const Mapping *self, Node *x) {
  return mul(part_size(self, WEIGHT, x, "weight"), ratio(x, norm(x)));
}

static const MappingClass l2_class = {.name = "l2",
                                      .kind = OPIAL_FUNCTION,
                                      .value = value,
                                      .resolvent = prox,
                                      .subgradient = slope,
                                      .conjugate = conjugate_of_norm};

const Entry l2_entries[] = {
    {.name = "functions.l2",
     .summary = "The norm of the space.",
     .formula = "weight |x|",
     .returns = "opial.Function",
     .positional = 1,
     .parameters = PARAMETERS(OPTION("weight", takes_size, "1", "a factor")),
     FROM_CLASS(l2_class)},
    {0},
};
