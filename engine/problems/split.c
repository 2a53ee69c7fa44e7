/* Split feasibility and split fixed points. */
#include "problems/problem.h"

/* A tiny A makes every image close to every other, so a small distance to Q must be small for A's scale too.
 */
static bool doubt_tiny_map(const Conditions *c, Node *image) {
  Node *gap = sub(image, apply_field(c->fields, "S", apply_field(c->fields, "Q", image))),
       *distance = norm(gap);
  Loop *check = loop_begin(is_small_but_real(c, distance, image), 1);
  Node *pull = apply_field_adjoint(c->fields, "A", ratio(gap, distance)), *length = norm(pull);
  Node *slope = norm(apply_field(c->fields, "A", ratio(pull, length)));
  doubt_if_flat(c, "A", where(less(0, length), slope, 1), distance);
  return loop_end(check, literal(image->graph, 0));
}

static bool conditions(Conditions *c) {
  Node *image = apply_field(c->fields, "A", c->x);
  return image && require_fixed(c, "C", "x in C", c->x) && require_fixed(c, "T", "x = Tx", c->x) &&
         require_fixed(c, "Q", "Ax in Q", image) && require_fixed(c, "S", "Ax = S(Ax)", image) &&
         doubt_tiny_map(c, image);
}

static const ProblemType split_type = {.conditions = conditions};

const Entry split_entries[] = {
    {.name = "problems.split_feasibility",
     .summary = "A point of one set whose image lies in another.",
     .formula = "x in C and Ax in Q",
     .conditions = "Residuals C and Q: the distances from x to C and from Ax to Q.",
     .returns = "opial.Problem",
     .parameters = PARAMETERS(FIELD("A", takes_linear, NULL, "the linear mapping", SIDE_X, .to = SIDE_Y),
                              FIELD("C", takes_set, WHOLE_SPACE, "the set for x", SIDE_X),
                              FIELD("Q", takes_set, NULL, "the set for Ax", SIDE_Y), COMMON_FIELDS),
     .make = make_problem,
     .detail = &split_type},
    {.name = "problems.split_fixed_point",
     .summary = "A fixed point of one mapping whose image is a fixed point of another.",
     .formula = "x = Tx in C, and Ax = S(Ax) in Q",
     .conditions =
         "Residuals T and S: |x - Tx| and |Ax - S(Ax)|. Residuals C and Q: the distances to the sets.",
     .source = "Nghia and Thang, An iterative algorithm for finding the minimum norm point in the solution "
               "set of split fixed point problem",
     .returns = "opial.Problem",
     .parameters =
         PARAMETERS(FIELD("A", takes_linear, NULL, "the linear mapping", SIDE_X, .to = SIDE_Y),
                    FIELD("T", takes_mappings, NULL, "the mapping for x, or a list of them", SIDE_X),
                    FIELD("S", takes_mappings, NULL, "the mapping for Ax, or a list of them", SIDE_Y),
                    FIELD("C", takes_set, WHOLE_SPACE, "a set for x", SIDE_X),
                    FIELD("Q", takes_set, WHOLE_SPACE, "a set for Ax", SIDE_Y), COMMON_FIELDS),
     .make = make_problem,
     .detail = &split_type},
    {0},
};
