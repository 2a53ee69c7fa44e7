#include "mappings/sets/contains.h"
#include "mappings/algebra.h"

Node *violation(const Mapping *set, Node *x) {
  set = uncounted(set);
  if (set->domain) x = in_space(x, set->domain);
  if (!x || !stack_has_room()) return graph_abandon(graph_of(x));
  Node *distance = set->type->violation ? set->type->violation(set, x) : norm(sub(x, apply(set, x)));
  return distance ? distance : graph_abandon(x->graph);
}

Node *is_negligible(Node *distance, Node *x) {
  Node *length = norm(x);
  return minimum(less_equal(distance, add(mul(1e-12, length), DBL_MIN)), is_finite(length));
}

Node *contains(const Mapping *set, Node *x) {
  if (set->domain) x = in_space(x, set->domain);
  return is_negligible(violation(set, x), x);
}

Node *beyond_rounding(Node *distance, Node *offset) {
  return sub(distance, mul(8 * DBL_EPSILON, norm(offset)));
}

static Node *lower_contains(const Formula *self, Graph *graph, Node *const *operands) {
  (void)graph;
  return contains((const Mapping *)self->subject, operands[0]);
}

static Value *make_contains(const Arguments *arguments) {
  static const Form form = {"contains", lower_contains, false};
  return mapping_use(&form, (const Mapping *)arguments->values[0], arguments->values[1], true);
}

const Entry contains_entries[] = {
    {.name = "mapping:contains",
     .summary = "Whether a set contains a point, up to rounding. For any other mapping, whether the point is "
                "fixed. Inside a formula it is a test for op.where.",
     .formula = "|x - C(x)| <= 1e-12 |x|",
     .returns = "boolean",
     .positional = 2,
     .parameters =
         PARAMETERS(REQUIRED("self", takes_mapping, NULL), REQUIRED("x", takes_operand, "the point")),
     .make = make_contains},
    {0},
};
