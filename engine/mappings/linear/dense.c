#include "mappings/linear/dense.h"
#include "mappings/action.h"
#include "mappings/linear/matrix.h"

#include <string.h>

static Matrix *expanded(const Matrix *sparse) {
  Matrix *dense = matrix_dense(sparse->rows, sparse->columns);
  if (!dense) return NULL;
  memset(dense->values, 0, matrix_stored(dense) * sizeof(double));
  for (size_t i = 0; i < sparse->rows; i++)
    for (size_t k = sparse->row_start[i]; k < sparse->row_start[i + 1]; k++)
      dense->values[i * dense->columns + (size_t)sparse->column[k]] = sparse->values[k];
  return dense;
}

/* The images of the unit vectors are the columns; under the adjoint they are the rows, but for the weights.
 */
static bool fill_by_images(Matrix *matrix, Action *action, bool adjoint) {
  memset(action->argument, 0, action->from->size * sizeof(double));
  for (size_t k = 0; k < action->from->size; k++) {
    action->argument[k] = 1;
    const double *image = action_run(action);
    if (!image) return false;
    for (size_t i = 0; i < action->to->size; i++) {
      if (adjoint)
        matrix->values[k * matrix->columns + i] =
            image[i] * (space_weight(action->to, i) / space_weight(action->from, k));
      else
        matrix->values[i * matrix->columns + k] = image[i];
    }
    action->argument[k] = 0;
  }
  return true;
}

Matrix *dense_matrix_of(const Mapping *linear, const Space *domain) {
  if (!linear || !(domain = domain_for(linear, domain))) return NULL;
  const Matrix *stored = stored_matrix(linear);
  if (stored) return stored->row_start ? expanded(stored) : retain(stored);
  const Space *range = linear->range ? linear->range : domain;
  bool adjoint = range->size < domain->size / 4;
  Matrix *matrix = matrix_dense(range->size, domain->size);
  Action action = {0};
  bool filled = matrix && action_open(&action, linear, adjoint ? range : domain, adjoint) &&
                fill_by_images(matrix, &action, adjoint);
  action_close(&action);
  if (filled) return matrix;
  release(matrix);
  return NULL;
}

Matrix *orthonormal_matrix_of(const Mapping *linear, const Space *domain) {
  Matrix *plain = dense_matrix_of(linear, domain);
  Matrix *matrix = plain ? matrix_dense(plain->rows, plain->columns) : NULL;
  if (matrix) {
    domain = domain_for(linear, domain);
    const Space *range = linear->range ? linear->range : domain;
    for (size_t i = 0, at = 0; i < matrix->rows; i++) {
      double root = sqrt(space_weight(range, i));
      for (size_t j = 0; j < matrix->columns; j++, at++)
        matrix->values[at] = plain->values[at] * (root / sqrt(space_weight(domain, j)));
    }
  }
  release(plain);
  if (!matrix || first_not_finite(matrix->values, matrix_stored(matrix)) == matrix_stored(matrix))
    return matrix;
  release(matrix);
  return fail("this linear mapping gives values that are not finite");
}

static Value *make_rows_table(const Arguments *arguments) {
  Matrix *matrix = dense_matrix_of((const Mapping *)arguments->values[0], NULL);
  Table *rows = matrix ? table_new() : NULL;
  bool ok = rows;
  for (size_t i = 0; ok && i < matrix->rows; i++)
    ok = table_put(rows, NULL, opial_array(matrix->columns, matrix->values + i * matrix->columns));
  release(matrix);
  return table_finish(rows, ok);
}

const Entry dense_entries[] = {
    MEMBER("mapping:totable", "The matrix of a linear mapping, as a list of rows of numbers.", "number[][]",
           PARAMETERS(REQUIRED("self", takes_linear, NULL)), make_rows_table),
    {0},
};
