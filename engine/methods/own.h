/* What the two ways of running a user's step share: traced once, or called at every step. */
#pragma once
#include "methods/method.h"

typedef struct Definition {
  Value head;
  Entry entry;
  Table *given; /* name, params, init, step and the rest, as op.method got them */
  Parameter parameters[MOST_PARAMETERS + 1];
} Definition;

static inline const Value *defined(const Setup *setup, const char *name) {
  return table_get(((const Definition *)setup->method->definition)->given, name);
}

/* The parameters as a step sees them. With a number for n, schedules are evaluated there. */
Value *own_parameters(const Setup *setup, Value *n);
/* Calls the step, and gives a table of "x", perhaps "y", and the carried values that it returned. `values`
 * holds the whole iterate as x, then previous, n, and the carried values. */
Table *own_step(const Setup *setup, opial_purpose purpose, const Table *values);
Node *uncompiled_step(Step *step);
