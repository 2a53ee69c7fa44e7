/* h(x) = integral of max(0, 1 - labels x) */
#include "mappings/functions/function.h"

enum { LABELS };

static Node *value(const Mapping *self, Node *x) {
  return integral(maximum(sub(1, mul(part_or(self, LABELS, x, 1), x)), 0));
}

static Node *prox(const Mapping *self, Node *x, Node *mu) {
  Node *label = part_or(self, LABELS, x, 1), *pushed = add(x, mul(mu, label));
  Node *up_to_corner = where(less(1, mul(label, pushed)), divide(1, label), pushed);
  return where(less_equal(1, mul(label, x)), x, up_to_corner);
}

static Node *slope(const Mapping *self, Node *x) {
  Node *label = part_or(self, LABELS, x, 1);
  return where(less(mul(label, x), 1), negate(label), 0);
}

/* The slopes are -share * label, for shares from 0 to 1. */
static Node *conjugate(const Mapping *self, Node *y) {
  Node *label = part_or(self, LABELS, y, 1), *is_flat = minimum(equal(label, 0), equal(y, 0));
  Node *share = where(is_flat, 1, negate(divide(y, label)));
  return integral(infinite_unless(less_equal(absolute(sub(share, 0.5)), 0.5 + 1e-12), negate(share), y));
}

static const MappingClass hinge_class = {.name = "hinge",
                                         .kind = OPIAL_FUNCTION,
                                         .traits = {.entrywise = true},
                                         .value = value,
                                         .resolvent = prox,
                                         .subgradient = slope,
                                         .conjugate = conjugate};

const Entry hinge_entries[] = {
    {.name = "functions.hinge",
     .summary = "The hinge loss of a support vector machine.",
     .formula = "integral(max(0, 1 - labels x))",
     .returns = "opial.Function",
     .positional = 1,
     .parameters = PARAMETERS(OPTION("labels", takes_datum, "1", "one for each entry, usually 1 or -1")),
     FROM_CLASS(hinge_class)},
    {0},
};
