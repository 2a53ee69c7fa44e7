/* Hypotheses about mappings. They hold by what is known for certain, and fail by that or by a counterexample.
 */
#include "checks/auditor.h"
#include "mappings/linear/norm.h"

#include <string.h>

static bool remembered_bounds(Audit *audit, const Mapping *mapping, Bounds *bounds) {
  for (size_t i = 0; i < audit->remembered; i++) {
    if (audit->memory[i].mapping != mapping) continue;
    *bounds = audit->memory[i].bounds;
    return true;
  }
  if (!mapping_bounds(mapping, audit->effort, bounds)) return false;
  if (audit->remembered == MOST_REMEMBERED) return true;
  audit->memory[audit->remembered].mapping = mapping;
  audit->memory[audit->remembered++].bounds = *bounds;
  return true;
}

/* The norm of the linear part, where that is worth finding; otherwise NaN. */
static bool linear_slope(const Audit *audit, const Mapping *mapping, double *slope) {
  enum { SMALL = 4096 };
  while (mapping->type == &shifted_class) mapping = inner(mapping, 0);
  *slope = NAN;
  if (!mapping->is.linear || !mapping->domain || mapping->oldest != NO_PLACEHOLDER) return true;
  size_t size = mapping->domain->size * (mapping->range ? mapping->range : mapping->domain)->size;
  bool is_cheap = size <= SMALL && !mapping->is.calls_back;
  return (audit->effort == EFFORT_CHEAP && !is_cheap) || linear_norm(mapping, NULL, slope);
}

/* Bounds carry rounding, and a property may turn on a constant being exactly 1. */
static double snapped(double value, double scale) {
  double half = round(2 * value) / 2;
  return fabs(value - half) <= 1e-12 * (half == 0 ? scale : 1) && fabs(half) <= 1 ? half : value;
}

/* The bounds give the safe end of each range. The other end follows from the disc that holds all slopes. */
static Interval range_of(Bounds b, Constant constant) {
  double leftmost = b.center - b.radius, rightmost = b.center + b.radius;
  double averaged = rightmost < 1 ? (1 - rightmost) / 2 : leftmost > 1 ? INFINITY : 0;
  switch (constant) {
  case LIPSCHITZ: return (Interval){fmax(fmax(b.monotone, -rightmost), 0), b.lipschitz};
  case MONOTONE: return (Interval){b.monotone, fmin(rightmost, b.lipschitz)};
  case COCOERCIVE:
    return (Interval){b.cocoercive, b.monotone > 0 ? 1 / b.monotone : rightmost < 0 ? 0 : INFINITY};
  case AVERAGED: return (Interval){averaged, b.averaged};
  default: return (Interval){rightmost < 1 ? 1 - 1 / averaged : -INFINITY, b.demimetric};
  }
}

static bool known_range(Audit *audit, const Mapping *mapping, Constant constant, Interval *range) {
  Bounds bounds;
  double slope = NAN;
  if (!remembered_bounds(audit, mapping, &bounds)) return false;
  *range = range_of(bounds, constant);
  if (constant == LIPSCHITZ && !is_exact(*range) && !linear_slope(audit, mapping, &slope)) return false;
  if (!isnan(slope)) *range = exactly(slope);
  double scale = constant == DEMIMETRIC                               ? 1
                 : constant == MONOTONE && isfinite(bounds.lipschitz) ? bounds.lipschitz
                                                                      : 0;
  *range = (Interval){snapped(fmin(range->low, range->high), scale), snapped(range->high, scale)};
  return true;
}

/* What a search finds is eased by more than its rounding. */
static void narrow_by_sample(Interval *range, Constant constant, double found) {
  double ease = 1e-7 * (fabs(found) + (constant == DEMIMETRIC));
  if (!isfinite(found)) return;
  if (larger_is_better(constant))
    range->high = fmax(range->low, fmin(range->high, found + ease));
  else
    range->low = fmin(range->high, fmax(range->low, found - ease));
}

