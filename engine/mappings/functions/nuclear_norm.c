/* h(X) = weight times the sum of the singular values of X */
#include "mappings/functions/function.h"
#include "mappings/sets/svd.h"

enum { WEIGHT };

static Node *value(const Mapping *self, Node *x) {
  return mul(part_size(self, WEIGHT, x, "weight"), sum(singular_values(x, "the nuclear norm")));
}

static Node *prox(const Mapping *self, Node *x, Node *mu) {
  Svd svd = svd_of(x, "the nuclear norm");
  return with_singular_values(svd, soft_threshold(svd.values, mul(mu, part_size(self, WEIGHT, x, "weight"))));
}

static Node *slope(const Mapping *self, Node *x) {
  Svd svd = svd_of(x, "the nuclear norm");
  return with_singular_values(svd, mul(part_size(self, WEIGHT, x, "weight"), unary(OP_SIGN, svd.values)));
}

static const MappingClass nuclear_class = {.name = "nuclear_norm",
                                           .kind = OPIAL_FUNCTION,
                                           .value = value,
                                           .resolvent = prox,
                                           .subgradient = slope,
                                           .conjugate = conjugate_of_norm};

const Entry nuclear_norm_entries[] = {
    {.name = "functions.nuclear_norm",
     .summary = "The nuclear norm, for matrices held in an op.grid.",
     .formula = "weight (the sum of the singular values of X)",
     .returns = "opial.Function",
     .positional = 1,
     .parameters = PARAMETERS(OPTION("weight", takes_size, "1", "a factor")),
     FROM_CLASS(nuclear_class)},
    {0},
};
