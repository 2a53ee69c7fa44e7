/* h(x) = integral of weight |x| */
#include "mappings/functions/function.h"

enum { WEIGHT };

static Node *value(const Mapping *self, Node *x) {
  return integral(mul(part_size(self, WEIGHT, x, "weight"), absolute(x)));
}

static Node *prox(const Mapping *self, Node *x, Node *mu) {
  return soft_threshold(x, mul(mu, part_size(self, WEIGHT, x, "weight")));
}

static Node *slope(const Mapping *self, Node *x) {
  return mul(part_size(self, WEIGHT, x, "weight"), unary(OP_SIGN, x));
}

static const MappingClass l1_class = {.name = "l1",
                                      .kind = OPIAL_FUNCTION,
                                      .traits = {.entrywise = true},
                                      .value = value,
                                      .resolvent = prox,
                                      .subgradient = slope,
                                      .conjugate = conjugate_of_norm};

const Entry l1_entries[] = {
    {.name = "functions.l1",
     .summary = "The l1 norm. Its prox is soft thresholding.",
     .formula = "integral(weight |x|)",
     .returns = "opial.Function",
     .positional = 1,
     .parameters = PARAMETERS(OPTION("weight", takes_weights, "1", "one for all entries, or one for each")),
     FROM_CLASS(l1_class)},
    {0},
};
