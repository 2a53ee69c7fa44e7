#include "mappings/linear/spectrum.h"
#include "mappings/action.h"
#include "mappings/linear/arithmetic.h"
#include "mappings/linear/dense.h"
#include "mappings/linear/lanczos.h"
#include "mappings/linear/matrix.h"
#include "mappings/linear/small.h"

#include <float.h>
#include <string.h>

/* The work, in operations on entries, after which a rougher answer is accepted. */
static const double WORK_FOR_NORM = 5e9, WORK_FOR_BOUND = 3e7;
enum { LARGEST_CERTIFIED = 1000, LARGEST_CERTIFIED_STORED = 2000 };

static bool is_small(const Mapping *linear, const Space *domain) {
  double rows = (double)(linear->range ? linear->range : domain)->size, columns = (double)domain->size;
  return fmin(rows, columns) * rows * columns <= 200.0 * 200 * 200;
}

bool is_small_linear(const Mapping *linear) {
  return is_small(linear, linear->domain);
}

/* The image of a vector of ones is the diagonal, and weights do not change its spectrum. */
bool diagonal_range(const Mapping *linear, double *least, double *most) {
  Space *space = linear->domain ? retain(linear->domain) : space_euclidean(1);
  Action action = {0};
  bool ok = space && action_open(&action, linear, space, false);
  for (size_t i = 0; ok && i < space->size; i++) action.argument[i] = 1;
  const double *diagonal = ok ? action_run(&action) : NULL;
  *least = INFINITY, *most = -INFINITY;
  for (size_t i = 0; diagonal && i < space->size; i++) {
    *least = operate_on_numbers(OP_MIN, *least, diagonal[i], 0);
    *most = operate_on_numbers(OP_MAX, *most, diagonal[i], 0);
  }
  action_close(&action);
  release(space);
  return diagonal;
}

/* ---- By iteration ---- */

/* A mapping and its adjoint, divided by `scale` so that no square overflows. */
typedef struct Scaled {
  Action forward, back;
  double scale;
  double *image;
} Scaled;

static bool scaled_open(Scaled *scaled, const Mapping *linear, const Space *domain) {
  if (!action_open(&scaled->forward, linear, domain, false) ||
      !action_open(&scaled->back, linear, scaled->forward.to, true) ||
      !(scaled->image = allocate_doubles(domain->size)))
    return false;
  Random random = random_seeded(1);
  draw_direction(domain, &random, 1, scaled->forward.argument);
  const double *image = action_run(&scaled->forward);
  if (!image) return false;
  double gain = norm_in(scaled->forward.to, image);
  scaled->scale = gain > 0 && isfinite(gain) ? ldexp(1, ilogb(gain)) : 1;
  return true;
}

static void scaled_close(Scaled *scaled) {
  action_close(&scaled->forward);
  action_close(&scaled->back);
  deallocate(scaled->image);
}

static bool run_scaled(Action *action, const double *x, double scale, double *output) {
  if (x != action->argument) memcpy(action->argument, x, action->from->size * sizeof *x);
  const double *image = action_run(action);
  if (image) with_number(OP_DIV, action->to->size, image, scale, output);
  return image;
}

static const double *apply_gram(void *context, const double *x) {
  Scaled *a = context;
  bool ok = run_scaled(&a->forward, x, a->scale, a->back.argument) &&
            run_scaled(&a->back, a->back.argument, a->scale, a->image);
  return ok ? a->image : NULL;
}

static const double *apply_symmetric_part(void *context, const double *x) {
  Scaled *a = context;
  if (!run_scaled(&a->forward, x, 2 * a->scale, a->image) ||
      !run_scaled(&a->back, x, 2 * a->scale, a->back.argument))
    return NULL;
  add_multiple(a->forward.from->size, 1, a->back.argument, a->image);
  return a->image;
}

/* Roughly, in operations on entries, one application. */
static double work_of(const Value *value) {
  double work = 0;
  for (size_t i = 0; is_kind(value, OPIAL_TABLE) && i < opial_size(value); i++)
    work += work_of(opial_item(value, i, NULL));
  if (!is_operator(value)) return work;
  const Mapping *mapping = (const Mapping *)value;
  const Matrix *stored = stored_matrix(mapping);
  if (stored) return (double)matrix_stored(stored) * (stored->row_start ? 2 : 1);
  for (size_t i = 0; mapping->depth < 100 && i < mapping->count; i++) work += work_of(mapping->parts[i]);
  return work;
}

static double steps_for(double work, const Mapping *linear, const Scaled *scaled) {
  double entries = (double)(scaled->forward.from->size + scaled->forward.to->size);
  return work / (2 * work_of(&linear->head) + entries * (linear->is.calls_back ? 100 : 10) + 1000);
}

static bool iterate_norm(Scaled *scaled, Patience patience, SpectrumEnd *norm) {
  Spectrum squares;
  if (!lanczos_spectrum(&(SelfAdjoint){scaled->forward.from, apply_gram, scaled}, patience, &squares))
    return false;
  *norm = (SpectrumEnd){scaled->scale * sqrt(fmax(squares.most.reached, 0)),
                        scaled->scale * sqrt(fmax(squares.most.limit, 0))};
  return true;
}

/* Once the two agree to the iteration's own rounding, the better one may be 0 or 1 exactly. */
static double safe_end(SpectrumEnd end, double norm, size_t order) {
  double snapped = snapped_eigenvalue(end.reached, 4 * norm, order);
  bool is_exact = fabs(end.limit - end.reached) <= 1e-11 * norm && (snapped == 0 || fabs(snapped) == 1);
  return is_exact ? snapped : end.limit;
}

