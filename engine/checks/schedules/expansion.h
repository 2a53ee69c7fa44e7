/* What a schedule does for all large n, as a quotient of two series. Rational functions of n, of its powers,
 * of log n and of exp(c n^r) are kept exactly, so n / (n + 1) is seen to stay below 1. */
#pragma once
#include "checks/schedules/growth.h"

typedef struct Expansion {
  bool known;
  bool smooth; /* it does not oscillate at any scale, so its differences follow from its order */
  Series above, below;
} Expansion;

/* In each of these, `from` is that of a Tail. */

void expand_constant(Expansion *result, Interval value);
void expand_index(Expansion *result);
/* It leaves the result unknown where the operation has no rule, as sin has none. */
void expand_operation(Expansion *result, double from, Operation operation, const Expansion *const *operands);
/* A sequence of which nothing is known but its range. */
void expand_range(Expansion *result, Interval range);
/* |a_n - a_(n-1)|, in the limit only. */
void expand_change(Expansion *result, double from, const Expansion *a);

/* False if it is not known. A sequence that is zero has a steady factor of zero. */
bool expansion_lead(const Expansion *expansion, double from, Order *lead);
Interval expansion_range(const Expansion *expansion, double from);
