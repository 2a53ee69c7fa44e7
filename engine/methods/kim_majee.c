/* Split inclusions joined to the common fixed points of strict pseudocontractions. */
#include "methods/split_steps.h"

/* Each mapping is averaged by itself, which is not the same as averaging their composition. */
static Node *chain(const Step *s, Node *w) {
  Node *kappa = parameter(s, "kappa");
  for (size_t i = 0; i < field_count(s->fields, "T"); i++)
    w = mix(kappa, w, apply(field_item(s->fields, "T", i), w));
  return w;
}

static Node *advance(const Step *s, Node *w) {
  return adaptive_split(s, named(krasnoselskii_mann(s, w, chain(s, w)), "u"));
}

static Node *kim_majee(Step *s) {
  return advance(s, s->x);
}

static Node *chuasuk_kaewcharoen(Step *s) {
  return advance(s, named(add(s->x, mul(parameter(s, "theta"), sub(s->x, s->previous))), "w"));
}

static bool default_kappa(Setup *setup) {
  double averaged = 0.5 / 0.9;
  return has_parameter(setup, "kappa") || (allow_for(setup, "T", AVERAGED, "kappa", &averaged) &&
                                           default_number(setup, "kappa", 0.5 / averaged));
}

static bool defaults(Setup *setup) {
  return adaptive_split_defaults(setup, INFINITY) && default_kappa(setup) &&
         default_number(setup, "alpha", 0.5) && DEFAULT(setup, "sigma", summable_weight(setup));
}

static bool inertial_defaults(Setup *setup) {
  return defaults(setup) && DEFAULT(setup, "theta", waning(setup, 1, 1.1));
}

#define FORMULA                                                                                              \
  ADAPTIVE_SPLIT_FORMULA KM_FORMULA "chain(w) applies w = mix(kappa, w, Tw) for each T in turn\n"
#define CONDITIONS                                                                                           \
  SPLIT_CONDITIONS "rho well inside (0, 1)\n"                                                                \
                   "T is strictly pseudocontractive\n"                                                       \
                   "kappa well inside (0, 1 / averaged(T))\n" KM_CONDITIONS KM_SETTLES
#define SHARED_PARAMETERS                                                                                    \
  SPLIT_MU("min(cocoercive(f), cocoercive(g)), or 1"), SPLIT_RHO, KM_WEIGHTS,                                \
      OPTION("kappa", takes_schedule, "0.5 / averaged(T), and at most 0.9", "the weight of each T")

const Entry kim_majee_entries[] = {
    {.name = "methods.kim_majee",
     .summary = "Kazmi's method for a list of strict pseudocontractions T, with a step that needs no norm of "
                "A. It has no use for W.",
     .formula = FORMULA "x+ = split(km(x, chain(x)))",
     .conditions = CONDITIONS,
     .source = "Kim and Majee, iteration (8) in Ugwunnadi, Haruna and Harbau",
     .parameters = PARAMETERS(SHARED_PARAMETERS),
     BUILT_IN("split_inclusion", .defaults = defaults, .step = kim_majee)},
    {.name = "methods.chuasuk_kaewcharoen",
     .summary = "Kim and Majee's method with inertia. It has no use for W.",
     .formula = FORMULA "w = x + theta (x - previous)\nx+ = split(km(w, chain(w)))",
     .conditions = CONDITIONS "\ntheta in [0, 1)\nsum(theta * move) < inf",
     .source = "Chuasuk and Kaewcharoen, as given in Ugwunnadi, Haruna and Harbau",
     .parameters = PARAMETERS(SHARED_PARAMETERS,
                              OPTION("theta", takes_schedule, "(n + 2)^-1.1", "the inertial factor")),
     BUILT_IN("split_inclusion", .defaults = inertial_defaults, .step = chuasuk_kaewcharoen)},
    {0},
};
