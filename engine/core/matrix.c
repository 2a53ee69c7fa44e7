#include "core/matrix.h"
#include "core/space.h"

#include <string.h>

static void destroy_matrix(Value *value) {
  Matrix *matrix = (Matrix *)value;
  deallocate(matrix->values);
  deallocate(matrix->row_start);
  deallocate(matrix->column);
}

static Matrix *matrix_new(size_t rows, size_t columns, size_t stored, bool sparse) {
  static const ValueClass type = {.kind = OPIAL_OPAQUE, .noun = "a matrix", .destroy = destroy_matrix};
  if (rows < 1 || columns < 1 || rows > LARGEST_SIZE || columns > LARGEST_SIZE)
    return fail("a matrix has from 1 to %d rows and columns, got %zu x %zu", LARGEST_SIZE, rows, columns);
  Matrix *matrix = value_new(&type, sizeof *matrix);
  if (!matrix || !(matrix->values = allocate_doubles(stored)) ||
      (sparse && !((matrix->row_start = allocate(rows + 1, sizeof(size_t))) &&
                   (matrix->column = allocate(stored, sizeof(int32_t)))))) {
    release(matrix);
    return NULL;
  }
  matrix->rows = rows;
  matrix->columns = columns;
  return matrix;
}

Matrix *matrix_dense(size_t rows, size_t columns) {
  return matrix_new(rows, columns, rows * columns, false);
}

Matrix *matrix_sparse(size_t rows, size_t columns, size_t stored) {
  return matrix_new(rows, columns, stored, true);
}

typedef struct Stored {
  int32_t column;
  double value;
} Stored;

/* A merge sort keeps repeated entries in the order given, so their sum has the same bits everywhere. */
static void sort_by_column(Stored *entries, Stored *spare, size_t count) {
  if (count < 2) return;
  size_t half = count / 2;
  sort_by_column(entries, spare, half);
  sort_by_column(entries + half, spare, count - half);
  if (entries[half - 1].column <= entries[half].column) return;
  memcpy(spare, entries, half * sizeof *entries);
  for (size_t left = 0, right = half, at = 0; left < half; at++)
    entries[at] =
        right < count && entries[right].column < spare[left].column ? entries[right++] : spare[left++];
}

/* On entry row_start[i] is where row i ends, and rows are unsorted. */
static bool tidy_rows(Matrix *matrix, size_t longest) {
  Stored *row = allocate(2 * longest, sizeof *row);
  if (!row) return false;
  size_t kept = 0;
  for (size_t i = 0, begin = 0; i < matrix->rows; i++) {
    size_t count = matrix->row_start[i] - begin;
    for (size_t k = 0; k < count; k++)
      row[k] = (Stored){matrix->column[begin + k], matrix->values[begin + k]};
    begin += count;
    sort_by_column(row, row + longest, count);
    matrix->row_start[i] = kept;
    for (size_t k = 0; k < count; k++) {
      if (k > 0 && row[k].column == row[k - 1].column) {
        matrix->values[kept - 1] += row[k].value;
      } else {
        matrix->column[kept] = row[k].column;
        matrix->values[kept++] = row[k].value;
      }
    }
  }
  matrix->row_start[matrix->rows] = kept;
  deallocate(row);
  return true;
}

Matrix *matrix_from_triplets(size_t rows, size_t columns, size_t count, const int32_t *row,
                             const int32_t *column, const double *values) {
  Matrix *matrix = matrix_sparse(rows, columns, count);
  if (!matrix) return NULL;
  size_t *cursor = matrix->row_start, longest = 0;
  for (size_t k = 0; k < count; k++) cursor[(size_t)row[k] + 1]++;
  for (size_t i = 1; i <= rows; i++) {
    if (cursor[i] > longest) longest = cursor[i];
    cursor[i] += cursor[i - 1];
  }
  for (size_t k = 0; k < count; k++) {
    size_t at = cursor[row[k]]++;
    matrix->column[at] = column[k];
    matrix->values[at] = values[k];
  }
  if (tidy_rows(matrix, longest)) return matrix;
  release(matrix);
  return NULL;
}