/* Whether A* = A, and whether A* = -A, on the random vector that the forward action holds. */
static bool test_symmetry(Scaled *a, bool *symmetric, bool *skew) {
  const Space *space = a->forward.from;
  double *back = a->back.argument;
  if (!run_scaled(&a->forward, a->forward.argument, a->scale, a->image) ||
      !run_scaled(&a->back, a->forward.argument, a->scale, back))
    return false;
  double rounding = 32 * DBL_EPSILON * norm_in(space, a->image);
  add_multiple(space->size, -1, back, a->image);
  *symmetric = norm_in(space, a->image) <= rounding;
  add_multiple(space->size, 2, back, a->image);
  *skew = norm_in(space, a->image) <= rounding;
  return true;
}

/* Gershgorin's discs, which show that a Laplacian, say, is monotone. The eigenvalues must be real. */
static double least_by_discs(const Matrix *matrix, double norm) {
  double least = INFINITY;
  for (size_t i = 0; i < matrix->rows; i++) {
    double edge = 0;
    for (size_t k = matrix->row_start[i]; k < matrix->row_start[i + 1]; k++)
      edge += (size_t)matrix->column[k] == i ? matrix->values[k] : -fabs(matrix->values[k]);
    least = fmin(least, edge);
  }
  return snapped_eigenvalue(least, norm, 1);
}

/* The iteration is slow to show that small eigenvalues are not negative. */
static bool settle_sign(const Mapping *linear, double least_seen, Bounds *bounds) {
  const Matrix *stored = stored_matrix(linear);
  if (stored && stored->row_start && bounds->symmetric)
    bounds->monotone = fmax(bounds->monotone, least_by_discs(stored, bounds->lipschitz));
  size_t largest = stored && !stored->row_start ? LARGEST_CERTIFIED_STORED : LARGEST_CERTIFIED;
  if (bounds->monotone >= least_seen / 2 || least_seen < -1e-12 * bounds->lipschitz ||
      linear->domain->size > largest)
    return true;
  Matrix *matrix = orthonormal_matrix_of(linear, NULL);
  bool ok = matrix && certify_monotone(matrix, least_seen, bounds);
  release(matrix);
  return ok;
}

static bool iterate_bounds(const Mapping *linear, Scaled *scaled, bool keeps_space, Bounds *bounds) {
  const Space *space = linear->domain;
  Patience patience = {steps_for(WORK_FOR_BOUND, linear, scaled), 2e-2, false};
  bool skew = false;
  if (keeps_space && !test_symmetry(scaled, &bounds->symmetric, &skew)) return false;
  SpectrumEnd norm;
  if (!bounds->symmetric) {
    if (!iterate_norm(scaled, patience, &norm)) return false;
    bounds->lipschitz = safe_end(norm, norm.limit, space->size);
  }
  if (skew) bounds->monotone = bounds->steepest = 0;
  if (!keeps_space || skew) return true;
  Spectrum real;
  patience = (Patience){patience.steps, 1e-2, true};
  if (!lanczos_spectrum(&(SelfAdjoint){space, apply_symmetric_part, scaled}, patience, &real)) return false;
  double scale = scaled->scale;
  if (bounds->symmetric) bounds->lipschitz = scale * fmax(real.most.limit, -real.least.limit);
  SpectrumEnd least = {scale * real.least.reached, scale * real.least.limit};
  SpectrumEnd most = {scale * real.most.reached, scale * real.most.limit};
  bounds->monotone = safe_end(least, bounds->lipschitz, space->size);
  bounds->steepest = safe_end(most, bounds->lipschitz, space->size);
  return settle_sign(linear, least.reached, bounds);
}

/* ---- Either way ---- */

bool largest_singular_value(const Mapping *linear, const Space *domain, double *value) {
  if (is_small(linear, domain)) {
    Matrix *matrix = orthonormal_matrix_of(linear, domain);
    bool ok = matrix && matrix_norm(matrix, value);
    release(matrix);
    return ok;
  }
  Scaled scaled = {0};
  SpectrumEnd norm;
  bool ok = scaled_open(&scaled, linear, domain) &&
            iterate_norm(&scaled, (Patience){steps_for(WORK_FOR_NORM, linear, &scaled), 1e-3, false}, &norm);
  if (ok) *value = norm.reached;
  scaled_close(&scaled);
  return ok;
}

static bool small_bounds(const Mapping *linear, bool keeps_space, Bounds *bounds) {
  Matrix *matrix = orthonormal_matrix_of(linear, NULL);
  bool ok = matrix && (keeps_space ? matrix_bounds(matrix, bounds) : matrix_norm(matrix, &bounds->lipschitz));
  if (ok)
    bounds->lipschitz = snapped_eigenvalue(bounds->lipschitz, fmin(bounds->lipschitz, 1), matrix->columns);
  release(matrix);
  return ok;
}

bool spectral_bounds(const Mapping *linear, bool keeps_space, Bounds *bounds) {
  *bounds = bounds_unknown();
  bounds->symmetric = linear->is.entrywise;
  if (linear->is.entrywise) return diagonal_range(linear, &bounds->monotone, &bounds->steepest);
  if (is_small_linear(linear)) return small_bounds(linear, keeps_space, bounds);
  Scaled scaled = {0};
  bool ok =
      scaled_open(&scaled, linear, linear->domain) && iterate_bounds(linear, &scaled, keeps_space, bounds);
  scaled_close(&scaled);
  return ok;
}