bool enclose_constant(Audit *audit, const char *name, Constant constant, bool sampling, Interval *range) {
  size_t count = named_count(audit->setup, name);
  *range = exactly(larger_is_better(constant) ? INFINITY : constant == DEMIMETRIC ? -INFINITY : 0);
  for (size_t i = 0; i < count; i++) {
    const Mapping *mapping = named_mapping(audit->setup, name, i);
    Interval own;
    Sample sample = {.constant = NAN};
    if (!known_range(audit, mapping, constant, &own) ||
        (sampling && !is_exact(own) && !sample_constant(audit->setup, name, mapping, constant, &sample)))
      return false;
    narrow_by_sample(&own, constant, sample.constant);
    *range = (Interval){worse_of(constant, range->low, own.low), worse_of(constant, range->high, own.high)};
  }
  return true;
}

/* ---- Properties ---- */

/* A property says that a constant is better than `edge`, or if it is `closed`, no worse. Some are only
 * implied by that, and so cannot fail by it. */
typedef struct Meaning {
  const char *name;
  Constant constant;
  double edge;
  bool closed, is_implied;
  Property refuter; /* PROPERTY_COUNT if no pair of points can refute it */
} Meaning;

static const Meaning meanings[] = {
    {"nonexpansive", LIPSCHITZ, 1, true, false, PROPERTY_NONEXPANSIVE},
    {"a contraction", LIPSCHITZ, 1, false, false, PROPERTY_CONTRACTION},
    {"Lipschitz", LIPSCHITZ, INFINITY, false, false, PROPERTY_COUNT},
    {"averaged", AVERAGED, 1, false, false, PROPERTY_AVERAGED},
    {"firmly nonexpansive", AVERAGED, 0.5, true, false, PROPERTY_FIRMLY_NONEXPANSIVE},
    {"strictly pseudocontractive", AVERAGED, INFINITY, false, false, PROPERTY_STRICTLY_PSEUDOCONTRACTIVE},
    {"monotone", MONOTONE, 0, true, false, PROPERTY_MONOTONE},
    {"maximal monotone", MONOTONE, 0, true, false, PROPERTY_MONOTONE},
    {"pseudomonotone", MONOTONE, 0, true, true, PROPERTY_PSEUDOMONOTONE},
    {"strongly monotone", MONOTONE, 0, false, false, PROPERTY_STRONGLY_MONOTONE},
    {"cocoercive", COCOERCIVE, 0, false, false, PROPERTY_COCOERCIVE},
    {"demimetric", DEMIMETRIC, 1, false, false, PROPERTY_DEMIMETRIC},
    {"quasi-nonexpansive", DEMIMETRIC, 0, true, false, PROPERTY_QUASI_NONEXPANSIVE},
    {"firmly quasi-nonexpansive", DEMIMETRIC, -1, true, false, PROPERTY_FIRMLY_QUASI_NONEXPANSIVE},
    /* I - T is demiclosed at 0. In finite dimensions, continuity is enough. */
    {"demiclosed", LIPSCHITZ, INFINITY, false, true, PROPERTY_COUNT},
    /* |x - Tx| is at least a multiple of the distance from x to Fix(T). */
    {"linearly regular", LIPSCHITZ, 1, false, true, PROPERTY_COUNT},
};

static bool is_called(const Meaning *meaning, const char *name) {
  return strcmp(meaning->name, name) == 0;
}

static bool is_good_enough(const Meaning *meaning, double value) {
  return value == meaning->edge ? meaning->closed
                                : (value > meaning->edge) == larger_is_better(meaning->constant);
}

/* Why the mapping has the property whatever its constants, or NULL. */
static const char *by_its_kind(const Meaning *meaning, const Mapping *mapping) {
  bool is_regular = is_called(meaning, "linearly regular");
  if (is_regular && mapping->is.affine) return "it is affine";
  if (!is_regular && !is_called(meaning, "maximal monotone")) return NULL;
  return mapping->is.set                           ? "it is a closed convex set"
         : is_kind(&mapping->head, OPIAL_FUNCTION) ? "it is a convex function"
                                                   : NULL;
}

typedef struct Subject {
  const char *name;
  const Mapping *mapping;
  const Meaning *meaning;
} Subject;

