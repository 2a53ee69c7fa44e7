/* The Matrix Market exchange format: a banner, a line of sizes, and one entry to a line. */
#include "io/array.h"
#include "io/format.h"
#include "io/sheet.h"
#include "io/text/lines.h"
#include "io/text/number.h"
#include "io/text/unicode.h"

#include <math.h>
#include <stdio.h>

typedef struct Market {
  Lines lines;
  bool sparse, pattern;
  int mirror; /* 1 if symmetric, -1 if skew-symmetric, otherwise 0 */
  size_t rows, columns, entries;
} Market;

static Span take_token(Span *text) {
  skip_blanks(text);
  Span token = {text->at, text->at};
  while (token.end < text->end && !is_blank(*token.end)) token.end++;
  text->at = token.end;
  return token;
}

static bool unknown_word(Span word, const char *expected) {
  return refuse("the banner has '%s' where %s should be", excerpt(word).text, expected);
}

static bool read_banner(Market *market) {
  Span text = span_of(""), word = text;
  while (word.at == word.end && lines_next(&market->lines)) {
    text = market->lines.line;
    word = take_token(&text);
  }
  if (market->lines.failed) return false;
  if (!span_is(word, "%%MatrixMarket") && !span_is(word, "%MatrixMarket"))
    return refuse(
        "it does not start with %%%%MatrixMarket; for a plain table of numbers give format = \"csv\"");
  if (!span_is(word = take_token(&text), "matrix")) return unknown_word(word, "matrix");
  market->sparse = span_is(word = take_token(&text), "coordinate");
  if (!market->sparse && !span_is(word, "array")) return unknown_word(word, "coordinate or array");
  if (span_is(word = take_token(&text), "complex")) return refuse_complex();
  market->pattern = market->sparse && span_is(word, "pattern");
  if (!market->pattern && !span_is(word, "real") && !span_is(word, "double") && !span_is(word, "integer") &&
      !span_is(word, "unsigned-integer"))
    return unknown_word(word, market->sparse ? "real, integer or pattern" : "real or integer");
  word = take_token(&text);
  market->mirror =
      span_is(word, "symmetric") || span_is(word, "hermitian") ? 1 : -span_is(word, "skew-symmetric");
  return market->mirror || span_is(word, "general") ||
         unknown_word(word, "general, symmetric or skew-symmetric");
}

static bool is_over(Span *text) {
  skip_blanks(text);
  return text->at == text->end || *text->at == '%' || *text->at == '#';
}

static bool next_content(Lines *lines) {
  while (lines_next(lines))
    if (!is_over(&lines->line)) return true;
  return false;
}

static bool parse_line(const Lines *lines, double *numbers, int count) {
  Span text = lines->line;
  int found = 0;
  for (; found < count && !is_over(&text); found++) {
    Span start = text;
    if (!take_number(&text, '.', &numbers[found]) || (text.at < text.end && !is_blank(*text.at)))
      return refuse("line %zu, column %d: '%s' is not a number that a double can hold", lines->number,
                    found + 1, excerpt(take_token(&start)).text);
  }
  return (found == count && is_over(&text)) ||
         refuse("line %zu: expected %d number%s, got '%s'", lines->number, count, count == 1 ? "" : "s",
                excerpt(lines->line).text);
}

static bool read_sizes(Market *market) {
  double sizes[3] = {0};
  if (!next_content(&market->lines))
    return !market->lines.failed && refuse("the file is truncated: it has no line of sizes");
  if (!parse_line(&market->lines, sizes, market->sparse ? 3 : 2)) return false;
  for (int i = 0; i < 3; i++)
    if (!(sizes[i] >= 0 && sizes[i] < 1e30 && sizes[i] == floor(sizes[i])))
      return refuse("line %zu, column %d: %g is not a size", market->lines.number, i + 1, sizes[i]);
  double rows = sizes[0], columns = sizes[1];
  if (market->mirror && rows != columns)
    return refuse("a symmetric or skew-symmetric matrix is square, but this is %.0f x %.0f", rows, columns);
  double entries = market->sparse   ? sizes[2]
                   : market->mirror ? rows * (rows + market->mirror) / 2
                                    : rows * columns;
  if (!input_can_hold(market->lines.input, entries * (market->sparse ? 4 : 2)) ||
      !shape_allowed(rows, columns, market->sparse ? entries : rows * columns))
    return false;
  market->rows = (size_t)rows;
  market->columns = (size_t)columns;
  market->entries = (size_t)entries;
  return true;
}

static bool read_entry(Market *market, size_t index, double *numbers, int count) {
  if (next_content(&market->lines)) return parse_line(&market->lines, numbers, count);
  return !market->lines.failed &&
         refuse("the file is truncated: it has %zu of its %zu entries", index, market->entries);
}

