/* h*(y) = sup of <y, x> - h(x) */
#include "mappings/algebra.h"
#include "mappings/functions/function.h"

enum { FUNCTION };

/* The modulus of strong convexity: 0 if none is known, and NaN with an error. */
static double modulus_of(const Mapping *function, Effort effort) {
  Bounds bounds;
  return function_bounds(function, effort, &bounds) ? bounds.monotone : NAN;
}

/* For a strongly convex h, the x that attains the supremum, by the proximal point method. Each pass gains 8
 * bits. One huge step would not do, since a prox that iterates is accurate only beside its argument. */
static Node *maximiser(const Mapping *function, double modulus, Node *y) {
  Node *mu = given(y->graph, ldexp(1, 8 - ilogb(modulus))), *one = literal(y->graph, 1);
  Node *zero = spread_like(literal(y->graph, 0), y);
  Loop *loop = loop_begin(one, 8);
  Node *x = loop_carry(loop, zero);
  set_next(x, apply_resolvent(function, add(x, mul(mu, y)), mu));
  loop_end(loop, one);
  return loop_result(x);
}

static Node *conjugate_by_maximiser(const Mapping *function, Node *y) {
  double modulus = is_kind(&function->head, OPIAL_FUNCTION) ? modulus_of(function, EFFORT_FULL) : 0;
  if (modulus == 0)
    return fail("the value of the conjugate of %s has no closed form; its prox has one",
                function->type->name);
  Node *x = modulus > 0 ? maximiser(function, modulus, y) : NULL;
  return sub(dot(y, x), function_value(function, x));
}

Node *conjugate_value(const Mapping *function, Node *y) {
  function = uncounted(function);
  if (function->domain) y = in_space(y, function->domain);
  if (!y || !stack_has_room()) return graph_abandon(graph_of(y));
  Node *value = function->type->conjugate ? function->type->conjugate(function, y)
                                          : conjugate_by_maximiser(function, y);
  return value ? value : graph_abandon(y->graph);
}

static Node *value(const Mapping *self, Node *y) {
  return conjugate_value(inner(self, FUNCTION), y);
}

static Node *original_value(const Mapping *self, Node *x) {
  return function_value(inner(self, FUNCTION), x);
}

static Node *gradient(const Mapping *self, Node *y) {
  return maximiser(inner(self, FUNCTION), opial_as_number(derived(self)), y);
}

/* Moreau's identity. */
static Node *prox(const Mapping *self, Node *y, Node *mu) {
  fail_if(equal(mu, 0), "the prox of a conjugate needs a positive step mu");
  Node *scaled = divide(y, mu), *x = apply_resolvent(inner(self, FUNCTION), scaled, divide(1, mu));
  return where(equal(x, 0), y, mul(mu, sub(scaled, x)));
}

static bool bound(const Mapping *self, Effort effort, Bounds *bounds) {
  if (!function_bounds(inner(self, FUNCTION), effort, bounds)) return false;
  *bounds = bounds_of_gradient(bounds->lipschitz > 0 ? 1 / bounds->lipschitz : 0, 1 / fabs(bounds->monotone));
  return true;
}

static Value *make_conjugate(const Arguments *arguments) {
  static const MappingClass classes[] =
      FUNCTION_CLASSES(gradient, .name = "conjugate", .value = value, .resolvent = prox,
                       .conjugate = original_value, .bounds = bound, .destroy = release_derived);
  const Mapping *function = (const Mapping *)arguments->values[FUNCTION];
  if (function->type->value == value) return retain(function->parts[FUNCTION]);
  double modulus = modulus_of(function, function->is.affine ? EFFORT_FULL : EFFORT_CHEAP);
  Mapping *conjugate = isnan(modulus) ? NULL : mapping_from(&classes[modulus > 0], arguments);
  if (conjugate) conjugate->is.entrywise = function->is.entrywise;
  return (Value *)with_derived(conjugate, opial_number(modulus));
}

const Entry conjugate_entries[] = {
    {.name = "function:conjugate",
     .summary = "The convex conjugate. It always has a prox, by Moreau's identity. It has a gradient if h is "
                "known to be strongly "
                "convex, and a value then too or if that has a closed form.",
     .formula = "y -> sup over x of <y, x> - h(x)",
     .returns = "opial.Function",
     .positional = 1,
     .parameters = PARAMETERS(REQUIRED("self", takes_function, NULL)),
     .make = make_conjugate},
    {0},
};
