#include "mappings/bounds.h"

#include <math.h>

Bounds bounds_unknown(void) {
  return (Bounds){.lipschitz = INFINITY,
                  .monotone = -INFINITY,
                  .radius = INFINITY,
                  .averaged = INFINITY,
                  .demimetric = INFINITY};
}

static void offer_disc(Bounds *bounds, double center, double radius) {
  if (!(radius < bounds->radius)) return;
  bounds->center = center;
  bounds->radius = radius;
}

Bounds bounds_of_gradient(double least, double most) {
  Bounds bounds = bounds_unknown();
  bounds.symmetric = true;
  bounds.monotone = least;
  offer_disc(&bounds, least / 2 + most / 2, most / 2 - least / 2);
  return bounds_tightened(bounds);
}

Bounds bounds_tightened(Bounds b) {
  if (b.cocoercive > 0) {
    b.monotone = fmax(b.monotone, 0);
    offer_disc(&b, 0.5 / b.cocoercive, 0.5 / b.cocoercive);
  }
  offer_disc(&b, 1 - b.averaged, b.averaged);
  offer_disc(&b, 0, b.lipschitz);
  b.lipschitz = fmin(b.lipschitz, fabs(b.center) + b.radius);
  b.monotone = fmax(b.monotone, fmax(b.center - b.radius, -b.lipschitz));
  double most = fmin(b.lipschitz, b.center + b.radius);
  if (b.symmetric) offer_disc(&b, b.monotone / 2 + most / 2, most / 2 - b.monotone / 2);
  if (b.center >= b.radius) b.cocoercive = fmax(b.cocoercive, 1 / (b.center + b.radius));
  if (b.monotone > 0) b.cocoercive = fmax(b.cocoercive, b.monotone / b.lipschitz / b.lipschitz);
  if (b.center + b.radius <= 1) b.averaged = fmin(b.averaged, (1 - b.center + b.radius) / 2);
  if (b.lipschitz <= 1) b.averaged = fmin(b.averaged, (1 + b.lipschitz) / 2);
  b.demimetric = fmin(b.demimetric, 1 - 1 / b.averaged + (isinf(b.averaged) ? INFINITY : 0));
  return b;
}

Bounds bounds_scaled(double factor, Bounds a) {
  if (factor == 0) return bounds_of_gradient(0, 0);
  Bounds b = bounds_unknown();
  b.lipschitz = fabs(factor) * a.lipschitz;
  b.symmetric = a.symmetric;
  offer_disc(&b, factor * a.center, fabs(factor) * a.radius);
  if (factor > 0) {
    b.monotone = factor * a.monotone;
    b.cocoercive = a.cocoercive / factor;
  }
  return bounds_tightened(b);
}

Bounds bounds_sum(Bounds a, Bounds b) {
  Bounds sum = bounds_unknown();
  sum.lipschitz = a.lipschitz + b.lipschitz;
  sum.monotone = a.monotone + b.monotone;
  sum.cocoercive = 1 / (1 / a.cocoercive + 1 / b.cocoercive);
  sum.symmetric = a.symmetric && b.symmetric;
  offer_disc(&sum, a.center + b.center, a.radius + b.radius);
  return bounds_tightened(sum);
}

Bounds bounds_composed(Bounds outer, Bounds inner) {
  Bounds both = bounds_unknown();
  if (outer.lipschitz == 0 || inner.lipschitz == 0) return bounds_of_gradient(0, 0);
  both.lipschitz = outer.lipschitz * inner.lipschitz;
  offer_disc(&both, outer.center * inner.center,
             fabs(outer.center) * inner.radius + outer.radius * inner.lipschitz);
  return bounds_tightened(both);
}
