#pragma once
#include "mappings/mapping.h"

/* The level above which x has an integral of `total`. It is top + depth, kept apart because a huge top would
 * swallow the depth. */
typedef struct Waterline {
  Node *top, *depth;
} Waterline;

/* The work is skipped unless `needed`. */
Waterline waterline(Node *x, Node *total, Node *needed);
/* max(x - level, 0) */
Node *above_waterline(Node *x, Waterline line);
