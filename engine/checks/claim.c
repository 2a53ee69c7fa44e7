/* Hypotheses about numbers and schedules: ranges, limits and sums. */
#include "checks/reader.h"

#include <float.h>

enum { MOST_BOUNDS = 4 };

/* A subject, and the bounds that it must keep. */
typedef struct Claim {
  Words subject;
  bool is_limit;
  size_t count;
  struct Bound {
    Comparison comparison;
    bool is_upper, in_the_limit;
  } bounds[MOST_BOUNDS];
} Claim;

typedef struct Bound Bound;

static void add_bound(Claim *claim, const Term *subject, const Term *bound, bool is_upper, bool strict) {
  claim->bounds[claim->count++] = (Bound){
      .comparison = {is_upper ? subject : bound, is_upper ? bound : subject, strict}, .is_upper = is_upper};
}

static void read_interval(Reader *r, Claim *claim, const Term *subject) {
  bool strict = !take(r, "[");
  if (strict) expect(r, "(");
  add_bound(claim, subject, read_expression(r, NULL), false, strict);
  expect(r, ",");
  const Term *upper = read_expression(r, NULL);
  if ((strict = !take(r, "]"))) expect(r, ")");
  add_bound(claim, subject, upper, true, strict);
}

static void add_limits(Reader *r, Claim *claim, const Term *subject) {
  const Term *limit = limit_points(r, subject);
  for (size_t i = 0; i < 2 && subject->kind != TERM_CONSTANT; i++) {
    const Bound *bound = &claim->bounds[i];
    const Term *edge = bound->is_upper ? bound->comparison.high : bound->comparison.low;
    add_bound(claim, limit, limit_points(r, edge), bound->is_upper, true);
    claim->bounds[claim->count - 1].in_the_limit = true;
  }
}

static void read_claim(Reader *r, Claim *claim) {
  const Term *subject = read_expression(r, &claim->subject);
  if ((claim->is_limit = take(r, "->")) || take(r, "=")) {
    if (claim->is_limit) subject = limit_points(r, subject);
    const Term *target = read_expression(r, NULL);
    add_bound(claim, subject, target, false, false);
    add_bound(claim, subject, target, true, false);
  } else if (take(r, "in ")) {
    read_interval(r, claim, subject);
  } else if (take(r, "well inside ")) {
    read_interval(r, claim, subject);
    add_limits(r, claim, subject);
  } else {
    bool is_upper = take(r, "<");
    if (!is_upper) expect(r, ">");
    bool strict = !take(r, "=");
    add_bound(claim, subject, read_expression(r, NULL), is_upper, strict);
  }
  if (r->at < r->end) expect(r, "the end of the line");
}

/* ---- Details ---- */

static bool is_narrow(Interval range) {
  return is_exact(range) || (is_bounded(range) && range.high - range.low <= 1e-6 * fabs(range.high));
}

static void describe_range(Detail *detail, Interval range) {
  if (is_narrow(range))
    describe(detail, "%.4g", isnan(range.high) ? NAN : range.high + 0.0);
  else if (range.high == DBL_MAX && range.low == -DBL_MAX)
    describe(detail, "finite");
  else if (isinf(range.low) && isinf(range.high))
    describe(detail, "not known");
  else if (isinf(range.low) || isinf(range.high))
    describe(detail, "at %s %.4g", isinf(range.low) ? "most" : "least",
             isinf(range.low) ? range.high : range.low);
  else
    describe(detail, "between %.4g and %.4g", range.low, range.high);
}

static void describe_order(Detail *detail, const Reader *r) {
  Growth g = r->order.growth;
  if (!r->has_order || growth_trend(g) == 0 || !sure_sign(r->order.factor)) return;
  describe(detail, "; the sequence is of the order of");
  if (g.rate != 0) describe(detail, " exp(%.4g n^%.4g)", g.rate, g.root);
  if (g.power != 0) describe(detail, " n^%.4g", g.power);
  if (g.log_power != 0) describe(detail, " log(n)^%.4g", g.log_power);
}

static void describe_subject(Detail *detail, const Claim *claim, bool in_the_limit, Interval value) {
  describe(detail, "%s%.*s is ", in_the_limit ? "the limit of " : "", claim->subject.length,
           claim->subject.start);
  describe_range(detail, value);
}

