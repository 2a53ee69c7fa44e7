#include "checks/schedules/interval.h"

static Interval between(double a, double b) {
  return isnan(a) || isnan(b) ? any_number() : (Interval){fmin(a, b), fmax(a, b)};
}

static Interval hull(Interval a, Interval b) {
  return (Interval){fmin(a.low, b.low), fmax(a.high, b.high)};
}

static Interval opposite(Interval a) {
  return (Interval){-a.high, -a.low};
}

static Interval magnitude(Interval a) {
  return a.low >= 0 ? a : a.high <= 0 ? opposite(a) : (Interval){0, fmax(-a.low, a.high)};
}

Interval interval_sum(Interval a, Interval b) {
  return between(a.low + b.low, a.high + b.high);
}

static double end_product(double a, double b) {
  return a == 0 || b == 0 ? 0 : a * b;
}

Interval interval_product(Interval a, Interval b) {
  return hull(between(end_product(a.low, b.low), end_product(a.low, b.high)),
              between(end_product(a.high, b.low), end_product(a.high, b.high)));
}

Interval interval_inverse(Interval a) {
  if (a.low >= 0) return between(1 / fabs(a.low), 1 / fabs(a.high));
  return a.high < 0 ? between(1 / a.low, 1 / a.high) : any_number();
}

Interval interval_power(Interval base, Interval exponent) {
  double p = exponent.low;
  if (base.low < 0 && is_exact(exponent) && fmod(p, 2) == 0) base = magnitude(base);
  if (base.low < 0 && !(is_exact(exponent) && p == floor(p) && (p > 0 || base.high < 0))) return any_number();
  Interval at_low = between(pow(base.low, p), pow(base.high, p));
  if (is_exact(exponent)) return at_low;
  return hull(at_low, between(pow(base.low, exponent.high), pow(base.high, exponent.high)));
}

static Interval truth(bool surely, bool surely_not) {
  return (Interval){surely, !surely_not};
}

static Interval remainder_of(Interval a, Interval b) {
  if (!is_exact(b) || !(b.low > 0)) return any_number();
  bool wraps = !is_bounded(a) || floor(a.low / b.low) != floor(a.high / b.low);
  return wraps ? (Interval){0, b.low}
               : between(floored_remainder(a.low, b.low), floored_remainder(a.high, b.low));
}

/* Sine and cosine have slopes of at most 1. */
static Interval wave(Operation operation, Interval a) {
  if (!is_bounded(a)) return (Interval){-1, 1};
  double reach = a.high / 2 - a.low / 2, middle = operate_on_numbers(operation, a.low + reach, 0, 0);
  return (Interval){fmax(middle - reach, -1), fmin(middle + reach, 1)};
}

static Interval rising(Operation operation, Interval a, Interval b) {
  return between(operate_on_numbers(operation, a.low, b.low, 0),
                 operate_on_numbers(operation, a.high, b.high, 0));
}

Interval interval_operate(Operation operation, const Interval *operands) {
  Interval a = operands[0], b = operands[1], c = operands[2];
  if (is_exact(a) && is_exact(b) && is_exact(c))
    return exactly(operate_on_numbers(operation, a.low, b.low, c.low));
  if (isnan(a.low) || isnan(b.low) || isnan(c.low)) return any_number();
  bool apart = a.high < b.low || b.high < a.low;
  switch (operation) {
  case OP_NEGATE: return opposite(a);
  case OP_ABS: return magnitude(a);
  case OP_SIN:
  case OP_COS: return wave(operation, a);
  case OP_POW: return interval_power(a, b);
  case OP_MOD: return remainder_of(a, b);
  case OP_ADD: return interval_sum(a, b);
  case OP_SUB: return interval_sum(a, opposite(b));
  case OP_MUL: return interval_product(a, b);
  case OP_DIV: return interval_product(a, interval_inverse(b));
  case OP_RATIO: return sure_sign(b) ? interval_product(a, interval_inverse(b)) : any_number();
  case OP_LESS: return truth(a.high < b.low, a.low >= b.high);
  case OP_LESS_EQUAL: return truth(a.high <= b.low, a.low > b.high);
  case OP_EQUAL: return truth(false, apart);
  case OP_NOT_EQUAL: return truth(apart, false);
  case OP_WHERE: return sure_sign(a) ? b : is_exact(a) ? c : hull(b, c);
  case OP_TAN:
  case OP_CLAMP: return any_number();
  default: return rising(operation, a, b);
  }
}
