/* Products with a matrix, dense or sparse. No output may overlap an input. */
#pragma once
#include "core/matrix.h"
#include "kernels/set.h"

/* How a matrix's rows are shared among threads. A transposed product adds up one sum for each part, so its
 * last bits depend on their number. */
typedef struct Multiplier {
  const Matrix *matrix;
  const KernelSet *kernels;
  size_t parts;
  double *spare; /* multiplier_spare() entries, for the caller to provide */
} Multiplier;

Multiplier multiplier_for(const Matrix *matrix, const KernelSet *kernels, bool transposed);
size_t multiplier_spare(const Multiplier *multiplier);

/* Whether a product with this matrix is best left to OpenBLAS, whose order of sums is its own. */
bool suits_blas(const Matrix *matrix);
void multiply_with_blas(const Matrix *matrix, bool transposed, const double *x, double *y);

void multiply_forward(const Multiplier *multiplier, const double *x, double *y);
void multiply_transposed(const Multiplier *multiplier, const double *x, double *y);
/* Entries first to first + count - 1 of A x, written from y[0] on. */
void multiply_some_rows(const Multiplier *multiplier, size_t first, size_t count, const double *x, double *y);

/* Gives `count` entries of r, from entry `first` on. There are at most BLOCK of them. */
typedef const double *RowSource(const void *context, size_t part, size_t first, size_t count);
/* y = A^T r, where r is asked for so few rows at a time that a source which reads those rows of A leaves them
 * in the cache. */
void multiply_transposed_from(const Multiplier *multiplier, RowSource *source, const void *context,
                              double *y);
