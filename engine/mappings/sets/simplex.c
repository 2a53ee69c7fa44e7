/* { x : 0 <= x <= cap, integral of x = total } */
#include "mappings/sets/simplex.h"
#include "mappings/sets/contains.h"
#include "mappings/sets/cut.h"
#include "mappings/sets/parameters.h"

/* Michelot's iteration, which is Newton's method on a convex, piecewise linear function. It ends exactly,
 * after about log n passes; many more need entries spread over the whole range of doubles. */
Waterline waterline(Node *x, Node *total, Node *needed) {
  enum { MOST_PASSES = 5000 };
  Node *top = largest(x), *below = sub(x, top), *deepest = divide(total, largest(negate(weights_of(x))));
  Loop *loop = loop_begin(needed, MOST_PASSES);
  Node *depth = loop_carry(loop, deepest), *is_above = less_equal(depth, below);
  Node *next = divide(sub(integral(where(is_above, below, 0)), total), integral(is_above));
  set_next(depth, maximum(depth, next));
  loop_end(loop, less(depth, next));
  return (Waterline){top, loop_result(depth)};
}

Node *above_waterline(Node *x, Waterline line) {
  return maximum(sub(sub(x, line.top), line.depth), 0);
}

enum { TOTAL, CAP };

static Node *project_uncapped(Node *x, Node *total) {
  Node *adds_up = less_equal(absolute(sub(integral(x), total)), mul(2 * DBL_EPSILON, total));
  Node *is_inside = minimum(adds_up, less_equal(largest(negate(x)), 0));
  return where(is_inside, x, above_waterline(x, waterline(x, total, equal(is_inside, 0))));
}

static Node *project(const Mapping *self, Node *x) {
  Node *total = part_size(self, TOTAL, x, "total");
  if (!self->parts[CAP]) return project_uncapped(x, total);
  fail_if(less(integral(part_spread(self, CAP, x)), mul(1 - 1e-13, total)),
          "a capped simplex is empty: the caps of its %zu entries add up to less than 'total'", node_size(x));
  return apply(derived(self), x);
}

static const MappingClass simplex_class = {
    .name = "simplex", .traits = {.set = true}, .apply = project, .destroy = release_derived};

static Value *make_simplex(const Arguments *arguments) {
  Mapping *simplex = mapping_from(&simplex_class, arguments);
  if (!simplex || !simplex->parts[CAP]) return (Value *)simplex;
  Value *total = simplex->parts[TOTAL] ? retain(simplex->parts[TOTAL]) : opial_number(1);
  Value *plane = opial_call("sets.hyperplane", opial_list(2, opial_number(1), total));
  Value *box = opial_call("sets.box", opial_list(2, opial_number(0), retain(simplex->parts[CAP])));
  simplex = with_derived(simplex, set_cut((Mapping *)box, (Mapping *)plane));
  release(plane);
  release(box);
  return (Value *)simplex;
}

const Entry simplex_entries[] = {
    {.name = "sets.simplex",
     .summary = "The simplex, with an optional cap on each entry. In a weighted space it holds densities.",
     .formula = "{ x : 0 <= x_i <= cap, integral(x) = total }",
     .returns = "opial.Mapping",
     .positional = 2,
     .parameters =
         PARAMETERS(OPTION("total", takes_size, "1", "what the entries add up to"),
                    OPTION("cap", takes_weights, "none", "an upper bound for all entries, or one for each")),
     .make = make_simplex},
    {0},
};
