/* Selecting among the fixed points of a mapping G that nothing can project on. The fixed point of
 * mix(t, G, S) is unique for a contraction S, so any acceleration may be used to reach it, and it tends to
 * the solution of x = P_Fix(G)(Sx) as t falls. Each t is held until its fixed point is reached. The path is
 * nearly straight, so the last two points predict the next, and at the end the limit. */
#include "methods/modern/common.h"

#include <float.h>

static const double FIRST_WEIGHT = 0.1, LAST_WEIGHT = 2e-8;

bool path_begin(Step *step, const char *name, Node *x) {
  return carry(step, name, literal(step->graph, FIRST_WEIGHT)) &&
         carry(step, hidden_name(name, "point").text, x) &&
         carry(step, hidden_name(name, "arrived").text, literal(step->graph, 0));
}

/* Arrival is noted in one step and acted on in the next, so that an accelerator keeps the point that arrived.
 */
Node *path_step(Step *step, const char *name, Node *x, Node *fixed, Node *selected) {
  Node *t = carried(step, name), *earlier = carried(step, hidden_name(name, "point").text),
       *moves_on = carried(step, hidden_name(name, "arrived").text);
  Node *next = mix(t, fixed, selected), *pull = norm(sub(selected, x)), *leg = sub(next, earlier);
  /* Along Fix(G) a step covers only the share t of the way, so this leaves an error of t/100. */
  Node *slack = add(mul(mul(0.01, square(t)), pull), mul(4 * DBL_EPSILON, norm(x)));
  Node *is_short = minimum(less(t, 2e-5), less_equal(norm(leg), mul(1e-5, pull)));
  Node *is_last = maximum(less(t, LAST_WEIGHT), is_short);
  Node *onward = where(less(t, FIRST_WEIGHT), where(is_last, 1.0 / 9, 0.1), 0);
  carry(step, name, where(moves_on, where(is_last, 0, divide(t, 10)), t));
  carry(step, hidden_name(name, "point").text, where(moves_on, next, earlier));
  carry(step, hidden_name(name, "arrived").text,
        where(moves_on, 0, minimum(less_equal(norm(sub(next, x)), slack), less(0, t))));
  return where(moves_on, add(next, mul(onward, leg)), next);
}
