/* Closed intervals that enclose a number which is not known exactly. Rounding is not directed. */
#pragma once
#include "core/operation.h"

#include <stdbool.h>

typedef struct Interval {
  double low, high;
} Interval;

static inline Interval exactly(double value) {
  return (Interval){value, value};
}
static inline Interval any_number(void) {
  return (Interval){-INFINITY, INFINITY};
}
/* A NaN counts as exact. */
static inline bool is_exact(Interval a) {
  return !(a.low < a.high);
}
static inline bool is_bounded(Interval a) {
  return isfinite(a.low) && isfinite(a.high);
}
/* 1 or -1 if every number in it has that sign, and otherwise 0. */
static inline int sure_sign(Interval a) {
  return (a.low > 0) - (a.high < 0);
}

Interval interval_sum(Interval a, Interval b);
/* An infinite end stands for large finite numbers, so zero times it is zero. */
Interval interval_product(Interval a, Interval b);
Interval interval_inverse(Interval a);
Interval interval_power(Interval base, Interval exponent);
/* On exact operands it gives what the engine would. `operands` has three items. */
Interval interval_operate(Operation operation, const Interval *operands);
