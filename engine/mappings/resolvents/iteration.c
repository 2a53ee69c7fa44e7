/* Resolvents by a bounded, warm-started inner iteration. */
#include "iterate/accelerator.h"
#include "iterate/extragradient.h"
#include "mappings/resolvents/resolvent.h"

#include <float.h>

enum { MOST_PASSES = 20000, MOST_IDLE_PASSES = 1000 };
static const double ACCEPTABLE = 1e-9; /* the relative error above which falling short is reported */

static void report_shortfall(Node *error, Node *scale) {
  warn_if(minimum(equal(less_equal(error, mul(ACCEPTABLE, scale)), 0), is_finite(scale)),
          "the inner iteration of a resolvent fell short; is the mapping monotone and continuous?");
}

/* The system is solved for x / |x|, so that no inner product can overflow. */
Node *resolve_by_conjugate_gradients(const Mapping *linear, Node *x, Node *mu) {
  Node *scale = norm(x), *right = ratio(x, scale);
  WarmStart start = warm_start(right);
  Node *first = sub(right, add(start.value, mul(mu, apply(linear, start.value)))),
       *first_size = dot(first, first);
  Loop *loop = loop_begin(minimum(less(0, first_size), less(0, scale)), MOST_PASSES);
  Node *y = loop_carry(loop, start.value), *residual = loop_carry(loop, first),
       *direction = loop_carry(loop, first), *size = loop_carry(loop, first_size);
  Node *image = add(direction, mul(mu, apply(linear, direction))),
       *length = divide(size, dot(direction, image));
  Node *rest = sub(residual, mul(length, image)), *rest_size = dot(rest, rest);
  set_next(y, add(y, mul(length, direction)));
  set_next(residual, rest);
  set_next(direction, add(rest, mul(divide(rest_size, size), direction)));
  set_next(size, rest_size);
  loop_end(loop, less(4 * DBL_EPSILON * DBL_EPSILON, rest_size));
  warm_keep(start, loop_result(y));
  report_shortfall(mul(scale, square_root(loop_result(size))), scale);
  return mul(scale, loop_result(y));
}

typedef struct Equation {
  const Mapping *mapping, *set;
  Node *x, *mu;
} Equation;

static Node *imbalance(const void *context, Node *y) {
  const Equation *equation = context;
  return add(sub(y, equation->x), mul(equation->mu, apply(equation->mapping, y)));
}

static Node *project(const void *context, Node *y, Node *length) {
  (void)length;
  return apply(((const Equation *)context)->set, y);
}

/* The imbalance is strongly monotone with modulus 1, so the error of y is about its move over the length. */
static Node *iterate(const Equation *equation, Node *first, Node *first_length, Node **last_length) {
  Graph *graph = first->graph;
  Inclusion inclusion = {equation, imbalance, equation->set ? project : NULL, equation->set};
  Node *empty = accelerator_begin(first, accelerator_depth(node_size(first))), *size = norm(equation->x);
  Loop *loop = loop_begin(is_finite(size), MOST_PASSES);
  Node *y = loop_carry(loop, first), *memory = loop_carry(loop, empty),
       *idle = loop_carry(loop, literal(graph, 0));
  Node *error = loop_carry(loop, literal(graph, INFINITY)),
       *least = loop_carry(loop, literal(graph, INFINITY));
  Stride before = {loop_carry(loop, first_length),
                   loop_carry(loop, literal(graph, 0)),
                   loop_carry(loop, literal(graph, 1)),
                   1,
                   1e3,
                   NULL},
         after = before;
  Node *trial = accelerator_trial(memory, y);
  if (equation->set) trial = apply(equation->set, trial);
  Node *image = extragradient_step(&inclusion, trial, &after);
  Node *steady = equal(after.length, before.length), *move = norm(sub(image, trial));
  Node *taken =
      where(accelerator_has_trial(memory), minimum(steady, accelerator_accepts(memory, trial, image)), 1);
  Node *new_error = where(taken, divide(move, minimum(before.length, after.length)), error);
  set_next(y, where(taken, image, y));
  set_next(memory, accelerator_learn(memory, trial, image,
                                     where(minimum(taken, steady), (int)LESSON_ADD, (int)LESSON_FORGET)));
  set_next(before.length, where(taken, after.length, before.length));
  set_next(before.calm, where(taken, after.calm, before.calm));
  set_next(before.patience, where(taken, after.patience, before.patience));
  set_next(error, new_error);
  set_next(least, minimum(least, new_error));
  set_next(idle, where(less(new_error, mul(0.9, least)), 0, add(idle, 1)));
  /* A move at the level of rounding settles it, unless the length is about to grow. */
  Node *rounding = mul(2 * DBL_EPSILON, add(norm(image), mul(before.length, size)));
  Node *settled = minimum(minimum(taken, less_equal(move, rounding)),
                          minimum(equal(after.calm, 0), less_equal(after.length, before.length)));
  loop_end(loop, minimum(minimum(equal(settled, 0), less(idle, (int)MOST_IDLE_PASSES)),
                         equal(new_error, new_error)));
  Node *answer = where(is_finite(size), loop_result(y), NAN);
  report_shortfall(loop_result(error), add(size, norm(answer)));
  *last_length = loop_result(before.length);
  return answer;
}

Node *resolve_by_iteration(const Mapping *mapping, const Mapping *set, Node *x, Node *mu) {
  if (!x) return NULL;
  if (!x->space) { /* a number is solved for as a vector of one entry */
    Space *line = space_euclidean(1);
    Node *y = entry_of(resolve_by_iteration(mapping, set, in_space(x, line), mu), 0);
    release(line);
    return y;
  }
  WarmStart start = warm_start(x), stride = warm_start(literal(x->graph, 1));
  Node *length = NULL, *first_length = where(less(0, stride.value), stride.value, 1);
  Node *y =
      start.value ? iterate(&(Equation){mapping, set, x, mu}, start.value, first_length, &length) : NULL;
  warm_keep(start, y);
  warm_keep(stride, length);
  return y;
}
