/* Variational inequalities, and the inclusions that generalise them. */
#include "problems/problem.h"

static bool inequality_conditions(Conditions *c) {
  return require_inclusion(c, "C", "F", "x = C(x - Fx)", c->x, NULL);
}

typedef struct Composite {
  const Table *fields;
  Node *multiplier;
} Composite;

/* The gap of a forward-backward step in which the multiplier answers to x. Its slope shows the scale. */
static Node *composite_gap(const void *context, Node *x) {
  const Composite *composite = context;
  const Table *fields = composite->fields;
  Node *one = literal(graph_of(x), 1), *pushed = add(apply_field(fields, "A", x), composite->multiplier);
  Node *force =
      apply_field_adjoint(fields, "A", sub(pushed, apply_resolvent(field(fields, "G"), pushed, one)));
  if (field(fields, "f")) force = add(force, apply_field(fields, "f", x));
  return field(fields, "E") ? sub(x, apply_resolvent(field(fields, "E"), sub(x, force), one)) : force;
}

/* With G there must be a multiplier u in G(Ax). A method may offer one; a single-valued G gives its own. */
static bool inclusion_conditions(Conditions *c) {
  const Mapping *outer = field(c->fields, "G");
  if (!outer) return require_inclusion(c, "E", "f", "0 in f(x) + E(x)", c->x, NULL);
  Node *image = apply_field(c->fields, "A", c->x), *multiplier = c->dual;
  bool single_valued = !outer->is.set && outer->type->apply && !is_kind(&outer->head, OPIAL_BIFUNCTION);
  if (!image) return false;
  if (multiplier && !(multiplier->space && space_common(multiplier->space, image->space))) multiplier = NULL;
  if (!multiplier) multiplier = single_valued ? apply(outer, image) : mul(0, image);
  Node *mismatch = sub(image, apply_resolvent(outer, add(image, multiplier), literal(image->graph, 1)));
  if (!require_inclusion(c, "E", "f", "0 in f(x) + E(x) + A*u", c->x,
                         apply_field_adjoint(c->fields, "A", multiplier)) ||
      !require(c, "G", "u in G(Ax)", norm(mismatch)))
    return false;
  Loop *check = loop_begin(less_equal(maximum(c->residuals[0], c->residuals[1]), c->tolerance), 1);
  size_of_gap(c, "G", &(Gap){composite_gap, &(Composite){c->fields, multiplier}}, c->x);
  return loop_end(check, literal(image->graph, 0));
}

static Value *make_inclusion(const Arguments *arguments) {
  if (!argument(arguments, "E") && !argument(arguments, "f") && !argument(arguments, "G"))
    return fail("give at least one of 'E', 'f' and 'G'");
  if (argument(arguments, "A") && !argument(arguments, "G"))
    return fail("'G' is missing: 'A' only acts inside A* G(Ax)");
  return make_problem(arguments);
}

const Entry variational_inequality_entries[] = {
    {.name = "problems.variational_inequality",
     .summary = "A variational inequality over a closed convex set.",
     .formula = "x in C, and <Fx, y - x> >= 0 for all y in C",
     .conditions = "Residual F: |x - C(x - Fx)|.",
     .returns = "opial.Problem",
     .parameters = PARAMETERS(FIELD("F", takes_mapping, NULL, "the operator", SIDE_X),
                              FIELD("C", takes_set, WHOLE_SPACE, "the set", SIDE_X), COMMON_FIELDS),
     .make = make_problem,
     .detail = &(const ProblemType){.conditions = inequality_conditions}},
    {.name = "problems.inclusion",
     .summary = "A monotone inclusion. With convex functions for E and G and a gradient for f, it minimises "
                "their sum.",
     .formula = "0 in f(x) + E(x) + A* G(Ax)",
     .conditions =
         "Residual f (E if there is no f): |x - J_E(x - f(x) - A*u)|. Residual G: |Ax - J_G(Ax + u)|. The "
         "multiplier u is "
         "the vector that the method carries as `dual`, or else G(Ax) for a single-valued G, or else 0.",
     .returns = "opial.Problem",
     .parameters =
         PARAMETERS(FIELD("E", takes_operator, ZERO, "a term used through its resolvent", SIDE_X),
                    FIELD("f", takes_mapping, ZERO, "a term used through its values", SIDE_X),
                    FIELD("G", takes_operator, ZERO, "a second term used through its resolvent", SIDE_Y),
                    FIELD("A", takes_linear, IDENTITY, "the linear mapping inside G", SIDE_X, .to = SIDE_Y),
                    COMMON_FIELDS),
     .make = make_inclusion,
     .detail = &(const ProblemType){.conditions = inclusion_conditions}},
    {0},
};
