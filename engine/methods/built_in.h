/* What the file of a built-in method needs. */
#pragma once
#include "checks/audit.h"
#include "methods/defaults.h"
#include "methods/selection.h"

/* Completes a method's entry, whose conditions follow checks/audit.h.
 * After the kinds of problem come the members of its MethodType. */
/* clang-format off */
#define BUILT_IN(kinds, ...) \
  .returns = "opial.Method", .make = make_method, \
  .detail = &(const MethodType){.solves = (kinds), .check = audit_conditions, __VA_ARGS__}
/* clang-format on */

/* ---- Texts that several methods share ---- */

#define FADES(name) name " in (0, 1)\n" name " -> 0\nsum(" name ") = inf"
#define FADES_STEADILY(name)                                                                                 \
  name " in [0, 1]\n" name " -> 0\nsum(" name ") = inf\nchange(" name ") / " name " -> 0"
#define DESCENDS(mapping, factor)                                                                            \
  mapping " is strongly monotone\n" mapping " is Lipschitz\n" factor " in (0, 2 * monotone(" mapping         \
          ") / lipschitz(" mapping ")^2)"

#define CONTRACTION FIELD("f", takes_mapping, "(x + nearest) / 2, or x / 2", "a contraction", SIDE_X)
#define DESCENT(name) FIELD(name, takes_mapping, "x - nearest, or x", "a strongly monotone mapping", SIDE_X)
#define DESCENT_FACTOR(name) OPTION(name, takes_schedule, "monotone(F) / lipschitz(F)^2", "the factor of F")
#define STEERING_WEIGHTS                                                                                     \
  DESCENT_FACTOR("mu"),                                                                                      \
      OPTION("sigma", takes_schedule, "half of Tian's bound, and at most mu",                                \
             "the factor of the contraction"),                                                               \
      OPTION("alpha", takes_schedule, "k / (n + k + 1), k from the other parameters", "the weight of both")
