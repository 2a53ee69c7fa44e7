/* h(x) = weight max |x_i| */
#include "mappings/functions/function.h"
#include "mappings/sets/simplex.h"

enum { WEIGHT };

static Node *value(const Mapping *self, Node *x) {
  return mul(part_size(self, WEIGHT, x, "weight"), largest(absolute(x)));
}

/* It cuts off the peaks, which hold an integral of mu weight. */
static Node *prox(const Mapping *self, Node *x, Node *mu) {
  Node *sizes = absolute(x), *peaks = mul(mu, part_size(self, WEIGHT, x, "weight"));
  Node *vanishes = less_equal(integral(sizes), peaks);
  Waterline line = waterline(sizes, peaks, equal(vanishes, 0));
  Node *level = where(vanishes, 0, maximum(add(line.top, line.depth), 0));
  return maximum(negate(level), minimum(x, level));
}

static Node *slope(const Mapping *self, Node *x) {
  Node *is_peak = equal(absolute(x), largest(absolute(x)));
  return mul(divide(part_size(self, WEIGHT, x, "weight"), integral(is_peak)),
             mul(is_peak, unary(OP_SIGN, x)));
}

static const MappingClass linf_class = {.name = "linf",
                                        .kind = OPIAL_FUNCTION,
                                        .value = value,
                                        .resolvent = prox,
                                        .subgradient = slope,
                                        .conjugate = conjugate_of_norm};

const Entry linf_entries[] = {
    {.name = "functions.linf",
     .summary = "The l-infinity norm: the largest size of an entry.",
     .formula = "weight max |x_i|",
     .returns = "opial.Function",
     .positional = 1,
     .parameters = PARAMETERS(OPTION("weight", takes_size, "1", "a factor")),
     FROM_CLASS(linf_class)},
    {0},
};
