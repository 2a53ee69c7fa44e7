/* What the inner iterations of sets and convex functions share. */
#pragma once
#include "mappings/mapping.h"

/* The limit on passes, which is lower for large vectors so that a hopeless iteration ends. */
int64_t passes_for(const Node *x);

/* A projection that cancels most of x leaves errors that are large beside its result. This projects again
 * until that no longer happens. */
Node *polished(Node *(*project)(const Mapping *, Node *), const Mapping *set, Node *x);

/* Accelerated ascent on the multipliers of a dual problem, restarted whenever it overshoots (O'Donoghue and
 * Candes). Each pass takes a step from every multiplier's `ahead`. */
typedef struct Ascent {
  Loop *loop;
  Node *passes, *run, *unit, *overshoot, *is_sound;
} Ascent;

typedef struct Multiplier {
  Node *value, *previous, *ahead;
} Multiplier;

Ascent ascent_begin(Node *x);
/* `first` was made before the ascent began. */
Multiplier multiplier_begin(const Ascent *ascent, Node *first);
void multiplier_next(Ascent *ascent, Multiplier multiplier, Node *next);
/* The error that rounding explains, when the primal and the dual vectors have these lengths. It grows with
 * the passes, since a projection may be noisier than one rounding. */
Node *ascent_rounding(const Ascent *ascent, Node *primal, Node *dual);
/* Ends the passes once the error, a length, is at most `aim`. Gives a test of whether that never came. */
Node *ascent_end(Ascent *ascent, Node *error, Node *aim);
/* After the end: the result of what loop_keep gave, or NaN if a NaN or an overflow ended the passes. */
Node *ascent_result(const Ascent *ascent, Node *kept);

/* The resolvent of a sum of at least two operators, from their own. For sets it is the projection on their
 * intersection. */
typedef struct Splitting {
  const Mapping *owner;
  size_t count;
  Node *(*resolve)(const Mapping *owner, size_t index, Node *x, Node *mu); /* NULL for the owner's parts */
  double tolerance;                                                        /* relative; 0 for rounding */
  bool starts_warm;      /* then the result in a solve is not that of a direct call to the bit */
  const char *shortfall; /* the warning */
} Splitting;

Node *dykstra(Splitting splitting, Node *x, Node *mu);
