/* { (u, t) : |u| <= slope t }, where t is the last entry */
#include "mappings/sets/parameters.h"

enum { SLOPE };

static Node *project_parts(Node *x, const Space *head, Node *slope) {
  size_t last = head->size;
  Node *u = part_of(x, 0, head), *t = entry_of(x, last),
       *weight = given(x->graph, space_weight(x->space, last));
  Node *length = norm(x->space->weights ? mul(part_of(square_root(weights_of(x)), 0, head), u) : u);
  /* The nearest point of the boundary has u in the same direction. */
  Node *radius =
      maximum(divide(add(mul(slope, length), mul(weight, t)), add(slope, divide(weight, slope))), 0);
  Node *nearest = join(x->space, 2, (Node *[]){mul(ratio(radius, length), u), divide(radius, slope)});
  return where(less_equal(length, mul(slope, t)), x, nearest);
}

static Node *project(const Mapping *self, Node *x) {
  if (node_size(x) == 1) return maximum(x, 0);
  Space *head = space_loose(node_size(x) - 1);
  Node *y = head ? project_parts(x, head, part_size(self, SLOPE, x, "slope")) : NULL;
  release(head);
  return y;
}

static const MappingClass cone_class = {
    .name = "second_order_cone", .traits = {.set = true}, .apply = project};

const Entry second_order_cone_entries[] = {
    {.name = "sets.second_order_cone",
     .summary = "The second-order (Lorentz) cone. The last entry of x is t, and the others are u.",
     .formula = "{ (u, t) : |u| <= slope t }",
     .returns = "opial.Mapping",
     .positional = 1,
     .parameters = PARAMETERS(OPTION("slope", takes_rate, "1", "the tangent of the half-angle")),
     FROM_CLASS(cone_class)},
    {0},
};
