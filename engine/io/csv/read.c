/* The last pass over delimited text, which reads the numbers. */
#include "io/array.h"
#include "io/csv/csv.h"
#include "io/text/unicode.h"

static bool take_marks(Csv *csv) {
  const char *decimal = opial_as_text(csv_option(csv, "decimal"));
  const char *thousands = opial_as_text(csv_option(csv, "thousands"));
  if (decimal && thousands && *decimal == *thousands) return refuse("'decimal' and 'thousands' must differ");
  if (thousands) csv->decimal = other_mark(*thousands);
  if (decimal) csv->decimal = *decimal;
  return true;
}

static bool columns_exist(const Csv *csv) {
  if (csv_columns(csv) == 0)
    return refuse("labels = %zu leaves none of the %zu columns", csv->labels, csv->width);
  for (size_t k = 0; k < csv->chosen_count; k++)
    if (csv->chosen[k] >= csv->width)
      return refuse("there is no column %zu, since the data has %zu", csv->chosen[k] + 1, csv->width);
  return true;
}

static bool refuse_cell(const Csv *csv, size_t row, size_t place) {
  Span text = csv->row.cells[place].text;
  Writer message = {0};
  if (text.at == text.end)
    write_text(&message, "the cell is empty");
  else
    write_text(&message, "'%s' is not a number", excerpt(text).text);
  write_text(&message, "; give missing = 0/0 or another value for such cells");
  if (place == csv->labels && !csv->chosen && csv->width > place + 1)
    write_text(&message, ", or labels = %zu to leave out the column", place + 1);
  else if (csv->width > 1)
    write_text(&message, ", or 'columns' to read only the others");
  if (text.at == text.end && csv->delimiter == '\t')
    write_text(&message, ", or delimiter = \" \" if runs of tabs align the columns");
  if (row == 0 && !csv->header_line) write_text(&message, ", or header = true if the line is a header");
  if (row == 0) write_text(&message, ", or skip = %zu to start below it", csv->lines.number);
  if (row > 0 && row + 1 == csv->rows) write_text(&message, ", or rows = %zu to stop above it", row);
  if (!message.failed)
    error_set(OPIAL_INVALID, "line %zu, column %zu: %s", csv->line, place + 1, message.text);
  writer_free(&message);
  return false;
}

static bool fill(Csv *csv, double *values) {
  const Value *missing = csv_option(csv, "missing");
  size_t columns = csv_columns(csv);
  if (!csv_start_at(csv, csv->first_line)) return false;
  for (size_t i = 0; i < csv->rows; i++) {
    if (!csv_next_row(csv) || csv->row.count < csv->width)
      return !csv->lines.failed && refuse("the file changed while it was being read");
    for (size_t k = 0; k < columns; k++, values++) {
      if (cell_read(&csv->row.cells[csv_place(csv, k)], csv->decimal, values)) continue;
      if (!missing) return refuse_cell(csv, i, csv_place(csv, k));
      *values = opial_as_number(missing);
    }
  }
  return true;
}

Value *csv_read(Input *input, const Request *request) {
  Csv csv = {.request = request, .labels = (size_t)number_argument(request->options, "labels", 0)};
  Matrix *matrix = NULL;
  bool ok = lines_open(&csv.lines, input) && take_marks(&csv) && csv_find_delimiter(&csv) &&
            csv_find_data(&csv) && csv_survey(&csv) && columns_exist(&csv) &&
            (matrix = matrix_dense(csv.rows, csv_columns(&csv))) && fill(&csv, matrix->values);
  lines_close(&csv.lines);
  deallocate(csv.row.cells);
  deallocate(csv.chosen);
  if (ok) return loaded_matrix(matrix);
  release(matrix);
  return NULL;
}
