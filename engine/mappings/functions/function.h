/* Convex functions. Their class has `value`, `resolvent` (the prox) and either `apply` (the gradient, if they
 * are smooth) or `subgradient`. Their traits and bounds are those of the gradient or subdifferential. */
#pragma once
#include "mappings/sets/parameters.h"

static inline bool is_smooth(const Mapping *function) {
  return function->type->apply;
}

/* Two classes for a rule that makes a function from others: the second for when the result is smooth. */
#define FUNCTION_CLASSES(gradient, ...)                                                                      \
  {                                                                                                          \
    {.kind = OPIAL_FUNCTION, __VA_ARGS__}, {                                                                 \
      .kind = OPIAL_FUNCTION, .apply = (gradient), __VA_ARGS__                                               \
    }                                                                                                        \
  }

/* Gives a mapping, which may be NULL, the traits that it inherits from a function or set. */
Mapping *with_traits_of(Mapping *mapping, const Mapping *function);
/* The gradient of a smooth function, as a mapping. */
Mapping *function_gradient(const Mapping *function);
/* The bounds of a function's gradient or subdifferential, with what convexity adds. */
bool function_bounds(const Mapping *function, Effort effort, Bounds *bounds);
/* The `bounds` of a gradient whose slopes lie between 0 and 1. */
bool bound_like_projection(const Mapping *self, Effort effort, Bounds *bounds);

/* ---- In a graph. NULLs pass through. ---- */

/* The gradient, or one element of the subdifferential. */
Node *subgradient(const Mapping *function, Node *x);
/* The value of the conjugate of a function, or of the support function of a set. */
Node *conjugate_value(const Mapping *function, Node *y);
/* The `conjugate` of a norm, or of any function with h(tx) = t h(x): 0 where its prox is, and else infinite.
 */
Node *conjugate_of_norm(const Mapping *self, Node *y);
/* The value where the test holds and infinity elsewhere, but NaN where x has one. A test that is a number
 * is about all of x. */
Node *infinite_unless(Node *test, Node *value, Node *x);
/* x moved towards 0 by `threshold`, entry by entry, and no further than 0. */
Node *soft_threshold(Node *x, Node *threshold);
/* The Euclidean length of several numbers, entry by entry, safe at any scale. */
Node *pointwise_length(size_t count, Node *const *components);
/* 0 where x is not positive. */
Node *x_log_x(Node *x);
