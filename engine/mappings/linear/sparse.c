/* Sparse matrices from lists of indices. */
#include "mappings/linear/indices.h"
#include "mappings/linear/matrix.h"

static bool fits_values(const Value *value) {
  return takes_point.fits(value) || takes_indices.fits(value);
}

static Value *convert_values(const Value *value) {
  return is_vector(value) ? accept(&takes_vector, value) : retain(value);
}

static const Takes takes_values = {"a list of numbers, or one finite number", "number[]|opial.Vector|number",
                                   fits_values, convert_values};

static Matrix *from_lists(const Arguments *arguments, size_t count, const double *values) {
  size_t rows = (size_t)number_argument(arguments, "rows", 0);
  size_t columns = (size_t)number_argument(arguments, "columns", 0);
  int32_t *row = allocate(2 * count, sizeof *row);
  bool ok =
      row && read_indices(arguments, "is", rows, row) && read_indices(arguments, "js", columns, row + count);
  Matrix *matrix = ok ? matrix_from_triplets(rows, columns, count, row, row + count, values) : NULL;
  deallocate(row);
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
