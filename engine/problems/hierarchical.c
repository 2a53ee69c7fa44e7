#include "problems/problem.h"

const Entry hierarchical_entries[] = {
    {.name = "problems.hierarchical",
     .summary =
         "A hierarchical fixed point. With T a set and S = I - gamma F, it is a variational inequality.",
     .formula = "x = P_Fix(T)(Sx)",
     .conditions = "Residual T: |x - Tx|. Residual S: |x - P_Fix(T)(Sx)|, where T is built from sets; "
                   "otherwise a warning says that it is unverified.",
     .source = "Tan and Li, Strong convergence of inertial Mann algorithms for solving hierarchical fixed "
               "point problems",
     .returns = "opial.Problem",
     .parameters = PARAMETERS(
         FIELD("S", takes_mapping, NULL, "the mapping that selects among T's fixed points", SIDE_X),
         FIELD("T", takes_mappings, NULL, "a mapping, or a list that means common fixed points", SIDE_X),
         COMMON_FIELDS),
     .make = make_problem,
     .detail = &(const ProblemType){.conditions = require_hierarchical}},
    {0},
};
