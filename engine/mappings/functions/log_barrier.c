/* h(x) = -integral of weight log x, for x > 0 */
#include "mappings/functions/function.h"

enum { WEIGHT };

static Node *value(const Mapping *self, Node *x) {
  Node *loss = mul(negate(part_size(self, WEIGHT, x, "weight")), unary(OP_LOG, x));
  return integral(infinite_unless(less(0, x), loss, x));
}

static Node *gradient(const Mapping *self, Node *x) {
  return where(less(0, x), divide(negate(part_size(self, WEIGHT, x, "weight")), x), NAN);
}

/* The positive root of y^2 - x y = mu weight, in the form that does not cancel. */
static Node *prox(const Mapping *self, Node *x, Node *mu) {
  Node *root = mul(square_root(mu), square_root(part_size(self, WEIGHT, x, "weight"))), *half = mul(0.5, x);
  Node *larger = add(absolute(half), pointwise_length(2, (Node *[]){half, root}));
  return where(less(x, 0), mul(root, divide(root, larger)), larger);
}

static Node *conjugate(const Mapping *self, Node *y) {
  Node *weight = part_size(self, WEIGHT, y, "weight");
  Node *logarithm = sub(unary(OP_LOG, weight), unary(OP_LOG, negate(y)));
  return integral(infinite_unless(less(y, 0), mul(weight, sub(logarithm, 1)), y));
}

static const MappingClass barrier_class = {.name = "log_barrier",
                                           .kind = OPIAL_FUNCTION,
                                           .traits = {.entrywise = true},
                                           .value = value,
                                           .apply = gradient,
                                           .resolvent = prox,
                                           .conjugate = conjugate};

const Entry log_barrier_entries[] = {
    {.name = "functions.log_barrier",
     .summary = "The logarithmic barrier of the positive vectors. Its gradient has no Lipschitz constant, "
                "and is NaN where x <= 0.",
     .formula = "-integral(weight log(x)), for x > 0",
     .returns = "opial.Function",
     .positional = 1,
     .parameters = PARAMETERS(OPTION("weight", takes_rate, "1", "a factor")),
     FROM_CLASS(barrier_class)},
    {0},
};
