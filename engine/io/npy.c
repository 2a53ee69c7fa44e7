/* NumPy's .npy: a signature, a Python dictionary that describes the array, and its bytes. */
#include "io/array.h"
#include "io/format.h"
#include "io/sheet.h"
#include "io/text/number.h"
#include "io/text/unicode.h"

#include <math.h>
#include <stdio.h>

enum { SIGNATURE_SIZE = 6, LONGEST_HEADER = 65535, ALIGNMENT = 64 };

typedef struct Header {
  Element element;
  int rank;
  double shape[2];
  bool by_columns, has_order, has_shape;
} Header;

static bool take(Span *text, const char *token) {
  skip_blanks(text);
  return span_take(text, token);
}

static bool take_string(Span *text, Span *content) {
  if (!take(text, "'") && !take(text, "\"")) return false;
  *content = (Span){text->at, memchr(text->at, text->at[-1], span_size(*text))};
  if (content->end) text->at = content->end + 1;
  return content->end;
}

static bool damaged(void) {
  return refuse("the .npy header is damaged");
}

static bool take_type(Span *text, Element *element) {
  Span type;
  if (take(text, "["))
    return refuse("it holds a structured array, with named fields; save each as its own array");
  if (!take_string(text, &type)) return damaged();
  Span rest = type;
  if (span_take(&rest, "<") || span_take(&rest, ">"))
    element->swapped = (rest.at[-1] == '>') != HOST_IS_BIG_ENDIAN;
  else if (!span_take(&rest, "|"))
    span_take(&rest, "=");
  if (rest.at == rest.end) return damaged();
  element->kind = *rest.at++;
  if (element->kind == 'c') return refuse_complex();
  if (element->kind == 'O')
    return refuse("it holds an object array, which is pickled Python and not numbers");
  while (rest.at < rest.end && is_digit(*rest.at) && element->size < 10)
    element->size = (unsigned char)(10 * element->size + *rest.at++ - '0');
  return (rest.at == rest.end && element_is_known(*element)) ||
         refuse("it holds %s ('%s'), not real numbers, integers or booleans",
                strchr("SU", element->kind)   ? "strings"
                : strchr("Mm", element->kind) ? "dates or times"
                                              : "an unknown type",
                excerpt(type).text);
}

static bool take_shape(Span *text, Header *header) {
  if (!take(text, "(")) return damaged();
  while (!take(text, ")")) {
    double size;
    if (!take_number(text, '.', &size) || !(size >= 0 && size == floor(size))) return damaged();
    if (header->rank < 2) header->shape[header->rank] = size;
    header->rank++;
    take(text, "L"); /* Python 2 */
    take(text, ",");
  }
  return header->rank <= 2 ||
         refuse("the array has %d dimensions, and at most 2 can be loaded; reshape it first", header->rank);
}

static bool take_field(Span *text, Header *header) {
  Span key;
  if (!take_string(text, &key) || !take(text, ":")) return damaged();
  if (span_is(key, "descr") && !header->element.kind) return take_type(text, &header->element);
  if (span_is(key, "shape") && !header->has_shape) return header->has_shape = take_shape(text, header);
  if (!span_is(key, "fortran_order")) return damaged();
  header->by_columns = take(text, "True");
  return header->has_order = header->by_columns || take(text, "False") || damaged();
}

static bool parse_header(Span text, Header *header) {
  if (!take(&text, "{")) return damaged();
  for (; !take(&text, "}"); take(&text, ","))
    if (!take_field(&text, header)) return false;
  return (header->element.kind && header->has_order && header->has_shape) || damaged();
}

static bool read_header(Input *input, const char *signature, Header *header) {
  unsigned char start[SIGNATURE_SIZE + 2], length[4] = {0};
  if (!input_read(input, start, sizeof start)) return false;
  if (memcmp(start, signature, SIGNATURE_SIZE) != 0) return refuse("it does not start as a .npy file does");
  int version = start[SIGNATURE_SIZE];
  if (version < 1 || version > 3) return refuse("it has version %d of the .npy format, not 1 to 3", version);
  if (!input_read(input, length, version == 1 ? 2 : 4)) return false;
  if (length[2] || length[3]) return refuse("the .npy header claims more than %d bytes", LONGEST_HEADER);
  size_t size = length[0] + 256U * length[1];
  char *text = allocate(size, 1);
  bool ok = text && input_read(input, text, size) && parse_header((Span){text, text + size}, header);
  deallocate(text);
  return ok;
}

Value *npy_read(Input *input, const Request *request) {
  Header header = {.shape = {1, 1}};
  if (!read_header(input, request->format->signature, &header)) return NULL;
  double rows = header.shape[0], columns = header.shape[1];
  if (!input_can_hold(input, fmin(rows * columns * header.element.size, 1e30)) ||
      !shape_allowed(rows, columns, rows * columns))
    return NULL;
  Value *array = read_array(input, header.element, (size_t)rows, (size_t)columns, header.by_columns);
  char extra;
  size_t count;
  if (array && input_read_some(input, &extra, 1, &count) &&
      (count == 0 || refuse("there is more data than the header describes, perhaps a second array")))
    return array;
  release(array);
  return NULL;
}

static bool write_header(Output *output, const char *signature, const Sheet *sheet) {
  char shape[48] = "", text[2 * ALIGNMENT - SIGNATURE_SIZE - 4];
  if (sheet->rank == 1) snprintf(shape, sizeof shape, "%zu,", sheet->rows);
  if (sheet->rank == 2) snprintf(shape, sizeof shape, "%zu, %zu", sheet->rows, sheet->columns);
  size_t length =
      (size_t)snprintf(text, sizeof text, "{'descr': '%cf8', 'fortran_order': False, 'shape': (%s), }",
                       HOST_IS_BIG_ENDIAN ? '>' : '<', shape);
  memset(text + length, ' ', sizeof text - length);
  text[sizeof text - 1] = '\n';
  const unsigned char version_and_length[] = {1, 0, sizeof text, 0};
  return output_text(output, signature) && output_write(output, version_and_length, 4) &&
         output_write(output, text, sizeof text);
}

typedef struct RowOutput {
  Output *output;
  size_t bytes;
} RowOutput;

static bool write_row(void *context, size_t row, const double *entries) {
  (void)row;
  const RowOutput *rows = context;
  return output_write(rows->output, entries, rows->bytes);
}

bool npy_write(Output *output, const Value *value, const Format *format) {
  Sheet sheet;
  if (!require_sheet(value, &sheet) || !write_header(output, format->signature, &sheet)) return false;
  RowOutput rows = {output, sheet.columns * sizeof(double)};
  return sheet.dense ? output_write(output, sheet.dense, sheet.rows * rows.bytes)
                     : each_row(&sheet, write_row, &rows);
}
