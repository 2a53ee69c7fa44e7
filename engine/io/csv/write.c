/* Delimited text from a sheet, or from a table of columns under a header. */
#include "io/csv/cell.h"
#include "io/format.h"
#include "io/sheet.h"
#include "io/text/number.h"

#include <stdio.h>

typedef struct Text {
  Output *output;
  char delimiter;
  size_t columns;
} Text;

static bool end_cell(const Text *text, bool is_last) {
  return output_write(text->output, is_last ? "\n" : &text->delimiter, 1);
}

/* A point in the first cell keeps 1,234 from reading as one number, and 0,1,2 as a header. */
static bool write_sheet_row(void *context, size_t row, const double *entries) {
  const Text *text = context;
  bool may_mislead =
      row == 0 && text->columns > 1 && (entries[0] == 0 || (text->columns == 2 && text->delimiter == ','));
  for (size_t j = 0; j < text->columns; j++) {
    char number[NUMBER_SIZE];
    size_t length = format_number(number, entries[j]);
    bool needs_point = may_mislead && j == 0 && strspn(number, "-0123456789") == length;
    if (!output_write(text->output, number, length) || (needs_point && !output_text(text->output, ".0")) ||
        !end_cell(text, j + 1 == text->columns))
      return false;
  }
  return true;
}

/* An apostrophe keeps a spreadsheet from taking a name for a formula or a number. */
static bool write_name(const Text *text, const char *name, const char *suffix) {
  Cell cell = {.text = span_of(name), .spaces_group = true};
  skip_blanks(&cell.text);
  bool guarded = cell_content(&cell) != CELL_WORD || strchr("=+-@'\t\r\n", *cell.text.at) || *name == '\t' ||
                 span_starts(cell.text, "sep=");
  bool quoted = strpbrk(name, ",;|\t \"\r\n#%/");
  bool ok = output_text(text->output, quoted ? "\"" : "") && output_text(text->output, guarded ? "'" : "");
  for (const char *c = name; ok && *c; c++)
    ok = *c == '"' ? output_text(text->output, "\"\"") : output_write(text->output, c, 1);
  return ok && output_text(text->output, suffix) && output_text(text->output, quoted ? "\"" : "");
}

/* A column of vectors, as in a history of x, becomes x[1], x[2], ... */
static bool write_header(const Text *text, const Table *table, const Sheet *columns) {
  bool ok = true;
  for (size_t k = 0; k < table->count; k++)
    for (size_t j = 0; ok && j < columns[k].columns; j++) {
      char suffix[32] = "";
      if (columns[k].rank == 2) snprintf(suffix, sizeof suffix, "[%zu]", j + 1);
      ok = write_name(text, table->items[k].name, suffix) &&
           end_cell(text, k + 1 == table->count && j + 1 == columns[k].columns);
    }
  return ok;
}

static bool write_table_row(const Text *text, const Sheet *columns, size_t count, size_t row) {
  bool ok = true;
  for (size_t k = 0; k < count; k++)
    for (size_t j = 0; ok && j < columns[k].columns; j++) {
      char number[NUMBER_SIZE];
      ok = output_write(text->output, number, format_number(number, sheet_entry(&columns[k], row, j))) &&
           end_cell(text, k + 1 == count && j + 1 == columns[k].columns);
    }
  return ok;
}

static bool view_columns(const Table *table, Sheet *columns) {
  for (size_t k = 0; k < table->count; k++) {
    const Item *item = &table->items[k];
    if (!item->name) return refuse("the table has both named columns and items with no name");
    if (!as_sheet(item->value, &columns[k]) || columns[k].sparse)
      return refuse("'%s' is %s, not a column of numbers; a .mat file holds any table", item->name,
                    brief(item->value).text);
    if (columns[k].rows != columns[0].rows)
      return refuse(
          "the columns differ in length: '%s' has %zu and '%s' has %zu; a .mat file holds any table",
          table->items[0].name, columns[0].rows, item->name, columns[k].rows);
  }
  return true;
}

static bool write_table(const Text *text, const Table *table) {
  Sheet *columns = allocate(table->count, sizeof *columns);
  bool ok = columns && view_columns(table, columns) && write_header(text, table, columns);
  for (size_t i = 0; ok && i < columns[0].rows; i++) ok = write_table_row(text, columns, table->count, i);
  deallocate(columns);
  return ok;
}

bool csv_write(Output *output, const Value *value, const Format *format) {
  Text text = {.output = output, .delimiter = format->delimiter};
  if (is_kind(value, OPIAL_TABLE) && !is_list(value)) return write_table(&text, (const Table *)value);
  Sheet sheet;
  if (!require_sheet(value, &sheet)) return false;
  text.columns = sheet.columns;
  return each_row(&sheet, write_sheet_row, &text);
}
