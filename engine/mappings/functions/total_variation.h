#pragma once
#include "mappings/mapping.h"

/* The error, relative to |x|, that the `tol` of any total variation inside a function leaves in its prox. */
double variation_error(const Mapping *function, const Node *x);
