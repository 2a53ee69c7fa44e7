/* Arithmetic on the bare entries of vectors, in a space's inner product. */
#pragma once
#include "core/random.h"
#include "core/vector.h"
#include "kernels/kernels.h"

static inline double norm_in(const Space *space, const double *x) {
  return kernel_reduce(REDUCE_NORM, space->size, x, space_weights(space));
}
static inline double dot_in(const Space *space, const double *x, const double *y) {
  return kernel_dot(space->size, x, y, space_weights(space));
}

/* The output may be x. */
static inline void with_number(Operation operation, size_t size, const double *x, double number,
                               double *output) {
  kernel_entrywise(operation, size, (KernelOperand[]){{x, false}, {&number, true}}, output);
}

/* y += factor x */
static inline void add_multiple(size_t size, double factor, const double *restrict x, double *restrict y) {
#pragma omp simd
  for (size_t i = 0; i < size; i++) y[i] += factor * x[i];
}

/* A vector of this length, with every direction as likely as any other. */
static inline void draw_direction(const Space *space, Random *random, double length, double *x) {
  for (size_t i = 0; i < space->size; i++) x[i] = random_normal(random) / sqrt(space_weight(space, i));
  with_number(OP_MUL, space->size, x, length / norm_in(space, x), x);
}
