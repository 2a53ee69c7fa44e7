/* Convolution through FFTW. A zero boundary is a periodic one with enough zeros around the vector. */
#include "mappings/linear/dense.h"
#include "mappings/linear/matrix.h"
#include "mappings/linear/routine_map.h"
#include "mappings/linear/small.h"

#include <fftw3.h>
#include <pthread.h>
#include <string.h>

typedef struct Convolution {
  RoutineMap map;
  size_t rows, columns; /* of the transform */
  fftw_plan forward, backward;
  double *response; /* the kernel's transform, divided by the size, as pairs of real and imaginary parts */
} Convolution;

/* FFTW may run plans on any thread, but must make and destroy them on one at a time. */
static pthread_mutex_t planner = PTHREAD_MUTEX_INITIALIZER;

static size_t frequencies(const Convolution *c) {
  return c->rows * (c->columns / 2 + 1);
}

/* A workspace holds the signal and then its transform, aligned alike. */
static size_t signal_room(const Convolution *c) {
  return (c->rows * c->columns + 7) / 8 * 8;
}

static void convolve(const RoutineCall *call, double conjugation) {
  const Convolution *c = extra_of(call);
  size_t rows = height_of(call->space), columns = width_of(call->space), row_bytes = columns * sizeof(double);
  double *signal = call->workspace, *restrict spectrum = signal + signal_room(c);
  if (c->rows * c->columns > rows * columns) memset(signal, 0, c->rows * c->columns * sizeof *signal);
  for (size_t i = 0; i < rows; i++) memcpy(signal + i * c->columns, call->inputs[0] + i * columns, row_bytes);
  fftw_execute_dft_r2c(c->forward, signal, (fftw_complex *)spectrum);
  for (size_t k = 0, count = 2 * frequencies(c); k < count; k += 2) {
    double a = c->response[k], b = conjugation * c->response[k + 1], real = spectrum[k];
    spectrum[k] = a * real - b * spectrum[k + 1];
    spectrum[k + 1] = a * spectrum[k + 1] + b * real;
  }
  fftw_execute_dft_c2r(c->backward, (fftw_complex *)spectrum, signal);
  for (size_t i = 0; i < rows; i++) memcpy(call->output + i * columns, signal + i * c->columns, row_bytes);
}

static bool run_convolution(const RoutineCall *call) {
  convolve(call, 1);
  return true;
}

static bool run_transposed(const RoutineCall *call) {
  convolve(call, -1);
  return true;
}

static void destroy_convolution(void *extra) {
  Convolution *c = extra;
  pthread_mutex_lock(&planner);
  if (c->forward) fftw_destroy_plan(c->forward);
  if (c->backward) fftw_destroy_plan(c->backward);
  pthread_mutex_unlock(&planner);
  deallocate(c->response);
}

/* Estimated plans, unlike measured ones, give the same bits in every run. FFTW aborts if it lacks memory. */
static bool make_plans(Convolution *c, double *signal) {
  if (!memory_allows(16 * (c->rows + c->columns) + 2 * frequencies(c), sizeof(double))) return false;
  fftw_complex *spectrum = (fftw_complex *)c->response;
  pthread_mutex_lock(&planner);
  c->forward = fftw_plan_dft_r2c_2d((int)c->rows, (int)c->columns, signal, spectrum, FFTW_ESTIMATE);
  c->backward = fftw_plan_dft_c2r_2d((int)c->rows, (int)c->columns, spectrum, signal, FFTW_ESTIMATE);
  pthread_mutex_unlock(&planner);
  return (c->forward && c->backward) || refuse("FFTW has no plan for %zu x %zu entries", c->rows, c->columns);
}

/* One direction of the kernel, and of the vector that it meets. */
typedef struct Axis {
  size_t size, taps, center; /* the center counts from 0 */
  bool periodic;
} Axis;

/* With a zero boundary, the next size that is quick to transform and leaves room for the kernel's reach. */
static size_t transform_size(Axis axis) {
  if (axis.periodic) return axis.size;
  size_t after = axis.taps - 1 - axis.center, reach = axis.center > after ? axis.center : after;
  for (size_t size = axis.size + reach;; size++) {
    size_t rest = size;
    for (size_t prime = 2; prime <= 5; prime++)
      while (rest % prime == 0) rest /= prime;
    if (rest == 1) return size;
  }
}

static size_t wrapped(Axis axis, size_t tap, size_t period) {
  return (tap + period - axis.center % period) % period;
}

static bool transform_kernel(Convolution *c, const Matrix *kernel, Axis down, Axis across) {
  c->rows = transform_size(down);
  c->columns = transform_size(across);
  if ((double)c->rows * (double)c->columns > LARGEST_SIZE)
    return refuse("the padded transform would have more than %d entries", LARGEST_SIZE);
  double *signal = allocate_doubles(signal_room(c));
  bool ok = signal && (c->response = allocate_doubles(2 * frequencies(c))) && make_plans(c, signal);
  if (ok) {
    memset(signal, 0, signal_room(c) * sizeof *signal);
    for (size_t i = 0; i < kernel->rows; i++)
      for (size_t j = 0; j < kernel->columns; j++)
        signal[wrapped(down, i, c->rows) * c->columns + wrapped(across, j, c->columns)] +=
            kernel->values[i * kernel->columns + j];
    fftw_execute(c->forward);
    ok = first_not_finite(c->response, 2 * frequencies(c)) == 2 * frequencies(c) ||
         refuse("'kernel': its transform overflows");
  }
  deallocate(signal);
  return ok;
}

