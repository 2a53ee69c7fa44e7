#pragma once
#include <stddef.h>

/* Solves G w = right in place, where G holds the inner products of unit vectors. Its lower triangle, row by
 * row in a square array, is overwritten. A tiny ridge keeps dependent vectors from breaking it. */
void gram_solve(size_t count, double *gram, double *right);
/* y -= factor * x, on this thread: the BLAS would start others, which is ruinous on a busy machine. */
void subtract_multiple(size_t size, double factor, const double *restrict x, double *restrict y);
