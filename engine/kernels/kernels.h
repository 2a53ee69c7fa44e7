/* Whole-vector loops for work outside a program. They give the same bits as a program would. */
#pragma once
#include "core/matrix.h"
#include "core/operation.h"

typedef struct KernelOperand {
  const double *entries;
  bool is_number; /* entries[0] stands for every entry */
} KernelOperand;

/* The output may be one of the operands. */
void kernel_entrywise(Operation operation, size_t size, const KernelOperand *operands, double *output);
/* `weights` may be NULL. A weighted sum is sum(w * x). */
double kernel_reduce(Reduction reduction, size_t size, const double *x, const double *weights);
/* sum(w * (x * y)) */
double kernel_dot(size_t size, const double *x, const double *y, const double *weights);
