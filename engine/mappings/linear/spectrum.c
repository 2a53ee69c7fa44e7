#include "mappings/linear/spectrum.h"
#include "mappings/action.h"
#include "mappings/linear/arithmetic.h"
#include "mappings/linear/dense.h"
#include "mappings/linear/matrix.h"

#include <float.h>
#include <lapacke.h>
#include <string.h>

/* ---- Small mappings, by LAPACK ---- */

static bool is_small(size_t rows, size_t columns) {
  double shorter = (double)(rows < columns ? rows : columns);
  return shorter * (double)rows * (double)columns <= 200.0 * 200 * 200;
}

/* The ends of a computed spectrum, each with room for rounding. */
static Spectrum computed(double least, double most, size_t order) {
  double rounding = (4 + sqrt((double)order)) * DBL_EPSILON * fmax(fabs(least), fabs(most));
  return (Spectrum){{least, least - rounding}, {most, most + rounding}};
}

/* It overwrites the matrix, which LAPACK reads as its transpose. */
static bool dense_singular_values(Matrix *matrix, Spectrum *spectrum) {
  size_t rows = matrix->rows, columns = matrix->columns, count = rows < columns ? rows : columns;
  size_t spare = 70 * count + rows + columns;
  double *values = allocate_doubles(count + spare);
  if (!values) return false;
  bool ok = LAPACKE_dgesvd_work(LAPACK_COL_MAJOR, 'N', 'N', (lapack_int)columns, (lapack_int)rows,
                                matrix->values, (lapack_int)columns, values, NULL, 1, NULL, 1, values + count,
                                (lapack_int)spare) == 0 ||
            refuse("the singular values of this matrix did not converge");
  if (ok) *spectrum = computed(rows < columns ? 0 : values[count - 1], values[0], count);
  deallocate(values);
  return ok;
}

/* ---- Large ones, by iteration ---- */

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

static Patience patience_for(const Mapping *linear, const Scaled *scaled, Accuracy accuracy) {
  double entries = (double)(scaled->forward.from->size + scaled->forward.to->size);
  double work = 2 * work_of(&linear->head) + entries * (linear->is.calls_back ? 100 : 10) + 1000;
  return accuracy == ACCURACY_BEST ? (Patience){5e9 / work, 1e-3, false}
                                   : (Patience){3e7 / work, 2e-2, false};
}

static SpectrumEnd root_of(SpectrumEnd squared, double rounding, double scale) {
  return (SpectrumEnd){scale * sqrt(fmax(squared.reached, 0)),
                       scale * sqrt(fmax(squared.limit + rounding, 0))};
}

static bool iterated_singular_values(const Mapping *linear, const Space *domain, Accuracy accuracy,
                                     Spectrum *spectrum) {
  Scaled scaled = {0};
  bool ok = scaled_open(&scaled, linear, domain) &&
            lanczos_spectrum(&(SelfAdjoint){domain, apply_gram, &scaled},
                             patience_for(linear, &scaled, accuracy), spectrum);
  if (ok) {
    double rounding = 64 * DBL_EPSILON * spectrum->most.reached;
    *spectrum = (Spectrum){root_of(spectrum->least, -rounding, scaled.scale),
                           root_of(spectrum->most, rounding, scaled.scale)};
  }
  scaled_close(&scaled);
  return ok;
}

bool singular_values_of(const Mapping *linear, const Space *domain, Accuracy accuracy, Spectrum *spectrum) {
  if (!is_small((linear->range ? linear->range : domain)->size, domain->size))
    return iterated_singular_values(linear, domain, accuracy, spectrum);
  Matrix *matrix = orthonormal_matrix_of(linear, domain);
  bool ok = matrix && dense_singular_values(matrix, spectrum);
  release(matrix);
  return ok;
}
