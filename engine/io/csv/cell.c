#include "io/csv/cell.h"
#include "io/text/number.h"

#include <ctype.h>

/* The no-break space is A0 in the legacy code pages, and C2 A0 in UTF-8. */
static Span trimmed(Span text) {
  for (;;) {
    skip_blanks(&text);
    if (text.at == text.end || !(*text.at & 0x80) ||
        !(span_take(&text, "\xC2\xA0") || span_take(&text, "\xA0")))
      break;
  }
  while (text.at < text.end) {
    bool no_break = text.end[-1] == '\xA0' && span_size(text) > 1;
    if (no_break && text.end[-2] == '\xC2')
      text.end -= 2;
    else if (is_blank(text.end[-1]) || (no_break && !(text.end[-2] & 0x80)))
      text.end--;
    else
      break;
  }
  return text;
}

const char *closing_quote(Span text) {
  for (const char *c = text.at; c < text.end && (c = memchr(c, '"', (size_t)(text.end - c))); c += 2)
    if (c + 1 == text.end || c[1] != '"') return c;
  return NULL;
}

static const char *next_delimiter(Span text, char delimiter) {
  if (delimiter == ' ') {
    while (text.at < text.end && !is_blank(*text.at)) text.at++;
    return text.at;
  }
  const char *found = memchr(text.at, delimiter, span_size(text));
  return found ? found : text.end;
}

/* Leaves `rest` at the delimiter that ends the cell, or at the end. */
static Cell take_cell(Span *rest, char delimiter) {
  while (rest->at < rest->end && is_blank(*rest->at) && (*rest->at != '\t' || delimiter != '\t')) rest->at++;
  const char *start = rest->at;
  const char *quote = start < rest->end && *start == '"' ? closing_quote((Span){start + 1, rest->end}) : NULL;
  rest->at = next_delimiter((Span){quote ? quote : start, rest->end}, delimiter);
  Span text = trimmed((Span){start, rest->at});
  if (quote && text.end == quote + 1) return (Cell){trimmed((Span){start + 1, quote}), true, true};
  return (Cell){text, false, delimiter != ','};
}

bool row_split(Row *row, Span record, char delimiter) {
  if (delimiter == ' ') record = trimmed(record);
  for (row->count = row->width = 0;; record.at++) {
    if (row->count == row->capacity && !reserve(&row->cells, &row->capacity, row->count + 1, sizeof(Cell)))
      return false;
    Cell cell = row->cells[row->count++] = take_cell(&record, delimiter);
    if (cell.text.at < cell.text.end) row->width = row->count;
    if (record.at == record.end) return true;
  }
}

static bool is_whole_number(Span text, char decimal, double *value) {
  return take_number(&text, decimal, value) && text.at == text.end;
}

static size_t digits_at(Span text) {
  size_t count = 0;
  while (count < span_size(text) && is_digit(text.at[count])) count++;
  return count;
}

/* What separates thousands at the start of the text, or NULL. */
static const char *separator_at(Span text, const Cell *cell, char decimal) {
  /* Apostrophes, and spaces that are no-break, narrow or thin. */
  static const char *const separators[] = {"'",        "\xE2\x80\x99", "\xA0",
                                           "\xC2\xA0", "\xE2\x80\xAF", "\xE2\x80\x89"};
  const char *mark = decimal == '.' ? "," : ".";
  if (span_starts(text, mark)) return mark;
  if (cell->spaces_group && span_starts(text, " ")) return " ";
  for (size_t i = 0; i < sizeof separators / sizeof *separators; i++)
    if (span_starts(text, separators[i])) return separators[i];
  return NULL;
}

