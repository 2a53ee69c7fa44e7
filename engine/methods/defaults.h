/* Deriving a method's defaults from the problem, and from the parameters that were given. */
#pragma once
#include "methods/constants.h"

/* Sets a parameter unless it was given; only then is the value computed. */
#define DEFAULT(setup, name, value) (has_parameter(setup, name) || default_to(setup, name, AS_VALUE(value)))

/* ---- Arithmetic on schedules. An operand is a C number, or a new value, which is consumed. ---- */

static inline Value *same_value(void *value) {
  return value;
}
#define AS_VALUE(a) _Generic((a), int : opial_number, double : opial_number, default : same_value)(a)

#define plus(a, b) operate_on(OP_ADD, AS_VALUE(a), AS_VALUE(b))
#define minus(a, b) operate_on(OP_SUB, AS_VALUE(a), AS_VALUE(b))
#define times(a, b) operate_on(OP_MUL, AS_VALUE(a), AS_VALUE(b))
#define over(a, b) operate_on(OP_DIV, AS_VALUE(a), AS_VALUE(b))
#define raised(a, b) operate_on(OP_POW, AS_VALUE(a), AS_VALUE(b))
#define lesser(a, b) operate_on(OP_MIN, AS_VALUE(a), AS_VALUE(b))
#define greater(a, b) operate_on(OP_MAX, AS_VALUE(a), AS_VALUE(b))

/* A parameter that has been given or set. */
Value *chosen(const Setup *setup, const char *name);
/* A parameter that is a number, or the fallback. For choices that affect speed alone. */
double chosen_number(const Setup *setup, const char *name, double fallback);

/* ---- Schedules that stay in (0, 1) from the first step on ---- */

/* scale / (n + 2)^exponent */
Value *waning(const Setup *setup, double scale, double exponent);
/* k / (n + k + 1) with k = 1 / strength. A pull of this weight and that strength forgets the start as fast
 * as its own bias fades, like 1/n. */
Value *harmonic(const Setup *setup, double strength);

/* ---- Constants of mappings ---- */

/* Makes *worst no better than the constant of the parameter or field so named, if there is one. A constant
 * that is not known is estimated with a margin, and a warning says so and names the parameter `purpose`. */
bool allow_for(Setup *setup, const char *name, Constant constant, const char *purpose, double *worst);
/* The same from what is known for certain, or `guess` if nothing is. For choices that affect speed alone. */
bool allow_for_known(const Setup *setup, const char *name, Constant constant, double guess, double *worst);
/* Sets the parameter to fraction / (offset + |A|^2), unless it was given. */
bool default_from_norm(Setup *setup, const char *name, double fraction, double offset);
