/* Expressions in the step index, laid out flat so that they can be evaluated on intervals and expanded. */
#pragma once
#include "checks/schedules/expansion.h"
#include "formula/formula.h"

typedef enum TermKind {
  TERM_CONSTANT,
  TERM_INDEX,
  TERM_OPERATION,
  TERM_CHANGE,
  TERM_OPAQUE /* a formula that can only be run, such as a bare function; its operand is its n */
} TermKind;

typedef struct Term {
  TermKind kind;
  Operation operation;
  const struct Term *operands[3];
  const Value *source; /* the formula that it came from, if any, read with n = *index */
  const struct Term *index;
  bool is_whole, is_opaque; /* it takes integer values; it or an operand is opaque */
  Interval range;           /* a constant's, or the result of the last evaluation */
} Term;

enum { MOST_TERMS = 160 };

/* Operands come before their uses. An expression that does not fit becomes one about which nothing is known.
 */
typedef struct Terms {
  size_t count;
  Term items[MOST_TERMS];
  Expansion *expansions; /* one for each term, made on demand */
  size_t expansion_capacity;
  bool failed; /* with an error set */
} Terms;

/* Forgets the terms, and keeps the memory. A zeroed Terms needs this before its first use. */
void terms_clear(Terms *terms);
void terms_free(Terms *terms);

const Term *term_constant(Terms *terms, Interval value);
const Term *term_index(const Terms *terms);
/* Operands that the operation does not take are NULL. Constants are folded. */
const Term *term_operation(Terms *terms, Operation operation, const Term *a, const Term *b);
const Term *term_change(Terms *terms, const Term *a);
/* A number or a schedule, which must outlive the terms, at the step `index`. */
const Term *term_of(Terms *terms, const Value *schedule, const Term *index);

/* Sets the range of every term for the steps from `first` to `last`. Opaque terms are run only if `may_call`,
 * and only for a single step. */
void terms_evaluate(Terms *terms, double first, double last, bool may_call);
/* Good until the next call. */
const Expansion *term_expand(Terms *terms, const Term *last, double from);

/* The a for which a schedule is of the order n^-a, logarithms aside, or NaN. False with an error. */
bool schedule_decay(const Value *schedule, double *exponent);
