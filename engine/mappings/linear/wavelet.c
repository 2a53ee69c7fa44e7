/* Daubechies' orthonormal wavelet transforms, with periodic ends. */
#include "mappings/linear/routine_map.h"

#include <complex.h>
#include <string.h>

enum { MOST_MOMENTS = 10, MOST_TAPS = 2 * MOST_MOMENTS };

typedef struct Wavelet {
  RoutineMap map;
  size_t taps, levels;
  double low[MOST_TAPS], high[MOST_TAPS];
} Wavelet;

/* ---- The filters ---- */

typedef long double complex Complex;

/* The roots of the sum over k < moments of binomial(moments - 1 + k, k) y^k, by Durand and Kerner's method.
 */
static void find_roots(size_t moments, Complex *roots) {
  size_t degree = moments - 1;
  long double coefficients[MOST_MOMENTS] = {1};
  for (size_t k = 1; k <= degree; k++)
    coefficients[k] = coefficients[k - 1] * (long double)(degree + k) / (long double)k;
  for (size_t k = 0; k < degree; k++) roots[k] = (k ? roots[k - 1] : 0.4L) * (0.4L + 0.9L * I);
  for (int pass = 0; pass < 60; pass++)
    for (size_t k = 0; k < degree; k++) {
      Complex value = 0, slope = coefficients[degree];
      for (size_t j = degree + 1; j-- > 0;) value = value * roots[k] + coefficients[j];
      for (size_t j = 0; j < degree; j++) slope *= j == k ? 1 : roots[k] - roots[j];
      roots[k] -= value / slope;
    }
}

/* The low-pass filter has a zero at -1 for each moment, and for each root y the zero z inside the unit circle
 * with y = (2 - z - 1/z) / 4. */
static void make_filters(Wavelet *w, size_t moments) {
  Complex roots[MOST_MOMENTS], filter[MOST_TAPS] = {sqrtl(2)};
  find_roots(moments, roots);
  w->taps = 2 * moments;
  for (size_t k = 0; k + 1 < w->taps; k++) {
    Complex zero = -1;
    if (k + 1 < moments) {
      Complex middle = 1 - 2 * roots[k];
      zero = middle - csqrtl(middle * middle - 1);
      if (cabsl(zero) > 1) zero = 1 / zero;
    }
    for (size_t j = k + 2; j-- > 0;) filter[j] = (filter[j] - (j ? zero * filter[j - 1] : 0)) / (1 - zero);
  }
  for (size_t j = 0; j < w->taps; j++) {
    w->low[j] = (double)creall(filter[j]);
    w->high[w->taps - 1 - j] = j % 2 ? w->low[j] : -w->low[j];
  }
}

/* ---- The transform ---- */

/* `count` items that lie `stride` apart, each of `width` adjacent entries that are transformed alike. */
typedef struct Line {
  double *entries;
  size_t count, stride, width;
} Line;

static double *item(Line line, size_t index) {
  return line.entries + index * line.stride;
}

static void split_pair(const Wavelet *w, Line from, size_t first, size_t period, double *restrict low,
                       double *restrict high) {
  for (size_t t = 0, at = first; t < w->taps; t++, at = at + 1 == period ? 0 : at + 1) {
    const double *x = item(from, at);
#pragma omp simd
    for (size_t j = 0; j < from.width; j++) {
      low[j] += w->low[t] * x[j];
      high[j] += w->high[t] * x[j];
    }
  }
}

static void merge_pair(const Wavelet *w, Line to, size_t first, size_t period, const double *low,
                       const double *high) {
  for (size_t t = 0, at = first; t < w->taps; t++, at = at + 1 == period ? 0 : at + 1) {
    double *restrict x = item(to, at);
#pragma omp simd
    for (size_t j = 0; j < to.width; j++) x[j] += w->low[t] * low[j] + w->high[t] * high[j];
  }
}

