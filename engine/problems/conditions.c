/* The residuals that several problems share.
 *
 * A tiny multiple of an operator has the same solutions, yet a tiny residual everywhere. So a residual that
 * passes is looked at again, and doubted if the operator is very flat and a longer step would fail. */
#include "problems/fixed_points.h"

#include <float.h>

static const double FLAT = 1e-3;
#define TOO_FLAT                                                                                             \
  "'%s' varies so little that a small residual proves nothing; lower tol, or rescale the problem"

bool require(Conditions *conditions, const char *name, const char *statement, Node *residual) {
  conditions->names[conditions->count] = name;
  conditions->statements[conditions->count] = statement;
  return (conditions->residuals[conditions->count++] = residual);
}

static Node *passes(const Conditions *conditions, Node *residual) {
  return less_equal(residual, conditions->tolerance);
}

/* The steepest slope of g seen from x, a tenth of x's scale away on either side along g(x). Those points are
 * first brought into the domain of `within`, if there is one. */
static Node *slope_near(const Gap *g, const Mapping *within, Node *x, Node *gx) {
  Node *slope = literal(graph_of(x), 0), *reach = mul(0.1, maximum(norm(x), 1)),
       *direction = ratio(gx, norm(gx));
  for (int sign = -1; sign <= 1; sign += 2) {
    Node *probe = add(x, mul(mul(sign, reach), direction));
    if (within) probe = apply_resolvent(within, probe, literal(graph_of(x), 1));
    slope = maximum(slope, ratio(norm(sub(g->at(g->context, probe), gx)), norm(sub(probe, x))));
  }
  return slope;
}

Node *is_small_but_real(const Conditions *conditions, Node *residual, Node *x) {
  return minimum(passes(conditions, residual), less(mul(100 * DBL_EPSILON, norm(x)), residual));
}

void doubt_if_flat(const Conditions *conditions, const char *name, Node *slope, Node *residual) {
  warn_if(less(mul(slope, conditions->tolerance), mul(FLAT, residual)), TOO_FLAT, name);
}

Node *size_of_gap(const Conditions *conditions, const char *name, const Gap *gap, Node *x) {
  Node *gx = gap->at(gap->context, x), *residual = norm(gx);
  Loop *check = loop_begin(is_small_but_real(conditions, residual, x), 1);
  doubt_if_flat(conditions, name, slope_near(gap, NULL, x, gx), residual);
  return loop_end(check, literal(graph_of(x), 0)) ? residual : NULL;
}

/* ---- x = Tx ---- */

Node *fixed_point_gap(const void *mapping, Node *x) {
  return sub(x, apply(mapping, x));
}

bool require_fixed(Conditions *conditions, const char *name, const char *statement, Node *x) {
  size_t count = field_count(conditions->fields, name);
  Node *worst = NULL;
  for (size_t i = 0; i < count; i++) {
    const Mapping *mapping = field_item(conditions->fields, name, i);
    Node *distance = mapping->is.set ? norm(fixed_point_gap(mapping, x))
                                     : size_of_gap(conditions, name, &(Gap){fixed_point_gap, mapping}, x);
    worst = i == 0 ? distance : maximum(worst, distance);
  }
  return count == 0 || require(conditions, name, statement, worst);
}

/* ---- 0 in f(x) + E(x) ---- */

/* |x - J(x - step * force)|. Where J leaves an entry alone the difference is step * force exactly. */
static Node *natural_residual(const Mapping *resolved, Node *x, Node *force, Node *step) {
  Node *push = mul(step, force);
  if (!resolved) return norm(push);
  Node *moved = sub(x, push), *back = apply_resolvent(resolved, moved, step);
  return norm(where(equal(back, moved), push, sub(x, back)));
}

/* A huge x can swallow a force in rounding. The residual with a longer step, divided by that step, is a lower
 * bound that it cannot swallow. */
