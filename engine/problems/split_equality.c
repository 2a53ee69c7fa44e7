#include "problems/problem.h"

static bool conditions(Conditions *c) {
  Node *left = apply_field(c->fields, "A", c->x), *right = apply_field(c->fields, "B", c->y);
  return require_fixed(c, "U", "x = Ux", c->x) && require_fixed(c, "T", "y = Ty", c->y) &&
         require(c, "equality", "Ax = By", norm(sub(left, right)));
}

const Entry split_equality_entries[] = {
    {.name = "problems.split_equality",
     .summary = "Two fixed points with equal images. A start, solution or nearest point is a table { x = "
                "..., y = ... }.",
     .formula = "x = Ux, y = Ty, and Ax = By",
     .conditions = "Residuals U, T and equality: |x - Ux|, |y - Ty| and |Ax - By|.",
     .source = "Zhao, Zong, Liu and Zhang, Solving variational inequality and split equality common "
               "fixed-point problem without prior "
               "knowledge of operator norms",
     .returns = "opial.Problem",
     .parameters = PARAMETERS(
         FIELD("A", takes_linear, NULL, "the linear mapping of x", SIDE_X, .to = SIDE_Z),
         FIELD("B", takes_linear, NULL, "the linear mapping of y", SIDE_Y, .to = SIDE_Z),
         FIELD("U", takes_mappings, IDENTITY, "a set, a resolvent or another mapping for x", SIDE_X),
         FIELD("T", takes_mappings, IDENTITY, "the same for y", SIDE_Y), COMMON_FIELDS),
     .make = make_problem,
     .detail = &(const ProblemType){.conditions = conditions, .is_pair = true}},
    {0},
};
