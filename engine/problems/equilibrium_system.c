#include "problems/equilibrium_system.h"

Node *equilibrium_mapping(const Table *fields, Node *x) {
  Graph *graph = graph_of(x);
  Node *second = forward_backward(fields, "Psi2", "phi2", x, given(graph, table_number(fields, "mu2", 1)));
  return forward_backward(fields, "Psi1", "phi1", second, given(graph, table_number(fields, "mu1", 1)));
}

Node *equilibrium_gap(const void *fields, Node *x) {
  return sub(x, equilibrium_mapping(fields, x));
}

static bool conditions(Conditions *c) {
  return require(c, "G", "x = Gx", size_of_gap(c, "G", &(Gap){equilibrium_gap, c->fields}, c->x)) &&
         require_inclusion(c, "C", "F", "x = C(x - Fx)", c->x, NULL) &&
         require_fixed(c, "T", "x = Tx", c->x) &&
         require_fixed(c, "S", "Ax = S(Ax)", apply_field(c->fields, "A", c->x));
}

const Entry equilibrium_system_entries[] = {
    {.name = "problems.equilibrium_system",
     .summary = "A system of two generalised equilibria, joined to a variational inequality and a split "
                "fixed point problem. Here "
                "G = J(Psi1, mu1)(I - mu1 phi1) J(Psi2, mu2)(I - mu2 phi2).",
     .formula = "x = Gx, x = C(x - Fx), x = Tx, and Ax = S(Ax)",
     .conditions = "Residuals G, F, T and S: the norms of the differences in the four equations.",
     .source =
         "Ceng, Yao and Yin, Inertial extragradient algorithms for solving generalized equilibria problems",
     .returns = "opial.Problem",
     .parameters = PARAMETERS(
         FIELD("Psi1", takes_operator, ZERO, "the first bifunction", SIDE_X),
         FIELD("phi1", takes_mapping, ZERO, "a cocoercive mapping", SIDE_X),
         OPTION("mu1", takes_positive, "1", "below twice phi1's cocoercivity"),
         FIELD("Psi2", takes_operator, ZERO, "the second bifunction", SIDE_X),
         FIELD("phi2", takes_mapping, ZERO, "a cocoercive mapping", SIDE_X),
         OPTION("mu2", takes_positive, "1", "below twice phi2's cocoercivity"),
         FIELD("F", takes_mapping, ZERO, "a pseudomonotone, Lipschitz mapping", SIDE_X),
         FIELD("C", takes_set, WHOLE_SPACE, "the set of the variational inequality", SIDE_X),
         FIELD("A", takes_linear, IDENTITY, "the linear mapping", SIDE_X, .to = SIDE_Y),
         FIELD("T", takes_mappings, IDENTITY, "a strict pseudocontraction", SIDE_X),
         FIELD("S", takes_mapping, IDENTITY, "a tau-demimetric mapping", SIDE_Y),
         OPTION("tau", takes_finite, "what is known of S, or 0", "S's demimetric constant, below 1"),
         COMMON_FIELDS),
     .make = make_problem,
     .detail = &(const ProblemType){.conditions = conditions}},
    {0},
};
