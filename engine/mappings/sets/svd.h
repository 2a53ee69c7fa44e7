/* Singular value decompositions, by LAPACK. */
#pragma once
#include "graph/control.h"

/* matrix = left diag(values) right, with `order` singular values in falling order. All run row by row. */
typedef struct Factors {
  double *values, *left, *right;
} Factors;

/* How many doubles of work `decompose` needs. */
size_t decomposition_work(size_t rows, size_t columns);
/* It overwrites the matrix, whose entries are finite. With no `left` only the values are found. */
bool decompose(size_t rows, size_t columns, double *matrix, Factors factors, double *work);

/* ---- In a graph. x lies in a grid; `what` names the caller for the error if it does not. ---- */

bool needs_grid(const Node *x, const char *what);
Node *singular_values(Node *x, const char *what);

typedef struct Svd {
  Node *x, *packed, *values;
} Svd;

Svd svd_of(Node *x, const char *what);
/* The matrix with the same singular vectors and other values. */
Node *with_singular_values(Svd svd, Node *values);