static void describe_failure(Detail *detail, const Claim *claim, const Bound *bound, Outcome outcome) {
  const char *side = bound->is_upper ? "below" : "above", *other = bound->is_upper ? "above" : "below";
  if (isinf(outcome.step)) {
    describe(detail, "%.*s is not %s its bound for any large n", claim->subject.length, claim->subject.start,
             side);
    return;
  }
  Interval edge = bound->is_upper ? outcome.high : outcome.low;
  describe_subject(detail, claim, claim->is_limit || bound->in_the_limit,
                   bound->is_upper ? outcome.low : outcome.high);
  if (!isnan(outcome.step)) describe(detail, " at n = %.0f", outcome.step);
  if (claim->is_limit || (is_exact(edge) && isinf(edge.low))) return;
  describe(detail, ", which is %s%s %s%.4g", bound->comparison.strict ? "not " : "",
           bound->comparison.strict ? side : other,
           is_narrow(edge)   ? ""
           : bound->is_upper ? "a bound of at most "
                             : "a bound of at least ",
           (bound->is_upper ? edge.high : edge.low) + 0.0);
}

static void describe_success(Detail *detail, const Reader *r, const Claim *claim) {
  const Bound *first = &claim->bounds[0], *last = &claim->bounds[claim->count > 1];
  const Term *subject = first->is_upper ? first->comparison.low : first->comparison.high;
  const Term *edge = last->is_upper ? last->comparison.high : last->comparison.low;
  if (subject->kind == TERM_CONSTANT)
    describe_subject(detail, claim, claim->is_limit, subject->range);
  else
    describe(detail, "shown for every n >= %.0f", r->audit->setup->first_n);
  double value = last->is_upper ? edge->range.low : edge->range.high;
  if (edge->kind == TERM_CONSTANT && value != 0 && value != 1 && isfinite(value))
    describe(detail, "; the bound is %s%.4g",
             is_narrow(edge->range) ? ""
             : last->is_upper       ? "at least "
                                    : "at most ",
             value);
}

static void describe_doubt(Detail *detail, const Reader *r) {
  if (r->bare.start) {
    describe(detail, "%.*s can only be run, not analysed; write it as an expression in op.n", r->bare.length,
             r->bare.start);
  } else if (r->inexact.start) {
    describe(detail, "%.*s is ", r->inexact.length, r->inexact.start);
    describe_range(detail, r->inexact_range);
    describe(detail, ", which does not settle it");
  } else {
    describe(detail, "neither a proof nor a counterexample was found");
  }
}

/* ---- Judging ---- */

static bool judge_reading(Reader *r, Standing *standing, Detail *detail) {
  Audit *audit = r->audit;
  Claim claim = {0};
  terms_clear(&audit->terms);
  r->index = term_index(&audit->terms);
  read_claim(r, &claim);
  *standing = HOLDS;
  for (const Bound *b = claim.bounds; !r->failed && *standing != FAILS && b < claim.bounds + claim.count;
       b++) {
    Outcome outcome = compare_terms(&audit->terms, b->comparison, audit->setup->first_n, audit->effort);
    if (outcome.standing > *standing) *standing = outcome.standing;
    if (*standing == FAILS) describe_failure(detail, &claim, b, outcome);
  }
  if (r->failed || audit->terms.failed) return false;
  if (!is_wanted(audit, *standing)) return true;
  if (*standing == HOLDS) describe_success(detail, r, &claim);
  if (*standing == UNDECIDED) describe_doubt(detail, r);
  if (*standing != UNDECIDED) describe_order(detail, r);
  return true;
}

/* Sampling is dear, so it is tried only if what is known leaves the matter open. */
bool judge_claim(Audit *audit, Words line, Standing *standing, Detail *detail) {
  Reader fresh = {.audit = audit, .at = line.start, .end = line.start + line.length}, reader = fresh;
  if (!judge_reading(&reader, standing, detail)) return false;
  if (*standing != UNDECIDED || !reader.inexact.start || audit->effort == EFFORT_CHEAP) return true;
  fresh.sampling = true;
  detail->text[0] = 0;
  return judge_reading(&fresh, standing, detail);
}
