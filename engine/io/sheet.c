#include "io/sheet.h"
#include "mappings/linear/dense.h"
#include "mappings/linear/matrix.h"

#include <string.h>

static Value *plain_mapping(const Mapping *mapping) {
  if (stored_matrix(mapping)) return retain(mapping);
  if (!mapping->is.linear) return fail("a mapping that is not linear cannot be saved in a file");
  if (!mapping->domain) return fail("this linear mapping acts on any space, so it has no matrix to save");
  Matrix *matrix = dense_matrix_of(mapping, NULL);
  Mapping *stored = matrix_mapping(matrix, NULL, NULL);
  release(matrix);
  return (Value *)stored;
}

static Value *array_from(const Table *numbers) {
  Vector *array = array_new(numbers->count);
  for (size_t i = 0; array && i < numbers->count; i++)
    array->entries[i] = opial_as_number(numbers->items[i].value);
  return (Value *)array;
}

static bool is_list_of_numbers(const Table *table) {
  for (size_t i = 0; i < table->count; i++)
    if (table->items[i].name || !is_number(table->items[i].value)) return false;
  return table->count > 0;
}

/* A result that comes from C has fields that Lua never sees: those that are nil, and its state. */
static bool is_hidden(const Item *item) {
  return item->name &&
         (is_absent(item->value) || (is_kind(item->value, OPIAL_OPAQUE) && strcmp(item->name, "state") == 0));
}

static Value *plain_within(const Value *value, int depth) {
  if (is_number(value) || is_vector(value) || is_kind(value, OPIAL_BOOLEAN) || is_kind(value, OPIAL_TEXT))
    return retain(value);
  if (is_mapping(value)) return plain_mapping((const Mapping *)value);
  if (!is_kind(value, OPIAL_TABLE)) return fail("%s cannot be saved in a file", value->type->noun);
  if (depth == DEEPEST_NESTING) return fail("tables may nest at most %d deep", DEEPEST_NESTING);
  const Table *table = (const Table *)value;
  if (is_list_of_numbers(table)) return array_from(table);
  Table *plain = table_new();
  bool ok = plain;
  for (size_t i = 0; ok && i < table->count; i++) {
    const Item *item = &table->items[i];
    if (is_hidden(item) || (ok = table_put(plain, item->name, plain_within(item->value, depth + 1))))
      continue;
    if (item->name)
      error_prefix("'%s'", item->name);
    else
      error_prefix("item %zu", i + 1);
  }
  return table_finish(plain, ok);
}

Value *plain_form(const Value *value) {
  return plain_within(value, 0);
}

/* The index of the first item that is not a vector of the first one's size, or the size of the list. */
static size_t first_odd_row(const Value *list) {
  size_t index = 0, size = opial_size(opial_item(list, 0, NULL));
  for (const Value *row; is_vector(row = opial_item(list, index, NULL)) && opial_size(row) == size;) index++;
  return index;
}

bool as_sheet(const Value *value, Sheet *sheet) {
  const Space *space = space_of(value);
  const Matrix *matrix = is_mapping(value) ? stored_matrix((const Mapping *)value) : NULL;
  size_t size = opial_size(value);
  if (is_number(value))
    *sheet = (Sheet){1, 1, 0, .number = opial_as_number(value)};
  else if (space && space->form == SPACE_GRID)
    *sheet = (Sheet){space->rows, space->columns, 2, .dense = opial_entries(value)};
  else if (space)
    *sheet = (Sheet){size, 1, 1, .dense = opial_entries(value)};
  else if (matrix && matrix->row_start)
    *sheet = (Sheet){matrix->rows, matrix->columns, 2, .sparse = matrix};
  else if (matrix)
    *sheet = (Sheet){matrix->rows, matrix->columns, 2, .dense = matrix->values};
  else if (is_list(value) && size > 0 && first_odd_row(value) == size)
    *sheet = (Sheet){size, opial_size(opial_item(value, 0, NULL)), 2, .list = (const Table *)value};
  else
    return false;
  return true;
}

bool require_sheet(const Value *value, Sheet *sheet) {
  if (as_sheet(value, sheet)) return true;
  size_t odd = first_odd_row(value);
  if (is_list(value) && odd > 0)
    return refuse("row %zu is %s, but row 1 has %zu entries", odd + 1,
                  brief(opial_item(value, odd, NULL)).text, opial_size(opial_item(value, 0, NULL)));
  return refuse("this format holds one vector or matrix, not %s; a .mat file holds tables and text",
                brief(value).text);
}

static const double *row_of(const Sheet *sheet, size_t row) {
  return sheet->list    ? opial_entries(sheet->list->items[row].value)
         : sheet->dense ? sheet->dense + row * sheet->columns
                        : &sheet->number;
}

double sheet_entry(const Sheet *sheet, size_t row, size_t column) {
  return row_of(sheet, row)[column];
}

static bool each_sparse_row(const Matrix *matrix, RowHandler *handle, void *context) {
  if (!memory_allows(matrix->rows * matrix->columns, sizeof(double)))
    return refuse("a sparse %zu x %zu matrix is too large to write with its zeros; save it as .mtx or .mat",
                  matrix->rows, matrix->columns);
  double *entries = allocate_doubles(matrix->columns);
  bool ok = entries;
  for (size_t i = 0; ok && i < matrix->rows; i++) {
    memset(entries, 0, matrix->columns * sizeof(double));
    for (size_t k = matrix->row_start[i]; k < matrix->row_start[i + 1]; k++)
      entries[matrix->column[k]] = matrix->values[k];
    ok = handle(context, i, entries);
  }
  deallocate(entries);
  return ok;
}

bool each_row(const Sheet *sheet, RowHandler *handle, void *context) {
  if (sheet->sparse) return each_sparse_row(sheet->sparse, handle, context);
  for (size_t i = 0; i < sheet->rows; i++)
    if (!handle(context, i, row_of(sheet, i))) return false;
  return true;
}
