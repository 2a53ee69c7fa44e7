/* The lines of delimited text that hold something. */
#include "io/csv/csv.h"

enum { MOST_LINES_IN_A_RECORD = 100 };

bool csv_start_at(Csv *csv, size_t line) {
  size_t skip = (size_t)number_argument(csv->request->options, "skip", 0);
  if (!lines_rewind(&csv->lines)) return false;
  while ((csv->lines.number < skip || csv->lines.number + 1 < line) && lines_next(&csv->lines)) continue;
  return !csv->lines.failed;
}

static bool is_separator(const Csv *csv, char c) {
  return is_blank(c) || c == ',' || c == ';' || c == '|' || c == csv->delimiter;
}

/* A lone "" is how a missing value is written in a file of one column, so it is not an empty row. */
static bool is_empty(const Csv *csv, Span line) {
  for (const char *c = line.at; c < line.end; c++)
    if (!is_separator(csv, *c) && *c != '"') return false;
  return !span_is(line, "\"\"");
}

static bool is_comment(Span text) {
  skip_blanks(&text);
  return span_starts(text, "%") || span_starts(text, "//") ||
         (span_starts(text, "#") && !starts_with_error_value(text));
}

/* A comment may follow a number, after a blank. */
static Span without_comment(Span line) {
  const char *hash = memchr(line.at, '#', span_size(line)), *end = hash;
  if (!hash || span_has(line, '"') || !span_starts((Span){hash, line.end}, "# ")) return line;
  while (end > line.at && is_blank(end[-1])) end--;
  return end < hash && end > line.at && (is_digit(end[-1]) || end[-1] == '.') ? (Span){line.at, end} : line;
}

typedef enum Quotes { QUOTES_CLOSED, QUOTES_OPEN, QUOTES_STRAY } Quotes;

/* A quote opens only at the start of a cell. One that closes on a later line must also end its cell, or a
 * stray quote in a title could swallow rows. */
static Quotes quotes_of(const Csv *csv, Span text) {
  for (const char *c = text.at; (c = memchr(c, '"', (size_t)(text.end - c))); c++) {
    if (c > text.at && !is_separator(csv, c[-1])) continue;
    Span content = {c + 1, closing_quote((Span){c + 1, text.end})};
    if (!(c = content.end)) return QUOTES_OPEN;
    if (c + 1 < text.end && !is_separator(csv, c[1]) && (span_has(content, '\n') || span_has(content, '\r')))
      return QUOTES_STRAY;
  }
  return QUOTES_CLOSED;
}

static bool complete_record(Csv *csv) {
  Lines *lines = &csv->lines;
  Quotes quotes;
  while ((quotes = quotes_of(csv, lines->line)) != QUOTES_CLOSED) {
    if (quotes == QUOTES_OPEN && lines->number - csv->line < MOST_LINES_IN_A_RECORD && lines_extend(lines))
      continue;
    if (lines->failed) return false;
    lines->failed = true;
    return refuse("line %zu: a quote is never closed; if the line is a title, give skip = %zu", csv->line,
                  csv->line);
  }
  csv->record = without_comment(lines->line);
  return true;
}

bool csv_next_record(Csv *csv) {
  while (lines_next(&csv->lines)) {
    csv->line = csv->lines.number;
    if (!is_empty(csv, csv->lines.line) && !is_comment(csv->lines.line)) return complete_record(csv);
  }
  return false;
}

bool csv_next_row(Csv *csv) {
  if (!csv_next_record(csv)) return false;
  csv->lines.failed = !row_split(&csv->row, csv->record, csv->delimiter);
  return !csv->lines.failed;
}
