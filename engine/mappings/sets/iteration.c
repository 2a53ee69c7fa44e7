#include "mappings/sets/iteration.h"
#include "mappings/sets/parameters.h"

#include <float.h>

int64_t passes_for(const Node *x) {
  return x ? (int64_t)fmin(fmax(1e10 / (double)node_size(x), 5000), 100000) : 0;
}

Node *polished(Node *(*project)(const Mapping *, Node *), const Mapping *set, Node *x) {
  enum { ACROSS_ALL_EXPONENTS = 48 };
  Loop *loop = loop_begin(literal(graph_of(x), 1), ACROSS_ALL_EXPONENTS);
  Node *point = loop_carry(loop, x), *next = point ? project(set, point) : NULL, *before = norm(point);
  set_next(point, next);
  loop_end(loop, minimum(less(norm(next), mul(0.01, before)), less(DBL_MIN, before)));
  return loop_result(point);
}

Ascent ascent_begin(Node *x) {
  Node *zero = literal(graph_of(x), 0);
  Ascent ascent = {.loop = loop_begin(literal(graph_of(x), 1), passes_for(x)), .overshoot = zero};
  ascent.passes = loop_carry(ascent.loop, zero);
  ascent.run = loop_carry(ascent.loop, zero);
  ascent.unit = loop_carry(ascent.loop, zero);
  return ascent;
}

Multiplier multiplier_begin(const Ascent *ascent, Node *first) {
  Node *value = loop_carry(ascent->loop, first), *previous = loop_carry(ascent->loop, first);
  Node *momentum = divide(ascent->run, add(ascent->run, 3));
  return (Multiplier){value, previous, add(value, mul(momentum, sub(value, previous)))};
}

void multiplier_next(Ascent *ascent, Multiplier multiplier, Node *next) {
  /* The unit keeps the product of two tiny moves from underflowing. */
  Node *back = mul(ascent->unit, sub(multiplier.ahead, next));
  ascent->overshoot = add(ascent->overshoot, dot(back, sub(next, multiplier.value)));
  set_next(multiplier.previous, multiplier.value);
  set_next(multiplier.value, next);
}

Node *ascent_rounding(const Ascent *ascent, Node *primal, Node *dual) {
  Node *roundings = add(mul(add(2, mul(0.125, ascent->passes)), primal), mul(2, dual));
  return add(mul(DBL_EPSILON, roundings), DBL_MIN);
}

Node *ascent_end(Ascent *ascent, Node *error, Node *aim) {
  Node *again = less(aim, error), *fell_short = loop_keep(ascent->loop, again);
  ascent->is_sound = loop_keep(ascent->loop, is_finite(add(error, aim)));
  set_next(ascent->passes, add(ascent->passes, 1));
  set_next(ascent->run, where(less(0, ascent->overshoot), 0, add(ascent->run, 1)));
  set_next(ascent->unit, ratio(1, error));
  loop_end(ascent->loop, again);
  return loop_result(fell_short);
}

Node *ascent_result(const Ascent *ascent, Node *kept) {
  return where(loop_result(ascent->is_sound), loop_result(kept), NAN);
}

static Node *resolve_one(Splitting splitting, size_t index, Node *x, Node *mu) {
  if (!x || !mu) return NULL;
  return splitting.resolve ? splitting.resolve(splitting.owner, index, x, mu)
                           : apply_resolvent(inner(splitting.owner, index), x, mu);
}

/* Dykstra's method is an ascent on its increments, so it can be accelerated. The first operator gives the
 * iterate, and the others update their increments side by side. The iterate can rest for many passes while
 * the increments still change, so the test is on the increments: they rest only at the answer. */
Node *dykstra(Splitting splitting, Node *x, Node *mu) {
  if (!x) return NULL;
  Multiplier *increments = arena_allocate(&x->graph->arena, splitting.count, sizeof(Multiplier));
  WarmStart *starts = arena_allocate(&x->graph->arena, splitting.count, sizeof(WarmStart));
  if (!increments || !starts) return graph_abandon(x->graph);
  double others = (double)splitting.count - 1;
  Node *error = literal(x->graph, 0), *dual = error, *zero = spread_like(error, x), *rest = x;
  for (size_t i = 1; i < splitting.count; i++)
    starts[i] = splitting.starts_warm ? warm_start(zero) : (WarmStart){.value = zero};
  Ascent ascent = ascent_begin(x);
  for (size_t i = 1; i < splitting.count; i++) {
    increments[i] = multiplier_begin(&ascent, starts[i].value);
    rest = sub(rest, increments[i].ahead);
  }
  Node *y = resolve_one(splitting, 0, rest, mu), *answer = loop_keep(ascent.loop, y);
  for (size_t i = 1; i < splitting.count; i++) {
    Node *z = add(y, mul(others, increments[i].ahead)), *p = resolve_one(splitting, i, z, mul(others, mu));
    multiplier_next(&ascent, increments[i], divide(sub(z, p), others));
    error = maximum(error, norm(sub(y, p)));
    dual = maximum(dual, norm(z));
  }
  Node *primal = maximum(norm(x), norm(y));
  Node *aim =
      maximum(ascent_rounding(&ascent, primal, dual), mul(given(x->graph, splitting.tolerance), primal));
  warn_if(ascent_end(&ascent, error, aim), "%s", splitting.shortfall);
  for (size_t i = 1; splitting.starts_warm && i < splitting.count; i++)
    warm_keep(starts[i], loop_result(increments[i].value));
  return ascent_result(&ascent, answer);
}
