/* cq by hand, reading the matrix once a step: each thread forms a few entries of Ax, and adds those rows'
 * share of the gradient while they are still in its cache. */
#include "rows.h"

#include <math.h>
#include <stdint.h>

static double descend(long size, double *x, double *g) {
  double squares = 0;
#pragma omp simd reduction(+ : squares)
  for (long j = 0; j < size; j++) {
    double next = clip(x[j] - 0.1 * g[j], -1, 1);
    squares += (next - x[j]) * (next - x[j]);
    x[j] = next;
    g[j] = 0;
  }
  return sqrt(squares);
}

/* g is zero. */
void dense(long steps, double *x, long rows, long columns, double *g, const double *a) {
  for (long step = 0; step < steps; step++) {
#pragma omp parallel for reduction(+ : g[:columns])
    for (long i = 0; i < rows; i += 4) {
      double r[4];
      multiply_four(columns, a + i * columns, x, r);
      for (int k = 0; k < 4; k++) r[k] -= clip(r[k], 0.1, 0.2);
      add_four(columns, a + i * columns, r, g);
    }
    if (descend(columns, x, g) > 1e300) return;
  }
}

void sparse(long steps, double *x, long rows, long columns, double *g, const int32_t *start,
            const int32_t *column, const double *values) {
  for (long step = 0; step < steps; step++) {
#pragma omp parallel for reduction(+ : g[:columns])
    for (long i = 0; i < rows; i++) {
      double even = 0, odd = 0;
      int32_t k = start[i], end = start[i + 1];
      for (; k + 2 <= end; k += 2) even += values[k] * x[column[k]], odd += values[k + 1] * x[column[k + 1]];
      double y = even + odd + (k < end ? values[k] * x[column[k]] : 0), r = y - clip(y, 0.1, 0.2);
      for (k = start[i]; k < end; k++) g[column[k]] += r * values[k];
    }
    if (descend(columns, x, g) > 1e300) return;
  }
}
