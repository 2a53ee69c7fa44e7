/* { x : <a, x> <= b }, { x : <a, x> = b } and { x : lo <= <a, x> <= hi } */
#include "mappings/sets/halfspace.h"
#include "mappings/sets/box.h"
#include "mappings/sets/parameters.h"

#include <float.h>

Node *project_by_excess(Node *x, Node *normal, Node *excess) {
  Node *length = norm(normal), *step = ratio(ratio(excess, length), length);
  return where(less_equal(excess, 0), x, sub(x, mul(step, normal)));
}

Node *project_on_halfspace(Node *x, Node *normal, Node *through) {
  return project_by_excess(x, normal, dot(normal, sub(x, through)));
}

static Node *project(const Mapping *self, Node *x);

static const MappingClass halfspace_class = {.name = "halfspace", .traits = {.set = true}, .apply = project};
static const MappingClass hyperplane_class = {
    .name = "hyperplane", .traits = {.set = true}, .apply = project};
static const MappingClass slab_class = {.name = "slab", .traits = {.set = true}, .apply = project};

bool is_slab(const Mapping *set) {
  return set->type->apply == project;
}

/* The parts are the normal and then one level or two. A half-space has no lower one. */
enum { NORMAL, FIRST_LEVEL };

static const Value *lower_level(const Mapping *set) {
  return set->type == &halfspace_class ? NULL : set->parts[FIRST_LEVEL];
}

Slab slab_of(const Mapping *set, Node *x) {
  Node *normal = part_spread(set, NORMAL, x), *length = norm(normal);
  Node *lo = lower_level(set) ? part(set, FIRST_LEVEL, x) : literal(graph_of(x), -INFINITY);
  Node *hi = part(set, set->count - 1, x);
  if (set->oldest != NO_PLACEHOLDER) {
    if (set->type == &slab_class) fail_if(less(hi, lo), "a slab is empty: 'lo' is above 'hi'");
    fail_if(minimum(equal(length, 0), maximum(less(0, lo), less(hi, 0))),
            "a %s is empty: its normal is zero and its level is not", set->type->name);
  }
  /* A power of two brings the normal near length 1 without rounding anything. */
  Node *exponent = unary(OP_FLOOR, mul(-M_LOG2E, unary(OP_LOG, length)));
  Node *factor = power(2, clamp(exponent, -1020, 1020));
  return (Slab){mul(factor, normal), mul(factor, lo), mul(factor, hi)};
}

/* When x lies nearly along the normal, what is left of it after the step is largely rounding. A second step
 * then puts that on the plane. Only numbers leave the conditional, so the result still fuses. */
static Node *corrected(Node *x, Node *y, Node *normal, Node *level, Node *squared_step) {
  Loop *cancelled = loop_begin(less(mul(0.9999, dot(x, x)), squared_step), 1);
  Node *squared = dot(normal, normal), *along = divide(dot(normal, y), squared);
  Node *is_all_normal = less_equal(norm(sub(y, mul(along, normal))), mul(4 * DBL_EPSILON, norm(y)));
  Node *step = loop_keep(cancelled, sub(where(is_all_normal, 0, along), divide(level, squared)));
  Node *afresh = loop_keep(cancelled, is_all_normal);
  loop_end(cancelled, literal(graph_of(x), 0));
  return sub(where(loop_result(afresh), 0, y), mul(loop_result(step), normal));
}

static Node *project(const Mapping *self, Node *x) {
  Slab slab = slab_of(self, x);
  Node *height = dot(slab.normal, x), *level = minimum(height, slab.hi);
  if (lower_level(self)) level = self->type == &hyperplane_class ? slab.hi : maximum(level, slab.lo);
  Node *excess = sub(height, level), *step = ratio(excess, dot(slab.normal, slab.normal));
  Node *y = corrected(x, sub(x, mul(step, slab.normal)), slab.normal, level, mul(step, excess));
  return where(equal(excess, 0), x, y);
}

static bool has_points(const Mapping *set) {
  const Value *normal = set->parts[NORMAL], *lo = lower_level(set), *hi = set->parts[set->count - 1];
  if (!bounds_leave_room(lo, hi)) return false;
  if (known_extreme(normal, 1) != 0 || known_extreme(normal, -1) != 0) return true;
  return (known_entry(lo, 0, 0) <= 0 && known_entry(hi, 0, 0) >= 0) ||
         refuse("the set is empty: 'a' is zero, and the level excludes 0");
}

static Value *make_slab(const Arguments *arguments) {
  Mapping *set = (Mapping *)make_mapping(arguments);
  if (!set || has_points(set)) return (Value *)set;
  release(set);
  return NULL;
}

#define NORMAL_PARAMETER REQUIRED("a", takes_datum, "the normal; a number stands for every entry")

static const Parameter one_level[] = {NORMAL_PARAMETER, REQUIRED("b", takes_level, "the level"), {0}};

const Entry halfspace_entries[] = {
    {.name = "sets.halfspace",
     .summary = "A closed half-space. With a = 0 and b >= 0 it is the whole space.",
     .formula = "{ x : <a, x> <= b }",
     .returns = "opial.Mapping",
     .positional = 2,
     .parameters = one_level,
     .make = make_slab,
     .detail = &halfspace_class},
    {.name = "sets.hyperplane",
     .summary = "A hyperplane. With a = 0 and b = 0 it is the whole space.",
     .formula = "{ x : <a, x> = b }",
     .returns = "opial.Mapping",
     .positional = 2,
     .parameters = one_level,
     .make = make_slab,
     .detail = &hyperplane_class},
    {.name = "sets.slab",
     .summary = "The points between two parallel hyperplanes.",
     .formula = "{ x : lo <= <a, x> <= hi }",
     .returns = "opial.Mapping",
     .positional = 3,
     .parameters =
         PARAMETERS(NORMAL_PARAMETER, REQUIRED("lo", takes_schedule, "the lower level, or -math.huge"),
                    REQUIRED("hi", takes_schedule, "the upper level, or math.huge")),
     .make = make_slab,
     .detail = &slab_class},
    {0},
};
