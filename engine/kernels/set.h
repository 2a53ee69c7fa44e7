/* The inner loops for one instruction set. All sets give the same bits, except that the portable one takes
 * sin, exp and the like from the C library, and the others from SLEEF. */
#pragma once
#include "kernels/sums.h"

#include <stdbool.h>

/* Bit k of `numbers` says that operand k is one number. The output may be an operand. */
typedef void EntrywiseKernel(size_t count, unsigned numbers, const double *a, const double *b,
                             const double *c, double *output);
/* The partial result of one block. Only a norm reads the weights, which may be NULL. */
typedef double ReductionKernel(size_t count, const double *x, const double *weights);

/* Shorter rows of a dense matrix are summed from left to right. */
enum { SHORTEST_ROW_IN_LANES = 16 };

typedef struct KernelSet {
  const char *name;
  size_t width;                      /* the doubles in a register */
  const char *const *compiler_flags; /* for generated code; ends in NULL */
  EntrywiseKernel *entrywise[OPERATION_COUNT];
  ReductionKernel *reduce[REDUCE_NORM + 1];
  /* The partial result of a norm's block whose sum of squares is not safe. */
  double (*rescue)(size_t count, const double *x, const double *weights, double squares);
  /* y = A x and y += A^T x, for consecutive rows of a dense matrix. */
  void (*multiply_rows)(size_t rows, size_t columns, const double *a, const double *x, double *y);
  void (*add_rows)(size_t rows, size_t columns, const double *a, const double *x, double *y);
} KernelSet;

extern const KernelSet avx512_kernels, avx2_kernels, portable_kernels;

/* The set that OPIAL_KERNELS names if the processor can run it, and otherwise the best that it can. */
const KernelSet *kernels_in_use(void);
/* For tests: later programs use this set, or the usual one for NULL. False if the processor lacks it. */
bool kernels_force(const char *name);

/* Whether it is a call into a library, and not a few instructions. */
static inline bool is_library_operation(Operation operation) {
  return operation >= OP_SIN && operation <= OP_MOD;
}

/* The rough time for an entry, in additions. */
static inline unsigned operation_cost(Operation operation) {
  if (is_library_operation(operation)) return 40;
  return operation == OP_DIV || operation == OP_RATIO || operation == OP_SQRT ? 5 : 1;
}
