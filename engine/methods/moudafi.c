/* Krasnoselskii-Mann iteration for a hierarchical fixed point. */
#include "methods/split_steps.h"

static bool defaults(Setup *setup) {
  return default_number(setup, "alpha", 0.5) && DEFAULT(setup, "sigma", summable_weight(setup));
}

static Node *moudafi(Step *s) {
  return krasnoselskii_mann(s, s->x, apply_field(s->fields, "T", s->x));
}

const Entry moudafi_entries[] = {
    {.name = "methods.moudafi",
     .summary = "Krasnoselskii-Mann iteration of T, with a fading share of S. It converges to some solution.",
     .formula = KM_FORMULA "x+ = km(x, Tx)",
     .conditions = "T is nonexpansive\n" KM_CONDITIONS "sum(alpha * (1 - alpha)) = inf\n" KM_SETTLES,
     .source = "Moudafi (2007), iteration (1.1) in Tan and Li",
     .parameters = PARAMETERS(KM_WEIGHTS),
     BUILT_IN("hierarchical", .defaults = defaults, .step = moudafi)},
    {0},
};
