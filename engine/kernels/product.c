#include "kernels/product.h"
#include "kernels/parts.h"

#include <cblas.h>
#include <string.h>

enum {
  DENSE_COST = 4, /* of a stored entry, in additions */
  SPARSE_COST = 24,
  SMALLEST_FOR_BLAS = 1 << 20,
  FETCHED_AHEAD = 768,
  TILE_ENTRIES = 2048, /* fit the first cache */
  TILE_ROWS = 4        /* what the dense kernels take at once */
};

Multiplier multiplier_for(const Matrix *matrix, const KernelSet *kernels, bool transposed) {
  size_t stored = matrix_stored(matrix), most = matrix->rows;
  /* Each part of a transposed product clears and adds a whole vector, which must stay the lesser work. */
  if (transposed && stored / matrix->columns / 2 < most) most = stored / matrix->columns / 2;
  double work = (double)stored * (matrix->row_start ? SPARSE_COST : DENSE_COST);
  return (Multiplier){matrix, kernels, parts_for(work, most ? most : 1), NULL};
}

size_t multiplier_spare(const Multiplier *multiplier) {
  return (multiplier->parts - 1) * multiplier->matrix->columns;
}

/* Any other build of OpenBLAS has threads of its own, which would fight OpenMP's for the cores, or none. */
bool suits_blas(const Matrix *matrix) {
  return !matrix->row_start && matrix_stored(matrix) >= SMALLEST_FOR_BLAS &&
         openblas_get_parallel() == OPENBLAS_OPENMP;
}

void multiply_with_blas(const Matrix *matrix, bool transposed, const double *x, double *y) {
  /* Some versions scale y by zero rather than clear it, which would keep a NaN. */
  memset(y, 0, (transposed ? matrix->columns : matrix->rows) * sizeof *y);
  cblas_dgemv(CblasRowMajor, transposed ? CblasTrans : CblasNoTrans, (blasint)matrix->rows,
              (blasint)matrix->columns, 1, matrix->values, (blasint)matrix->columns, x, 1, 1, y, 1);
}

static double sparse_dot(size_t count, const double *values, const int32_t *column, const double *x) {
  double lanes[4] = {0};
  size_t k = 0;
  for (; k + 4 <= count; k += 4) {
    /* Scattered reads of x crowd out the processor's own fetching ahead. */
    __builtin_prefetch(values + k + FETCHED_AHEAD);
    __builtin_prefetch(column + k + FETCHED_AHEAD);
#pragma GCC unroll 4
    for (size_t l = 0; l < 4; l++) lanes[l] += values[k + l] * x[column[k + l]];
  }
  double sum = (lanes[0] + lanes[2]) + (lanes[1] + lanes[3]);
  for (; k < count; k++) sum += values[k] * x[column[k]];
  return sum;
}

void multiply_some_rows(const Multiplier *multiplier, size_t first, size_t count, const double *x,
                        double *y) {
  const Matrix *a = multiplier->matrix;
  if (!a->row_start) {
    multiplier->kernels->multiply_rows(count, a->columns, a->values + first * a->columns, x, y);
    return;
  }
  const size_t *start = a->row_start + first;
  for (size_t i = 0; i < count; i++)
    y[i] = sparse_dot(start[i + 1] - start[i], a->values + start[i], a->column + start[i], x);
}

static void add_some_rows(const Multiplier *multiplier, size_t first, size_t count, const double *r,
                          double *restrict y) {
  const Matrix *a = multiplier->matrix;
  if (!a->row_start) {
    multiplier->kernels->add_rows(count, a->columns, a->values + first * a->columns, r, y);
    return;
  }
  for (size_t i = 0; i < count; i++) {
    double factor = r[i];
    size_t end = a->row_start[first + i + 1];
#pragma GCC unroll 4
    for (size_t k = a->row_start[first + i]; k < end; k++) y[a->column[k]] += a->values[k] * factor;
  }
}

/* Parts hold about as many stored entries each. */
static size_t first_row(const Multiplier *multiplier, size_t part) {
  const Matrix *a = multiplier->matrix;
  if (!a->row_start || part == 0 || part == multiplier->parts)
    return part_start(a->rows, multiplier->parts, part);
  size_t low = 0, high = a->rows, wanted = part_start(matrix_stored(a), multiplier->parts, part);
  while (low < high) {
    size_t middle = low + (high - low) / 2;
    if (a->row_start[middle] < wanted)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

typedef struct Job {
  const Multiplier *multiplier;
  RowSource *source;
  const void *input; /* the source's context, or x */
  double *y;
} Job;

static void forward_part(const void *context, size_t part) {
  const Job *job = context;
  size_t first = first_row(job->multiplier, part), end = first_row(job->multiplier, part + 1);
  multiply_some_rows(job->multiplier, first, end - first, job->input, job->y + first);
}

void multiply_forward(const Multiplier *multiplier, const double *x, double *y) {
  run_parts(multiplier->parts, forward_part, &(Job){multiplier, NULL, x, y});
}

static size_t tile_rows(const Matrix *a) {
  size_t stored = matrix_stored(a);
  if (stored <= TILE_ENTRIES) return BLOCK;
  size_t rows = TILE_ENTRIES * a->rows / stored / TILE_ROWS * TILE_ROWS;
  return rows < TILE_ROWS ? TILE_ROWS : rows < BLOCK ? rows : BLOCK;
}

static void transposed_part(const void *context, size_t part) {
  const Job *job = context;
  const Multiplier *multiplier = job->multiplier;
  size_t columns = multiplier->matrix->columns, tile = tile_rows(multiplier->matrix);
  double *sum = part ? multiplier->spare + (part - 1) * columns : job->y;
  memset(sum, 0, columns * sizeof *sum);
  for (size_t row = first_row(multiplier, part), end = first_row(multiplier, part + 1); row < end;
       row += tile) {
    size_t count = end - row < tile ? end - row : tile;
    add_some_rows(multiplier, row, count, job->source(job->input, part, row, count), sum);
  }
}

static void gather_part(const void *context, size_t part) {
  const Job *job = context;
  const Multiplier *multiplier = job->multiplier;
  size_t columns = multiplier->matrix->columns, first = part_start(columns, multiplier->parts, part);
  size_t count = part_start(columns, multiplier->parts, part + 1) - first;
  for (size_t other = 1; count > 0 && other < multiplier->parts; other++)
    multiplier->kernels->entrywise[OP_ADD](
        count, 0, job->y + first, multiplier->spare + (other - 1) * columns + first, NULL, job->y + first);
}

void multiply_transposed_from(const Multiplier *multiplier, RowSource *source, const void *context,
                              double *y) {
  Job job = {multiplier, source, context, y};
  run_parts(multiplier->parts, transposed_part, &job);
  if (multiplier->parts > 1) run_on_threads(multiplier->parts, gather_part, &job);
}

static const double *stored_rows(const void *x, size_t part, size_t first, size_t count) {
  (void)part;
  (void)count;
  return (const double *)x + first;
}

void multiply_transposed(const Multiplier *multiplier, const double *x, double *y) {
  multiply_transposed_from(multiplier, stored_rows, x, y);
}
