/* ugwunnadi and ceng_yao_yin by hand, with fused loops and one read of the matrix in a step. `u` and `w` are
 * the weights of the range and the domain, and `room` holds five vectors. */
#include "rows.h"

#include <math.h>
#include <string.h>

#define PRAGMA(text) _Pragma(#text)
#define FOR_EACH_I PRAGMA(omp simd) for (long i = 0; i < size; i++)
#define SUM_OVER_I(...) PRAGMA(omp simd reduction(+ : __VA_ARGS__)) for (long i = 0; i < size; i++)

static double ratio(double a, double b) {
  return b == 0 ? 0 : a / b;
}

static double squared_norm(long size, const double *w, const double *x) {
  double sum = 0;
  SUM_OVER_I(sum) sum += w[i] * x[i] * x[i];
  return sum;
}

static inline double add_residuals(long size, const double *a, const double *u, double scale, const double *x,
                                   double *g) {
  double r[4], squares = 0;
  multiply_four(size, a, x, r);
  for (int k = 0; k < 4; k++) {
    double residual = r[k] - clip(scale * r[k], 0.1, 0.2);
    r[k] = u[k] * residual;
    squares += r[k] * residual;
  }
  add_four(size, a, r, g);
  return squares;
}

/* g = A* r with r = Ax - Q(scale Ax). Gives |r|^2 / |g|^2. */
static double split_gradient(long rows, long size, const double *a, const double *u, const double *w,
                             double scale, const double *x, double *g) {
  double r_squared = 0, g_squared = 0;
  FOR_EACH_I g[i] = 0;
  if (rows * size < 100000) {
    for (long i = 0; i < rows; i += 4) r_squared += add_residuals(size, a + i * size, u + i, scale, x, g);
  } else {
#pragma omp parallel for reduction(+ : r_squared, g[:size])
    for (long i = 0; i < rows; i += 4) r_squared += add_residuals(size, a + i * size, u + i, scale, x, g);
  }
  SUM_OVER_I(g_squared) {
    g[i] /= w[i];
    g_squared += w[i] * g[i] * g[i];
  }
  return ratio(r_squared, g_squared);
}

void ugwunnadi(long steps, double *x, long rows, long size, const double *a, const double *u, const double *w,
               const double *d, const double *q, double *room) {
  double *move = memset(room, 0, (size_t)size * sizeof *x), *y = room + size, *g = y + size;
  double radius = 0.25 * sqrt(squared_norm(size, w, q)), length = 0;
  for (long n = 1; n <= steps && length < 1e300; n++) {
    double small = 1 / ((double)n + 2), theta = fmin(0.6, ratio(1 / (double)n, length)), squares = 0;
    SUM_OVER_I(squares) {
      y[i] = x[i] + theta * move[i];
      squares += w[i] * y[i] * y[i];
    }
    double shrink = fmin(1, radius / sqrt(squares));
    FOR_EACH_I y[i] = 0.5 * y[i] + 0.5 * ((1 - small) * shrink * y[i] + small * (0.5 * y[i] + q[i]));
    double lambda = 0.5 * split_gradient(rows, size, a, u, w, 1 - 0.3 * 0.5, y, g);
    double of_u = 0.6 * (0.5 - 0.25) + 0.4, factor = (0.7 - 0.6 * small) * of_u;
    squares = 0;
    SUM_OVER_I(squares) {
      double v = y[i] - lambda * g[i], next = factor * clip(v - 0.3 * (d[i] * v + q[i]), -1, 1) + 0.3 * x[i];
      move[i] = next - x[i];
      x[i] = next;
      squares += w[i] * move[i] * move[i];
    }
    length = sqrt(squares);
  }
}

/* The first step that passes, with its y. */
static double search(long size, const double *w, const double *d, const double *q, const double *p,
                     double *y) {
  for (double xi = 2;; xi *= 0.5) {
    double images = 0, points = 0;
    SUM_OVER_I(images, points) {
      y[i] = clip(p[i] - xi * (d[i] * p[i] + q[i]), -1, 1);
      double square = w[i] * (p[i] - y[i]) * (p[i] - y[i]);
      points += square;
      images += d[i] * d[i] * square;
    }
    if (!(xi * xi * images > 0.36 * points)) return xi;
  }
}

void ceng_yao_yin(long steps, double *x, long rows, long size, const double *a, const double *u,
                  const double *w, const double *d, const double *q, double *room) {
  double *p = memcpy(room, x, (size_t)size * sizeof *x), *y = p + size, *v = y + size, *normal = v + size;
  double *g = normal + size, radius = 0.25 * sqrt(squared_norm(size, w, q)), squares = 0;
  for (long n = 1; n <= steps && squares < 1e300; n++) {
    double small = 1 / ((double)n + 2), xi = search(size, w, d, q, p, y), excess = 0, normal_squared = 0;
    SUM_OVER_I(excess, normal_squared) {
      double unclipped = p[i] - xi * (d[i] * p[i] + q[i]);
      normal[i] = unclipped - clip(unclipped, -1, 1);
      v[i] = p[i] - xi * (d[i] * y[i] + q[i]);
      excess += w[i] * normal[i] * (v[i] - y[i]);
      normal_squared += w[i] * normal[i] * normal[i];
    }
    double back = ratio(fmax(excess, 0), normal_squared), z_squared = 0;
    FOR_EACH_I v[i] -= back * normal[i];
    double lambda = 0.5 * 0.8 * split_gradient(rows, size, a, u, w, 1, v, g);
    SUM_OVER_I(z_squared) {
      double z = (1 - small) * (v[i] - lambda * g[i]) + small * 0.5 * x[i];
      z = clip(z - 0.4 * d[i] * z, -1, 1);
      v[i] = clip(z - 0.7 * (0.5 * z + q[i]), -1, 1);
      z_squared += w[i] * v[i] * v[i];
    }
    double factor = 0.3 + 0.4 * fmin(1, radius / sqrt(z_squared)), epsilon = 0.5 / ((double)n + 3);
    squares = 0;
    SUM_OVER_I(squares) {
      double next = 0.3 * x[i] + factor * v[i], move = next - x[i];
      x[i] = next;
      p[i] = next + epsilon * move;
      squares += w[i] * move * move;
    }
  }
}
