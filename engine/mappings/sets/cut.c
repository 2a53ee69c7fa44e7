/* The projection on C cut by one constraint is C(x - t a) for a slab, and C(c + (x - c)/(1 + t)) for a ball,
 * with the multiplier t >= 0 at which the constraint holds. The excess falls as t rises, so t is found by
 * secant steps within a bracket. For a box and a slab the excess is piecewise linear, and they end exactly.
 */
#include "mappings/sets/cut.h"
#include "mappings/sets/ball.h"
#include "mappings/sets/contains.h"
#include "mappings/sets/halfspace.h"

enum { BASE, CONSTRAINT };
enum { MOST_STEPS = 500 };
#define FARTHEST 1e300

typedef struct Cut {
  const Mapping *base;
  Node *x;
  Ball ball;
  Node *normal, *side, *level; /* of a slab; NULL for a ball */
} Cut;

static Node *point_at(const Cut *cut, Node *t) {
  if (cut->normal) return apply(cut->base, sub(cut->x, mul(mul(cut->side, t), cut->normal)));
  Node *kept = where(less(t, FARTHEST), divide(1, add(1, t)), 0);
  return apply(cut->base, add(cut->ball.center, mul(kept, sub(cut->x, cut->ball.center))));
}

static Node *excess_of(const Cut *cut, Node *y) {
  return cut->normal ? mul(cut->side, sub(dot(cut->normal, y), cut->level))
                     : sub(norm(sub(y, cut->ball.center)), cut->ball.radius);
}

/* The excess that one or two roundings explain. */
static Node *rounding_of(const Cut *cut, Node *y) {
  Node *size = cut->normal ? integral(absolute(mul(cut->normal, y))) : maximum(norm(y), cut->ball.radius);
  return mul(2 * DBL_EPSILON, size);
}

typedef struct Sample {
  Node *t, *excess;
} Sample;

static Sample carry_sample(Loop *loop, Node *t, Node *excess) {
  Node *carried = loop_carry(loop, t);
  return (Sample){carried, loop_carry(loop, excess)};
}

static Sample choose(Node *test, Sample a, Sample b) {
  Node *t = where(test, a.t, b.t);
  return (Sample){t, where(test, a.excess, b.excess)};
}

static Sample advance(Sample carried, Sample next) {
  set_next(carried.t, next.t);
  set_next(carried.excess, next.excess);
  return next;
}

static Sample final_sample(Sample carried) {
  Node *t = loop_result(carried.t);
  return (Sample){t, loop_result(carried.excess)};
}

/* A step that is too small to change t would never close the bracket. */
static Node *secant_step(Sample now, Sample before) {
  Node *step = mul(divide(now.excess, sub(before.excess, now.excess)), sub(now.t, before.t));
  Node *least = mul(2 * DBL_EPSILON, now.t);
  return where(less(absolute(step), least), mul(unary(OP_SIGN, now.excess), least), step);
}

static Node *middle(Node *lo, Node *hi) {
  Node *is_wide = minimum(less(0, lo), less(mul(4, lo), hi));
  return where(is_wide, mul(square_root(lo), square_root(hi)), mul(0.5, add(lo, hi)));
}

/* The root lies between them; they are the same if it was hit. With no root up to the limit, above.t is
 * infinite. */
typedef struct Bracket {
  Sample below, above;
} Bracket;

static Bracket find_root(const Cut *cut, Node *needed, Node *excess, Node *guess, Node *limit) {
  Graph *graph = graph_of(cut->x);
  Node *zero = literal(graph, 0), *infinity = literal(graph, INFINITY);
  Loop *loop = loop_begin(needed, MOST_STEPS);
  Bracket bracket = {.below = carry_sample(loop, zero, excess)};
  bracket.above = carry_sample(loop, infinity, infinity);
  Sample before = carry_sample(loop, zero, excess), now = {.t = loop_carry(loop, guess)};
  Node *growth = loop_carry(loop, literal(graph, 4)), *older_step = loop_carry(loop, infinity);

  Node *y = point_at(cut, now.t);
  now.excess = excess_of(cut, y);
  Node *rounding = rounding_of(cut, y), *is_below = less(rounding, now.excess);
  Node *lo = advance(bracket.below, choose(less(now.excess, negate(rounding)), bracket.below, now)).t;
  Node *hi = advance(bracket.above, choose(is_below, bracket.above, now)).t;

  /* Brent's rule: bisect unless the steps keep halving. */
  Node *step = secant_step(now, before), *secant = add(now.t, step), *is_closed = is_finite(hi);
  Node *is_inside = minimum(less(lo, secant), less(secant, hi));
  Node *within =
      where(minimum(is_inside, less(absolute(step), mul(0.5, older_step))), secant, middle(lo, hi));
  Node *further = minimum(minimum(where(is_inside, secant, INFINITY), mul(growth, now.t)), limit);
  set_next(now.t, where(is_closed, within, further));
  set_next(older_step, where(is_closed, absolute(sub(now.t, before.t)), INFINITY));
  set_next(growth, minimum(square(growth), 0x1p64));
  advance(before, now);
  loop_end(loop, minimum(less(lo, mul(1 - 4 * DBL_EPSILON, hi)), less(lo, limit)));
  Sample below = final_sample(bracket.below);
  return (Bracket){below, final_sample(bracket.above)};
}

