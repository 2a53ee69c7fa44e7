/* The one order of every reduction, whatever the tier, the kernel set or the number of threads.
 *
 * A vector is cut into blocks. Within a block, entry i joins lane i % LANES, and the lanes are then halved:
 * lane l takes in lane l + 8, then l + 4, l + 2 and l + 1. The blocks' partial results are folded from first
 * to last. */
#pragma once
#include "core/operation.h"

#include <stddef.h>

enum { BLOCK = 512, LANES = 16 };

/* A norm's partial result is the block's sum of squares if that lies in this range, where nothing that
 * matters has underflowed and no total can overflow. Otherwise the block is rescued: it is summed again to
 * scale, and the partial result is minus its norm. */
#define SAFE_SQUARES(sum) ((sum) >= 0x1p-900 && (sum) <= 0x1p900)

static inline size_t block_count(size_t size) {
  return (size + BLOCK - 1) / BLOCK;
}
static inline size_t block_length(size_t size, size_t block) {
  return size - block * BLOCK < BLOCK ? size - block * BLOCK : BLOCK;
}

typedef struct Fold {
  Reduction reduction;
  double total, rescued;
} Fold;

static inline Fold fold_begin(Reduction reduction) {
  return (Fold){reduction, reduction == REDUCE_LARGEST ? -INFINITY : 0, 0};
}

static inline void fold_in(Fold *fold, const double *partials, size_t count) {
  double total = fold->total;
  for (size_t i = 0; i < count; i++) {
    if (fold->reduction == REDUCE_LARGEST)
      total = operate_on_numbers(OP_MAX, total, partials[i], 0);
    else if (fold->reduction == REDUCE_NORM && partials[i] < 0)
      fold->rescued = hypot(fold->rescued, partials[i]);
    else
      total += partials[i];
  }
  fold->total = total;
}

static inline double fold_end(const Fold *fold) {
  if (fold->reduction != REDUCE_NORM || isnan(fold->total)) return fold->total;
  return fold->rescued > 0 ? hypot(sqrt(fold->total), fold->rescued) : sqrt(fold->total);
}
