/* The constants of the mappings that a method meets, by the names that its formula gives them. */
#pragma once
#include "checks/sampling.h"
#include "methods/method.h"

/* Each is a member of Bounds. */
typedef enum Constant { LIPSCHITZ, MONOTONE, COCOERCIVE, AVERAGED, DEMIMETRIC } Constant;

/* The mappings of a parameter, or else of a field: how many there are, and one of them, which does not count
 * its uses. */
size_t named_count(const Setup *setup, const char *name);
const Mapping *named_mapping(const Setup *setup, const char *name, size_t index);

/* Whether a larger value is the stronger claim. */
static inline bool larger_is_better(Constant constant) {
  return constant == MONOTONE || constant == COCOERCIVE;
}
static inline double worse_of(Constant constant, double a, double b) {
  return larger_is_better(constant) ? fmin(a, b) : fmax(a, b);
}

/* What is certain. Where nothing is, it is the worst value that there can be. */
bool known_constant(const Mapping *mapping, Constant constant, Effort effort, double *value);
/* "Lipschitz constant", for messages. */
const char *constant_noun(Constant constant);

/* A seeded search on one of the mappings so named, in its space, within its set and around its part of the
 * problem's solution. It may call a user's callback. Release the finding either way. */
bool search_named(const Setup *setup, const char *name, const Mapping *mapping, Property property,
                  Finding *finding);

typedef struct Sample {
  double constant; /* the worst value found, or NaN */
  bool refuted;    /* the mapping has no such constant */
} Sample;

bool sample_constant(const Setup *setup, const char *name, const Mapping *mapping, Constant constant,
                     Sample *sample);

/* The problem's `solution` or `nearest`; for a pair, its part on that side. *point is NULL if there is none.
 */
bool point_in(const Setting *setting, const char *name, Side side, Value **point);
