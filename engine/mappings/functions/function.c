#include "mappings/functions/function.h"
#include "mappings/algebra.h"
#include "mappings/functions/total_variation.h"
#include "mappings/sets/contains.h"

Mapping *with_traits_of(Mapping *mapping, const Mapping *function) {
  if (!mapping) return NULL;
  mapping->is.entrywise = function->is.entrywise;
  mapping->is.affine = function->is.affine;
  return mapping;
}

bool function_bounds(const Mapping *function, Effort effort, Bounds *bounds) {
  if (!mapping_bounds(function, effort, bounds)) return false;
  *bounds = bounds_of_gradient(fmax(bounds->monotone, 0), bounds->lipschitz);
  return true;
}

bool bound_like_projection(const Mapping *self, Effort effort, Bounds *bounds) {
  (void)self, (void)effort;
  *bounds = bounds_of_gradient(0, 1);
  return true;
}

Node *subgradient(const Mapping *function, Node *x) {
  if (is_smooth(function)) return apply(function, x);
  function = uncounted(function);
  if (function->domain) x = in_space(x, function->domain);
  if (!x || !stack_has_room()) return graph_abandon(graph_of(x));
  Node *slope = function->type->subgradient ? function->type->subgradient(function, x)
                                            : fail("no subgradient is known for %s", function->type->name);
  return slope ? slope : graph_abandon(x->graph);
}

Node *conjugate_of_norm(const Mapping *self, Node *y) {
  Node *left = norm(apply_resolvent(self, y, literal(y->graph, 1)));
  Node *allowed =
      mul(given(y->graph, variation_error(self, y)), norm(y)); /* where the prox is an iteration */
  return infinite_unless(is_negligible(sub(left, allowed), y), literal(y->graph, 0), y);
}

Node *infinite_unless(Node *test, Node *value, Node *x) {
  Node *probe = test && test->space ? x : largest(x);
  return where(equal(probe, probe), where(test, value, INFINITY), NAN);
}

Node *soft_threshold(Node *x, Node *threshold) {
  return sub(x, maximum(negate(threshold), minimum(x, threshold)));
}

Node *pointwise_length(size_t count, Node *const *components) {
  Node *most = absolute(components[0]), *squares = literal(graph_of(most), 0);
  for (size_t i = 1; i < count; i++) most = maximum(most, absolute(components[i]));
  for (size_t i = 0; i < count; i++) squares = add(squares, square(ratio(components[i], most)));
  return mul(most, square_root(squares));
}

Node *x_log_x(Node *x) {
  return where(less(0, x), mul(x, unary(OP_LOG, x)), 0);
}
