/* Nghia and Thang's Table 1 by hand: everything in registers, with the data written in. */

static inline void onto_halfspace(double x[2]) {
  double excess = 2 * x[0] + x[1];
  if (excess <= 0) return;
  x[0] -= excess * 0.4;
  x[1] -= excess * 0.2;
}

static inline void onto_hyperplane(double y[3]) {
  double excess = (2 * y[0] + y[1] - y[2] + 1) * (1.0 / 6);
  y[0] -= 2 * excess;
  y[1] -= excess;
  y[2] += excess;
}

void nghia_thang(long steps, double *point) {
  double x[2] = {point[0], point[1]};
  for (long step = 0; step < steps; step++) {
    double n = (double)step, shrink = 1 - 2 / (n + 2), alpha = (n + 1) / (2 * (n + 3));
    double ax[3] = {x[0] + 2 * x[1], 3 * x[0] - x[1], x[1]}, r[3] = {ax[0], ax[1], ax[2]};
    onto_hyperplane(r);
    onto_hyperplane(r);
    for (int i = 0; i < 3; i++) r[i] = ax[i] - r[i];
    double y[2] = {x[0] - 0.5 * (r[0] + 3 * r[1]), x[1] - 0.5 * (2 * r[0] - r[1] + r[2])};
    onto_halfspace(y);
    for (int i = 0; i < 2; i++) y[i] *= shrink;
    onto_halfspace(y);
    onto_halfspace(y);
    for (int i = 0; i < 2; i++) x[i] = (1 - alpha) * y[i] + alpha * x[i];
    double error[2] = {x[0] + 5.0 / 29, x[1] + 2.0 / 29};
    if (!(error[0] * error[0] + error[1] * error[1] > 0)) break;
  }
  point[0] = x[0];
  point[1] = x[1];
}
