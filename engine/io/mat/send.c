#include "io/mat/send.h"
#include "core/entry.h"
#include "io/mat/names.h"
#include "io/sheet.h"
#include "io/text/unicode.h"

#include <unistd.h>

static Element element_of(enum matio_types type) {
  static const Element elements[] = {
      [MAT_T_INT8] = {'i', 1, false},   [MAT_T_UINT8] = {'u', 1, false},  [MAT_T_INT16] = {'i', 2, false},
      [MAT_T_UINT16] = {'u', 2, false}, [MAT_T_INT32] = {'i', 4, false},  [MAT_T_UINT32] = {'u', 4, false},
      [MAT_T_INT64] = {'i', 8, false},  [MAT_T_UINT64] = {'u', 8, false}, [MAT_T_SINGLE] = {'f', 4, false},
      [MAT_T_DOUBLE] = {'f', 8, false}, [MAT_T_UTF8] = {'u', 1, false},   [MAT_T_UTF16] = {'u', 2, false},
      [MAT_T_UTF32] = {'u', 4, false}};
  return (size_t)type < sizeof elements / sizeof *elements ? elements[type] : (Element){0};
}

static double entry_count(const matvar_t *variable) {
  if (!variable || variable->rank < 1 || !variable->dims) return 0;
  double count = 1;
  for (int i = 0; count > 0 && i < variable->rank; i++) count *= (double)variable->dims[i];
  return count;
}

static size_t columns_of(const matvar_t *variable) {
  return variable->rank > 1 ? variable->dims[1] : 1;
}

static bool is_container(const matvar_t *variable) {
  return variable->class_type == MAT_C_CELL || variable->class_type == MAT_C_STRUCT;
}

bool refuse_unreadable(void) {
  return refuse("matio could not read the data, which may be damaged");
}

static size_t member_count(const matvar_t *variable) {
  return is_container(variable) && variable->data ? variable->nbytes / sizeof variable : 0;
}

static matvar_t *member_of(const matvar_t *container, size_t index) {
  return ((matvar_t **)container->data)[index];
}

static bool is_object(const matvar_t *variable) {
  enum matio_classes class = variable->class_type;
  return class == MAT_C_OBJECT || class > MAT_C_UINT64 || (class == MAT_C_EMPTY && entry_count(variable) > 0);
}

static bool holds_object(const matvar_t *variable) {
  for (size_t i = 0; variable && i < member_count(variable); i++)
    if (holds_object(member_of(variable, i))) return true;
  return variable && is_object(variable);
}

/* What can be told before the data is read. */
static bool is_supported(const matvar_t *variable) {
  if (variable->class_type == MAT_C_FUNCTION) return refuse("it is a function handle, not data");
  if (is_object(variable))
    return refuse("it is an object, such as a MATLAB table or string; convert it with table2array or char");
  if (variable->isComplex) return refuse_complex();
  if (entry_count(variable) > 0 &&
      entry_count(variable) != (double)variable->dims[0] * (double)columns_of(variable))
    return refuse("it has %d dimensions, and at most 2 can be loaded; reshape it first", variable->rank);
  return true;
}

/* HDF5 fills in with zeros whatever a header claims and the file lacks. */
static bool fits(const matvar_t *variable, size_t file_size) {
  double count = entry_count(variable);
  if (count == 0 || variable->class_type == MAT_C_SPARSE) return true;
  if (!is_container(variable))
    return (count <= (double)file_size * MOST_INFLATION ||
            refuse("its header claims %.0f entries, more than a file of %zu bytes holds", count,
                   file_size)) &&
           shape_allowed((double)variable->dims[0], (double)columns_of(variable), count) &&
           memory_allows((size_t)count, sizeof(double) + (size_t)variable->data_size);
  for (size_t i = 0; i < member_count(variable); i++)
    if (!fits(member_of(variable, i), file_size)) return false;
  return true;
}

