/* A pair of points gives a point z of the plane: |z| = |D| / |d|, and its real part is <D, d> / |d|^2. Each
 * constant confines z to a disc or a half-plane, so the others can be read from the region that is left. This
 * is the scaled relative graph of Ryu, Hannah and Yin. */
#include "mappings/bounds.h"

#include <float.h>
#include <math.h>
#include <stddef.h>

/* A disc is kept as its ends on the real axis, so that one which touches 0 or 1 does so exactly. */
typedef struct Span {
  double left, right;
} Span;

enum { MOST_DISCS = 4, MOST_CORNERS = 2 + MOST_DISCS * (MOST_DISCS - 1) };

typedef struct Region {
  Span real, discs[MOST_DISCS];
  size_t count;
  bool symmetric;
} Region;

typedef struct Corner {
  double x, y;
} Corner;

/* A sum that is 0, 1 or -1 but for rounding is made so, since the properties turn on those values. */
static double snapped_sum(double a, double b) {
  double sum = a + b, rounding = 4 * DBL_EPSILON * fabs(a) + 4 * DBL_EPSILON * fabs(b);
  if (!isfinite(sum)) return sum;
  if (fabs(sum) <= rounding) return 0;
  return fabs(fabs(sum) - 1) <= fmin(rounding, 1e-12) ? copysign(1, sum) : sum;
}

static void add_disc(Region *region, Span disc) {
  if (!isfinite(disc.left) || !isfinite(disc.right)) return;
  region->discs[region->count++] = disc;
  region->real = (Span){fmax(region->real.left, disc.left), fmin(region->real.right, disc.right)};
}

static Region region_of(const Bounds *b) {
  Region region = {.real = {fmax(b->monotone, -INFINITY), fmin(b->steepest, INFINITY)},
                   .symmetric = b->symmetric};
  add_disc(&region, (Span){snapped_sum(b->center, -b->radius), snapped_sum(b->center, b->radius)});
  add_disc(&region, (Span){-b->lipschitz, b->lipschitz});
  add_disc(&region, (Span){1 - 2 * b->averaged, 1});
  if (b->cocoercive > 0) {
    region.real.left = fmax(region.real.left, 0);
    add_disc(&region, (Span){0, 1 / b->cocoercive});
  }
  if (region.real.left > region.real.right) region.real.left = region.real.right;
  /* A gradient fills no more than the disc over its slopes (Baillon and Haddad). */
  if (b->symmetric) {
    region.count = 0;
    add_disc(&region, region.real);
  }
  return region;
}

static Span span_moved(double shift, double factor, Span span) {
  double a = snapped_sum(shift, factor * span.left), b = snapped_sum(shift, factor * span.right);
  return factor > 0 ? (Span){a, b} : (Span){b, a};
}

static Region region_moved(double shift, double factor, const Region *region) {
  Region moved = {.real = span_moved(shift, factor, region->real), .symmetric = region->symmetric};
  for (size_t i = 0; i < region->count; i++) add_disc(&moved, span_moved(shift, factor, region->discs[i]));
  return moved;
}

static Corner corner_at(const Region *region, double x) {
  Corner corner = {fmin(fmax(x, region->real.left), region->real.right), INFINITY};
  for (const Span *disc = region->discs; disc < region->discs + region->count; disc++)
    corner.y = fmin(corner.y, sqrt(fmax(corner.x - disc->left, 0)) * sqrt(fmax(disc->right - corner.x, 0)));
  return corner;
}

/* In terms of Re z and |z|^2 the region is a polygon, so every extreme that is sought lies at a corner. Where
 * two circles cross, a point is taken on each side, to allow for rounding. */
static size_t find_corners(const Region *region, Corner *corners) {
  if (region->count == 0) return 0;
  size_t count = 0;
  corners[count++] = corner_at(region, region->real.left);
  corners[count++] = corner_at(region, region->real.right);
  for (const Span *a = region->discs; a < region->discs + region->count; a++)
    for (const Span *b = region->discs; b < a; b++) {
      double apart = (a->left - b->left) + (a->right - b->right);
      double first = a->left * (a->right / apart), second = b->left * (b->right / apart);
      double x = first - second, rounding = 2 * DBL_EPSILON * (fabs(first) + fabs(second));
      if (!(x > region->real.left && x < region->real.right)) continue;
      corners[count++] = corner_at(region, x - rounding);
      corners[count++] = corner_at(region, x + rounding);
    }
  return count;
}

static double farthest_from(double point, const Corner *corners, size_t count) {
  double farthest = count ? 0 : INFINITY;
  for (size_t i = 0; i < count; i++) farthest = fmax(farthest, hypot(corners[i].x - point, corners[i].y));
  return farthest;
}

/* The diameter of the least disc around the region that touches `point` and lies on that side of it. */
static double diameter_from(double point, double side, const Corner *corners, size_t count) {
  double diameter = count ? 0 : INFINITY;
  for (size_t i = 0; i < count; i++) {
    double along = side * (corners[i].x - point), across = corners[i].y;
    if (along < 0 || (along == 0 && across > 0)) return INFINITY;
    if (along > 0) diameter = fmax(diameter, along + across * (across / along));
  }
  return diameter;
}

static void offer_disc(Bounds *bounds, double center, double radius) {
  if (!(radius < bounds->radius) || !isfinite(center)) return;
  bounds->center = center;
  bounds->radius = radius;
}

