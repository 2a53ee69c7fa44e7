#include "io/array.h"
#include "mappings/linear/matrix.h"

#include <math.h>
#include <string.h>

enum { CHUNK_BYTES = 1 << 15, SLAB = 1 << 18, TILE = 16 };

static size_t smaller(size_t a, size_t b) {
  return a < b ? a : b;
}

bool element_is_known(Element element) {
  bool is_word = element.size == 2 || element.size == 4 || element.size == 8;
  if (element.kind == 'f') return is_word || element.size == sizeof(long double);
  if (element.kind == 'b') return element.size == 1;
  return (element.kind == 'i' || element.kind == 'u') && (is_word || element.size == 1);
}

static void swap_bytes(unsigned char *bytes, size_t size, size_t count) {
  for (; count > 0; count--, bytes += size)
    for (size_t low = 0, high = size - 1; low < high; low++, high--) {
      unsigned char kept = bytes[low];
      bytes[low] = bytes[high];
      bytes[high] = kept;
    }
}

static double from_half(uint16_t bits) {
  int exponent = bits >> 10 & 31, fraction = bits & 1023;
  double size = exponent == 31  ? (fraction ? NAN : INFINITY)
                : exponent == 0 ? ldexp(fraction, -24)
                                : ldexp(fraction + 1024, exponent - 25);
  return bits >> 15 ? -size : size;
}

static void widen(Element element, const unsigned char *bytes, double *numbers, size_t count) {
#define WIDEN(letter, type, meaning)                                                                         \
  if (element.kind == (letter) && element.size == sizeof(type))                                              \
    for (size_t i = 0; i < count; i++) {                                                                     \
      type item;                                                                                             \
      memcpy(&item, bytes + i * sizeof item, sizeof item);                                                   \
      numbers[i] = (double)(meaning);                                                                        \
    }
  WIDEN('b', uint8_t, item != 0)
  WIDEN('u', uint8_t, item)
  WIDEN('u', uint16_t, item)
  WIDEN('u', uint32_t, item)
  WIDEN('u', uint64_t, item)
  WIDEN('i', int8_t, item)
  WIDEN('i', int16_t, item)
  WIDEN('i', int32_t, item)
  WIDEN('i', int64_t, item)
  WIDEN('f', uint16_t, from_half(item))
  WIDEN('f', float, item)
  WIDEN('f', double, item)
  WIDEN('f', long double, item)
#undef WIDEN
}

bool read_elements(Input *input, Element element, double *numbers, size_t count) {
  if (element.kind == 'f' && element.size == sizeof(double) && !element.swapped)
    return input_read(input, numbers, count * sizeof(double));
  unsigned char bytes[CHUNK_BYTES];
  for (size_t done = 0, part; done < count; done += part) {
    part = smaller(count - done, sizeof bytes / element.size);
    if (!input_read(input, bytes, part * element.size)) return false;
    if (element.swapped) swap_bytes(bytes, element.size, part);
    widen(element, bytes, numbers + done, part);
  }
  return true;
}

void transpose(double *to, size_t to_stride, const double *from, size_t rows, size_t columns) {
  for (size_t left = 0; left < columns; left += TILE)
    for (size_t top = 0; top < rows; top += TILE)
      for (size_t j = left; j < smaller(left + TILE, columns); j++)
        for (size_t i = top; i < smaller(top + TILE, rows); i++)
          to[j * to_stride + i] = from[i * columns + j];
}

/* A few columns, or a part of one, pass through a small buffer, so that the matrix is held only once. */
static bool read_columns(Input *input, Element element, Matrix *matrix) {
  size_t rows = matrix->rows, columns = matrix->columns;
  size_t height = smaller(rows, SLAB), width = smaller(columns, SLAB / height);
  double *slab = allocate_doubles(height * width);
  bool ok = slab;
  for (size_t j = 0; ok && j < columns; j += width)
    for (size_t i = 0; ok && i < rows; i += height) {
      size_t across = smaller(width, columns - j), down = smaller(height, rows - i);
      ok = read_elements(input, element, slab, across * down);
      if (ok) transpose(matrix->values + i * columns + j, columns, slab, across, down);
    }
  deallocate(slab);
  return ok;
}

Value *read_array(Input *input, Element element, size_t rows, size_t columns, bool by_columns) {
  Matrix *matrix = matrix_dense(rows, columns);
  if (matrix &&
      (by_columns && rows > 1 && columns > 1 ? read_columns(input, element, matrix)
                                             : read_elements(input, element, matrix->values, rows * columns)))
    return loaded_matrix(matrix);
  release(matrix);
  return NULL;
}

bool shape_allowed(double rows, double columns, double stored) {
  /* An empty row costs a file nothing, so a few bytes could otherwise take all the memory there is. */
  const double most_empty = 1e8;
  if (rows < 1 || columns < 1) return refuse("the array is empty: it is %.0f x %.0f", rows, columns);
  if (rows > LARGEST_SIZE || columns > LARGEST_SIZE)
    return refuse("%.0f x %.0f is too large: the limit is %d rows and columns", rows, columns, LARGEST_SIZE);
  if (fmax(rows, columns) > stored + most_empty)
    return refuse(
        "%.0f x %.0f is too large for %.0f entries: the limit is %.0f more rows or columns than entries",
        rows, columns, stored, most_empty);
  if (memory_allows((size_t)fmin(stored, 0x1p62), sizeof(double))) return true;
  error_prefix("%.0f x %.0f is too large", rows, columns);
  return false;
}

static Vector *vector_from(Matrix *matrix, const Space *space) {
  if (!matrix->row_start) {
    double *entries = matrix->values;
    matrix->values = NULL;
    return vector_adopt(space, entries);
  }
  Vector *vector = vector_filled(space, 0);
  for (size_t i = 0; vector && i < matrix->rows; i++)
    for (size_t k = matrix->row_start[i]; k < matrix->row_start[i + 1]; k++)
      vector->entries[i + (size_t)matrix->column[k]] = matrix->values[k];
  return vector;
}

Value *loaded_matrix(Matrix *matrix) {
  Value *value;
  if (matrix && (matrix->rows == 1 || matrix->columns == 1)) {
    Space *space = space_euclidean(matrix->rows * matrix->columns);
    value = space ? (Value *)vector_from(matrix, space) : NULL;
    release(space);
  } else {
    value = (Value *)matrix_mapping(matrix, NULL, NULL);
  }
  release(matrix);
  return value;
}

bool triplets_reserve(Triplets *triplets, size_t most) {
  /* The matrix is built while the triplets are still held. */
  return memory_allows(most, 3 * sizeof(int32_t) + 2 * sizeof(double)) &&
         (triplets->row = allocate(most, sizeof(int32_t))) &&
         (triplets->column = allocate(most, sizeof(int32_t))) && (triplets->values = allocate_doubles(most));
}

Value *triplets_finish(Triplets *triplets, size_t rows, size_t columns, bool complete) {
  Matrix *matrix = complete ? matrix_from_triplets(rows, columns, triplets->count, triplets->row,
                                                   triplets->column, triplets->values)
                            : NULL;
  deallocate(triplets->row);
  deallocate(triplets->column);
  deallocate(triplets->values);
  return loaded_matrix(matrix);
}