/* A number as it is typeset: with a true minus sign, or in groups of three digits. */
static Reading read_typeset(const Cell *cell, char decimal, double *value) {
  char plain[128], *end = plain;
  Span text = cell->text;
  if (span_size(text) >= sizeof plain) return NOT_A_NUMBER;
  *end++ = span_take(&text, "\xE2\x88\x92") || span_take(&text, "-") ? '-' : '+';
  if (*plain == '+') span_take(&text, "+");
  size_t digits = digits_at(text);
  const char *separator = digits >= 1 && digits <= 3 && *text.at != '0'
                              ? separator_at((Span){text.at + digits, text.end}, cell, decimal)
                              : NULL;
  while (separator) {
    end = mempcpy(end, text.at, digits);
    text.at += digits;
    if (!span_take(&text, separator)) break;
    if ((digits = digits_at(text)) != 3) return NOT_A_NUMBER;
  }
  end = mempcpy(end, text.at, span_size(text));
  if (!is_whole_number((Span){plain, end}, decimal, value)) return NOT_A_NUMBER;
  return separator && *separator == other_mark(decimal) ? GROUPED_NUMBER : PLAIN_NUMBER;
}

Reading cell_read(const Cell *cell, char decimal, double *value) {
  return is_whole_number(cell->text, decimal, value) ? PLAIN_NUMBER : read_typeset(cell, decimal, value);
}

/* They are translated with the spreadsheet, but keep their shape: #N/A, #DIV/0!, #WERT!, #NAME?, ####. */
bool starts_with_error_value(Span text) {
  const char *end = text.at + 1;
  if (!span_starts(text, "#")) return false;
  while (end < text.end && *end == '#') end++;
  if (end - text.at >= 3) return end + 1 < text.end && strchr(",;\t", *end) && strchr("0123456789-#", end[1]);
  while (end < text.end && ((*end >= 'A' && *end <= 'Z') || *end == '/' || *end == '0')) end++;
  Span word = {text.at + 1, end};
  bool is_marked = end < text.end && (*end == '!' || *end == '?');
  return (is_marked && span_size(word) >= 3) || span_is(word, "N/A") || span_is(word, "NV") ||
         span_is(word, "N/D");
}

static bool is_missing(Span text) {
  static const char *const words[] = {"NA",      "N/A", "n.a.", "<NA>", "null",  "none", "nil",
                                      "missing", "?",   ".",    "\\N",  "error", "true", "false"};
  for (size_t i = 0; i < sizeof words / sizeof *words; i++)
    if (span_is(text, words[i])) return true;
  return starts_with_error_value(text) || span_starts(text, "###") || span_starts(text, "***");
}

static bool starts_as_number(Span text) {
  /* Hedges, dashes, the true minus sign, and the euro and pound signs. */
  static const char *const signs[] = {"about ",       "approx",       "ca.",          "\xE2\x80\x93",
                                      "\xE2\x80\x94", "\xE2\x88\x92", "\xE2\x82\xAC", "\xC2\xA3"};
  for (size_t i = 0; i < sizeof signs / sizeof *signs; i++) span_take(&text, signs[i]);
  while (text.at < text.end && strchr("+-.,([{<>=~$\" \x80\x96\xA3", *text.at)) text.at++;
  bool is_wide_digit = span_size(text) >= 3 && span_starts(text, "\xEF\xBC") &&
                       (unsigned char)text.at[2] >= 0x90 && (unsigned char)text.at[2] <= 0x99;
  return is_wide_digit || digits_at(text) > 0;
}

/* "2024 results" and "3 runs of cq" are not numbers with a unit. */
static bool is_phrase(Span text) {
  size_t words = 0;
  for (const char *c = text.at; c + 1 < text.end; c++) words += *c == ' ' && isalpha((unsigned char)c[1]);
  bool has_year = digits_at(text) == 4 && (span_starts(text, "19") || span_starts(text, "20"));
  return words >= 2 || (words == 1 && has_year && span_size(text) > strlen("2024 kWh"));
}

Content cell_content(const Cell *cell) {
  double value;
  if (cell->text.at == cell->text.end) return CELL_EMPTY;
  if (cell_read(cell, '.', &value) || cell_read(cell, ',', &value)) return CELL_NUMBER;
  if (span_is(cell->text, "-") || span_is(cell->text, "--")) return CELL_DASH;
  return is_missing(cell->text)                                   ? CELL_MISSING
         : starts_as_number(cell->text) && !is_phrase(cell->text) ? CELL_SPOILT
                                                                  : CELL_WORD;
}