static bool send_dense(const matvar_t *variable) {
  Piece piece = {PIECE_DENSE, element_of(variable->data_type), variable->dims[0], columns_of(variable), 0, 0};
  size_t size = piece.rows * piece.columns * piece.element.size;
  if (!variable->data || size == 0 || variable->nbytes < size) return refuse_unreadable();
  if (variable->isLogical && size == 1) {
    send_piece((Piece){PIECE_BOOLEAN, .count = *(const uint8_t *)variable->data}, NULL);
  } else {
    send_piece(piece, NULL);
    send_bytes(variable->data, size);
  }
  return true;
}

static bool send_sparse(const matvar_t *variable) {
  const mat_sparse_t *sparse = variable->data;
  Piece piece = {
      PIECE_SPARSE, element_of(variable->data_type), variable->dims[0], columns_of(variable), 0, 0};
  if (!sparse || !sparse->jc || sparse->njc != piece.columns + 1) return refuse_unreadable();
  piece.count = sparse->jc[piece.columns];
  if (piece.count == 0) piece.element = element_of(MAT_T_DOUBLE);
  if (piece.count > sparse->nir || piece.count > sparse->ndata || !piece.element.size)
    return refuse_unreadable();
  send_piece(piece, NULL);
  send_bytes(sparse->jc, sparse->njc * sizeof *sparse->jc);
  send_bytes(sparse->ir, piece.count * sizeof *sparse->ir);
  send_bytes(sparse->data, piece.count * piece.element.size);
  return true;
}

static const char *encoding_of(size_t unit) {
  return unit == 1   ? "ISO-8859-1"
         : unit == 2 ? (HOST_IS_BIG_ENDIAN ? "UTF-16BE" : "UTF-16LE")
                     : (HOST_IS_BIG_ENDIAN ? "UTF-32BE" : "UTF-32LE");
}

/* Characters are stored column by column, like numbers. */
static bool send_text_row(const char *characters, size_t unit, size_t rows, size_t columns) {
  char *row = allocate(columns, unit);
  if (!row) return false;
  for (size_t j = 0; j < columns; j++) memcpy(row + j * unit, characters + j * rows * unit, unit);
  size_t size;
  char *text = recode((Span){row, row + columns * unit}, encoding_of(unit), "UTF-8", &size);
  if (text) send_piece((Piece){.kind = PIECE_TEXT}, text);
  deallocate(row);
  deallocate(text);
  return text;
}

static bool send_text(const matvar_t *variable) {
  const char *characters = variable->data;
  size_t size = characters ? variable->nbytes : 0, unit = element_of(variable->data_type).size;
  if (size == 0 && entry_count(variable) <= 1) {
    send_piece((Piece){.kind = PIECE_TEXT}, "");
    return true;
  }
  if (!characters || !unit) return refuse_unreadable();
  if (variable->data_type == MAT_T_UTF8 &&
      !(characters = recode((Span){characters, characters + size}, "UTF-8", encoding_of(unit = 4), &size)))
    return false;
  size_t rows = entry_count(variable) > 0 ? variable->dims[0] : 1;
  if (rows > 1) send_piece((Piece){PIECE_TABLE, .count = rows}, NULL);
  for (size_t i = 0; i < rows; i++)
    if (!send_text_row(characters + i * unit, unit, rows, size / unit / rows)) return false;
  return true;
}

bool send_name(const char *name) {
  char *decoded = copy_string(name);
  if (!decoded) return false;
  name_decode(decoded);
  send_piece((Piece){.kind = PIECE_TEXT}, decoded);
  deallocate(decoded);
  return true;
}

static bool send_variable(matvar_t *variable, int depth);

