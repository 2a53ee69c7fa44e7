#include "checks/schedules/compare.h"

/* Later than this, a value that is not finite or that just meets its bound is put down to overflow or
 * rounding, as with 1 - 2^-n. It is also how far a bare function is tried. */
enum { TRUSTED_STEPS = 16 };

typedef struct Inquiry {
  Terms *terms;
  Comparison claim;
  const Term *gap;
  double first_n;
  long budget; /* of evaluations */
  bool may_call;
  bool provable; /* no step so far is in doubt */
  Outcome outcome;
} Inquiry;

static Standing compare_intervals(Interval low, Interval high, bool strict) {
  double slack = strict || !isfinite(low.high) ? 0 : 1e-14 * fabs(low.high);
  if (strict ? low.high < high.low : low.high - slack <= high.low) return HOLDS;
  return (strict ? low.low >= high.high : low.low - slack > high.high) ? FAILS : UNDECIDED;
}

static void judge_step(Inquiry *q, double n, Standing standing) {
  Interval low = q->claim.low->range, high = q->claim.high->range;
  bool is_clear = standing == FAILS && low.low > high.high && isfinite(low.low) && isfinite(high.high);
  bool is_wrong = standing == FAILS || isnan(low.low) || isnan(high.low);
  if (is_clear || (is_wrong && n - q->first_n < TRUSTED_STEPS)) q->outcome = (Outcome){FAILS, n, low, high};
  q->provable = false;
}

/* Bisects from the left, so that the failure that it finds is the first. */
static void scan(Inquiry *q, double first, double last) {
  if (first > last || q->outcome.standing == FAILS) return;
  if (q->budget-- <= 0) {
    q->provable = false;
    return;
  }
  terms_evaluate(q->terms, first, last, q->may_call);
  Interval low = q->claim.low->range, high = q->claim.high->range;
  Standing standing = compare_intervals(low, high, q->claim.strict);
  if (standing == HOLDS) return;
  if (first == last) {
    judge_step(q, first, standing);
    return;
  }
  double middle = floor(first / 2 + last / 2);
  scan(q, first, middle);
  scan(q, middle + 1, last);
}

static Standing judge_tail(const Inquiry *q, double from) {
  Order lead;
  if (!expansion_lead(term_expand(q->terms, q->gap, from), from, &lead)) return UNDECIDED;
  bool is_zero = lead.steady && lead.factor.low == 0 && lead.factor.high == 0;
  if (is_zero) return q->claim.strict ? FAILS : HOLDS;
  if (lead.factor.low > 0 || (lead.factor.low == 0 && !q->claim.strict && isfinite(from))) return HOLDS;
  return lead.factor.high < 0 ? FAILS : UNDECIDED;
}

static bool holds_on(Inquiry *q, double from) {
  terms_evaluate(q->terms, from, INFINITY, false);
  return compare_intervals(q->claim.low->range, q->claim.high->range, q->claim.strict) == HOLDS ||
         judge_tail(q, from) == HOLDS;
}

static void inquire(Inquiry *q) {
  double next = q->first_n, from = fmax(next + 1, 3);
  for (int round = 0; round < 13 && q->budget > 0 && from < 0x1p52; round++) {
    scan(q, next, from - 1);
    if (q->outcome.standing == FAILS) return;
    if (holds_on(q, from)) {
      if (q->provable) q->outcome.standing = HOLDS;
      return;
    }
    q->budget -= 4;
    next = from;
    from *= 16;
  }
  if (judge_tail(q, INFINITY) == FAILS) q->outcome = (Outcome){.standing = FAILS, .step = INFINITY};
}

/* A constant of which too little is known, or an infinite one, settles the matter without a search. */
static bool is_out_of_reach(Comparison claim, Standing *standing) {
  Interval low = claim.low->kind == TERM_CONSTANT ? claim.low->range : exactly(0);
  Interval high = claim.high->kind == TERM_CONSTANT ? claim.high->range : exactly(0);
  *standing = low.high == -INFINITY || high.low == INFINITY ? HOLDS : UNDECIDED;
  return *standing == HOLDS || (isinf(low.low) && isinf(low.high)) || (isinf(high.low) && isinf(high.high));
}

Outcome compare_terms(Terms *terms, Comparison claim, double first_n, Effort effort) {
  Outcome outcome = {UNDECIDED, NAN, claim.low->range, claim.high->range};
  if (claim.low->kind == TERM_CONSTANT && claim.high->kind == TERM_CONSTANT) {
    outcome.standing = compare_intervals(outcome.low, outcome.high, claim.strict);
    return outcome;
  }
  if (is_out_of_reach(claim, &outcome.standing)) return outcome;
  Inquiry q = {.terms = terms,
               .claim = claim,
               .gap = term_operation(terms, OP_SUB, claim.high, claim.low),
               .first_n = first_n,
               .budget = effort == EFFORT_FULL ? 20000 : 48,
               .provable = true,
               .outcome = outcome};
  q.may_call = q.gap->is_opaque && effort == EFFORT_FULL;
  for (int k = 0; q.may_call && k < TRUSTED_STEPS; k++) scan(&q, first_n + k, first_n + k);
  if (!q.gap->is_opaque) inquire(&q);
  return q.outcome;
}
