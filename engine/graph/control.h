/* Bounded loops, warm starts, alarms and counts. NULLs pass through, as in build.h.
 *
 *   Loop *loop = loop_begin(literal(graph, 1), 100);
 *   Node *y = loop_carry(loop, x);
 *   Node *better = ...;
 *   set_next(y, better);
 *   loop_end(loop, less(tolerance, norm(sub(better, y))));
 *   return loop_result(y);
 */
#pragma once
#include "graph/build.h"

/* Nodes made from here to loop_end are computed in each pass. No pass runs if `enter` is zero. */
Loop *loop_begin(Node *enter, int64_t limit);
/* A value that changes from pass to pass, through set_next. `first` was made before the loop began. */
Node *loop_carry(Loop *loop, Node *first);
/* Carries a value of the pass out of the loop. Its result is zero if no pass ran. */
Node *loop_keep(Loop *loop, Node *value);
bool loop_end(Loop *loop, Node *again);
/* After loop_end: the last value of what loop_carry or loop_keep gave. */
Node *loop_result(Node *carried);

/* The first of t, t * shrink, t * shrink^2, ... that passes a test:
 *
 *   Search search = search_begin(lambda, ell);
 *   Node *y = ... search.trial ...;
 *   Node *kept = loop_keep(search.loop, y);
 *   Node *t = search_end(search, passed);   then loop_result(kept)
 */
typedef struct Search {
  Loop *loop;
  Node *trial, *shrink;
} Search;

enum { MOST_TRIALS = 5000 };
Search search_begin(Node *first, Node *shrink);
Node *search_end(Search search, Node *passed);

/* A start for an inner iteration: what warm_keep was given in the step before, or `cold` in the first step
 * and inside loops. It is part of the state, so a resumed run has it too. */
typedef struct WarmStart {
  Node *value, *memory;
} WarmStart;

WarmStart warm_start(Node *cold);
void warm_keep(WarmStart start, Node *value);

/* When `condition` is not zero, a solve gains a warning; a direct call of a mapping fails with it, and a
 * residual that raised it is not trusted. For inner iterations that fall short. */
PRINTF_LIKE(2, 3) void warn_if(Node *condition, const char *format, ...);
/* When `condition` is not zero, the run fails: for bad input that shows only then. */
PRINTF_LIKE(2, 3) void fail_if(Node *condition, const char *format, ...);

Counter *counter_new(void);
/* Counts the application that made `result` from `argument`. Repeats of one application count once. */
Node *tally(Counter *counter, Node *argument, Node *result);
