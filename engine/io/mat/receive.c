/* Builds values from the pieces that the child sends. A damaged file may have led it astray, so nothing that
 * it says is trusted. */
#include "core/table.h"
#include "io/mat/worker.h"
#include "io/sheet.h"

static bool damaged_indices(void) {
  return refuse("the file is damaged: the indices of a sparse matrix are out of range");
}

static bool receive_columns(Input *pipe, const Piece *piece, Triplets *triplets) {
  uint32_t *starts = allocate(piece->columns + 1, sizeof *starts);
  bool ok = starts && input_read(pipe, starts, (piece->columns + 1) * sizeof *starts) &&
            ((starts[0] == 0 && starts[piece->columns] == piece->count) || damaged_indices());
  for (size_t j = 0; ok && j < piece->columns; j++) {
    ok = (starts[j] <= starts[j + 1] && starts[j + 1] <= piece->count) || damaged_indices();
    for (size_t k = starts[j]; ok && k < starts[j + 1]; k++) triplets->column[k] = (int32_t)j;
  }
  deallocate(starts);
  return ok;
}

static Value *receive_sparse(Input *pipe, const Piece *piece) {
  Triplets triplets = {.count = piece->count};
  bool ok = shape_allowed((double)piece->rows, (double)piece->columns, (double)piece->count) &&
            triplets_reserve(&triplets, piece->count) && receive_columns(pipe, piece, &triplets) &&
            input_read(pipe, triplets.row, piece->count * sizeof(uint32_t)) &&
            read_elements(pipe, piece->element, triplets.values, piece->count);
  for (size_t k = 0; ok && k < piece->count; k++)
    ok = (uint32_t)triplets.row[k] < piece->rows || damaged_indices();
  return triplets_finish(&triplets, piece->rows, piece->columns, ok);
}

/* `numbers` is room for them as doubles. */
static bool receive_indices(Input *pipe, const Piece *piece, double *numbers, int32_t *indices,
                            size_t *size) {
  if (!read_elements(pipe, piece->element, numbers, piece->count + 1)) return false;
  double last = numbers[piece->count];
  for (size_t k = 0; k <= piece->count; k++) {
    if (!(numbers[k] >= 1 && numbers[k] <= last && last <= LARGEST_SIZE && numbers[k] == (int32_t)numbers[k]))
      return damaged_indices();
    indices[k] = (int32_t)numbers[k] - 1;
  }
  *size = (size_t)last;
  return true;
}

static Value *receive_triplets(Input *pipe, const Piece *piece) {
  Triplets triplets = {.count = piece->count};
  size_t rows = 0, columns = 0;
  bool ok = triplets_reserve(&triplets, piece->count + 1) &&
            receive_indices(pipe, piece, triplets.values, triplets.row, &rows) &&
            receive_indices(pipe, piece, triplets.values, triplets.column, &columns) &&
            read_elements(pipe, piece->element, triplets.values, piece->count + 1) &&
            shape_allowed((double)rows, (double)columns, (double)piece->count);
  return triplets_finish(&triplets, rows, columns, ok);
}

static Value *receive_text(Input *pipe, const Piece *piece) {
  char *text = piece->text_size < SIZE_MAX ? allocate(piece->text_size + 1, 1) : NULL;
  Value *value = NULL;
  if (text && input_read(pipe, text, piece->text_size)) {
    if (piece->kind == PIECE_TEXT)
      value = opial_text(text);
    else
      error_set(piece->count == OPIAL_NO_MEMORY ? OPIAL_NO_MEMORY : OPIAL_INVALID, "%s", text);
  }
  deallocate(text);
  return value;
}

static Value *receive(Input *pipe, int depth);

static Value *receive_table(Input *pipe, const Piece *piece, int depth) {
  Table *table = table_new();
  bool ok = table;
  for (size_t i = 0; ok && i < piece->count; i++) {
    Value *key = piece->kind == PIECE_RECORD ? receive(pipe, depth + 1) : opial_nothing();
    const char *name = opial_as_text(key);
    ok = key && (!table_get(table, name) || refuse("two variables or fields are named '%s'", name)) &&
         table_put(table, name, receive(pipe, depth + 1));
    release(key);
  }
  return table_finish(table, ok);
}

static Value *receive(Input *pipe, int depth) {
  Piece piece;
  if (!input_read(pipe, &piece, sizeof piece)) return fail("matio gave up on the file");
  if (piece.kind == PIECE_FAILURE || piece.kind == PIECE_TEXT) return receive_text(pipe, &piece);
  if (piece.kind == PIECE_BOOLEAN) return opial_boolean(piece.count != 0);
  /* A cell or struct with rows and columns takes up to three levels. */
  if ((piece.kind == PIECE_TABLE || piece.kind == PIECE_RECORD) && depth <= 3 * DEEPEST_NESTING + 1)
    return receive_table(pipe, &piece, depth);
  if (piece.kind == PIECE_SPARSE && element_is_known(piece.element)) return receive_sparse(pipe, &piece);
  if (piece.kind == PIECE_TRIPLETS && element_is_known(piece.element)) return receive_triplets(pipe, &piece);
  if (piece.kind == PIECE_DENSE && element_is_known(piece.element))
    return read_array(pipe, piece.element, piece.rows, piece.columns, true);
  return fail("the file is damaged");
}

Value *receive_value(Input *pipe) {
  return receive(pipe, 0);
}
