/* When a program moves from the interpreter to native code. The two give the same bits, so this is only ever
 * a matter of time, and nothing here can fail a run. */
#pragma once
#include "exec/native/module.h"

typedef struct Tier {
  const NativeCode *code; /* NULL while the interpreter runs */
  Module *module;
  /* Times are what native code would save, in seconds, as judged from the plan and not from a clock. */
  double lost;                  /* so far */
  double reported;              /* of that, what the module has been told */
  double review_at;             /* the time lost and ahead that makes it worth looking again */
  double steps, steps_expected; /* interpreted so far, and likely in all */
  bool is_forced, is_ruled_out;
  Reason reason; /* for the tier that it is in */
} Tier;

/* Also sets each region's gain. */
void tier_begin(Tier *tier, const Plan *plan);
void tier_end(Tier *tier);
void tier_review_if_due(Tier *tier, const Plan *plan);
void tier_explain(Tier *tier, const Plan *plan, Writer *writer);
