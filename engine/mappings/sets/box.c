/* { x : lo <= x <= hi }, entry by entry. The weights do not change its projection. */
#include "mappings/mapping.h"

enum { LO, HI };

static Node *project(const Mapping *self, Node *x) {
  Node *lo = part_or(self, LO, x, -INFINITY), *hi = part_or(self, HI, x, INFINITY);
  if (self->oldest != NO_PLACEHOLDER) fail_if(less(hi, lo), "a box is empty: 'lo' is above 'hi'");
  return clamp(x, lo, hi);
}

static const MappingClass box_class = {
    .name = "box", .traits = {.set = true, .entrywise = true}, .apply = project};

static double bound_at(const Value *bound, size_t index, double otherwise) {
  return is_vector(bound)   ? opial_entries(bound)[index]
         : is_number(bound) ? opial_as_number(bound)
                            : otherwise;
}

static Value *make_box(const Arguments *arguments) {
  Mapping *box = mapping_from(&box_class, arguments);
  for (size_t i = 0; box && i < (box->domain ? box->domain->size : 1); i++) {
    double lo = bound_at(box->parts[LO], i, -INFINITY), hi = bound_at(box->parts[HI], i, INFINITY);
    if (lo <= hi && lo < INFINITY && hi > -INFINITY) continue;
    release(box);
    return fail("no number lies between lo = %g and hi = %g (entry %zu)", lo, hi, i + 1);
  }
  return (Value *)box;
}

const Entry box_entries[] = {
    {.name = "sets.box",
     .summary = "A box. Each bound is a number or a vector, and may be infinite.",
     .formula = "{ x : lo <= x_i <= hi }",
     .returns = "opial.Mapping",
     .positional = 2,
     .parameters = PARAMETERS(OPTION("lo", takes_operand, "-math.huge", "the lower bound"),
                              OPTION("hi", takes_operand, "math.huge", "the upper bound")),
     .make = make_box},
    {0},
};
