/* Values as the variables of a MAT-file. They are built and written in the child, which frees little. */
#include "io/mat/write.h"
#include "io/format.h"
#include "io/mat/names.h"
#include "io/mat/outline.h"
#include "io/mat/worker.h"
#include "io/sheet.h"
#include "io/text/unicode.h"

#include <errno.h>

typedef struct Writing {
  const char *path;
  const Value *value;
  bool hdf5;
} Writing;

static matvar_t *created(matvar_t *variable) {
  return variable ? variable : fail("matio could not make a variable");
}

static matvar_t *create(const char *name, enum matio_classes class, enum matio_types type, size_t rows,
                        size_t columns, const void *data, int flags) {
  return created(matio.VarCreate(name, class, type, 2, (size_t[]){rows, columns}, (void *)data, flags));
}

static matvar_t *dense_variable(const char *name, const Sheet *sheet) {
  size_t rows = sheet->rows, columns = sheet->columns;
  if (sheet->rank == 0) return create(name, MAT_C_DOUBLE, MAT_T_DOUBLE, 1, 1, &sheet->number, 0);
  const double *entries = sheet->dense;
  if (!entries || (rows > 1 && columns > 1)) {
    double *by_columns = allocate_doubles(rows * columns);
    if (!(entries = by_columns)) return NULL;
    if (sheet->dense) transpose(by_columns, rows, sheet->dense, rows, columns);
    for (size_t i = 0; sheet->list && i < rows; i++)
      transpose(by_columns + i, rows, opial_entries(sheet->list->items[i].value), 1, columns);
  }
  return create(name, MAT_C_DOUBLE, MAT_T_DOUBLE, rows, columns, entries, MAT_F_DONT_COPY_DATA);
}

static matvar_t *sparse_variable(const char *name, const Matrix *matrix) {
  size_t count = matrix_stored(matrix), columns = matrix->columns;
  if (count >= UINT32_MAX) return fail("matio writes sparse matrices of fewer than 2^32 entries");
  mat_sparse_t *sparse = allocate(1, sizeof *sparse);
  uint32_t *starts = allocate(columns + 2, sizeof *starts), *rows = allocate(count + 1, sizeof *rows);
  double *values = allocate(count + 1, sizeof *values);
  if (!sparse || !starts || !rows || !values) return NULL;
  /* Counting two places ahead leaves starts[j + 1] as the cursor of column j, and then as its end. */
  for (size_t k = 0; k < count; k++) starts[(size_t)matrix->column[k] + 2]++;
  for (size_t j = 2; j <= columns; j++) starts[j] += starts[j - 1];
  for (size_t i = 0; i < matrix->rows; i++)
    for (size_t k = matrix->row_start[i]; k < matrix->row_start[i + 1]; k++) {
      uint32_t at = starts[(size_t)matrix->column[k] + 1]++;
      rows[at] = (uint32_t)i;
      values[at] = matrix->values[k];
    }
  uint32_t stored = (uint32_t)count;
  *sparse = (mat_sparse_t){stored ? stored : 1, rows, stored, starts, (uint32_t)columns + 1, stored, values};
  return create(name, MAT_C_SPARSE, MAT_T_DOUBLE, matrix->rows, columns, sparse, MAT_F_DONT_COPY_DATA);
}

static matvar_t *text_variable(const char *name, const char *text, bool hdf5) {
  size_t count = 0, size;
  for (Span rest = span_of(text); rest.at < rest.end; rest.at += size, count++)
    if (!(size = character_size(rest))) return fail("the string is not UTF-8 text");
  if (!hdf5) return create(name, MAT_C_CHAR, MAT_T_UTF8, count > 0, count, text, 0);
  char *wide = recode(span_of(text), "UTF-8", HOST_IS_BIG_ENDIAN ? "UTF-16BE" : "UTF-16LE", &size);
  return wide ? create(name, MAT_C_CHAR, MAT_T_UINT16, count > 0, size / 2, wide, 0) : NULL;
}

static matvar_t *variable_of(const char *name, const Value *value, bool hdf5);

static matvar_t *cell_variable(const char *name, const Table *list, bool hdf5) {
  matvar_t *cell = create(name, MAT_C_CELL, MAT_T_CELL, list->count, list->count > 0, NULL, 0);
  for (size_t i = 0; cell && i < list->count; i++) {
    matvar_t *member = variable_of(NULL, list->items[i].value, hdf5);
    if (!member) {
      error_prefix("item %zu", i + 1);
      return NULL;
    }
    matio.VarSetCell(cell, (int)i, member);
  }
  return cell;
}

static matvar_t *named_variable(const Item *item, bool hdf5) {
  char name[LONGEST_NAME + 1];
  if (!item->name) return fail("a table with names cannot also have a list of items");
  matvar_t *variable = name_encode(name, item->name) ? variable_of(name, item->value, hdf5) : NULL;
  if (!variable) error_prefix("'%s'", item->name);
  return variable;
}

