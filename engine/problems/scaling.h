/* Evening out the scales of a problem's unknowns and constraints. The factors are powers of two, so that
 * scaling by them is exact. Only what works entry by entry keeps a simple projection when it is scaled. */
#pragma once
#include "problems/problem.h"

/* 0 in forward(x) + on_x(x) + map* on_image(map x). Any of them may be NULL. */
typedef struct Layout {
  const Mapping *forward, *on_x, *map, *on_image;
  bool keeps_x; /* the norm of x matters, so only the image may be scaled */
} Layout;

/* With x = columns * z, the operator in z is well scaled, and so is rows * map(x). Each is NULL where there
 * is nothing to gain, or no way. False on an error. */
bool find_scaling(const Layout *layout, const Space *space, Vector **columns, Vector **rows);

/* z -> left * T(right * z). The factors may be NULL. Uses still count as T's. */
Mapping *scaled_mapping(const Vector *left, const Mapping *mapping, const Vector *right);
/* A set, or an operator that works entry by entry, for z = x / units; with `inverse`, for z = x * units. */
Mapping *scaled_operator(const Mapping *resolved, const Vector *units, bool inverse);