/* The response holds the eigenvalues of the periodic convolution, and a zero boundary only cuts that down. */
static Bounds bounds_of_response(const Convolution *c) {
  double largest = 0, least_real = INFINITY, most_real = -INFINITY, most_imaginary = 0;
  for (const double *z = c->response; z < c->response + 2 * frequencies(c); z += 2) {
    largest = fmax(largest, hypot(z[0], z[1]));
    least_real = fmin(least_real, z[0]);
    most_real = fmax(most_real, z[0]);
    most_imaginary = fmax(most_imaginary, fabs(z[1]));
  }
  Bounds bounds = bounds_of_lipschitz(snapped_eigenvalue(largest, largest, 1));
  bounds.monotone = snapped_eigenvalue(least_real, largest, 1);
  bounds.steepest = snapped_eigenvalue(most_real, largest, 1);
  bounds.symmetric = snapped_eigenvalue(most_imaginary, largest, 1) == 0;
  return bounds;
}

static Mapping *convolution_new(const Space *space, const Matrix *kernel, Axis down, Axis across) {
  static const Routine product = {"convolution", run_convolution, false};
  static const Routine transposed = {"convolution_adjoint", run_transposed, false};
  Mapping *mapping = routine_map_new(&product, &transposed, space, space, sizeof(Convolution));
  if (!mapping) return NULL;
  Convolution *c = mapping->extra;
  c->map.destroy = destroy_convolution;
  if (!transform_kernel(c, kernel, down, across)) {
    release(mapping);
    return NULL;
  }
  if (!space->weights) {
    c->map.bounds = bounds_of_response(c);
    if (down.periodic)
      c->map.norm = c->map.bounds.lipschitz;
    else
      routine_map_trust_bounds(mapping);
  }
  for (size_t k = 0; k < 2 * frequencies(c); k++) c->response[k] /= (double)(c->rows * c->columns);
  c->map.workspace_bytes = (signal_room(c) + 2 * frequencies(c)) * sizeof(double);
  return mapping;
}

static Matrix *kernel_from_vector(const Value *given_kernel) {
  Value *vector = accept(&takes_vector, given_kernel);
  Matrix *kernel = vector ? matrix_dense(height_of(space_of(vector)), width_of(space_of(vector))) : NULL;
  if (kernel) memcpy(kernel->values, opial_entries(vector), matrix_stored(kernel) * sizeof(double));
  release(vector);
  return kernel;
}

static bool fits_kernel(const Value *value) {
  return is_vector(value) || is_list(value) || (is_mapping(value) && stored_matrix((const Mapping *)value));
}

static Value *convert_kernel(const Value *value) {
  if (is_vector(value)) return (Value *)kernel_from_vector(value);
  Mapping *rows = is_list(value) ? matrix_from_rows((const Table *)value, NULL, NULL) : retain(value);
  Matrix *kernel = dense_matrix_of(rows, NULL);
  release(rows);
  return (Value *)kernel;
}

static const Takes takes_kernel = {"a vector, an image or a list of rows", "opial.Vector|number[]|number[][]",
                                   fits_kernel, convert_kernel};

static bool read_center(const Value *center, Axis *down, Axis *across) {
  if (!center) return true;
  bool is_pair = opial_size(center) == 2;
  if (!is_pair && (!is_number(center) || down->taps > 1))
    return refuse("'center': expected { row, column }%s, got %s", down->taps > 1 ? "" : " or an index",
                  brief(center).text);
  double row = is_pair ? opial_entries(center)[0] : 1;
  double column = is_pair ? opial_entries(center)[1] : opial_as_number(center);
  if (row != floor(row) || column != floor(column) || row < 1 || column < 1 || row > (double)down->taps ||
      column > (double)across->taps)
    return refuse("'center': (%g, %g) is not an entry of a %zu x %zu kernel", row, column, down->taps,
                  across->taps);
  down->center = (size_t)row - 1;
  across->center = (size_t)column - 1;
  return true;
}

static Value *make_convolution(const Arguments *arguments) {
  const Space *space = (const Space *)arguments->values[0];
  const Matrix *kernel = (const Matrix *)arguments->values[1];
  if (kernel->rows > 1 && space->form != SPACE_GRID)
    return fail("a kernel of %zu rows needs an op.grid, got %s", kernel->rows, brief(space).text);
  bool periodic = true;
  if (!read_boundary(arguments, "zero", &periodic)) return NULL;
  Axis down = {height_of(space), kernel->rows, kernel->rows / 2, periodic};
  Axis across = {width_of(space), kernel->columns, kernel->columns / 2, periodic};
  if (!read_center(argument(arguments, "center"), &down, &across)) return NULL;
  return (Value *)convolution_new(space, kernel, down, across);
}

const Entry convolution_entries[] = {
    {.name = "convolution",
     .summary =
         "Convolution with a kernel, by fast Fourier transforms, from a space to itself. The sum is over "
         "entries, with no weights. On a grid it runs over rows and columns alike.",
     .formula = "(Kx)[i] = sum over j of kernel[j] x[i + center - j]",
     .returns = "opial.Mapping",
     .positional = 2,
     .parameters = PARAMETERS(
         REQUIRED("space", takes_space, "the domain and range"),
         REQUIRED("kernel", takes_kernel,
                  "one row; or for a grid, a list of rows or a vector on another grid"),
         OPTION("boundary", takes_text, "\"periodic\"", "\"zero\" takes x to be 0 beyond its ends"),
         OPTION("center", takes_point, "floor(size / 2) + 1",
                "the kernel's entry at no offset: an index, or { row, column }")),
     .make = make_convolution},
    {0},
};
