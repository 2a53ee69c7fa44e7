/* The prox of total variation along lines, directly and in linear time. */
#pragma once
#include "graph/build.h"

typedef enum Direction { ALONG_ROWS, ALONG_COLUMNS } Direction;

/* The y that minimises |y - x|^2 / 2 + penalty sum |y_(i+1) - y_i| on each row or column of a grid. Any other
 * space is one row. */
Node *straighten(Node *x, Node *penalty, Direction direction);