static matvar_t *struct_variable(const char *name, const Table *table, bool hdf5) {
  matvar_t **fields = allocate(table->count, sizeof *fields);
  const char **names = allocate(table->count, sizeof *names);
  if (!fields || !names) return NULL;
  for (size_t k = 0; k < table->count; k++) {
    if (!(fields[k] = named_variable(&table->items[k], hdf5))) return NULL;
    names[k] = fields[k]->name;
  }
  matvar_t *record = created(matio.VarCreateStruct(name, 2, (size_t[]){1, 1}, names, (unsigned)table->count));
  for (size_t k = 0; record && k < table->count; k++) matio.VarSetStructFieldByIndex(record, k, 0, fields[k]);
  return record;
}

/* Images in a list keep their shapes, in a cell. */
static bool is_matrix(const Value *value, Sheet *sheet) {
  return as_sheet(value, sheet) &&
         !(sheet->list && space_of(sheet->list->items[0].value)->form == SPACE_GRID);
}

static matvar_t *variable_of(const char *name, const Value *value, bool hdf5) {
  Sheet sheet;
  if (is_matrix(value, &sheet))
    return sheet.sparse ? sparse_variable(name, sheet.sparse) : dense_variable(name, &sheet);
  if (is_kind(value, OPIAL_TEXT)) return text_variable(name, opial_as_text(value), hdf5);
  if (is_kind(value, OPIAL_BOOLEAN))
    return create(name, MAT_C_UINT8, MAT_T_UINT8, 1, 1, &(uint8_t){opial_as_number(value) != 0},
                  MAT_F_LOGICAL);
  return is_list(value) ? cell_variable(name, (const Table *)value, hdf5)
                        : struct_variable(name, (const Table *)value, hdf5);
}

/* matio does not look at what fwrite returns. */
static bool went_well(bool succeeded) {
  if (errno == ENOSPC || errno == EDQUOT || errno == EFBIG || errno == EIO) return refuse_as_system();
  return matio_is_content() && (succeeded || refuse("matio could not write the file"));
}

static bool write_variable(mat_t *file, matvar_t *variable) {
  return variable && went_well(matio.VarWrite(file, variable, MAT_COMPRESSION_NONE) == 0);
}

static bool has_fields(const Value *value) {
  return is_kind(value, OPIAL_TABLE) && !is_list(value);
}

static bool write_in_child(const void *context) {
  const Writing *writing = context;
  const Value *value = writing->value;
  errno = 0;
  mat_t *file = matio.CreateVer(writing->path, NULL, writing->hdf5 ? MAT_FT_MAT73 : MAT_FT_MAT5);
  bool ok = went_well(file);
  Sheet sheet;
  if (has_fields(value))
    for (size_t k = 0; ok && k < opial_size(value); k++)
      ok = write_variable(file, named_variable(&((const Table *)value)->items[k], writing->hdf5));
  else
    ok = ok && write_variable(file, variable_of(is_matrix(value, &sheet) && sheet.rank == 2 ? "A" : "x",
                                                value, writing->hdf5));
  if (!ok || !went_well(matio.Close(file) == 0)) return false;
  send_piece((Piece){PIECE_BOOLEAN, .count = true}, NULL);
  return true;
}

static bool is_whole(const char *path, size_t variables) {
  Input input;
  Outline outline = {0};
  if (!input_open(&input, path)) return false;
  bool ok = outline_read(&outline, &input, NULL) &&
            (outline.is_hdf5 || outline.count == variables || refuse("the file is truncated"));
  if (!ok) error_prefix("matio could not write all of it");
  outline_free(&outline);
  input_close(&input);
  return ok;
}

bool mat_write_version(const char *path, const Value *value, bool hdf5) {
  return run_with_matio(write_in_child, &(Writing){path, value, hdf5}, 0) &&
         is_whole(path, has_fields(value) ? opial_size(value) : 1);
}

/* An upper bound on what a value takes in a file. */
static double bytes_of(const Value *value) {
  double bytes = 256;
  Sheet sheet;
  if (is_matrix(value, &sheet))
    return bytes + (sheet.sparse ? 12.0 * (double)matrix_stored(sheet.sparse) + 4.0 * (double)sheet.columns
                                 : 8.0 * (double)sheet.rows * (double)sheet.columns);
  if (is_kind(value, OPIAL_TEXT)) return bytes + (double)strlen(opial_as_text(value));
  for (size_t i = 0; i < opial_size(value); i++) bytes += bytes_of(opial_item(value, i, NULL));
  return bytes;
}

/* More programs read version 5, but it counts bytes in 31 bits. */
bool mat_write(Output *output, const Value *value, const Format *format) {
  (void)format;
  if (output->packed) return refuse("a MAT-file cannot be written through gzip");
  if (is_list(value) && opial_size(value) == 0) return refuse("the table is empty");
  return mat_write_version(output->temporary, value, bytes_of(value) > INT32_MAX);
}