static bool seek_counterexample(const Audit *audit, Subject subject, Standing *standing, Detail *detail) {
  Property refuter = subject.meaning->refuter;
  Finding finding = {.obstacle = "no pair of points could refute it"};
  bool ok = refuter == PROPERTY_COUNT ||
            search_named(audit->setup, subject.name, subject.mapping, refuter, &finding);
  *standing = finding.refuted ? FAILS : UNDECIDED;
  Writer pair = {.limit = 240};
  if (ok && finding.refuted) {
    write_text(&pair, "x = ");
    print_value(finding.x, &pair);
    write_text(&pair, " and y = ");
    print_value(finding.y, &pair);
    describe(detail, "a counterexample is %s", pair.text ? pair.text : "");
  } else if (ok) {
    describe(detail, "it is neither known nor declared, and %s",
             finding.obstacle ? finding.obstacle : "a search found no counterexample");
  }
  ok = ok && !pair.failed;
  writer_free(&pair);
  finding_release(&finding);
  return ok;
}

static bool judge_by_constant(Audit *audit, Subject subject, Standing *standing, Detail *detail) {
  const Meaning *meaning = subject.meaning;
  bool larger = larger_is_better(meaning->constant);
  Interval range;
  if (!known_range(audit, subject.mapping, meaning->constant, &range)) return false;
  double safe = larger ? range.low : range.high, best = larger ? range.high : range.low;
  *standing = is_good_enough(meaning, safe)                          ? HOLDS
              : meaning->is_implied || is_good_enough(meaning, best) ? UNDECIDED
                                                                     : FAILS;
  if (!is_wanted(audit, *standing)) return true;
  if (*standing == UNDECIDED) return seek_counterexample(audit, subject, standing, detail);
  describe(detail, "its %s is %s%.4g", constant_noun(meaning->constant),
           is_exact(range)                  ? ""
           : (*standing == HOLDS) == larger ? "at least "
                                            : "at most ",
           (*standing == HOLDS ? safe : best) + 0.0);
  return true;
}

static bool judge_mapping(Audit *audit, Subject subject, Standing *standing, Detail *detail) {
  if (is_kind(&subject.mapping->head, OPIAL_BIFUNCTION))
    subject.mapping = inner(subject.mapping, 1); /* its gradient */
  const char *reason = by_its_kind(subject.meaning, subject.mapping);
  if (!reason) return judge_by_constant(audit, subject, standing, detail);
  *standing = HOLDS;
  if (audit->rows) describe(detail, "%s", reason);
  return true;
}

/* A method applies a list as one composition. That has no fixed points but the common ones if all of the
 * mappings but one are averaged. */
static bool judge_composition(Audit *audit, const char *name, Standing *standing, Detail *detail) {
  size_t others = 0;
  for (size_t i = 0; i < named_count(audit->setup, name); i++) {
    Interval averaged;
    if (!known_range(audit, named_mapping(audit->setup, name, i), AVERAGED, &averaged)) return false;
    others += !(averaged.high < 1);
  }
  if (others <= 1) return true;
  *standing = UNDECIDED;
  detail->text[0] = 0;
  describe(detail, "each is, but several are not known to be averaged, so their composition may have other "
                   "fixed points than the common ones");
  return true;
}

static const Meaning *find_meaning(Words property) {
  for (const Meaning *m = meanings; m < meanings + sizeof meanings / sizeof *meanings; m++)
    if (strncmp(m->name, property.start, (size_t)property.length) == 0 && !m->name[property.length]) return m;
  return fail("cannot read a hypothesis: unknown property '%.*s'", property.length, property.start);
}

bool judge_property(Audit *audit, const char *name, Words property, Standing *standing, Detail *detail) {
  const Meaning *meaning = find_meaning(property);
  size_t count = named_count(audit->setup, name);
  *standing = HOLDS;
  if (!meaning) return false;
  if (count != 1 && audit->rows) describe(detail, count ? "each in the list is" : "it is left out");
  for (size_t i = 0; i < count && *standing != FAILS; i++) {
    Standing own;
    Detail reason;
    reason.text[0] = 0;
    if (count > 1) describe(&reason, "%s[%zu]: ", name, i + 1);
    if (!judge_mapping(audit, (Subject){name, named_mapping(audit->setup, name, i), meaning}, &own, &reason))
      return false;
    if (count > 1 && own <= *standing) continue;
    *standing = own;
    *detail = reason;
  }
  bool is_composed = count > 1 && *standing == HOLDS && is_called(meaning, "nonexpansive");
  return !is_composed || !audit->rows || judge_composition(audit, name, standing, detail);
}
