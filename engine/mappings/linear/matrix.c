#include "mappings/linear/matrix.h"
#include "mappings/algebra.h"
#include "mappings/linear/dense.h"

#include <string.h>

static Node *apply_matrix(const Mapping *self, Node *x) {
  return matrix_product((const Matrix *)self->parts[0], false, x, self->range);
}

/* With weights V on the domain and W on the range, A* = V^-1 A^T W. */
static Node *adjoint_matrix(const Mapping *self, Node *y) {
  return unweigh(matrix_product((const Matrix *)self->parts[0], true, weigh(y), self->domain));
}

static void print_matrix(const Mapping *self, Writer *writer) {
  const Matrix *matrix = (const Matrix *)self->parts[0];
  if (matrix->row_start || matrix->rows > 3 || matrix->columns > 3) {
    write_text(writer, "%s(%zu x %zu)", matrix->row_start ? "sparse" : "matrix", matrix->rows,
               matrix->columns);
    return;
  }
  for (size_t k = 0; k < matrix_stored(matrix); k++)
    write_text(writer, "%s%.8g",
               k == 0                ? "matrix { { "
               : k % matrix->columns ? ", "
                                     : " }, { ",
               matrix->values[k]);
  write_text(writer, " } }");
}

static const MappingClass matrix_class = {.name = "matrix",
                                          .traits = {.linear = true},
                                          .apply = apply_matrix,
                                          .adjoint = adjoint_matrix,
                                          .print = print_matrix};

const Matrix *stored_matrix(const Mapping *mapping) {
  mapping = uncounted(mapping);
  return mapping->type == &matrix_class ? (const Matrix *)mapping->parts[0] : NULL;
}

static Space *side_of(const Space *given_space, size_t size, const char *name, const char *lines) {
  if (!given_space) return space_euclidean(size);
  if (given_space->size == size) return space_settled(given_space);
  return fail("'%s' has size %zu, but the matrix has %zu %s", name, given_space->size, size, lines);
}

Mapping *matrix_mapping(const Matrix *matrix, const Space *domain, const Space *range) {
  if (!matrix) return NULL;
  Space *from = side_of(domain, matrix->columns, "domain", "columns");
  Space *to = from ? side_of(range, matrix->rows, "range", "rows") : NULL;
  Mapping *mapping = to ? mapping_new(&matrix_class, from, to, 1, (Value *[]){(Value *)matrix}) : NULL;
  release(from);
  release(to);
  return mapping;
}

static bool copy_row(Matrix *matrix, size_t index, const Value *given_row) {
  Value *row = is_traced_array(given_row)
                   ? fail("a matrix cannot have traced entries; write its product with op.vector { ... }")
                   : accept(&takes_vector, given_row);
  bool ok = row && (opial_size(row) == matrix->columns ||
                    refuse("it has %zu entries, but row 1 has %zu", opial_size(row), matrix->columns));
  if (ok)
    memcpy(matrix->values + index * matrix->columns, opial_entries(row), matrix->columns * sizeof(double));
  else
    error_prefix("row %zu", index + 1);
  release(row);
  return ok;
}

Mapping *matrix_from_rows(const Table *rows, const Space *domain, const Space *range) {
  if (!is_list(&rows->head) || rows->count == 0)
    return fail("expected a list of rows, got %s", brief(rows).text);
  const Value *first = rows->items[0].value;
  Matrix *matrix = matrix_dense(rows->count, is_vector(first) ? opial_size(first) : 1);
  bool ok = matrix;
  for (size_t i = 0; ok && i < rows->count; i++) ok = copy_row(matrix, i, rows->items[i].value);
  Mapping *mapping = ok ? matrix_mapping(matrix, domain, range) : NULL;
  release(matrix);
  return mapping;
}

static bool fits_rows(const Value *value) {
  return is_kind(value, OPIAL_TABLE) || is_vector(value) || is_mapping(value);
}

static Value *convert_rows(const Value *value) {
  if (is_vector(value)) return opial_list(1, retain(value));
  return is_mapping(value) ? accept(&takes_linear, value) : retain(value);
}

static const Takes takes_rows = {"a list of rows, one row, or a linear mapping",
                                 "number[][]|opial.Vector[]|opial.Vector|opial.Mapping", fits_rows,
                                 convert_rows};

static Mapping *matrix_from_mapping(const Mapping *linear, const Space *domain, const Space *range) {
  const Matrix *stored = stored_matrix(linear);
  Matrix *matrix = stored ? retain(stored) : dense_matrix_of(linear, linear->domain ? NULL : domain);
  const Space *from = domain ? domain : linear->domain;
  const Space *to = range ? range : linear->range ? linear->range : from;
  Mapping *mapping = matrix_mapping(matrix, from, to);
  release(matrix);
  return mapping;
}

static Value *make_matrix(const Arguments *arguments) {
  const Value *rows = argument(arguments, "rows");
  const Space *domain = (Space *)argument(arguments, "domain"),
              *range = (Space *)argument(arguments, "range");
  return (Value *)(is_mapping(rows) ? matrix_from_mapping((const Mapping *)rows, domain, range)
                                    : matrix_from_rows((const Table *)rows, domain, range));
}

static Value *make_diagonal(const Arguments *arguments) {
  Mapping *identity = mapping_identity(), *diagonal = mapping_multiple(arguments->values[0], identity);
  release(identity);
  return (Value *)diagonal;
}

const Entry matrix_entries[] = {
    {.name = "matrix",
     .summary =
         "A dense matrix as a linear mapping. Given a matrix, dense or sparse, it puts the same entries in "
         "other spaces without a copy; given any other linear mapping, it stores its matrix.",
     .returns = "opial.Mapping",
     .positional = 1,
     .parameters =
         PARAMETERS(REQUIRED("rows", takes_rows,
                             "a list of rows, each an array or a vector; one row; or a linear mapping"),
                    OPTION("domain", takes_space, "Euclidean", "the space that it acts on"),
                    OPTION("range", takes_space, "Euclidean", "the space of its results")),
     .make = make_matrix},
    {.name = "diag",
     .summary = "The linear mapping that multiplies by a vector, entry by entry.",
     .returns = "opial.Mapping",
     .positional = 1,
     .parameters = PARAMETERS(REQUIRED("v", takes_datum, "the diagonal")),
     .make = make_diagonal},
    {0},
};