/* When x is huge, the two neighbouring values of t can give very different points. The one between them
 * that meets the constraint is then the answer. */
static Node *point_within(const Cut *cut, Bracket bracket) {
  Sample below = bracket.below, above = choose(is_finite(bracket.above.t), bracket.above, below);
  Node *below_is_nearer = less(below.excess, absolute(above.excess));
  Sample near = choose(below_is_nearer, below, above), far = choose(below_is_nearer, above, below);
  Node *y = point_at(cut, near.t), *share = ratio(near.excess, sub(near.excess, far.excess));
  return add(y, mul(share, sub(point_at(cut, far.t), y)));
}

static Cut cut_of(const Mapping *self, Node *x, Node *uncut) {
  Cut cut = {.base = inner(self, BASE), .x = x};
  if (!is_slab(inner(self, CONSTRAINT))) {
    cut.ball = ball_of(inner(self, CONSTRAINT), x);
    return cut;
  }
  Slab slab = slab_of(inner(self, CONSTRAINT), x);
  Node *height = dot(slab.normal, uncut);
  cut.normal = slab.normal;
  cut.level = minimum(maximum(height, slab.lo), slab.hi);
  cut.side = unary(OP_SIGN, sub(height, cut.level));
  return cut;
}

static Node *project(const Mapping *self, Node *x) {
  Node *uncut = apply(inner(self, BASE), x);
  Cut cut = cut_of(self, x, uncut);
  Node *excess = excess_of(&cut, uncut), *needed = less(rounding_of(&cut, uncut), excess);
  if (!needed) return NULL;
  /* Unless the set acts entry by entry, a long step along the normal drowns x in rounding. */
  bool can_drown = cut.normal && !cut.base->is.entrywise;
  Node *limit = literal(x->graph, FARTHEST);
  if (can_drown) limit = minimum(limit, mul(0x1p40, add(add(norm(x), norm(uncut)), excess)));
  Node *guess = minimum(divide(excess, cut.normal ? dot(cut.normal, cut.normal) : cut.ball.radius), limit);
  Bracket bracket = find_root(&cut, needed, excess, guess, limit);

  Node *unless_needed = where(is_finite(excess), uncut, NAN);
  Loop *if_needed = loop_begin(needed, 1);
  Node *answer = loop_carry(if_needed, unless_needed), *y = point_within(&cut, bracket);
  Node *missed =
      minimum(equal(bracket.above.t, INFINITY), less(mul(1e3, rounding_of(&cut, y)), excess_of(&cut, y)));
  if (can_drown) missed = maximum(missed, less(mul(1e-10, add(norm(x), norm(y))), violation(cut.base, y)));
  warn_if(missed, "an intersection is empty: a %s does not meet the other sets",
          inner(self, CONSTRAINT)->type->name);
  set_next(answer, y);
  loop_end(if_needed, literal(x->graph, 0));
  return loop_result(answer);
}

static Node *outside(const Mapping *self, Node *x) {
  Node *from_base = violation(inner(self, BASE), x);
  return maximum(from_base, violation(inner(self, CONSTRAINT), x));
}

bool can_cut(const Mapping *set) {
  return is_slab(set) || set->type == &ball_class;
}

Mapping *set_cut(const Mapping *set, const Mapping *by) {
  static const MappingClass type = {
      .name = "intersection", .traits = {.set = true}, .apply = project, .violation = outside};
  return set && by ? mapping_new(&type, NULL, NULL, 2, (Value *[]){(Value *)set, (Value *)by}) : NULL;
}
