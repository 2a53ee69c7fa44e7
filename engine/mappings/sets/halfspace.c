/* { x : <a, x> <= b } and { x : <a, x> = b } */
#include "mappings/sets/halfspace.h"
#include "mappings/sets/parameters.h"

Node *project_by_excess(Node *x, Node *normal, Node *excess) {
  Node *length = norm(normal), *step = ratio(ratio(excess, length), length);
  return where(less_equal(excess, 0), x, sub(x, mul(step, normal)));
}

Node *project_on_halfspace(Node *x, Node *normal, Node *through) {
  return project_by_excess(x, normal, dot(normal, sub(x, through)));
}

enum { A, B };

static Node *project_below(const Mapping *self, Node *x) {
  Node *a = part_spread(self, A, x);
  return project_by_excess(x, a, sub(dot(a, x), part(self, B, x)));
}

static Node *project_on(const Mapping *self, Node *x) {
  Node *a = part_spread(self, A, x), *length = norm(a), *excess = sub(dot(a, x), part(self, B, x));
  return sub(x, mul(ratio(ratio(excess, length), length), a));
}

static const MappingClass halfspace_class = {
    .name = "halfspace", .traits = {.set = true}, .apply = project_below};
static const MappingClass hyperplane_class = {
    .name = "hyperplane", .traits = {.set = true, .affine = true}, .apply = project_on};

static const Parameter plane[] = {
    REQUIRED("a", takes_datum, "the normal"), REQUIRED("b", takes_level, "the level"), {0}};

const Entry halfspace_entries[] = {
    {.name = "sets.halfspace",
     .summary = "A closed half-space.",
     .formula = "{ x : <a, x> <= b }",
     .returns = "opial.Mapping",
     .positional = 2,
     .parameters = plane,
     FROM_CLASS(halfspace_class)},
    {.name = "sets.hyperplane",
     .summary = "A hyperplane.",
     .formula = "{ x : <a, x> = b }",
     .returns = "opial.Mapping",
     .positional = 2,
     .parameters = plane,
     FROM_CLASS(hyperplane_class)},
    {0},
};
