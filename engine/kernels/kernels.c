#include "kernels/kernels.h"

void kernel_entrywise(Operation operation, size_t size, const KernelOperand *operands, double *output) {
  int count = operation_operands(operation);
  for (size_t i = 0; i < size; i++) {
    double v[3] = {0};
    for (int k = 0; k < count; k++) v[k] = operands[k].entries[operands[k].is_number ? 0 : i];
    output[i] = operate_on_numbers(operation, v[0], v[1], v[2]);
  }
}

double kernel_reduce(Reduction reduction, size_t size, const double *x, const double *weights) {
  long double total = reduction == REDUCE_LARGEST ? -INFINITY : 0;
  for (size_t i = 0; i < size; i++) {
    long double term = weights ? (long double)weights[i] * x[i] : x[i];
    if (reduction == REDUCE_LARGEST)
      total = operate_on_numbers(OP_MAX, (double)total, x[i], 0);
    else
      total += reduction == REDUCE_NORM ? term * x[i] : term;
  }
  return (double)(reduction == REDUCE_NORM ? sqrtl(total) : total);
}

double kernel_dot(size_t size, const double *x, const double *y, const double *weights) {
  long double total = 0;
  for (size_t i = 0; i < size; i++) total += (weights ? weights[i] : 1) * (x[i] * y[i]);
  return (double)total;
}
