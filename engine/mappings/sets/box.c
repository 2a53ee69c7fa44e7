/* { x : lo <= x <= hi }, entry by entry. The weights do not change its projection. */
#include "mappings/sets/box.h"
#include "mappings/sets/parameters.h"

static Node *project(const Mapping *self, Node *x) {
  Node *lo = part_or(self, BOX_LO, x, -INFINITY), *hi = part_or(self, BOX_HI, x, INFINITY);
  if (self->oldest == NO_PLACEHOLDER) return clamp(x, lo, hi);
  fail_if(less(hi, lo), "a box is empty: 'lo' is above 'hi'");
  return minimum(maximum(x, lo), hi); /* unlike clamp, it lets a NaN in a bound through */
}

static Node *support(const Mapping *self, Node *y) {
  Node *corner = where(less(y, 0), part_or(self, BOX_LO, y, -INFINITY), part_or(self, BOX_HI, y, INFINITY));
  return integral(where(equal(y, 0), 0, mul(corner, y)));
}

const MappingClass box_class = {
    .name = "box", .traits = {.set = true, .entrywise = true}, .apply = project, .conjugate = support};

bool bounds_leave_room(const Value *lo, const Value *hi) {
  size_t size = is_vector(lo) ? opial_size(lo) : is_vector(hi) ? opial_size(hi) : 1;
  for (size_t i = 0; i < size; i++) {
    double least = known_entry(lo, i, -INFINITY), most = known_entry(hi, i, INFINITY);
    if (least <= most && least < INFINITY && most > -INFINITY) continue;
    if (size == 1) return refuse("no number lies between lo = %g and hi = %g", least, most);
    return refuse("no number lies between lo = %g and hi = %g (entry %zu)", least, most, i + 1);
  }
  return true;
}

static Value *make_box(const Arguments *arguments) {
  if (is_kind(arguments->values[0], OPIAL_ARRAY) && opial_size(arguments->values[0]) == 2 &&
      !arguments->values[1])
    return fail("write box(lo, hi); for lower bounds on two entries, give math.huge as 'hi'");
  Mapping *box = mapping_from(&box_class, arguments);
  if (!box || bounds_leave_room(box->parts[BOX_LO], box->parts[BOX_HI])) return (Value *)box;
  release(box);
  return NULL;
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