static Bounds bounds_in(const Region *region, double demimetric) {
  Corner corners[MOST_CORNERS] = {0};
  size_t count = find_corners(region, corners);
  Bounds b = {.lipschitz = snapped_sum(farthest_from(0, corners, count), 0),
              .monotone = region->real.left + 0,
              .steepest = region->real.right + 0,
              .cocoercive = 1 / snapped_sum(diameter_from(0, 1, corners, count), 0),
              .radius = INFINITY,
              .averaged = snapped_sum(diameter_from(1, -1, corners, count) / 2, 0)};
  for (const Span *disc = region->discs; disc < region->discs + region->count; disc++)
    offer_disc(&b, disc->left / 2 + disc->right / 2, disc->right / 2 - disc->left / 2);
  double middle = region->real.left / 2 + region->real.right / 2;
  offer_disc(&b, middle, farthest_from(middle, corners, count));
  b.symmetric = region->symmetric || b.radius == 0;
  b.demimetric = isfinite(b.averaged) ? fmin(demimetric, 1 - 1 / b.averaged) : demimetric;
  return b;
}

Bounds bounds_unknown(void) {
  return (Bounds){.lipschitz = INFINITY,
                  .monotone = -INFINITY,
                  .steepest = INFINITY,
                  .radius = INFINITY,
                  .averaged = INFINITY,
                  .demimetric = INFINITY};
}

Bounds bounds_tightened(Bounds known) {
  Region region = region_of(&known);
  return bounds_in(&region, known.demimetric);
}

Bounds bounds_of_lipschitz(double lipschitz) {
  Bounds bounds = bounds_unknown();
  bounds.lipschitz = fmin(lipschitz, INFINITY);
  return bounds;
}

Bounds bounds_of_gradient(double least, double most) {
  Bounds bounds = bounds_unknown();
  bounds.symmetric = true;
  bounds.monotone = least;
  bounds.steepest = most;
  return bounds_tightened(bounds);
}

Bounds bounds_both(Bounds a, Bounds b) {
  a.lipschitz = fmin(a.lipschitz, b.lipschitz);
  a.monotone = fmax(a.monotone, b.monotone);
  a.steepest = fmin(a.steepest, b.steepest);
  a.cocoercive = fmax(a.cocoercive, b.cocoercive);
  a.averaged = fmin(a.averaged, b.averaged);
  a.demimetric = fmin(a.demimetric, b.demimetric);
  a.symmetric |= b.symmetric;
  offer_disc(&a, b.center, b.radius);
  return bounds_tightened(a);
}

/* A relaxation has the fixed points of T, and its residual is a multiple of T's. */
Bounds bounds_affine(double shift, double factor, Bounds a) {
  if (!isfinite(shift) || !isfinite(factor)) return bounds_unknown();
  if (factor == 0) return bounds_of_gradient(shift, shift);
  bool relaxes = factor > 0 && snapped_sum(shift, factor) == 1;
  Region region = region_of(&a), moved = region_moved(shift, factor, &region);
  return bounds_in(&moved, relaxes ? snapped_sum(1, -(1 - a.demimetric) / factor) : INFINITY);
}

Bounds bounds_scaled(double factor, Bounds a) {
  return bounds_affine(0, factor, a);
}

/* A mapping whose disc is a point is a multiple of I plus a constant, and that moves the fixed points. */
static Bounds up_to_a_shift(Bounds a) {
  a.demimetric = INFINITY;
  return a;
}

Bounds bounds_sum(Bounds a, Bounds b) {
  if (a.radius == 0) return bounds_affine(a.center, 1, up_to_a_shift(b));
  if (b.radius == 0) return bounds_affine(b.center, 1, up_to_a_shift(a));
  Bounds sum = bounds_of_lipschitz(a.lipschitz + b.lipschitz);
  sum.monotone = snapped_sum(a.monotone, b.monotone);
  sum.steepest = snapped_sum(a.steepest, b.steepest);
  sum.cocoercive = 1 / (1 / a.cocoercive + 1 / b.cocoercive);
  sum.symmetric = a.symmetric && b.symmetric;
  offer_disc(&sum, a.center + b.center, a.radius + b.radius);
  return bounds_tightened(sum);
}

Bounds bounds_composed(Bounds outer, Bounds inner) {
  if (outer.radius == 0) return bounds_scaled(outer.center, up_to_a_shift(inner));
  if (inner.radius == 0) return bounds_scaled(inner.center, up_to_a_shift(outer));
  if (outer.lipschitz == 0 || inner.lipschitz == 0) return bounds_of_gradient(0, 0);
  Bounds both = bounds_of_lipschitz(outer.lipschitz * inner.lipschitz);
  offer_disc(&both, outer.center * inner.center,
             fabs(outer.center) * inner.radius + outer.radius * inner.lipschitz);
  double a = outer.averaged, b = inner.averaged;
  if (a * b < 1 - 1e-6) both.averaged = (a * (1 - b) + b * (1 - a)) / (1 - a * b); /* Ogura and Yamada */
  return bounds_tightened(both);
}

/* With u = Ad, <A* (Tx - Ty), d> = <Tx - Ty, u>, and |u| lies between these two multiples of |d|. */
Bounds bounds_congruent(Bounds linear, Bounds middle) {
  double least = fmax(fmax(linear.monotone, -linear.steepest), 0), most = linear.lipschitz;
  if (most == 0 || middle.lipschitz == 0) return bounds_of_gradient(0, 0);
  Bounds whole = bounds_of_lipschitz(most * middle.lipschitz * most);
  double lower = middle.monotone >= 0 ? least : most, upper = middle.steepest <= 0 ? least : most;
  whole.monotone = lower * middle.monotone * lower;
  whole.steepest = upper * middle.steepest * upper;
  whole.cocoercive = middle.cocoercive / most / most;
  whole.symmetric = middle.symmetric;
  return bounds_tightened(whole);
}
