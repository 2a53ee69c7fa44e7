/* The ends of a linear mapping's spectrum, in its spaces' inner products: by LAPACK for a small mapping, and
 * otherwise by iteration. */
#pragma once
#include "mappings/mapping.h"

/* Whether LAPACK finds its singular values in milliseconds. The mapping must have a domain. */
bool is_small_linear(const Mapping *linear);
/* The largest value of |Ax| / |x|, as accurately as it can be had. */
bool largest_singular_value(const Mapping *linear, const Space *domain, double *value);
/* The least and the largest entry of a linear mapping that works entry by entry. */
bool diagonal_range(const Mapping *linear, double *least, double *most);
/* The mapping must have a domain. For a large one the Lipschitz constant may be 1% too high. */
bool spectral_bounds(const Mapping *linear, bool keeps_space, Bounds *bounds);
