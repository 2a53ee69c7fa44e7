#include "iterate/extragradient.h"

/* The product of the length and the slope of F must stay below the first, and is aimed at the second. */
static const double STEEPEST = 0.95, AIM = 0.7, TOO_FLAT = 0.1;

static Node *back(const Inclusion *inclusion, Node *x, Node *length) {
  return inclusion->backward ? inclusion->backward(inclusion->context, x, length) : x;
}

static void adapt(Stride *stride, Node *length, Node *product, Node *moved) {
  Node *shortened = less(length, stride->length);
  Node *calm = where(minimum(minimum(less(product, TOO_FLAT), less(length, stride->longest)), moved), add(stride->calm, 1), 0);
  Node *lengthens = less_equal(stride->patience, calm);
  /* Each time that a longer step proves wrong, the next attempt waits twice as long. */
  stride->patience = where(shortened, minimum(mul(2, stride->patience), 64), where(lengthens, maximum(sub(stride->patience, 1), 1), stride->patience));
  stride->length = where(lengthens, minimum(mul(length, minimum(divide(0.5, product), 10)), stride->longest), length);
  stride->calm = where(lengthens, 0, calm);
}

Node *extragradient_step(const Inclusion *inclusion, Node *x, Stride *stride) {
  if (inclusion->is_set) x = back(inclusion, x, stride->length);
  Node *fx = inclusion->forward(inclusion->context, x);
  Node *can_recover = is_finite(norm(fx));
  Loop *search = loop_begin(literal(graph_of(fx), 1), 400);
  Node *length = loop_carry(search, stride->length);
  Node *y = back(inclusion, sub(x, mul(length, fx)), length);
  Node *fy = inclusion->forward(inclusion->context, y), *distance = norm(sub(y, x));
  Node *product = mul(length, ratio(norm(sub(fy, fx)), distance));
  Node *kept[] = {loop_keep(search, length), loop_keep(search, y), loop_keep(search, fy), loop_keep(search, product), loop_keep(search, distance)};
  set_next(length, mul(length, where(is_finite(product), clamp(divide(AIM, product), 0.01, AIM), 0.1)));
  loop_end(search, minimum(equal(less_equal(product, STEEPEST), 0), can_recover));
  length = loop_result(kept[0]);
  fy = loop_result(kept[2]);
  adapt(stride, length, loop_result(kept[3]), less(0, loop_result(kept[4])));
  if (inclusion->is_set || !inclusion->backward) return back(inclusion, sub(x, mul(length, fy)), length);
  return sub(loop_result(kept[1]), mul(length, sub(fy, fx)));
}
