/* The residuals that several problems share. */
#include "problems/fixed_points.h"

bool require(Conditions *conditions, const char *name, const char *statement, Node *residual) {
  conditions->names[conditions->count] = name;
  conditions->statements[conditions->count] = statement;
  return (conditions->residuals[conditions->count++] = residual);
}

bool require_fixed(Conditions *conditions, const char *name, const char *statement, Node *x) {
  size_t count = field_count(conditions->fields, name);
  Node *worst = NULL;
  for (size_t i = 0; i < count; i++) {
    Node *distance = norm(sub(x, apply(field_item(conditions->fields, name, i), x)));
    worst = i == 0 ? distance : maximum(worst, distance);
  }
  return count == 0 || require(conditions, name, statement, worst);
}

/* |x - J(x - step * force)|. Where J leaves an entry alone the difference is step * force exactly, and
 * using that keeps a huge x from swallowing the force. */
static Node *natural_residual(const Mapping *resolved, Node *x, Node *force, Node *step) {
  Node *push = mul(step, force);
  if (!resolved) return norm(push);
  Node *moved = sub(x, push), *back = apply_resolvent(resolved, moved, step);
  return norm(where(equal(back, moved), push, sub(x, back)));
}

/* The steepest slope of f seen from x, a tenth of x's scale away on either side along the force. */
static Node *slope_near(const Mapping *resolved, const Mapping *forward, Node *x, Node *fx, Node *reach) {
  Node *slope = literal(graph_of(x), 0);
  for (int sign = -1; sign <= 1; sign += 2) {
    Node *probe = add(x, mul(mul(0.1 * sign, reach), fx));
    if (resolved) probe = apply_resolvent(resolved, probe, literal(graph_of(x), 1));
    slope = maximum(slope, ratio(norm(sub(apply(forward, probe), fx)), norm(sub(probe, x))));
  }
  return slope;
}

/* A tiny multiple of f has the same solutions, yet a tiny residual everywhere. So a residual that passes is
 * taken again with a step long enough to make up for a very flat f. */
static Node *confirmed(const Conditions *conditions, const Mapping *resolved, const Mapping *forward, Node *x,
                       Node *fx, Node *residual) {
  const double flat = 0.01;
  Loop *check = loop_begin(minimum(less_equal(residual, conditions->tolerance), less(0, residual)), 1);
  Node *result = loop_carry(check, residual);
  Node *reach = ratio(maximum(norm(x), 1), norm(fx));
  Node *slope = slope_near(resolved, forward, x, fx, reach), *step = minimum(divide(flat, slope), reach);
  Node *is_flat = minimum(minimum(less(slope, flat), less(1, step)), is_finite(step));
  Node *rescaled = natural_residual(resolved, x, fx, where(is_flat, step, 1));
  set_next(result, maximum(residual, rescaled));
  loop_end(check, literal(graph_of(x), 0));
  return loop_result(result);
}

bool require_inclusion(Conditions *conditions, const char *resolved, const char *forward,
                       const char *statement, Node *x, Node *extra) {
  const Mapping *backward = field(conditions->fields, resolved), *f = field(conditions->fields, forward);
  if (!backward && !f && !extra) return true;
  Node *fx = f ? apply_field(conditions->fields, forward, x) : literal(graph_of(x), 0);
  Node *residual = natural_residual(backward, x, extra ? add(fx, extra) : fx, literal(graph_of(x), 1));
  if (f && !extra) residual = confirmed(conditions, backward, f, x, fx, residual);
  return require(conditions, f ? forward : resolved, statement, residual);
}

bool require_hierarchical(Conditions *conditions) {
  const Table *fields = conditions->fields;
  Node *x = conditions->x;
  if (!require_fixed(conditions, "T", "x = Tx", x)) return false;
  if (!field(fields, "S") || uncounted(field(fields, "S"))->type == &identity_class) return true;
  bool leaves_no_choice;
  if (!is_contraction(fields, "T", EFFORT_FULL, &leaves_no_choice)) return false;
  if (leaves_no_choice) return true;
  Mapping *fixed;
  if (!fixed_point_set(table_get(fields, "T"), &fixed)) return false;
  if (!fixed)
    return table_note(
        conditions->unverified,
        "x = P_Fix(T)(Sx) is unverified, since the projection on Fix(T) cannot be computed for this T");
  Node *residual = norm(sub(x, apply(fixed, apply_field(fields, "S", x))));
  release(fixed);
  return require(conditions, "S", "x = P_Fix(T)(Sx)", residual);
}
