/* Whether one term stays below another at every step. */
#pragma once
#include "checks/audit.h"
#include "checks/schedules/terms.h"

typedef struct Comparison {
  const Term *low, *high;
  bool strict;
} Comparison;

typedef struct Outcome {
  Standing standing;
  /* The step at which it fails, and the two values there. It is infinite if it fails for all large n, and
   * NaN if the terms are constants. */
  double step;
  Interval low, high;
} Outcome;

/* It holds only by proof: interval arithmetic up to some step, and an expansion from there on. At cheap
 * effort it only looks for a failure, and runs no opaque term. */
Outcome compare_terms(Terms *terms, Comparison claim, double first_n, Effort effort);
