/* The cells of a row of delimited text, and what each one holds. */
#pragma once
#include "core/memory.h"
#include "io/text/span.h"

typedef struct Cell {
  Span text;         /* without quotes, or blanks around it */
  bool quoted;       /* so a doubled quote in it stands for one */
  bool spaces_group; /* "1 234" is one number, and not a sign of the wrong delimiter */
} Cell;

typedef struct Row {
  Cell *cells;
  size_t count, capacity;
  size_t width; /* the count without empty cells at the end */
} Row;

/* The delimiter ' ' stands for any run of blanks. */
bool row_split(Row *row, Span record, char delimiter);
/* The quote that closes a cell whose content starts at text.at, or NULL. */
const char *closing_quote(Span text);

typedef enum Reading { NOT_A_NUMBER, PLAIN_NUMBER, GROUPED_NUMBER } Reading;

/* Reads a cell with this decimal mark. It is grouped if the other mark separates thousands. */
Reading cell_read(const Cell *cell, char decimal, double *value);
static inline char other_mark(char mark) {
  return mark == '.' ? ',' : '.';
}

typedef enum Content {
  CELL_EMPTY,
  CELL_NUMBER,  /* with either decimal mark */
  CELL_MISSING, /* NA, #DIV/0! and the like */
  CELL_DASH,    /* no value, or no unit */
  CELL_SPOILT,  /* it starts as a number does: 12 kg, 1.2.3, $5 */
  CELL_WORD,
  CONTENT_COUNT
} Content;

Content cell_content(const Cell *cell);
/* Whether the text starts with one of a spreadsheet's error values, which are not comments. */
bool starts_with_error_value(Span text);
