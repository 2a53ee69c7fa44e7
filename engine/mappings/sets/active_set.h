/* The projection on { x : lo <= M x <= hi } for a dense matrix M, exact up to rounding at any angles. */
#pragma once
#include "graph/control.h"

typedef struct Constraints {
  Node *rows;    /* the entries of M, row by row */
  Node *lo, *hi; /* vectors, with an entry for each row */
} Constraints;

/* Whether so many rows, in a space of this size, are few enough. */
bool suits_active_set(size_t rows, size_t size);
/* It warns if no point meets the constraints. */
Node *project_on_constraints(Node *x, Constraints constraints);
/* The largest distance from x to the slab of one row. */
Node *worst_violation(Node *x, Constraints constraints);
