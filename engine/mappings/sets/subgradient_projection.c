/* T(x) = x - max(h(x) - level, 0) g / |g|^2, for a subgradient g of h at x. It projects on a half-space that
 * holds { x : h(x) <= level }, so it has those fixed points, but it is not the projection on that set. */
#include "mappings/functions/function.h"
#include "mappings/sets/assumed.h"
#include "mappings/user.h"

enum { FUNCTION, LEVEL, SUBGRADIENT };

static Node *cut_off(const Mapping *self, Node *x) {
  const Mapping *function = inner(self, FUNCTION);
  Node *height = is_mapping(&function->head) ? apply_as_written(function, x) : function_value(function, x);
  Node *excess = sub(height, part_or(self, LEVEL, x, 0));
  Node *slope = self->parts[SUBGRADIENT] ? apply(inner(self, SUBGRADIENT), x) : subgradient(function, x),
       *length = norm(slope);
  fail_if(minimum(equal(excess, INFINITY), is_finite(square(norm(x)))),
          "a subgradient projection needs a function that is finite, and this one is infinite here");
  fail_if(minimum(less(0, excess), equal(length, 0)),
          "a level set is empty: the subgradient is zero where the function is above the level");
  return where(less_equal(excess, 0), x, sub(x, mul(divide(excess, length), divide(slope, length))));
}

static bool bound(const Mapping *self, Effort effort, Bounds *bounds) {
  (void)self, (void)effort;
  *bounds = bounds_unknown();
  bounds->demimetric = -1;
  return true;
}

const MappingClass subgradient_projection_class = {
    .name = "subgradient_projection", .apply = cut_off, .bounds = bound};

static Value *make_subgradient_projection(const Arguments *arguments) {
  if (is_mapping(arguments->values[FUNCTION]) && !arguments->values[SUBGRADIENT])
    return fail("'subgradient' is missing: only a function from op.functions knows its own");
  return (Value *)mapping_from(&subgradient_projection_class, arguments);
}

static bool fits_convex(const Value *value) {
  return takes_function.fits(value) || takes_measure.fits(value);
}

static Value *convert_convex(const Value *value) {
  return takes_function.fits(value) ? retain(value) : takes_measure.convert(value);
}

static const Takes takes_convex = {
    "a convex function from op.functions, or a function or op.map that gives a number",
    "opial.Function|opial.Mapping|function", fits_convex, convert_convex};

const Entry subgradient_projection_entries[] = {
    {.name = "sets.subgradient_projection",
     .summary = "A cheap mapping whose fixed points are the level set { x : h(x) <= level }. It is a cutter, "
                "so demimetric with "
                "constant -1, but not a projection: give it as a mapping T and not as a set C.",
     .formula = "x - max(h(x) - level, 0) g / |g|^2, where g is a subgradient of h at x",
     .conditions = "h is convex and finite, and the level set is not empty",
     .returns = "opial.Mapping",
     .positional = 2,
     .parameters = PARAMETERS(REQUIRED("h", takes_convex, "the function"),
                              OPTION("level", takes_level, "0", "its upper bound"),
                              OPTION("subgradient", takes_mapping, "that of a function from op.functions",
                                     "x -> a subgradient of h at x, in the inner product of the space")),
     .make = make_subgradient_projection},
    {0},
};
