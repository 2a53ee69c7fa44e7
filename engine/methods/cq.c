/* Byrne's CQ method and its near relatives. */
#include "methods/split_steps.h"

/* Ax - Q(Ax), for the field so named. */
static Node *misfit(const Step *s, const char *name) {
  Node *image = apply_field(s->fields, "A", s->x);
  return named(sub(image, apply_field(s->fields, name, image)), "r");
}

static Node *cq(Step *s) {
  Node *r = misfit(s, "Q");
  return apply_field(s->fields, "C", fixed_descent(s, s->x, r, parameter(s, "gamma")));
}

static Node *adaptive_cq(Step *s) {
  Node *r = misfit(s, "Q");
  return apply_field(s->fields, "C", adaptive_descent(s, s->x, r, mul(parameter(s, "rho"), 0.5)));
}

static Node *censor_segal(Step *s) {
  Node *r = misfit(s, "S");
  return apply_field(s->fields, "T", fixed_descent(s, s->x, r, parameter(s, "gamma")));
}

static bool cq_defaults(Setup *setup) {
  return default_from_norm(setup, "gamma", 1, 0);
}

static bool adaptive_defaults(Setup *setup) {
  return default_number(setup, "rho", 2);
}

/* Below 1 / |A|^2 the step also serves an S that is merely nonexpansive. */
static bool censor_segal_defaults(Setup *setup) {
  return default_from_norm(setup, "gamma", 0.9, 0);
}

const Entry cq_entries[] = {
    {.name = "methods.cq",
     .summary = "Projected gradient descent on half the squared distance from Ax to Q.",
     .formula = "r = Ax - Q(Ax)\nx+ = C(x - gamma A*r)",
     .conditions = "gamma well inside (0, 2 / norm(A)^2)",
     .source = "Byrne (2002)",
     .parameters = PARAMETERS(OPTION("gamma", takes_schedule, "1 / norm(A)^2", "the step")),
     BUILT_IN("split_feasibility", .defaults = cq_defaults, .step = cq)},
    {.name = "methods.adaptive_cq",
     .summary = "The CQ method with a step that needs no norm of A.",
     .formula = "r = Ax - Q(Ax)\nx+ = C(x - rho (|r|^2 / 2) / |A*r|^2 A*r)",
     .conditions = "rho well inside (0, 4)",
     .source = "Lopez, Martin-Marquez, Wang and Xu (2012)",
     .parameters = PARAMETERS(OPTION("rho", takes_schedule, "2", "the factor of the step")),
     BUILT_IN("split_feasibility", .defaults = adaptive_defaults, .step = adaptive_cq)},
    {.name = "methods.censor_segal",
     .summary = "The CQ method with mappings in place of the two projections.",
     .formula = "x+ = T(x - gamma A*(Ax - S(Ax)))",
     .conditions = "T is firmly quasi-nonexpansive\n"
                   "S is firmly quasi-nonexpansive\n"
                   "T is demiclosed\n"
                   "S is demiclosed\n"
                   "gamma well inside (0, 2 / norm(A)^2)",
     .source = "Censor and Segal (2009)",
     .parameters = PARAMETERS(OPTION("gamma", takes_schedule, "0.9 / norm(A)^2", "the step")),
     BUILT_IN("split_fixed_point", .defaults = censor_segal_defaults, .step = censor_segal)},
    {0},
};
