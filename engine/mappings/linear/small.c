/* LAPACK reads these matrices as their transposes, which have the same bounds. */
#include "mappings/linear/small.h"

#include <float.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

static double rounding_of(double norm, size_t order) {
  return (4 + 2 * sqrt((double)order)) * DBL_EPSILON * norm;
}

double snapped_eigenvalue(double value, double norm, size_t order) {
  double rounding = rounding_of(norm, order);
  if (fabs(value) <= rounding) return 0;
  return fabs(fabs(value) - 1) <= fmin(rounding, 1e-12) ? copysign(1, value) : value;
}

bool matrix_norm(Matrix *matrix, double *norm) {
  size_t rows = matrix->rows, columns = matrix->columns, count = rows < columns ? rows : columns;
  size_t spare = 70 * count + rows + columns;
  double *values = allocate_doubles(count + spare);
  if (!values) return false;
  bool ok = LAPACKE_dgesvd_work(LAPACK_COL_MAJOR, 'N', 'N', (lapack_int)columns, (lapack_int)rows,
                                matrix->values, (lapack_int)columns, values, NULL, 1, NULL, 1, values + count,
                                (lapack_int)spare) == 0 ||
            refuse("the singular values of this matrix did not converge");
  if (ok) *norm = values[0];
  deallocate(values);
  return ok;
}

/* shift I + factor A, or its symmetric part. */
static Matrix *moved(const Matrix *a, double shift, double factor, bool symmetrise, Matrix *output) {
  size_t order = a->rows;
  for (size_t i = 0; i < order; i++)
    for (size_t j = 0; j <= i; j++) {
      double lower = factor * a->values[i * order + j], upper = factor * a->values[j * order + i];
      if (symmetrise) lower = upper = lower / 2 + upper / 2;
      output->values[i * order + j] = lower;
      output->values[j * order + i] = upper + (i == j ? shift : 0);
    }
  return output;
}

/* The least and the largest eigenvalue of the symmetric part. */
static bool symmetric_range(const Matrix *a, Matrix *spare, double range[2]) {
  enum { WORK = 36 };
  lapack_int order = (lapack_int)a->rows;
  double *values = allocate_doubles((WORK + 1) * a->rows);
  if (!values) return false;
  bool ok = LAPACKE_dsyev_work(LAPACK_COL_MAJOR, 'N', 'L', order, moved(a, 0, 1, true, spare)->values, order,
                               values, values + order, WORK * order) == 0 ||
            refuse("the eigenvalues of this matrix did not converge");
  if (ok) range[0] = values[0], range[1] = values[order - 1];
  deallocate(values);
  return ok;
}

static bool is_symmetric(const Matrix *a, double norm) {
  double total = 0;
  for (size_t i = 0; i < a->rows; i++)
    for (size_t j = 0; j < i; j++) {
      double difference = (a->values[i * a->rows + j] - a->values[j * a->rows + i]) / norm;
      total += difference * difference;
    }
  return sqrt(total) <= rounding_of(1, a->rows);
}

/* B is as cocoercive as its inverse is strongly monotone. `least` is how strongly monotone B is; the matrix
 * is overwritten. */
static bool cocoercivity(Matrix *b, double least, double norm, double *constant) {
  lapack_int order = (lapack_int)b->rows, *pivots = allocate(b->rows, sizeof *pivots);
  double *work = pivots ? allocate_doubles(b->rows) : NULL, range[2];
  bool ok = work;
  *constant = 0;
  moved(b, 0, 1 / norm, false, b);
  if (ok && least > 1e-6 * norm && norm > DBL_MIN &&
      LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, order, order, b->values, order, pivots) == 0 &&
      LAPACKE_dgetri_work(LAPACK_COL_MAJOR, order, b->values, order, pivots, work, order) == 0 &&
      (ok = symmetric_range(b, b, range)))
    *constant = fmax(range[0] - rounding_of(norm / least * (norm / least), b->rows), 0) / norm;
  deallocate(pivots);
  deallocate(work);
  return ok;
}

static bool bound_unsymmetric(const Matrix *a, Matrix *spare, Bounds *b) {
  double residual;
  b->center = b->monotone / 2 + b->steepest / 2;
  if (!matrix_norm(moved(a, -b->center, 1, false, spare), &b->radius) ||
      !cocoercivity(moved(a, 0, 1, false, spare), b->monotone, b->lipschitz, &b->cocoercive) ||
      !cocoercivity(moved(a, 1, -1, false, spare), 1 - b->steepest, 1 + b->lipschitz, &residual))
    return false;
  b->averaged = 0.5 / residual;
  return true;
}

bool matrix_bounds(Matrix *matrix, Bounds *bounds) {
  size_t order = matrix->rows;
  Matrix *spare = matrix_dense(order, order);
  double norm, range[2];
  bool ok =
      spare && matrix_norm(moved(matrix, 0, 1, false, spare), &norm) && symmetric_range(matrix, spare, range);
  if (ok && isfinite(norm)) {
    *bounds = bounds_of_lipschitz(snapped_eigenvalue(norm, norm, order));
    bounds->monotone = snapped_eigenvalue(range[0], norm, order);
    bounds->steepest = snapped_eigenvalue(range[1], norm, order);
    bounds->symmetric = norm == 0 || is_symmetric(matrix, norm);
    ok = bounds->symmetric || bound_unsymmetric(matrix, spare, bounds);
  }
  release(spare);
  return ok;
}

static bool is_above(const Matrix *a, double level, double norm, Matrix *spare) {
  lapack_int order = (lapack_int)a->rows;
  moved(a, -level / norm, 1 / norm, true, spare);
  return LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', order, spare->values, order) == 0;
}

bool certify_monotone(Matrix *matrix, double guess, Bounds *bounds) {
  Matrix *spare = matrix_dense(matrix->rows, matrix->rows);
  if (!spare) return false;
  double norm = bounds->lipschitz, rounding = rounding_of(norm, matrix->rows), level = 0.95 * guess;
  if (is_above(matrix, -rounding, norm, spare)) {
    bounds->monotone = fmax(bounds->monotone, 0);
    for (int tries = 0; tries < 3 && level > fmax(1e3 * rounding, bounds->monotone); tries++, level /= 8)
      if (is_above(matrix, level, norm, spare)) bounds->monotone = level;
  }
  release(spare);
  return true;
}
