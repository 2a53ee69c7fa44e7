/* The operator norm of a linear mapping. */
#pragma once
#include "mappings/mapping.h"

/* In the norms of its spaces, as accurately as it can be had; the result is kept. `domain` serves a mapping
 * that has none, and may be NULL. For a step size prefer the Lipschitz constant from mapping_bounds at full
 * effort: it is an upper bound, and for a large mapping it takes far less work. */
bool linear_norm(const Mapping *linear, const Space *domain, double *result);
