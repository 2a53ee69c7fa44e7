/* The storage of a matrix, with no spaces attached. It is filled once and then only read. */
#pragma once
#include "core/value.h"

typedef struct Matrix {
  Value head;
  size_t rows, columns;
  double *values;    /* dense: row by row; sparse: the stored entries, row by row */
  size_t *row_start; /* rows + 1 offsets into values; NULL for a dense matrix */
  int32_t *column;   /* of each stored entry, from 0, strictly rising within a row */
} Matrix;

/* The caller fills in the values. */
Matrix *matrix_dense(size_t rows, size_t columns);
/* The caller fills in row_start, column and values. */
Matrix *matrix_sparse(size_t rows, size_t columns, size_t stored);
/* A sparse matrix from entries in any order, with indices from 0 and in range. Repeated entries add up. */
Matrix *matrix_from_triplets(size_t rows, size_t columns, size_t count, const int32_t *row,
                             const int32_t *column, const double *values);

static inline size_t matrix_stored(const Matrix *matrix) {
  return matrix->row_start ? matrix->row_start[matrix->rows] : matrix->rows * matrix->columns;
}
