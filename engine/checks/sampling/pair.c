#include "checks/sampling/pair.h"

#include <float.h>
#include <string.h>

/* What a mapping's relative error is taken to be: well above rounding, to allow for inner iterations. */
static const double ERROR = 1e-11;
/* Nearer than this, relative to their size, two points show only rounding. */
static const double NEAREST = 1e-7;
enum { NOISE_PROBES = 12 };

static const double *run_on(Sampler *sampler, Action *action, const double *x) {
  size_t size = action->from->size;
  if (sampler->failed || first_not_finite(x, size) < size) return NULL;
  if (x != action->argument) memcpy(action->argument, x, size * sizeof *x);
  const double *image = action_run(action);
  sampler->failed = !image && !program_first_warning(action->program);
  return image && first_not_finite(image, action->to->size) == action->to->size ? image : NULL;
}

const double *image_of(Sampler *sampler, const double *x) {
  return run_on(sampler, &sampler->action, x);
}

static bool store(const Space *space, const double *entries, double *output) {
  return entries && memcpy(output, entries, space->size * sizeof *output);
}

static bool place(Sampler *sampler, double *x) {
  return !sampler->projection.program || store(sampler->space, run_on(sampler, &sampler->projection, x), x);
}

static bool evaluate_ends(Sampler *sampler, Pair *pair) {
  if (!place(sampler, pair->x) || !store(sampler->range, image_of(sampler, pair->x), sampler->x_image))
    return false;
  if (sampler->anchor)
    return store(sampler->space, sampler->anchor->entries, pair->y) &&
           store(sampler->space, pair->y, sampler->y_image);
  return place(sampler, pair->y) && store(sampler->range, image_of(sampler, pair->y), sampler->y_image);
}

static void subtract(const Space *space, const double *a, const double *b, double *output) {
  kernel_entrywise(OP_SUB, space->size, (KernelOperand[]){{a, false}, {b, false}}, output);
}

static double size_of_points(const Sampler *sampler, const Pair *pair) {
  return norm_in(sampler->space, pair->x) + norm_in(sampler->space, pair->y) + sampler->unit;
}

static void rate(Pair *pair, double value, double doubt) {
  if (!isfinite(value + doubt)) return;
  pair->value = value;
  pair->doubt = doubt;
}

static void rate_cocoercive(const Sampler *sampler, Pair *pair, double error) {
  double size = norm_in(sampler->space, sampler->change), ratio = pair->length / size;
  if (size > 2 * error)
    rate(pair, dot_in(sampler->space, sampler->change, sampler->step) / size * ratio,
         ratio * (error / (size - error)));
}

static void rate_pseudo(const Sampler *sampler, Pair *pair, double error) {
  const Space *space = sampler->space;
  double at_x = norm_in(space, sampler->x_image), at_y = norm_in(space, sampler->y_image);
  if (fmin(at_x, at_y) > 2 * error)
    rate(pair,
         fmax(dot_in(space, sampler->x_image, sampler->step) / at_x,
              -dot_in(space, sampler->y_image, sampler->step) / at_y),
         error / fmin(at_x, at_y));
}

static void rate_additive(Sampler *sampler, Pair *pair, double images, double error) {
  double *both = sampler->action.argument;
  store(sampler->space, pair->x, both);
  add_multiple(sampler->space->size, 1, pair->y, both);
  if (!store(sampler->range, image_of(sampler, both), sampler->change)) return;
  double size = images + norm_in(sampler->range, sampler->change) + DBL_MIN;
  subtract(sampler->range, sampler->change, sampler->x_image, sampler->change);
  subtract(sampler->range, sampler->change, sampler->y_image, sampler->change);
  rate(pair, -norm_in(sampler->range, sampler->change) / size, 2 * error / size + ERROR);
}

