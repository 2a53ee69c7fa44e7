/* The basis is not kept orthogonal: losing that only repeats Ritz values, and does not move the outer ones.
 *
 * The limits come from the polynomial p with v(k+1) = p(A) v(1). That vector has length 1, so
 * |p(t)| <= 1 / |c| at an eigenvalue t, where c is the part of v(1) along its eigenvector; and |p| only rises
 * outside the Ritz values. */
#include "mappings/linear/lanczos.h"
#include "mappings/linear/arithmetic.h"

#include <string.h>

enum { MOST_STEPS = 30000, SEED = 1950 };
static const double CHANCE = 1e-6, ROUNDING = 1e-12;

typedef struct Tridiagonal {
  double *diagonal, *beside; /* beside[j] joins row j to the next */
  size_t size, diagonal_capacity, beside_capacity;
  double radius; /* no Ritz value is larger in size */
} Tridiagonal;

/* Whether t is above every Ritz value of sign * A, with log |p(t)| at least `height`. */
static bool is_beyond(const Tridiagonal *matrix, double sign, double t, double height) {
  double pivot = 1, coupling = 0, logarithm = 0;
  for (size_t j = 0; j < matrix->size; j++) {
    pivot = t - sign * matrix->diagonal[j] - coupling * coupling / pivot;
    if (!(pivot > 0)) return false;
    coupling = matrix->beside[j];
    if (isfinite(height)) logarithm += log(pivot / coupling);
  }
  return logarithm >= height;
}

static double first_beyond(const Tridiagonal *matrix, double sign, double height) {
  double low = -matrix->radius, high = matrix->radius;
  if (high == 0) return 0;
  while (isfinite(high) && !is_beyond(matrix, sign, high, height)) high *= 2;
  while (isfinite(high) && high - low > 0x1p-52 * fmax(matrix->radius / 4, fabs(high))) {
    double middle = low + (high - low) / 2;
    if (middle <= low || middle >= high) break;
    *(is_beyond(matrix, sign, middle, height) ? &high : &low) = middle;
  }
  return high;
}

static SpectrumEnd end_of(const Tridiagonal *matrix, double sign, size_t dimension) {
  double height = log(sqrt((double)dimension) / CHANCE);
  double limit = first_beyond(matrix, sign, height) + 0x1p-48 * matrix->radius;
  return (SpectrumEnd){sign * first_beyond(matrix, sign, -INFINITY), sign * limit};
}

static bool is_enough(const Spectrum *spectrum, Patience patience, size_t steps) {
  double doubt = spectrum->most.limit - spectrum->most.reached;
  if (patience.both_ends) doubt = fmax(doubt, spectrum->least.reached - spectrum->least.limit);
  double size = fmax(fmax(fabs(spectrum->least.reached), fabs(spectrum->most.reached)), 0.5);
  return doubt <= size * ((double)steps >= patience.steps ? patience.tolerance : ROUNDING);
}

/* Adds a row, and turns `earlier` into the next vector of the basis. */
static bool extend(Tridiagonal *matrix, const SelfAdjoint *self_adjoint, const double *current,
                   double *earlier) {
  const Space *space = self_adjoint->space;
  size_t row = matrix->size;
  if (!reserve(&matrix->diagonal, &matrix->diagonal_capacity, row + 1, sizeof(double)) ||
      !reserve(&matrix->beside, &matrix->beside_capacity, row + 1, sizeof(double)))
    return false;
  const double *image = self_adjoint->apply(self_adjoint->context, current);
  if (!image) return false;
  double before = row ? matrix->beside[row - 1] : 0;
#pragma omp simd
  for (size_t i = 0; i < space->size; i++) earlier[i] = image[i] - before * earlier[i];
  double along = matrix->diagonal[row] = dot_in(space, earlier, current);
  add_multiple(space->size, -along, current, earlier);
  double after = matrix->beside[row] = norm_in(space, earlier);
  if (!isfinite(after)) return refuse("this linear mapping gives values that are not finite");
  if (after > 0) with_number(OP_DIV, space->size, earlier, after, earlier);
  matrix->radius = fmax(matrix->radius, before + fabs(along) + after);
  matrix->size++;
  return true;
}

static bool iterate(Tridiagonal *matrix, const SelfAdjoint *self_adjoint, Patience patience, double *basis[2],
                    Spectrum *spectrum) {
  size_t dimension = self_adjoint->space->size;
  Random random = random_seeded(SEED);
  draw_direction(self_adjoint->space, &random, 1, basis[0]);
  memset(basis[1], 0, dimension * sizeof(double));
  for (size_t steps = 1, next_look = 4;; steps++) {
    if (!extend(matrix, self_adjoint, basis[(steps + 1) % 2], basis[steps % 2])) return false;
    bool last = steps == MOST_STEPS || matrix->beside[steps - 1] == 0;
    if (steps < next_look && !last) continue;
    *spectrum = (Spectrum){end_of(matrix, -1, dimension), end_of(matrix, 1, dimension)};
    if (last || is_enough(spectrum, patience, steps)) return true;
    next_look += 4 + steps / 8;
  }
}

bool lanczos_spectrum(const SelfAdjoint *self_adjoint, Patience patience, Spectrum *spectrum) {
  Tridiagonal matrix = {0};
  size_t size = self_adjoint->space->size;
  double *basis[2] = {allocate_doubles(size), allocate_doubles(size)};
  bool ok = basis[0] && basis[1] && iterate(&matrix, self_adjoint, patience, basis, spectrum);
  deallocate(basis[0]);
  deallocate(basis[1]);
  deallocate(matrix.diagonal);
  deallocate(matrix.beside);
  return ok;
}
