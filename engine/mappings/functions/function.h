/* Convex functions. Their class has `value`, `resolvent` (the prox) and, if they are smooth, `apply` (the
 * gradient). Their traits and bounds are those of the gradient or subdifferential. */
#pragma once
#include "mappings/sets/parameters.h"

static inline bool is_smooth(const Mapping *function) {
  return function->type->apply;
}

/* The gradient of a smooth function, as a mapping. */
Mapping *function_gradient(const Mapping *function);

/* x moved towards 0 by `threshold`, entry by entry, and no further than 0. */
Node *soft_threshold(Node *x, Node *threshold);
