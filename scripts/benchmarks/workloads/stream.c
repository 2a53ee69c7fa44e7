/* ivia by hand: one pass a step, which writes over the previous iterate and adds up the step's length for the
 * next step's inertia. */
#include <math.h>
#include <string.h>

static inline double pass(long first, long end, const double *restrict x, double *restrict older,
                          const double *restrict d, const double *restrict q, double theta, double nu,
                          double psi) {
  double squares = 0;
#pragma omp simd reduction(+ : squares)
  for (long i = first; i < end; i++) {
    double w = x[i] + theta * (x[i] - older[i]), tw = w > -1 ? w : -1, sw = w - 0.4 * (d[i] * w + q[i]);
    tw = tw < 1 ? tw : 1;
    older[i] = (1 - psi) * (1 - nu) * tw + (1 - psi) * nu * sw + 0.5 * psi * x[i];
    squares += (older[i] - x[i]) * (older[i] - x[i]);
  }
  return squares;
}

void ivia(long steps, double *point, long size, const double *d, const double *q, double *spare,
          long threads) {
  double *x = point, *older = memcpy(spare, point, (size_t)size * sizeof *point), length = 0;
  for (long n = 1; n <= steps && length < 1e300; n++) {
    double base = (double)n + 1, nu = pow(base, -1.0 / 6), psi = pow(base, -0.25);
    double theta = length > 0 ? fmin(0.5, psi * psi / length) : 0, squares = 0;
    if (threads == 1) {
      squares = pass(0, size, x, older, d, q, theta, nu, psi);
    } else {
#pragma omp parallel for reduction(+ : squares)
      for (long part = 0; part < threads; part++)
        squares += pass(size * part / threads / 8 * 8,
                        part + 1 < threads ? size * (part + 1) / threads / 8 * 8 : size, x, older, d, q,
                        theta, nu, psi);
    }
    length = sqrt(squares);
    double *newer = older;
    older = x;
    x = newer;
  }
  if (x != point) memcpy(point, x, (size_t)size * sizeof *x);
}