/* One level: averages first, and then details. An odd last item joins the averages as it is. */
static void transform_line(const Wavelet *w, Line line, bool inverse, double *spare) {
  if (line.count < 2) return;
  size_t half = line.count / 2, averages = line.count - half, bytes = line.width * sizeof(double);
  Line result = {spare, line.count, line.width, line.width};
  memset(spare, 0, line.count * bytes);
  for (size_t k = 0; k < half; k++) {
    if (inverse)
      merge_pair(w, result, 2 * k, 2 * half, item(line, k), item(line, averages + k));
    else
      split_pair(w, line, 2 * k, 2 * half, item(result, k), item(result, averages + k));
  }
  size_t last = line.count - 1;
  if (averages > half) memcpy(item(result, inverse ? last : half), item(line, inverse ? half : last), bytes);
  if (line.stride == line.width)
    memcpy(line.entries, spare, line.count * bytes);
  else
    for (size_t k = 0; k < line.count; k++) memcpy(item(line, k), item(result, k), bytes);
}

static size_t size_at(size_t size, size_t level) {
  return ((size - 1) >> level) + 1;
}

static void transform(const RoutineCall *call, bool inverse) {
  const Wavelet *w = extra_of(call);
  size_t stride = width_of(call->space);
  memcpy(call->output, call->inputs[0], call->space->size * sizeof(double));
  for (size_t k = 0; k < w->levels; k++) {
    size_t level = inverse ? w->levels - 1 - k : k;
    size_t rows = size_at(height_of(call->space), level), columns = size_at(stride, level);
    for (size_t i = 0; i < rows; i++)
      transform_line(w, (Line){call->output + i * stride, columns, 1, 1}, inverse, call->workspace);
    transform_line(w, (Line){call->output, rows, stride, columns}, inverse, call->workspace);
  }
}

static bool run_wavelet(const RoutineCall *call) {
  transform(call, false);
  return true;
}

static bool run_inverse(const RoutineCall *call) {
  transform(call, true);
  return true;
}

static Value *make_wavelet(const Arguments *arguments) {
  static const Routine product = {"wavelet", run_wavelet, false},
                       transposed = {"wavelet_adjoint", run_inverse, false};
  const Space *space = (const Space *)arguments->values[0];
  if (space->weights)
    return fail("a wavelet basis is not orthonormal in %s, which has weights", brief(space).text);
  size_t deepest = 0, moments = (size_t)number_argument(arguments, "moments", 1);
  while (size_at(height_of(space), deepest) * size_at(width_of(space), deepest) > 1) deepest++;
  size_t levels = (size_t)number_argument(arguments, "levels", (double)deepest);
  if (moments > MOST_MOMENTS) return fail("'moments': expected at most %d, got %zu", MOST_MOMENTS, moments);
  if (levels > deepest)
    return fail("'levels': %s has room for %zu, got %zu", brief(space).text, deepest, levels);
  Mapping *mapping = routine_map_new(&product, &transposed, space, space, sizeof(Wavelet));
  if (!mapping) return NULL;
  Wavelet *w = mapping->extra;
  w->map.norm = 1;
  w->map.workspace_bytes = space->size * sizeof(double);
  w->levels = levels;
  make_filters(w, moments);
  return &mapping->head;
}

const Entry wavelet_entries[] = {
    {.name = "wavelet",
     .summary =
         "An orthonormal wavelet transform of a vector or an image of any size, with periodic ends; its "
         "adjoint is its inverse. Each level puts the averages first, or top left, and the details after "
         "them. An odd last entry joins the averages unchanged.",
     .conditions = "the space has no weights",
     .source = "Daubechies, Orthonormal bases of compactly supported wavelets (1988)",
     .returns = "opial.Mapping",
     .positional = 1,
     .parameters = PARAMETERS(
         REQUIRED("space", takes_space, "the domain and range"),
         OPTION("moments", takes_count, "1",
                "vanishing moments, up to 10: 1 is Haar's wavelet, 2 is db2, and so on"),
         OPTION("levels", takes_count, "until one average is left", "how often the averages are split")),
     .make = make_wavelet},
    {0},
};
