/* Delimited text is read in passes, each of which settles one thing: the delimiter, where the data starts,
 * its size and decimal mark, and then its numbers. No pass holds more than a row of the text. */
#pragma once
#include "io/csv/cell.h"
#include "io/format.h"
#include "io/text/lines.h"

typedef struct Csv {
  const Request *request;
  Lines lines;
  Span record; /* a line, or more if a quoted cell spans them */
  size_t line; /* on which the record starts */
  Row row;

  char delimiter, decimal; /* 0 until known */
  bool delimiter_guessed;
  size_t width, cells; /* of a row of data, without and with empty cells at its end */
  size_t first_line;   /* of the data */
  size_t rows;

  size_t title_line;  /* of the last text above the data; 0 if there is none */
  size_t header_line; /* of the last row of names, one to a column; 0 if there is none */
  size_t named;       /* how many columns that text names, if they are more than the data fills; or 0 */
  bool names_a_pair;  /* that text is two names, as in x,y, and not prose with a comma */
  size_t labels;      /* columns at the left that are not data */
  size_t *chosen, chosen_count; /* the columns to read, from 0; NULL for all but the labels */
} Csv;

static inline const Value *csv_option(const Csv *csv, const char *name) {
  return argument(csv->request->options, name);
}
static inline size_t csv_columns(const Csv *csv) {
  return csv->chosen ? csv->chosen_count : csv->width > csv->labels ? csv->width - csv->labels : 0;
}
/* The place in a row of a column of the result. */
static inline size_t csv_place(const Csv *csv, size_t column) {
  return csv->chosen ? csv->chosen[column] : csv->labels + column;
}

/* ---- records.c ---- */

/* Goes back to this line, or to the first that `skip` leaves. */
bool csv_start_at(Csv *csv, size_t line);
/* Passes over comments and empty rows. False at the end, and on an error, which sets lines.failed. */
bool csv_next_record(Csv *csv);
/* The same, and splits it into `row`. */
bool csv_next_row(Csv *csv);

/* ---- delimiter.c ---- */

/* Sets the delimiter, and a first idea of the width. */
bool csv_find_delimiter(Csv *csv);

/* ---- heading.c ---- */

/* Sets the first line of the data, and the chosen columns. */
bool csv_find_data(Csv *csv);

/* ---- survey.c ---- */

/* Sets the rows, the width and the decimal mark, or says why the file leaves them in doubt. */
bool csv_survey(Csv *csv);
