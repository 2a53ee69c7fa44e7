/* The operations on single entries, and what each one means. Every tier computes exactly this. */
#pragma once
#include <math.h>

/* X(name, operands, symbol, meaning in a, b and c). On vectors, the ones from SIN to POW may come from a
 * vector library and differ from the C library in the last bit. MIN, MAX and CLAMP let a NaN through, so
 * that a projection cannot hide one. */
/* clang-format off */
#define ENTRYWISE_OPERATIONS(X)                                             \
  X(COPY,       1, "copy",  a)                                              \
  X(NEGATE,     1, "-",     -a)                                             \
  X(ABS,        1, "abs",   fabs(a))                                        \
  X(SIGN,       1, "sign",  a > 0 ? 1.0 : a < 0 ? -1.0 : a)                 \
  X(FLOOR,      1, "floor", floor(a))                                       \
  X(SQRT,       1, "sqrt",  sqrt(a))                                        \
  X(SIN,        1, "sin",   sin(a))                                         \
  X(COS,        1, "cos",   cos(a))                                         \
  X(TAN,        1, "tan",   tan(a))                                         \
  X(TANH,       1, "tanh",  tanh(a))                                        \
  X(EXP,        1, "exp",   exp(a))                                         \
  X(LOG,        1, "log",   log(a))                                         \
  X(LOG1P,      1, "log1p", log1p(a))                                       \
  X(POW,        2, "^",     b == 2 ? a * a : pow(a, b))                     \
  X(MOD,        2, "%",     floored_remainder(a, b))                        \
  X(ADD,        2, "+",     a + b)                                          \
  X(SUB,        2, "-",     a - b)                                          \
  X(MUL,        2, "*",     a * b)                                          \
  X(DIV,        2, "/",     a / b)                                          \
  X(RATIO,      2, "ratio", b == 0 ? 0.0 : a / b)                           \
  X(MIN,        2, "min",   either(isnan(a), a, a < b ? a : b))             \
  X(MAX,        2, "max",   either(isnan(a), a, a > b ? a : b))             \
  X(LESS,       2, "lt",    a < b ? 1.0 : 0.0)                              \
  X(LESS_EQUAL, 2, "le",    a <= b ? 1.0 : 0.0)                             \
  X(EQUAL,      2, "eq",    a == b ? 1.0 : 0.0)                             \
  X(NOT_EQUAL,  2, "ne",    a != b ? 1.0 : 0.0)                             \
  X(WHERE,      3, "where", a != 0 ? b : c)                                 \
  X(CLAMP,      3, "clamp", at_least(b, a > c ? c : a))
/* clang-format on */

#define AS_ENUMERATOR(name, operands, symbol, meaning) OP_##name,
typedef enum Operation { ENTRYWISE_OPERATIONS(AS_ENUMERATOR) OPERATION_COUNT } Operation;
#undef AS_ENUMERATOR

typedef enum Reduction {
  REDUCE_SUM,
  REDUCE_LARGEST, /* NaN if any entry is */
  REDUCE_NORM     /* sqrt(sum(w * x * x)), right for any finite entries, even near 1e308 or 1e-308 */
} Reduction;

/* A choice whose sides are both computed first, which vectorises to fewer instructions than nested tests. */
static inline double either(int test, double yes, double no) {
  return test ? yes : no;
}

static inline double at_least(double low, double a) {
  return a < low ? low : a;
}

/* Lua's %: the result has the sign of b. */
static inline double floored_remainder(double a, double b) {
  double remainder = fmod(a, b);
  return remainder != 0 && (remainder < 0) != (b < 0) ? remainder + b : remainder;
}

static inline double operate_on_numbers(Operation operation, double a, double b, double c) {
#define AS_CASE(name, operands, symbol, meaning)                                                             \
  case OP_##name: return (meaning);
  switch (operation) {
    ENTRYWISE_OPERATIONS(AS_CASE)
  default: return NAN;
  }
#undef AS_CASE
}

int operation_operands(Operation operation);
const char *operation_symbol(Operation operation);