static bool send_member(matvar_t *container, size_t index, int depth) {
  bool is_cell = container->class_type == MAT_C_CELL;
  size_t count = is_cell ? 1 : matio.VarGetNumberOfFields(container);
  if ((index + 1) * count > member_count(container)) return refuse_unreadable();
  if (is_cell) return send_variable(member_of(container, index), depth + 1);
  char *const *names = matio.VarGetStructFieldnames(container);
  send_piece((Piece){PIECE_RECORD, .count = count}, NULL);
  for (size_t k = 0; k < count; k++) {
    if (send_name(names[k]) && send_variable(member_of(container, index * count + k), depth + 1)) continue;
    error_prefix("field '%s'", excerpt(span_of(names[k])).text);
    return false;
  }
  return true;
}

/* One struct is a table by name, a row or column is a list, and anything wider a list of rows. */
static bool send_container(matvar_t *container, int depth) {
  size_t rows = container->dims[0], columns = columns_of(container);
  if (depth == DEEPEST_NESTING) return refuse("cells and structs may nest at most %d deep", DEEPEST_NESTING);
  bool is_flat = rows == 1 || columns == 1;
  if (container->class_type == MAT_C_CELL || rows * columns > 1)
    send_piece((Piece){PIECE_TABLE, .count = is_flat ? rows * columns : rows}, NULL);
  for (size_t i = 0; i < rows; i++) {
    if (!is_flat) send_piece((Piece){PIECE_TABLE, .count = columns}, NULL);
    for (size_t j = 0; j < columns; j++)
      if (!send_member(container, j * rows + i, depth)) return false;
  }
  return true;
}

static bool send_variable(matvar_t *variable, int depth) {
  if (variable && !is_supported(variable)) return false;
  if (variable && variable->class_type == MAT_C_CHAR) return send_text(variable);
  if (!variable || entry_count(variable) == 0) {
    send_piece((Piece){.kind = PIECE_TABLE}, NULL);
    return true;
  }
  if (is_container(variable)) return send_container(variable, depth);
  return variable->class_type == MAT_C_SPARSE ? send_sparse(variable) : send_dense(variable);
}

/* Follows a path such as "aux.b" through structs. */
static bool send_field(matvar_t *variable, const char *path) {
  if (!path) return send_variable(variable, 0);
  if (!variable || variable->class_type != MAT_C_STRUCT || entry_count(variable) != 1 || !variable->data)
    return refuse("it has no field '%s', since it is not a single struct", path);
  char *const *names = matio.VarGetStructFieldnames(variable);
  Spelling spelling = {.given = path};
  for (size_t k = 0; k < matio.VarGetNumberOfFields(variable); k++) {
    const char *rest;
    if (name_is_wanted(names[k], path, &rest)) return send_field(member_of(variable, k), rest);
    spelling_offer(&spelling, names[k]);
  }
  return fail_unknown("field", &spelling);
}

bool read_and_send(mat_t *file, size_t file_size, matvar_t *variable, const char *path) {
  if (!variable) return matio_is_content() && refuse_unreadable();
  if (!is_supported(variable) || !fits(variable, file_size)) return false;
  bool is_read = matio.VarReadDataAll(file, variable) == 0, is_content = matio_is_content();
  /* matio complains of an object inside a struct, but other fields can be had, and sending it names it. */
  if (!holds_object(variable) && (!is_content || (!is_read && entry_count(variable) > 0)))
    return is_content && refuse_unreadable();
  return send_field(variable, path);
}

bool send_triplets(const Input *input, const Listed *listed) {
  if (listed->columns == 4) return refuse_complex();
  if (listed->columns != 3 || listed->rows == 0) return refuse("the sparse matrix is damaged");
  size_t size = 3 * listed->rows * listed->element.size;
  void *bytes = allocate(size, 1);
  if (!bytes) return false;
  if (lseek(input->descriptor, (off_t)listed->offset, SEEK_SET) < 0) return refuse_as_system();
  if (!input_read(&(Input){.descriptor = input->descriptor}, bytes, size)) return false;
  send_piece((Piece){PIECE_TRIPLETS, listed->element, .count = listed->rows - 1}, NULL);
  send_bytes(bytes, size);
  deallocate(bytes);
  return true;
}
