/* Whether a point lies in a set, up to rounding. */
#include "mappings/mapping.h"

static Node *lower_contains(const Formula *self, Graph *graph, Node *const *operands) {
  (void)graph;
  Node *x = operands[0], *nearest = apply((const Mapping *)self->subject, x);
  Node *distance = norm(sub(x, nearest));
  return minimum(less_equal(distance, mul(1e-12, norm(x))), is_finite(distance));
}

static Value *make_contains(const Arguments *arguments) {
  static const Form form = {"contains", lower_contains, false};
  return mapping_use(&form, (const Mapping *)arguments->values[0], arguments->values[1], true);
}

const Entry contains_entries[] = {
    {.name = "mapping:contains",
     .summary = "Whether a set contains a point, up to rounding. Inside a formula it is a test for op.where.",
     .formula = "|x - P(x)| <= 1e-12 |x|",
     .returns = "boolean",
     .positional = 2,
     .parameters = PARAMETERS(REQUIRED("self", takes_set, NULL), REQUIRED("x", takes_operand, "the point")),
     .make = make_contains},
    {0},
};
