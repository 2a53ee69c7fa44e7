/* Random pairs at many scales, of which the worst few are then made worse by local moves. */
#include "checks/sampling/pair.h"

#include <string.h>

static double chance(Sampler *sampler) {
  return random_uniform(&sampler->random);
}

static double power_of_ten(Sampler *sampler, double least, double most) {
  return pow(10, least + (most - least) * chance(sampler));
}

/* Adds entries of about this size: to one place, the same to all, positive ones, or any. Mappings that work
 * entry by entry, or only on positive vectors, misbehave on the first three. */
static void add_random(Sampler *sampler, double size, double *x) {
  Random *random = &sampler->random;
  size_t count = sampler->space->size;
  uint64_t style = random_bits(random) % 6;
  double shared = size * random_normal(random);
  if (style == 0) {
    x[random_bits(random) % count] += shared;
    return;
  }
  for (size_t i = 0; i < count; i++)
    x[i] += style == 1 ? shared : 2 * size * (style == 2 ? chance(sampler) : 2 * chance(sampler) - 1);
}

static void clear(const Sampler *sampler, double *x) {
  size_t bytes = sampler->space->size * sizeof *x;
  if (sampler->anchor)
    memcpy(x, sampler->anchor->entries, bytes);
  else
    memset(x, 0, bytes);
}

static void draw_pair(Sampler *sampler, Pair *pair) {
  double size = chance(sampler) < 0.5 ? power_of_ten(sampler, -1, 1.5) : power_of_ten(sampler, -6, 9);
  bool near = chance(sampler) < 0.5;
  clear(sampler, pair->x);
  add_random(sampler, size, pair->x);
  if (near)
    memcpy(pair->y, pair->x, sampler->space->size * sizeof(double));
  else
    clear(sampler, pair->y);
  add_random(sampler, near ? size * power_of_ten(sampler, -4, 0) : size, pair->y);
}

/* The least of a few slopes, since one of a fast-growing mapping would hide everything else. */
static void find_gain(Sampler *sampler, Pair *trial) {
  double least = INFINITY;
  for (int k = 0; k < 6; k++) {
    clear(sampler, trial->x);
    clear(sampler, trial->y);
    for (size_t i = 0; i < sampler->space->size; i++) {
      trial->x[i] += ldexp(chance(sampler), -2 * k);
      trial->y[i] += ldexp(chance(sampler), -2 * k);
    }
    measure_pair(sampler, trial);
    if (!(trial->length > 0)) continue;
    add_multiple(sampler->range->size, -1, sampler->y_image, sampler->x_image);
    double gain = norm_in(sampler->range, sampler->x_image) / trial->length;
    if (gain > 0) least = fmin(least, gain);
  }
  sampler->gain = isfinite(least) ? least : 0;
}

/* ---- Local moves ---- */

typedef enum Move { MOVE_END, MOVE_BOTH, MOVE_STRETCH, MOVE_SLIDE, MOVE_ZOOM, MOVE_COUNT } Move;

static void move_pair(Sampler *sampler, Pair *pair) {
  size_t size = sampler->space->size;
  bool swaps = !sampler->anchor && chance(sampler) < 0.5;
  double *end = swaps ? pair->y : pair->x, *other = swaps ? pair->x : pair->y, *shift = sampler->step;
  double amount = power_of_ten(sampler, -3, 0.5), signed_amount = chance(sampler) < 0.5 ? amount : -amount;
  double apart = pair->length / sampler->unit, extent = norm_in(sampler->space, end) / sampler->unit;
  Move move = (Move)(random_bits(&sampler->random) % MOVE_COUNT);
  if (move == MOVE_END || move == MOVE_BOTH) {
    memset(shift, 0, size * sizeof *shift);
    add_random(sampler, amount * (move == MOVE_BOTH && chance(sampler) < 0.5 ? extent : apart), shift);
    add_multiple(size, 1, shift, end);
    if (move == MOVE_BOTH) add_multiple(size, 1, shift, other);
    return;
  }
  double factor = exp2(move == MOVE_ZOOM ? signed_amount : 4 * chance(sampler) - 3) - 1;
  for (size_t i = 0; i < size; i++) {
    double step = end[i] - other[i];
    end[i] += move == MOVE_SLIDE ? 3 * signed_amount * step : factor * (move == MOVE_ZOOM ? end[i] : step);
    other[i] += move == MOVE_SLIDE ? 3 * signed_amount * step : move == MOVE_ZOOM ? factor * other[i] : 0;
  }
}

/* Local moves may be led by noise, so a pair counts only once it is confirmed. */
static void offer(Sampler *sampler, const Pair *pair, Pair *spare, Pair *worst) {
  if (!(at_best(pair) < at_best(worst))) return;
  copy_pair(sampler, pair, spare);
  confirm_pair(sampler, spare);
  if (at_best(spare) < at_best(worst)) copy_pair(sampler, spare, worst);
}

enum { STAGES = 3 };

static void refine(Sampler *sampler, size_t moves, Pair *pair, Pair *trial, Pair *worst) {
  for (int stage = 0; stage < STAGES && isfinite(pair->value); stage++) {
    offer(sampler, pair, trial, worst);
    if (stage != 1) turn_pair(sampler, pair, trial);
    offer(sampler, pair, trial, worst);
    for (size_t k = 0; k < moves / STAGES && !sampler->failed; k++) {
      copy_pair(sampler, pair, trial);
      move_pair(sampler, trial);
      try_pair(sampler, trial, pair);
    }
  }
  offer(sampler, pair, trial, worst);
}

/* Each round starts afresh, so that one local extreme does not take all the effort. */
void search_pairs(Sampler *sampler, Pair *worst) {
  size_t size = sampler->space->size;
  size_t rounds = size <= 100 ? 6 : size <= 10000 ? 3 : 1;
  size_t draws = (size_t)fmin(300, 30 + 2e6 / (double)size);
  double *room = allocate_doubles(4 * size);
  worst->value = worst->doubt = INFINITY;
  sampler->failed |= !room;
  if (!room) return;
  Pair pair = {.x = room, .y = room + size}, trial = {.x = room + 2 * size, .y = room + 3 * size};
  find_gain(sampler, &trial);
  for (size_t round = 0; round < rounds && !sampler->failed; round++) {
    pair.value = pair.doubt = INFINITY;
    for (size_t k = 0; k < draws && !sampler->failed; k++) {
      draw_pair(sampler, &trial);
      try_pair(sampler, &trial, &pair);
    }
    refine(sampler, draws * 3 / 2, &pair, &trial, worst);
  }
  deallocate(room);
}