static bool read_end(Market *market) {
  if (!next_content(&market->lines)) return !market->lines.failed;
  return refuse("line %zu: there are more entries than the %zu that the header gives", market->lines.number,
                market->entries);
}

/* Subtracting keeps the mirror image of a zero from being -0. */
static double mirrored(const Market *market, double value) {
  return market->mirror < 0 ? 0 - value : value;
}

static bool fill_dense(Market *market, double *values) {
  size_t columns = market->columns, index = 0;
  for (size_t j = 0; j < columns; j++) {
    if (market->mirror < 0) values[j * columns + j] = 0;
    for (size_t i = market->mirror ? j + (market->mirror < 0) : 0; i < market->rows; i++) {
      if (!read_entry(market, index++, &values[i * columns + j], 1)) return false;
      if (market->mirror) values[j * columns + i] = mirrored(market, values[i * columns + j]);
    }
  }
  return read_end(market);
}

static Value *read_dense(Market *market) {
  Matrix *matrix = matrix_dense(market->rows, market->columns);
  if (matrix && fill_dense(market, matrix->values)) return loaded_matrix(matrix);
  release(matrix);
  return NULL;
}

static bool is_index(double index, size_t size) {
  return index >= 1 && index <= (double)size && index == (int32_t)index;
}

static void add_triplet(Triplets *triplets, double row, double column, double value) {
  triplets->row[triplets->count] = (int32_t)row - 1;
  triplets->column[triplets->count] = (int32_t)column - 1;
  triplets->values[triplets->count++] = value;
}

static bool fill_sparse(Market *market, Triplets *triplets) {
  for (size_t k = 0; k < market->entries; k++) {
    double entry[3] = {0, 0, 1};
    if (!read_entry(market, k, entry, market->pattern ? 2 : 3)) return false;
    double i = entry[0], j = entry[1], value = entry[2];
    if (!is_index(i, market->rows) || !is_index(j, market->columns))
      return refuse(
          "line %zu: (%.15g, %.15g) is out of range for a %zu x %zu matrix, whose indices start at 1",
          market->lines.number, i, j, market->rows, market->columns);
    if (market->mirror < 0 && i == j && value != 0)
      return refuse("line %zu: a skew-symmetric matrix has only zeros on its diagonal", market->lines.number);
    add_triplet(triplets, i, j, value);
    if (market->mirror && i != j) add_triplet(triplets, j, i, mirrored(market, value));
  }
  return read_end(market);
}

static Value *read_sparse(Market *market) {
  Triplets triplets = {0};
  bool ok = triplets_reserve(&triplets, market->entries * (market->mirror ? 2 : 1)) &&
            fill_sparse(market, &triplets);
  return triplets_finish(&triplets, market->rows, market->columns, ok);
}

Value *market_read(Input *input, const Request *request) {
  (void)request;
  Market market = {0};
  Value *matrix = NULL;
  if (lines_open(&market.lines, input) && read_banner(&market) && read_sizes(&market))
    matrix = market.sparse ? read_sparse(&market) : read_dense(&market);
  lines_close(&market.lines);
  return matrix;
}

enum { LINE_SIZE = 128 };

/* Ends a line that has `length` characters so far with a number. */
static bool write_line(Output *output, char line[LINE_SIZE], size_t length, double value) {
  length += format_number(line + length, value);
  line[length] = '\n';
  return output_write(output, line, length + 1);
}

static bool write_sparse(Output *output, const Matrix *matrix) {
  char line[LINE_SIZE];
  snprintf(line, sizeof line, "%%%%MatrixMarket matrix coordinate real general\n%zu %zu %zu\n", matrix->rows,
           matrix->columns, matrix_stored(matrix));
  bool ok = output_text(output, line);
  for (size_t i = 0; ok && i < matrix->rows; i++)
    for (size_t k = matrix->row_start[i]; ok && k < matrix->row_start[i + 1]; k++) {
      size_t length = (size_t)snprintf(line, sizeof line, "%zu %d ", i + 1, matrix->column[k] + 1);
      ok = write_line(output, line, length, matrix->values[k]);
    }
  return ok;
}

bool market_write(Output *output, const Value *value, const Format *format) {
  (void)format;
  Sheet sheet;
  if (!require_sheet(value, &sheet)) return false;
  if (sheet.sparse) return write_sparse(output, sheet.sparse);
  char line[LINE_SIZE];
  snprintf(line, sizeof line, "%%%%MatrixMarket matrix array real general\n%zu %zu\n", sheet.rows,
           sheet.columns);
  bool ok = output_text(output, line);
  for (size_t j = 0; ok && j < sheet.columns; j++)
    for (size_t i = 0; ok && i < sheet.rows; i++) ok = write_line(output, line, 0, sheet_entry(&sheet, i, j));
  return ok;
}
