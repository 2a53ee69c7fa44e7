/* h(x) = integral of log(1 + exp(-labels x)) */
#include "mappings/functions/function.h"

#include <float.h>

enum { LABELS };

static Node *value(const Mapping *self, Node *x) {
  Node *margin = mul(part_or(self, LABELS, x, 1), x);
  return integral(add(maximum(negate(margin), 0), unary(OP_LOG1P, unary(OP_EXP, negate(absolute(margin))))));
}

static Node *miss_chance(Node *margin) {
  return divide(1, add(1, unary(OP_EXP, margin)));
}

static Node *gradient(const Mapping *self, Node *x) {
  Node *label = part_or(self, LABELS, x, 1);
  return mul(negate(label), miss_chance(mul(label, x)));
}

/* The m with m = start + pull / (1 + exp(m)), where that is not negative. The equation is concave there, so
 * Newton's method rises to the root from any lower bound. This one is within log(700) of it. */
static Node *positive_root(Node *start, Node *pull) {
  Node *floor = maximum(start, 0), *above = add(maximum(floor, unary(OP_LOG, pull)), 1);
  Node *odds = sub(divide(pull, maximum(sub(above, start), 1)), 1);
  Node *first = maximum(floor, unary(OP_LOG, maximum(odds, 1)));
  Loop *loop = loop_begin(literal(graph_of(start), 1), 40);
  Node *margin = loop_carry(loop, first), *chance = miss_chance(margin), *push = mul(pull, chance);
  Node *step = divide(add(sub(start, margin), push), add(1, mul(push, sub(1, chance))));
  set_next(margin, add(margin, step));
  loop_end(loop, largest(less(mul(1e-9, minimum(margin, 1)), sub(add(margin, step), margin))));
  return loop_result(margin);
}

static Node *prox(const Mapping *self, Node *x, Node *mu) {
  Node *label = part_or(self, LABELS, x, 1), *start = mul(label, x), *pull = mul(mul(mu, label), label);
  Node *is_mirrored = less(add(start, mul(0.5, pull)), 0);
  Node *root = positive_root(where(is_mirrored, negate(add(start, pull)), start), pull);
  Node *margin = where(is_mirrored, negate(root), root);
  /* A margin that has underflowed no longer tells x. */
  return where(less(absolute(margin), DBL_MIN), add(x, mul(mul(0.5, mu), label)), divide(margin, label));
}

static Node *conjugate(const Mapping *self, Node *y) {
  Node *label = part_or(self, LABELS, y, 1), *is_flat = minimum(equal(label, 0), equal(y, 0));
  Node *chance = where(is_flat, 0.5, negate(divide(y, label)));
  Node *is_chance = less_equal(absolute(sub(chance, 0.5)), 0.5 + 1e-12);
  return integral(infinite_unless(is_chance, add(x_log_x(chance), x_log_x(sub(1, chance))), y));
}

static bool bound(const Mapping *self, Effort effort, Bounds *bounds) {
  (void)effort;
  double label = fmax(known_extreme(self->parts[LABELS], 1), -known_extreme(self->parts[LABELS], -1));
  *bounds = bounds_of_gradient(0, label * label / 4);
  return true;
}

static const MappingClass logistic_class = {.name = "logistic",
                                            .kind = OPIAL_FUNCTION,
                                            .traits = {.entrywise = true},
                                            .value = value,
                                            .apply = gradient,
                                            .resolvent = prox,
                                            .conjugate = conjugate,
                                            .bounds = bound};

const Entry logistic_entries[] = {
    {.name = "functions.logistic",
     .summary = "The loss of logistic regression. It is smooth.",
     .formula = "integral(log(1 + exp(-labels x)))",
     .returns = "opial.Function",
     .positional = 1,
     .parameters = PARAMETERS(OPTION("labels", takes_datum, "1", "one for each entry, usually 1 or -1")),
     FROM_CLASS(logistic_class)},
    {0},
};