/* T may have cancelled terms as large as its slope times its argument, or times a constant near 1. */
static void measure_with_noise(Sampler *sampler, Pair *pair, double noise) {
  const Space *space = sampler->space, *range = sampler->range;
  pair->value = pair->doubt = INFINITY;
  pair->length = 0;
  if (!evaluate_ends(sampler, pair)) return;
  sampler->gave_values = true;
  subtract(space, pair->x, pair->y, sampler->step);
  subtract(range, sampler->x_image, sampler->y_image, sampler->change);
  double length = pair->length = norm_in(space, sampler->step), points = size_of_points(sampler, pair);
  if (!(length >= NEAREST * points)) return;
  double stretch = norm_in(range, sampler->change) / length, slope = fmax(stretch, sampler->gain);
  double images = norm_in(range, sampler->x_image) + norm_in(range, sampler->y_image);
  double error =
      ERROR * images + ERROR * slope * points + (1 + slope) * sampler->anchor_error + noise + DBL_MIN;
  if (sampler->quotient == QUOTIENT_RESIDUAL)
    subtract(space, sampler->step, sampler->change, sampler->change);
  with_number(OP_DIV, space->size, sampler->step, length, sampler->step);
  switch (sampler->quotient) {
  case QUOTIENT_STRETCH: rate(pair, -stretch, error / length); break;
  case QUOTIENT_MONOTONE:
    rate(pair, dot_in(space, sampler->change, sampler->step) / length, error / length);
    break;
  case QUOTIENT_COCOERCIVE: rate_cocoercive(sampler, pair, error); break;
  case QUOTIENT_RESIDUAL: rate_cocoercive(sampler, pair, error + ERROR * points); break;
  case QUOTIENT_PSEUDO: rate_pseudo(sampler, pair, error); break;
  case QUOTIENT_ADDITIVE: rate_additive(sampler, pair, images, error);
  }
}

void measure_pair(Sampler *sampler, Pair *pair) {
  measure_with_noise(sampler, pair, 0);
}

/* |T(x + h) - 2 Tx + T(x - h)| for a random h, so short that little but rounding is left. */
static double noise_at(Sampler *sampler, const double *x, const double *image, double length) {
  double *nearby = sampler->action.argument;
  draw_direction(sampler->space, &sampler->random, length * (0.5 + random_uniform(&sampler->random)),
                 sampler->step);
  with_number(OP_MUL, sampler->range->size, image, -2, sampler->change);
  for (int side = -1; side <= 1; side += 2) {
    store(sampler->space, x, nearby);
    add_multiple(sampler->space->size, side, sampler->step, nearby);
    const double *other = image_of(sampler, nearby);
    if (!other) return 0;
    add_multiple(sampler->range->size, 1, other, sampler->change);
  }
  return norm_in(sampler->range, sampler->change);
}

void confirm_pair(Sampler *sampler, Pair *pair) {
  if (isinf(pair->value) || !evaluate_ends(sampler, pair)) return;
  double noise = 0, length = fmax(1e-5 * pair->length, NEAREST / 10 * size_of_points(sampler, pair));
  /* Among many entries, one probe is sure to meet the noise. */
  size_t probes = sampler->space->size > 100 ? 1 : NOISE_PROBES;
  for (size_t i = 0; i < probes; i++) {
    noise = fmax(noise, noise_at(sampler, pair->x, sampler->x_image, length));
    if (!sampler->anchor) noise = fmax(noise, noise_at(sampler, pair->y, sampler->y_image, length));
  }
  measure_with_noise(sampler, pair, 8 * noise);
}

void copy_pair(const Sampler *sampler, const Pair *from, Pair *to) {
  store(sampler->space, from->x, to->x);
  store(sampler->space, from->y, to->y);
  *to = (Pair){to->x, to->y, from->value, from->doubt, from->length};
}

bool try_pair(Sampler *sampler, Pair *trial, Pair *worst) {
  measure_pair(sampler, trial);
  bool is_worse = at_best(trial) < at_best(worst);
  if (is_worse) copy_pair(sampler, trial, worst);
  return is_worse;
}
