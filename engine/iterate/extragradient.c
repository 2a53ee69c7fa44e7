#include "iterate/extragradient.h"

#include <float.h>

/* The product of the length and the slope of F must stay below the first, and is aimed at the second. */
static const double STEEPEST = 0.95, AIM = 0.7, TOO_FLAT = 0.1;

static Node *back(const Inclusion *inclusion, Node *x, Node *length) {
  return inclusion->backward ? inclusion->backward(inclusion->context, x, length) : x;
}

static void adapt(Stride *stride, Node *length, Node *product, Node *moved) {
  Node *shortened = less(length, stride->length);
  Node *calm = where(minimum(minimum(less(product, TOO_FLAT), less(length, stride->longest)), moved),
                     add(stride->calm, 1), 0);
  Node *lengthens = less_equal(stride->patience, calm);
  /* Each time that a longer step proves wrong, the next attempt waits twice as long. */
  stride->patience = where(shortened, minimum(mul(4, stride->patience), 1e9),
                           where(lengthens, maximum(divide(stride->patience, 2), 1), stride->patience));
  stride->length =
      where(lengthens, minimum(mul(length, minimum(divide(0.5, product), 10)), stride->longest), length);
  stride->calm = where(lengthens, 0, calm);
}

Probe probe_from(const Inclusion *inclusion, Node *x, Stride *stride) {
  Node *fx = inclusion->forward(inclusion->context, x), *force = norm(fx), *can_recover = is_finite(force);
  Loop *search = loop_begin(literal(graph_of(fx), 1), 400);
  Node *length = loop_carry(search, stride->length);
  Node *y = back(inclusion, sub(x, mul(length, fx)), length);
  Node *fy = inclusion->forward(inclusion->context, y), *distance = norm(sub(y, x));
  Node *product = mul(length, ratio(norm(sub(fy, fx)), distance));
  Node *kept_length = loop_keep(search, length), *kept_y = loop_keep(search, y),
       *kept_fy = loop_keep(search, fy);
  Node *kept_product = loop_keep(search, product), *kept_distance = loop_keep(search, distance);
  set_next(length, mul(length, where(is_finite(product), clamp(divide(AIM, product), 0.01, AIM), 0.1)));
  loop_end(search, minimum(equal(less_equal(product, STEEPEST), 0), can_recover));
  length = loop_result(kept_length);
  /* Standing still means a solution, unless the push was too small for x to feel. */
  Node *was_lost = minimum(less(0, force), less(mul(length, force), mul(DBL_EPSILON, norm(x))));
  Node *moved = loop_result(kept_distance),
       *is_felt = less(mul(length, force), add(mul(stride->farthest, norm(x)), mul(10, moved)));
  adapt(stride, length, loop_result(kept_product), maximum(minimum(less(0, moved), is_felt), was_lost));
  return (Probe){length, fx, loop_result(kept_y), loop_result(kept_fy)};
}

Node *extragradient_step(const Inclusion *inclusion, Node *x, Stride *stride) {
  if (inclusion->is_set) x = back(inclusion, x, stride->length);
  Probe p = probe_from(inclusion, x, stride);
  if (stride->refuge) {
    Node *is_sound = is_finite(norm(p.fx)), *refuge = stride->refuge;
    stride->refuge = where(is_sound, p.y, refuge);
    stride->length = where(is_sound, stride->length, divide(stride->length, 2));
    return back(inclusion, where(is_sound, sub(x, mul(p.length, p.fy)), refuge), p.length);
  }
  if (inclusion->is_set || !inclusion->backward)
    return back(inclusion, sub(x, mul(p.length, p.fy)), p.length);
  return sub(p.y, mul(p.length, sub(p.fy, p.fx)));
}
