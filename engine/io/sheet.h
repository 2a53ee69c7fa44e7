/* From the value given to op.save to the rows and columns that a format writes. */
#pragma once
#include "core/matrix.h"
#include "core/vector.h"

enum { DEEPEST_NESTING = 64 };

/* The same data as numbers, booleans, text, vectors, stored matrices and tables of those. Lists of numbers
 * become arrays. Anything else is refused. Nothing that users wrote runs after this. */
Value *plain_form(const Value *value);

/* A view of numbers in rows and columns. It borrows from its value. */
typedef struct Sheet {
  size_t rows, columns;
  int rank; /* 0 for a number, 1 for a vector, which is a column, and 2 for the rest */
  double number;
  const double *dense; /* row by row */
  const Matrix *sparse;
  const Table *list; /* of rows */
} Sheet;

/* False, with no error, if the plain form is not a number, vector, matrix or list of equal rows. */
bool as_sheet(const Value *value, Sheet *sheet);
/* The same, with an error for a format that holds nothing else. */
bool require_sheet(const Value *value, Sheet *sheet);

typedef bool RowHandler(void *context, size_t row, const double *entries);
/* Hands over each row in turn, with zeros where a sparse matrix stores nothing. */
bool each_row(const Sheet *sheet, RowHandler *handle, void *context);
/* An entry of a sheet that is not sparse. */
double sheet_entry(const Sheet *sheet, size_t row, size_t column);
