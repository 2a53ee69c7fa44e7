#include "problems/problem.h"

static bool conditions(Conditions *c) {
  return require_fixed(c, "T", "x = Tx", c->x);
}

const Entry fixed_point_entries[] = {
    {.name = "problems.fixed_point",
     .summary = "A point that T leaves in place.",
     .formula = "x = Tx",
     .conditions = "Residual T: |x - Tx|, the largest over a list.",
     .returns = "opial.Problem",
     .parameters = PARAMETERS(FIELD("T", takes_mappings, NULL,
                                    "a mapping, or a list whose common fixed points are sought", SIDE_X),
                              COMMON_FIELDS),
     .make = make_problem,
     .detail = &(const ProblemType){.conditions = conditions}},
    {0},
};
