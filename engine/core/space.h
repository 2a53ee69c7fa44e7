/* Finite-dimensional Hilbert spaces: a size, the weights of the inner product, and perhaps a shape. */
#pragma once
#include "core/table.h"

enum { LARGEST_SIZE = INT32_MAX }; /* what BLAS and the sparse indices can count */

typedef struct Vector Vector;

typedef enum SpaceForm {
  SPACE_LOOSE, /* a plain array's: only a size, until it meets another space */
  SPACE_EUCLIDEAN,
  SPACE_GRID,
  SPACE_WEIGHTED,
  SPACE_L2,
  SPACE_PRODUCT
} SpaceForm;

typedef struct Space {
  Value head;
  SpaceForm form;
  size_t size;
  Vector *weights;      /* an array; NULL when all are 1 */
  Vector *nodes;        /* L2 only */
  double from, to;      /* L2 only */
  size_t rows, columns; /* grid only; entries run row by row */
  Table *blocks;        /* product only: its spaces */
} Space;

Space *space_loose(size_t size);
Space *space_euclidean(size_t size);
Space *space_grid(size_t rows, size_t columns);
Space *space_weighted(const Vector *weights);
Space *space_l2(double from, double to, size_t nodes);
Space *space_product(const Table *blocks);

/* The space in which vectors of a and b can be combined, borrowed from one of them, or NULL if there is
 * none. A loose space yields to any other, and plain R^n to a grid or product with unit weights. */
Space *space_common(const Space *a, const Space *b);
/* The same, with an error that names both. */
Space *space_join(const Space *a, const Space *b);
/* Narrows *known (borrowed, NULL while unknown) by `other` (NULL for any). */
bool space_narrow(Space **known, const Space *other);
/* R^n for a loose space, and otherwise the space itself. */
Space *space_settled(const Space *space);

static inline Space *space_block(const Space *product, size_t index) {
  return (Space *)product->blocks->items[index].value;
}
size_t space_block_offset(const Space *product, size_t index);
