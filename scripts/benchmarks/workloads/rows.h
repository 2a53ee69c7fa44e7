/* A dense matrix by hand, four rows at a time, for a number of rows that four divides. */
#pragma once

static inline void multiply_four(long columns, const double *a, const double *x, double y[4]) {
  double y0 = 0, y1 = 0, y2 = 0, y3 = 0;
#pragma omp simd reduction(+ : y0, y1, y2, y3)
  for (long j = 0; j < columns; j++) {
    y0 += a[j] * x[j];
    y1 += a[columns + j] * x[j];
    y2 += a[2 * columns + j] * x[j];
    y3 += a[3 * columns + j] * x[j];
  }
  y[0] = y0, y[1] = y1, y[2] = y2, y[3] = y3;
}

static inline void add_four(long columns, const double *a, const double r[4], double *restrict g) {
#pragma omp simd
  for (long j = 0; j < columns; j++)
    g[j] += r[0] * a[j] + r[1] * a[columns + j] + r[2] * a[2 * columns + j] + r[3] * a[3 * columns + j];
}

static inline double clip(double x, double low, double high) {
  x = x > low ? x : low;
  return x < high ? x : high;
}
