/* Random steps rarely find one bad direction among many. So T is sampled along a basis of the whole space, or
 * of a Krylov subspace, and the worst direction of that linear model is an eigenvector. */
#include "checks/sampling/pair.h"

#include <lapacke.h>
#include <string.h>

enum { LARGEST_WHOLE = 200, KRYLOV_SIZE = 60, MOST_ENTRIES = 1 << 22, ROUNDS = 8, WORK = 32 };

typedef struct Model {
  size_t order;
  double *basis, *slopes; /* orthonormal vectors q, and D / |d| along each, end to end */
  double scale;           /* the slopes are divided by it, so that their products do not overflow */
  double *cross, *gram;   /* the symmetric part of <q_i, slope_j>, and <slope_i, slope_j> */
  double *pencil, *work;
  lapack_int *integers;
  Action adjoint; /* closed unless T is linear */
} Model;

static size_t order_for(const Sampler *sampler) {
  size_t size = sampler->space->size, affordable = MOST_ENTRIES / (size + sampler->range->size);
  size_t order = size <= LARGEST_WHOLE ? size : KRYLOV_SIZE;
  return order < affordable ? order : affordable;
}

/* Gives the fraction of the vector that was new. */
static double orthonormalise(const Space *space, const double *basis, size_t count, double *q) {
  double kept = 1;
  for (int pass = 0; pass < 3; pass++) {
    for (size_t j = 0; pass > 0 && j < count; j++)
      add_multiple(space->size, -dot_in(space, q, basis + j * space->size), basis + j * space->size, q);
    double length = norm_in(space, q);
    if (!(length > 0 && isfinite(length))) return 0;
    with_number(OP_DIV, space->size, q, length, q);
    if (pass > 0) kept *= length;
  }
  return kept;
}

/* The next vector of the Krylov space of A*A or A + A* for a linear mapping, and otherwise of T's slope. */
static bool continue_basis(Sampler *sampler, Model *model, size_t last, double *q) {
  size_t size = sampler->space->size, rows = sampler->range->size;
  const double *slope = model->slopes + last * rows;
  if (!model->adjoint.program) return rows == size && memcpy(q, slope, size * sizeof *q);
  bool stretches = sampler->quotient == QUOTIENT_STRETCH;
  if (stretches)
    with_number(OP_DIV, rows, slope, norm_in(sampler->range, slope) + 0x1p-1022, model->adjoint.argument);
  else
    memcpy(model->adjoint.argument, model->basis + last * size, size * sizeof *q);
  const double *back = action_run(&model->adjoint);
  if (!back) return !(sampler->failed = true);
  memcpy(q, back, size * sizeof *q);
  if (!stretches) add_multiple(size, 1, slope, q);
  return true;
}

/* The sampler holds the pair's step and Ty. */
static bool sample_slopes(Sampler *sampler, Model *model, const Pair *pair) {
  const Space *space = sampler->space;
  size_t size = space->size, rows = sampler->range->size;
  for (size_t j = 0; j < model->order; j++) {
    double *q = model->basis + j * size, *slope = model->slopes + j * rows, *x = sampler->action.argument;
    if (j == 0) memcpy(q, sampler->step, size * sizeof *q);
    bool has_candidate = j == 0 || continue_basis(sampler, model, j - 1, q);
    for (; !has_candidate || orthonormalise(space, model->basis, j, q) < 1e-6; has_candidate = true)
      draw_direction(space, &sampler->random, 1, q);
    memcpy(x, pair->y, size * sizeof *x);
    add_multiple(size, pair->length, q, x);
    const double *image = image_of(sampler, x);
    if (!image) return false;
    for (size_t i = 0; i < rows; i++) slope[i] = (image[i] - sampler->y_image[i]) / pair->length;
  }
  if (sampler->quotient == QUOTIENT_RESIDUAL)
    for (size_t i = 0; i < model->order * size; i++) model->slopes[i] = model->basis[i] - model->slopes[i];
  return true;
}

