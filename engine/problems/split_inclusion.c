#include "problems/problem.h"

static bool conditions(Conditions *c) {
  Node *image = apply_field(c->fields, "A", c->x);
  return image && require_inclusion(c, "E", "f", "0 in f(x) + E(x)", c->x, NULL) &&
         require_inclusion(c, "G", "g", "0 in g(Ax) + G(Ax)", image, NULL) && require_hierarchical(c) &&
         require_fixed(c, "W", "x = Wx", c->x);
}

const Entry split_inclusion_entries[] = {
    {.name = "problems.split_inclusion",
     .summary = "A split monotone inclusion, joined to a hierarchical fixed point problem and a fixed point "
                "of W. Sets for E and G give "
                "split variational inequalities, functions give split minimisation, and bifunctions split "
                "mixed equilibria.",
     .formula = "0 in f(x) + E(x), 0 in g(Ax) + G(Ax), x = P_Fix(T)(Sx), and x = Wx",
     .conditions = "Residuals f and g (E and G if those are left out): |x - J_E(x - f(x))| and the same at "
                   "Ax. Residuals T and S: as in "
                   "hierarchical. Residual W: |x - Wx|.",
     .source = "Ugwunnadi, Haruna and Harbau, Accelerated Krasnoselski-Mann type algorithm for hierarchical "
               "fixed point and split monotone "
               "variational inclusion problems in Hilbert spaces",
     .returns = "opial.Problem",
     .parameters = PARAMETERS(
         FIELD("A", takes_linear, NULL, "the linear mapping", SIDE_X, .to = SIDE_Y),
         FIELD("E", takes_operator, ZERO, "the term for x that is used through its resolvent", SIDE_X),
         FIELD("f", takes_mapping, ZERO, "the single-valued term for x", SIDE_X),
         FIELD("G", takes_operator, ZERO, "the term for Ax that is used through its resolvent", SIDE_Y),
         FIELD("g", takes_mapping, ZERO, "the single-valued term for Ax", SIDE_Y),
         FIELD("S", takes_mapping, IDENTITY, "the mapping that selects among T's fixed points", SIDE_X),
         FIELD("T", takes_mappings, IDENTITY, "a mapping, or a list that means common fixed points", SIDE_X),
         FIELD("W", takes_mapping, IDENTITY, "a demimetric mapping", SIDE_X), COMMON_FIELDS),
     .make = make_problem,
     .detail = &(const ProblemType){.conditions = conditions}},
    {0},
};
