/* The loops of a kernel set, written once and compiled for each instruction set. The including file defines
 * SET, SET_NAME, SET_FLAGS, WIDTH (the doubles in a register) and perhaps SLEEF(function). */
#include "kernels/set.h"

#include <string.h>

#define INLINE static inline __attribute__((always_inline))

typedef double Wide __attribute__((vector_size(WIDTH * sizeof(double))));

INLINE Wide load(const double *entries) {
  Wide wide;
  memcpy(&wide, entries, sizeof wide);
  return wide;
}

/* ---- Entry by entry ---- */

#ifdef SLEEF
INLINE Wide call_library(Operation operation, Wide a, Wide b) {
  Wide result;
  switch (operation) {
  case OP_SIN: return SLEEF(sin)(a);
  case OP_COS: return SLEEF(cos)(a);
  case OP_TAN: return SLEEF(tan)(a);
  case OP_TANH: return SLEEF(tanh)(a);
  case OP_EXP: result = SLEEF(exp)(a); break;
  case OP_LOG: return SLEEF(log)(a);
  case OP_LOG1P: result = SLEEF(log1p)(a); break;
  default: result = SLEEF(pow)(a, b);
  }
  /* SLEEF overflows a little early, and knows nothing of our exact squares. */
  bool doubtful = false;
  for (int l = 0; l < WIDTH; l++) doubtful |= isinf(result[l]) | (operation == OP_POW && b[l] == 2);
  for (int l = 0; doubtful && l < WIDTH; l++)
    if (isinf(result[l]) || (operation == OP_POW && b[l] == 2))
      result[l] = operate_on_numbers(operation, a[l], b[l], 0);
  return result;
}

INLINE Wide load_some(const double *entries, size_t count, bool is_number) {
  if (count == WIDTH && !is_number) return load(entries);
  Wide wide;
  for (size_t l = 0; l < WIDTH; l++) wide[l] = entries[is_number || l >= count ? 0 : l];
  return wide;
}

/* A tail is padded and takes the same path, so an entry's result does not depend on where it stands. */
INLINE void map_library(Operation operation, size_t count, unsigned numbers, const double *a, const double *b,
                        double *output) {
  for (size_t i = 0; i < count; i += WIDTH) {
    size_t some = count - i < WIDTH ? count - i : WIDTH;
    Wide first = load_some(numbers & 1 ? a : a + i, some, numbers & 1), second = first;
    if (operation == OP_POW) second = load_some(numbers & 2 ? b : b + i, some, numbers & 2);
    Wide result = call_library(operation, first, second);
    if (some == WIDTH)
      memcpy(output + i, &result, sizeof result);
    else
      for (size_t l = 0; l < some; l++) output[i + l] = result[l];
  }
}
#endif

INLINE void map(Operation operation, int operands, size_t count, unsigned numbers, const double *a,
                const double *b, const double *c, double *output) {
  if (numbers >> operands) return;
  double a0 = a[0], b0 = operands > 1 ? b[0] : 0, c0 = operands > 2 ? c[0] : 0;
#pragma omp simd
  for (size_t i = 0; i < count; i++)
    output[i] =
        operate_on_numbers(operation, numbers & 1 ? a0 : a[i], operands < 2 || numbers & 2 ? b0 : b[i],
                           operands < 3 || numbers & 4 ? c0 : c[i]);
}

/* Each mix of numbers and vectors gets a loop of its own. */
INLINE void map_any(Operation operation, int operands, size_t count, unsigned numbers, const double *a,
                    const double *b, const double *c, double *output) {
#ifdef SLEEF
  if (is_library_operation(operation) && operation != OP_MOD) {
    if (operation == OP_POW && numbers == 2 && b[0] == 2)
      map(OP_MUL, 2, count, 0, a, a, a, output);
    else
      map_library(operation, count, numbers, a, b, output);
    return;
  }
#endif
  switch (numbers) {
  case 0: map(operation, operands, count, 0, a, b, c, output); break;
  case 1: map(operation, operands, count, 1, a, b, c, output); break;
  case 2: map(operation, operands, count, 2, a, b, c, output); break;
  case 3: map(operation, operands, count, 3, a, b, c, output); break;
  case 4: map(operation, operands, count, 4, a, b, c, output); break;
  case 5: map(operation, operands, count, 5, a, b, c, output); break;
  case 6: map(operation, operands, count, 6, a, b, c, output); break;
  default: map(operation, operands, count, 7, a, b, c, output);
  }
}

