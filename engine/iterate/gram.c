#include "iterate/gram.h"

#include <cblas.h>
#include <math.h>

/* Cholesky's method, written out because LAPACK's gives up at a pivot that rounding has made negative. */
void gram_solve(size_t count, double *gram, double *right) {
  const double ridge = 1e-13;
  for (size_t i = 0; i < count; i++) {
    double *row = gram + i * count;
    for (size_t j = 0; j < i; j++)
      row[j] = (row[j] - cblas_ddot((int)j, row, 1, gram + j * count, 1)) / gram[j * count + j];
    double rest = row[i] - cblas_ddot((int)i, row, 1, row, 1) + ridge;
    row[i] = rest > ridge / 2 ? sqrt(rest) : INFINITY; /* which leaves the vector out */
    right[i] = (right[i] - cblas_ddot((int)i, row, 1, right, 1)) / row[i];
  }
  for (size_t i = count; i-- > 0;) {
    for (size_t j = i + 1; j < count; j++) right[i] -= gram[j * count + i] * right[j];
    right[i] /= gram[i * count + i];
  }
}

void subtract_multiple(size_t size, double factor, const double *restrict x, double *restrict y) {
#pragma omp simd
  for (size_t i = 0; i < size; i++) y[i] -= factor * x[i];
}
