/* The constants of the mappings that a method meets, by the names that its formula gives them. */
#pragma once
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
/* The worst value that a seeded search finds, or NaN if it finds none. It may call a user's callback. */
bool sampled_constant(const Setup *setup, const char *name, const Mapping *mapping, Constant constant,
                      double *value);
