/* The ways of solving y + mu T(y) = x for a monotone mapping T, best first. */
#pragma once
#include "mappings/algebra.h"

/* The mapping less its constant term. *linear is NULL if its structure does not show one; false on an error.
 */
bool linear_part(const Mapping *mapping, Mapping **linear);

/* Whether factorising the linear mapping's matrix is better than iterating. */
bool is_worth_factorising(const Mapping *linear, const Space *space);
/* The factors are kept by `owner`, which the linear mapping is part of. */
Node *resolve_by_factors(const Mapping *owner, const Mapping *linear, Node *x, Node *mu);

/* For a self-adjoint linear mapping. */
Node *resolve_by_conjugate_gradients(const Mapping *linear, Node *x, Node *mu);
/* y = C(x - mu T(y)), where the set may be NULL. */
Node *resolve_by_iteration(const Mapping *mapping, const Mapping *set, Node *x, Node *mu);
/* The same, by the best way there is. */
Node *resolve_within(const Mapping *mapping, const Mapping *set, Node *x, Node *mu);
