/* Sparse matrices from lists of indices. */
#include "mappings/linear/matrix.h"

static bool is_empty_list(const Value *value) {
  return is_kind(value, OPIAL_TABLE) && opial_size(value) == 0;
}

static bool fits_list(const Value *value) {
  return is_vector(value) || is_empty_list(value);
}

static bool fits_values(const Value *value) {
  return takes_point.fits(value) || is_empty_list(value);
}

static Value *convert_values(const Value *value) {
  return is_vector(value) ? accept(&takes_vector, value) : retain(value);
}

static const Takes takes_indices = {"a list of indices", "integer[]|opial.Vector", fits_list, NULL};
static const Takes takes_values = {"a list of numbers, or one finite number", "number[]|opial.Vector|number",
                                   fits_values, convert_values};

/* Counted from 0. */
static int32_t *indices_from(const Arguments *arguments, const char *name, size_t limit) {
  const Value *list = argument(arguments, name);
  int32_t *indices = allocate(opial_size(list), sizeof *indices);
  for (size_t k = 0; indices && k < opial_size(list); k++) {
    double index = opial_entries(list)[k];
    if (!(index >= 1 && index <= (double)limit && index == floor(index))) {
      deallocate(indices);
      return fail("'%s': expected integers from 1 to %zu, but entry %zu is %.15g", name, limit, k + 1, index);
    }
    indices[k] = (int32_t)(index - 1);
  }
  return indices;
}

static Matrix *from_lists(const Arguments *arguments, size_t count, const double *values) {
  size_t rows = (size_t)number_argument(arguments, "rows", 0);
  size_t columns = (size_t)number_argument(arguments, "columns", 0);
  int32_t *row = indices_from(arguments, "is", rows),
          *column = row ? indices_from(arguments, "js", columns) : NULL;
  Matrix *matrix = column ? matrix_from_triplets(rows, columns, count, row, column, values) : NULL;
  deallocate(row);
  deallocate(column);
  if (!matrix || first_not_finite(matrix->values, matrix_stored(matrix)) == matrix_stored(matrix))
    return matrix;
  release(matrix);
  return fail("'values': the sum of repeated entries overflows");
}

static Value *make_sparse(const Arguments *arguments) {
  const Value *values = argument(arguments, "values");
  size_t count = opial_size(argument(arguments, "is")), columns = opial_size(argument(arguments, "js"));
  if (columns != count) return fail("'js' has %zu entries, but 'is' has %zu", columns, count);
  if (!is_number(values) && opial_size(values) != count)
    return fail("'values' has %zu entries, but 'is' has %zu", opial_size(values), count);
  double *repeated = NULL;
  if (is_number(values) && !(repeated = allocate_doubles(count))) return NULL;
  for (size_t k = 0; repeated && k < count; k++) repeated[k] = opial_as_number(values);
  Matrix *matrix = from_lists(arguments, count, repeated ? repeated : opial_entries(values));
  Mapping *mapping =
      matrix_mapping(matrix, (Space *)argument(arguments, "domain"), (Space *)argument(arguments, "range"));
  deallocate(repeated);
  release(matrix);
  return (Value *)mapping;
}

const Entry sparse_entries[] = {
    {.name = "sparse",
     .summary =
         "A sparse matrix as a linear mapping. Its entries come in any order, and repeated ones add up.",
     .formula = "A[is[k]][js[k]] = values[k]",
     .returns = "opial.Mapping",
     .positional = 5,
     .parameters = PARAMETERS(REQUIRED("rows", takes_count, "the number of rows"),
                              REQUIRED("columns", takes_count, "the number of columns"),
                              REQUIRED("is", takes_indices, "the row of each entry, from 1"),
                              REQUIRED("js", takes_indices, "the column of each entry, from 1"),
                              REQUIRED("values", takes_values, "the value of each entry, or one for all"),
                              OPTION("domain", takes_space, "Euclidean", "the space that it acts on"),
                              OPTION("range", takes_space, "Euclidean", "the space of its results")),
     .make = make_sparse},
    {0},
};