static Node *unswallowed(const Conditions *conditions, const Mapping *resolved, Node *x, Node *force,
                         Node *residual) {
  Node *step = mul(1e-6, norm(x));
  Loop *check = loop_begin(minimum(passes(conditions, residual), less(1, step)), 1);
  Node *result = loop_carry(check, residual), *noise = mul(8 * DBL_EPSILON, add(1e6, norm(force)));
  set_next(result, maximum(residual, sub(divide(natural_residual(resolved, x, force, step), step), noise)));
  loop_end(check, literal(graph_of(x), 0));
  return loop_result(result);
}

static Node *value_of(const void *mapping, Node *x) {
  return apply(mapping, x);
}

static Node *resolvent_gap(const void *resolved, Node *x) {
  return sub(x, apply_resolvent(resolved, x, literal(graph_of(x), 1)));
}

static void doubt_flat_force(const Conditions *conditions, const char *name, const Mapping *resolved,
                             const Mapping *forward, Node *x, Node *fx, Node *residual) {
  Loop *check = loop_begin(minimum(passes(conditions, residual), less(0, residual)), 1);
  Node *slope = slope_near(&(Gap){value_of, forward}, resolved, x, fx);
  Node *step = minimum(divide(FLAT, slope), ratio(maximum(norm(x), 1), norm(fx))),
       *is_flat = minimum(less(1, step), is_finite(step));
  warn_if(minimum(is_flat,
                  less(conditions->tolerance, natural_residual(resolved, x, fx, where(is_flat, step, 1)))),
          TOO_FLAT, name);
  loop_end(check, literal(graph_of(x), 0));
}

bool require_inclusion(Conditions *conditions, const char *resolved, const char *forward,
                       const char *statement, Node *x, Node *extra) {
  const Mapping *backward = field(conditions->fields, resolved), *f = field(conditions->fields, forward);
  if (!backward && !f && !extra) return true;
  Node *fx = f ? apply_field(conditions->fields, forward, x) : literal(graph_of(x), 0),
       *force = extra ? add(fx, extra) : fx;
  Node *residual = !f && !extra && !backward->is.set
                       ? size_of_gap(conditions, resolved, &(Gap){resolvent_gap, backward}, x)
                       : natural_residual(backward, x, force, literal(graph_of(x), 1));
  if (backward) residual = unswallowed(conditions, backward, x, force, residual);
  if (f && !extra) doubt_flat_force(conditions, forward, backward, f, x, fx, residual);
  return require(conditions, f ? forward : resolved, statement, residual);
}

/* ---- x = P_Fix(T)(Sx) ---- */

bool require_hierarchical(Conditions *conditions) {
  const Table *fields = conditions->fields;
  Node *x = conditions->x;
  if (!require_fixed(conditions, "T", "x = Tx", x)) return false;
  if (!field(fields, "S") || uncounted(field(fields, "S"))->type == &identity_class) return true;
  bool leaves_no_choice;
  if (!is_contraction(fields, "T", EFFORT_FULL, &leaves_no_choice)) return false;
  if (leaves_no_choice) return true;
  Mapping *fixed;
  if (!fixed_point_set(table_get(fields, "T"), x->space, &fixed)) return false;
  if (!fixed)
    return table_note(
        conditions->unverified,
        "x = P_Fix(T)(Sx) is unverified, since the projection on Fix(T) cannot be computed for this T; "
        "methods can find it only if T is quasi-nonexpansive");
  /* As a variational inequality for I - S, so that the set cannot hide an S that hardly moves x. */
  Mapping *identity = mapping_identity(), *force = mapping_difference(identity, field(fields, "S"));
  Node *selected = apply_field(fields, "S", x), *residual = norm(sub(x, apply(fixed, selected)));
  Node *pull = sub(x, selected), *is_real = less(mul(100 * DBL_EPSILON, norm(x)), norm(pull));
  if (force) doubt_flat_force(conditions, "S", fixed, force, x, pull, where(is_real, residual, 0));
  release(identity);
  release(fixed);
  release(force);
  return force && require(conditions, "S", "x = P_Fix(T)(Sx)", residual);
}
