/* Forward differences along a vector, or down and across a grid. */
#include "mappings/linear/routine_map.h"

typedef struct Difference {
  RoutineMap map;
  size_t rows, columns;
  bool on_grid, periodic;
} Difference;

static void subtract(size_t count, const double *a, const double *b, double *restrict output) {
#pragma omp simd
  for (size_t i = 0; i < count; i++) output[i] = a[i] - b[i];
}

static bool run_difference(const RoutineCall *call) {
  const Difference *d = extra_of(call);
  size_t columns = d->columns, size = d->rows * columns, last_row = size - columns;
  const double *x = call->inputs[0];
  double *across = call->output + (d->on_grid ? size : 0);
  subtract(size - 1, x + 1, x, across);
  if (!d->on_grid && !d->periodic) return true;
  for (size_t end = columns - 1; end < size; end += columns)
    across[end] = d->periodic ? x[end + 1 - columns] - x[end] : 0;
  if (!d->on_grid) return true;
  subtract(last_row, x + columns, x, call->output);
  for (size_t j = 0; j < columns; j++) call->output[last_row + j] = d->periodic ? x[j] - x[last_row + j] : 0;
  return true;
}

static void transpose_across(size_t count, bool periodic, const double *y, double *x) {
  double wrapped = periodic ? y[count - 1] : 0;
  x[0] = count > 1 ? wrapped - y[0] : 0;
  if (count == 1) return;
  subtract(count - 2, y, y + 1, x + 1);
  x[count - 1] = y[count - 2] - wrapped;
}

static void add_scaled_row(size_t count, double sign, const double *row, double *restrict x) {
#pragma omp simd
  for (size_t j = 0; j < count; j++) x[j] += sign * row[j];
}

static bool run_transposed(const RoutineCall *call) {
  const Difference *d = extra_of(call);
  size_t rows = d->rows, columns = d->columns;
  const double *down = call->inputs[0], *across = down + (d->on_grid ? rows * columns : 0);
  for (size_t i = 0; i < rows; i++) {
    double *x = call->output + i * columns;
    transpose_across(columns, d->periodic, across + i * columns, x);
    if (rows == 1) break;
    if (i > 0 || d->periodic) add_scaled_row(columns, 1, down + (i + rows - 1) % rows * columns, x);
    if (i + 1 < rows || d->periodic) add_scaled_row(columns, -1, down + i * columns, x);
  }
  return true;
}

/* The singular values are those of a cosine or a Fourier basis. */
static double norm_along(size_t count, bool periodic) {
  size_t twice_frequency = periodic ? count - count % 2 : count - 1;
  return 2 * sin(M_PI_2 * (double)twice_frequency / (double)count);
}

static Space *range_for(const Space *space, bool periodic) {
  if (space->form == SPACE_GRID) {
    Value *blocks = opial_list(2, retain(space), retain(space));
    Space *product = blocks ? space_product((const Table *)blocks) : NULL;
    release(blocks);
    return product;
  }
  if (periodic) return retain(space);
  return space->size > 1 ? space_euclidean(space->size - 1)
                         : fail("a vector of one entry has no differences");
}

static Value *make_difference(const Arguments *arguments) {
  static const Routine product = {"difference", run_difference, false};
  static const Routine transposed = {"difference_adjoint", run_transposed, false};
  const Space *space = (const Space *)arguments->values[0];
  bool periodic = false;
  Space *range = read_boundary(arguments, "open", &periodic) ? range_for(space, periodic) : NULL;
  Mapping *mapping = routine_map_new(&product, &transposed, space, range, sizeof(Difference));
  release(range);
  if (!mapping) return NULL;
  Difference *d = mapping->extra;
  *d = (Difference){d->map, height_of(space), width_of(space), space->form == SPACE_GRID, periodic};
  if (!space->weights) d->map.norm = hypot(norm_along(d->rows, periodic), norm_along(d->columns, periodic));
  if (periodic && !d->on_grid && !space->weights) d->map.bounds.center = -1, d->map.bounds.radius = 1;
  return &mapping->head;
}

const Entry difference_entries[] = {
    {.name = "difference",
     .summary =
         "Forward differences, not divided by any spacing. A vector of n entries gives one of R^(n - 1), or "
         "of its own space if periodic. A grid gives op.product(grid, grid): the differences down, and "
         "then across, which are 0 in the last row and column unless periodic.",
     .formula = "(Dx)[i] = x[i + 1] - x[i]",
     .returns = "opial.Mapping",
     .positional = 1,
     .parameters = PARAMETERS(REQUIRED("space", takes_space, "the domain"),
                              OPTION("boundary", takes_text, "\"open\"", "\"periodic\" joins the two ends")),
     .make = make_difference},
    {0},
};