#define AS_KERNEL(name, operands, symbol, meaning)                                                           \
  __attribute__((flatten)) static void map_##name(size_t count, unsigned numbers, const double *a,           \
                                                  const double *b, const double *c, double *output) {        \
    map_any(OP_##name, operands, count, numbers, a, b, c, output);                                           \
  }
ENTRYWISE_OPERATIONS(AS_KERNEL)

/* ---- Reductions ---- */

INLINE double combine(Reduction reduction, double a, double b) {
  return reduction == REDUCE_LARGEST ? operate_on_numbers(OP_MAX, a, b, 0) : a + b;
}

INLINE double addend(Reduction reduction, const double *x, const double *weights, double scale, size_t i) {
  if (reduction != REDUCE_NORM) return x[i];
  double scaled = scale * x[i];
  return (weights ? weights[i] * scaled : scaled) * scaled;
}

INLINE double reduce_block(Reduction reduction, size_t count, const double *x, const double *weights,
                           double scale) {
  double lanes[LANES], empty = reduction == REDUCE_LARGEST ? -INFINITY : -0.0;
  if (count <= 4) { /* the papers' examples, in registers */
    double few[4];
    for (size_t l = 0; l < 4; l++) few[l] = l < count ? addend(reduction, x, weights, scale, l) : empty;
    return combine(reduction, combine(reduction, few[0], few[2]), combine(reduction, few[1], few[3]));
  }
  for (size_t l = 0; l < LANES; l++) lanes[l] = empty;
  size_t i = 0;
  for (; i + LANES <= count; i += LANES) {
#pragma omp simd
    for (size_t l = 0; l < LANES; l++)
      lanes[l] = combine(reduction, lanes[l], addend(reduction, x, weights, scale, i + l));
  }
  for (size_t l = 0; i + l < count; l++)
    lanes[l] = combine(reduction, lanes[l], addend(reduction, x, weights, scale, i + l));
#pragma GCC unroll 4
  for (size_t half = LANES / 2; half > 0; half /= 2)
    for (size_t l = 0; l < half; l++) lanes[l] = combine(reduction, lanes[l], lanes[l + half]);
  return lanes[0];
}

INLINE double sum_squares(size_t count, const double *x, const double *weights, double scale) {
  return weights ? reduce_block(REDUCE_NORM, count, x, weights, scale)
                 : reduce_block(REDUCE_NORM, count, x, NULL, scale);
}

static double rescue(size_t count, const double *x, const double *weights, double squares) {
  double scale = squares < 1 ? 0x1p600 : 0x1p-600, back = squares < 1 ? 0x1p-600 : 0x1p600;
  return 0 - sqrt(sum_squares(count, x, weights, scale)) * back;
}

static double block_norm(size_t count, const double *x, const double *weights) {
  double squares = sum_squares(count, x, weights, 1);
  return SAFE_SQUARES(squares) ? squares : rescue(count, x, weights, squares);
}

static double block_sum(size_t count, const double *x, const double *weights) {
  return reduce_block(REDUCE_SUM, count, x, weights, 1);
}

static double block_largest(size_t count, const double *x, const double *weights) {
  return reduce_block(REDUCE_LARGEST, count, x, weights, 1);
}

/* ---- Dense products. Rows go in groups, which share each load of the vector. ---- */

enum { GROUP = 4, ROW_LANES = 8, ROW_REGISTERS = ROW_LANES / WIDTH };

INLINE void multiply_group(size_t rows, size_t columns, const double *a, const double *x, double *y) {
  Wide sums[GROUP][ROW_REGISTERS] = {0};
  size_t in_lanes = columns < SHORTEST_ROW_IN_LANES ? 0 : columns / ROW_LANES * ROW_LANES;
  for (size_t j = 0; j < in_lanes; j += ROW_LANES)
    for (size_t i = 0; i < rows; i++)
      for (size_t k = 0; k < ROW_REGISTERS; k++)
        sums[i][k] += load(a + i * columns + j + k * WIDTH) * load(x + j + k * WIDTH);
  for (size_t i = 0; i < rows; i++) {
    double s[ROW_LANES], sum = 0;
    for (size_t l = 0; l < ROW_LANES; l++) s[l] = sums[i][l / WIDTH][l % WIDTH];
    if (in_lanes) sum = ((s[0] + s[4]) + (s[2] + s[6])) + ((s[1] + s[5]) + (s[3] + s[7]));
    for (size_t j = in_lanes; j < columns; j++) sum += a[i * columns + j] * x[j];
    y[i] = sum;
  }
}

static void multiply_rows(size_t rows, size_t columns, const double *a, const double *x, double *y) {
  size_t i = 0;
  for (; i + GROUP <= rows; i += GROUP) multiply_group(GROUP, columns, a + i * columns, x, y + i);
  for (; i < rows; i++) multiply_group(1, columns, a + i * columns, x, y + i);
}

INLINE void add_group(size_t rows, size_t columns, const double *restrict a, const double *restrict x,
                      double *restrict y) {
  for (size_t j = 0; j < columns; j++) {
    double sum = y[j];
    for (size_t i = 0; i < rows; i++) sum += a[i * columns + j] * x[i];
    y[j] = sum;
  }
}

static void add_rows(size_t rows, size_t columns, const double *a, const double *x, double *y) {
  size_t i = 0;
  for (; i + GROUP <= rows; i += GROUP) add_group(GROUP, columns, a + i * columns, x + i, y);
  for (; i < rows; i++) add_group(1, columns, a + i * columns, x + i, y);
}

#define AS_ENTRY(name, operands, symbol, meaning) map_##name,
static const char *const compiler_flags[] = {SET_FLAGS};
const KernelSet SET = {
    .name = SET_NAME,
    .width = WIDTH,
    .compiler_flags = compiler_flags,
    .entrywise = {ENTRYWISE_OPERATIONS(AS_ENTRY)},
    .reduce = {[REDUCE_SUM] = block_sum, [REDUCE_LARGEST] = block_largest, [REDUCE_NORM] = block_norm},
    .rescue = rescue,
    .multiply_rows = multiply_rows,
    .add_rows = add_rows};
