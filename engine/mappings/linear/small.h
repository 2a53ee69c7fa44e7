/* LAPACK on a dense matrix in orthonormal bases. Each function may overwrite the matrix. */
#pragma once
#include "core/matrix.h"
#include "mappings/bounds.h"

bool matrix_norm(Matrix *matrix, double *norm);
/* Of a square matrix. */
bool matrix_bounds(Matrix *matrix, Bounds *bounds);
/* Raises bounds->monotone towards `guess`, or to 0, if a Cholesky factorisation proves that it may. */
bool certify_monotone(Matrix *matrix, double guess, Bounds *bounds);

/* A computed eigenvalue of a matrix with this norm, made 0, 1 or -1 if only rounding keeps it from being so.
 */
double snapped_eigenvalue(double value, double norm, size_t order);
