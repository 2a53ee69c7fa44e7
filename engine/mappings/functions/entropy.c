/* h(x) = integral of x log x, for x >= 0 */
#include "mappings/functions/function.h"

static Node *value(const Mapping *self, Node *x) {
  (void)self;
  return integral(infinite_unless(less_equal(0, x), x_log_x(x), x));
}

static Node *gradient(const Mapping *self, Node *x) {
  (void)self;
  return add(unary(OP_LOG, x), 1);
}

/* The y with y + mu (log y + 1) = x is mu w, where w + log w = z. Both z - log z, for z > 1, and
 * 1 / (1 + exp(-z)) are below w by at most 27%, and from there five steps of Newton's method reach rounding.
 */
static Node *prox(const Mapping *self, Node *x, Node *mu) {
  (void)self;
  Node *log_mu = unary(OP_LOG, mu), *exponent = sub(divide(x, mu), 1), *z = sub(exponent, log_mu);
  Node *if_large = mul(mu, sub(z, unary(OP_LOG, z)));
  Node *y = where(less(1, z), if_large, divide(unary(OP_EXP, exponent), add(1, unary(OP_EXP, z))));
  for (int step = 0; step < 5; step++)
    y = where(less(0, y), mul(y, divide(sub(x, mul(mu, unary(OP_LOG, y))), add(y, mu))), y);
  return where(maximum(equal(mu, 0), equal(z, INFINITY)), maximum(x, 0), y);
}

static Node *conjugate(const Mapping *self, Node *y) {
  (void)self;
  return integral(unary(OP_EXP, sub(y, 1)));
}

static const MappingClass entropy_class = {.name = "entropy",
                                           .kind = OPIAL_FUNCTION,
                                           .traits = {.entrywise = true},
                                           .value = value,
                                           .apply = gradient,
                                           .resolvent = prox,
                                           .conjugate = conjugate};

const Entry entropy_entries[] = {
    {.name = "functions.entropy",
     .summary = "The negative of Shannon's entropy, which is convex. Its gradient has no Lipschitz constant, "
                "and is not finite where x <= 0.",
     .formula = "integral(x log(x)), for x >= 0",
     .returns = "opial.Function",
     FROM_CLASS(entropy_class)},
    {0},
};
