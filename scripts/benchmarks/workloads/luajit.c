/* The mapping of luajit.lua, for op.loop. */
#include <stddef.h>

void damp(const double *x, double *y, size_t n) {
  for (size_t i = 0; i < n; i++) y[i] = (0.5 * x[i] + 1) / (1 + x[i] * x[i]);
}