static bool form_products(const Sampler *sampler, Model *model) {
  const Space *range = sampler->range;
  size_t order = model->order, rows = range->size;
  model->scale = 0;
  for (size_t j = 0; j < order; j++)
    model->scale = fmax(model->scale, norm_in(range, model->slopes + j * rows));
  if (!(model->scale > 0 && isfinite(model->scale))) return false;
  with_number(OP_DIV, order * rows, model->slopes, model->scale, model->slopes);
  for (size_t i = 0; i < order; i++)
    for (size_t j = 0; j <= i; j++) {
      const double *a = model->slopes + i * rows, *b = model->slopes + j * rows;
      model->gram[i * order + j] = dot_in(range, a, b);
      model->cross[i * order + j] =
          sampler->quotient == QUOTIENT_STRETCH
              ? 0
              : (dot_in(range, a, model->basis + j * rows) + dot_in(range, b, model->basis + i * rows)) / 2;
    }
  return true;
}

/* The direction that makes <D, d> - weight |D|^2 least, as coefficients of the basis. */
static const double *least_direction(Model *model, double weight) {
  size_t order = model->order;
  for (size_t i = 0; i < order; i++)
    for (size_t k = i * order; k <= i * order + i; k++)
      model->pencil[k] = model->cross[k] - weight * model->gram[k];
  lapack_int n = (lapack_int)order, found, support[2];
  double *values = model->work, *vector = values + order;
  bool ok =
      isfinite(weight) &&
      LAPACKE_dsyevr_work(LAPACK_COL_MAJOR, 'V', 'I', 'U', n, model->pencil, n, 0, 0, 1, 1, 0, &found, values,
                          vector, n, support, vector + order, (WORK - 2) * n, model->integers, WORK * n) == 0;
  return ok && found == 1 ? vector : NULL;
}

static bool try_direction(Sampler *sampler, const Model *model, const double *coefficients, Pair *pair,
                          Pair *trial) {
  size_t size = sampler->space->size;
  bool improved = false;
  for (int side = -1; coefficients && side <= 1; side += 2) {
    copy_pair(sampler, pair, trial);
    memcpy(trial->x, pair->y, size * sizeof(double));
    for (size_t j = 0; j < model->order; j++)
      add_multiple(size, side * pair->length * coefficients[j], model->basis + j * size, trial->x);
    improved |= try_pair(sampler, trial, pair);
  }
  return improved;
}

/* With |D|^2 as the denominator, repeating this is Dinkelbach's method for the least quotient. */
static void follow_model(Sampler *sampler, Model *model, Pair *pair, Pair *trial) {
  Quotient quotient = sampler->quotient;
  bool repeats = quotient == QUOTIENT_COCOERCIVE || quotient == QUOTIENT_RESIDUAL;
  for (int round = 0; round < (repeats ? ROUNDS : 1); round++) {
    double weight = repeats ? pair->value * model->scale : quotient == QUOTIENT_STRETCH ? 1 : 0;
    if (!try_direction(sampler, model, least_direction(model, weight), pair, trial)) return;
  }
}

void turn_pair(Sampler *sampler, Pair *pair, Pair *trial) {
  size_t order = order_for(sampler), size = sampler->space->size, rows = sampler->range->size;
  if (order < 2 || sampler->quotient == QUOTIENT_ADDITIVE) return;
  measure_pair(sampler, pair);
  if (isinf(pair->value)) return;
  Model model = {.order = order, .basis = allocate_doubles(order * (size + rows + 3 * order + WORK))};
  bool needs_adjoint = sampler->mapping->is.linear && order < size;
  if (model.basis && (model.integers = allocate(WORK * order, sizeof(lapack_int))) &&
      (!needs_adjoint || action_open(&model.adjoint, sampler->mapping, sampler->range, true))) {
    model.slopes = model.basis + order * size;
    model.cross = model.slopes + order * rows;
    model.gram = model.cross + order * order;
    model.pencil = model.gram + order * order;
    model.work = model.pencil + order * order;
    if (sample_slopes(sampler, &model, pair) && form_products(sampler, &model))
      follow_model(sampler, &model, pair, trial);
  } else {
    sampler->failed = true;
  }
  action_close(&model.adjoint);
  deallocate(model.integers);
  deallocate(model.basis);
}
