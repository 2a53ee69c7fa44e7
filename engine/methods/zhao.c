/* Methods for split equality problems. */
#include "methods/split_steps.h"

/* Ax - By */
static Node *mismatch(const Step *s, Node *x) {
  Node *left = apply_field(s->fields, "A", x), *right = apply_field(s->fields, "B", s->y);
  return named(sub(left, right), "r");
}

static Node *next_x(const Step *s, Node *r, Node *gamma) {
  return apply_field(s->fields, "U", fixed_descent(s, s->x, r, gamma));
}

static Node *next_y(const Step *s, Node *r, Node *gamma) {
  return apply_field(s->fields, "T", add(s->y, mul(gamma, apply_field_adjoint(s->fields, "B", r))));
}

static Node *alternating_cq(Step *s) {
  Node *gamma = parameter(s, "gamma");
  Node *x = next_x(s, mismatch(s, s->x), gamma), *y = next_y(s, mismatch(s, x), gamma);
  return join_pair(s->setup->setting, x, y);
}

static Node *simultaneous_cq(Step *s) {
  Node *gamma = parameter(s, "gamma"), *r = mismatch(s, s->x);
  Node *x = next_x(s, r, gamma), *y = next_y(s, r, gamma);
  return join_pair(s->setup->setting, x, y);
}

static bool zhao_begin(Step *s) {
  return carry(s, "first_bound", literal(s->graph, 0));
}

/* 2 |r|^2 / (|A*r|^2 + |B*r|^2), with no square of a norm, which could leave the range of numbers. */
static Node *step_bound(const Step *s, Node *r) {
  Node *left = apply_field_adjoint(s->fields, "A", r), *right = apply_field_adjoint(s->fields, "B", r);
  return ratio(2, add(square(ratio(norm(left), norm(r))), square(ratio(norm(right), norm(r)))));
}

static Node *zhao(Step *s) {
  Node *r = mismatch(s, s->x), *bound = step_bound(s, r), *first = carried(s, "first_bound");
  first = where(equal(first, 0), bound, first);
  carry(s, "first_bound", first);
  Node *gamma = named(mul(parameter(s, "rho"), minimum(bound, first)), "gamma");
  Node *x = steer(s, "f1", "F", s->x, next_x(s, r, gamma));
  Node *y = steer(s, "f2", "F2", s->y, next_y(s, r, gamma));
  return join_pair(s->setup->setting, x, y);
}

static bool default_gamma(Setup *setup, double fraction, double (*combine)(double, double)) {
  double a = 0, b = 0;
  if (has_parameter(setup, "gamma")) return true;
  if (!allow_for(setup, "A", LIPSCHITZ, "gamma", &a) || !allow_for(setup, "B", LIPSCHITZ, "gamma", &b))
    return false;
  double size = combine(a, b);
  return default_number(setup, "gamma", size > 0 ? fraction / size / size : fraction);
}

static bool alternating_defaults(Setup *setup) {
  return default_gamma(setup, 0.9, fmax);
}

static bool simultaneous_defaults(Setup *setup) {
  return default_gamma(setup, 1, hypot);
}

static bool zhao_defaults(Setup *setup) {
  return default_steering(setup) && default_number(setup, "rho", 0.5);
}

#define MAPPINGS                                                                                             \
  "U is firmly quasi-nonexpansive\nT is firmly quasi-nonexpansive\nU is demiclosed\nT is demiclosed\n"

const Entry zhao_entries[] = {
    {.name = "methods.alternating_cq",
     .summary = "A CQ step for x, and then one for y that sees the new x.",
     .formula = "x+ = U(x - gamma A*(Ax - By))\ny+ = T(y + gamma B*(Ax+ - By))",
     .conditions = MAPPINGS "gamma well inside (0, 1 / max(norm(A), norm(B))^2)\n"
                            "next(gamma) >= gamma",
     .source = "Moudafi (2014), iteration (1.6) in Zhao, Zong, Liu and Zhang",
     .parameters = PARAMETERS(OPTION("gamma", takes_schedule, "0.9 / max(norm(A), norm(B))^2", "the step")),
     BUILT_IN("split_equality", .defaults = alternating_defaults, .step = alternating_cq)},
    {.name = "methods.simultaneous_cq",
     .summary = "CQ steps for x and y from the same residual.",
     .formula = "r = Ax - By\nx+ = U(x - gamma A*r)\ny+ = T(y + gamma B*r)",
     .conditions = MAPPINGS "gamma well inside (0, 2 / (norm(A)^2 + norm(B)^2))",
     .source = "Moudafi and Al-Shemas (2013), iteration (1.7) in Zhao, Zong, Liu and Zhang",
     .parameters = PARAMETERS(OPTION("gamma", takes_schedule, "1 / (norm(A)^2 + norm(B)^2)", "the step")),
     BUILT_IN("split_equality", .defaults = simultaneous_defaults, .step = simultaneous_cq)},
    {.name = "methods.zhao",
     .summary =
         "Simultaneous steps that need no norms, each followed by Tian's step. It converges to the pair "
         "that solves the variational inequality of (mu F - sigma f1, mu F2 - sigma f2) over all "
         "solutions.",
     .formula = "r = Ax - By\n"
                "b = 2 |r|^2 / (|A*r|^2 + |B*r|^2)\n"
                "gamma = rho min(b, the first b that is not 0)\n"
                "u = U(x - gamma A*r)\n"
                "v = T(y + gamma B*r)\n"
                "x+ = sigma alpha f1(x) + u - mu alpha F(u)\n"
                "y+ = sigma alpha f2(y) + v - mu alpha F2(v)",
     .conditions = MAPPINGS
     "f1 is a contraction\n"
     "f2 is a contraction\n" DESCENDS("F", "mu") "\n" DESCENDS(
         "F2", "mu") "\n"
                     "sigma in (0, mu * (2 * min(monotone(F), monotone(F2)) - mu * max(lipschitz(F), "
                     "lipschitz(F2))^2) / (8^0.5 * max(lipschitz(f1), lipschitz(f2))))\n"
                     "alpha in [0, 1]\n"
                     "alpha -> 0\n"
                     "sum(alpha) = inf\n"
                     "rho well inside (0, 1)",
     .source = "Zhao, Zong, Liu and Zhang, Solving variational inequality and split equality common "
               "fixed-point problem without prior knowledge of operator norms, Theorem 3.3",
     .parameters =
         PARAMETERS(FIELD("F", takes_mapping, "x - nearest.x; x if there is none, or if f1 is given",
                          "a strongly monotone mapping, for x and for y", SIDE_X),
                    FIELD("F2", takes_mapping, "F if that is given, and otherwise as F, for y",
                          "a mapping that replaces F for y", SIDE_Y),
                    FIELD("f1", takes_mapping, "0", "a contraction for x", SIDE_X),
                    FIELD("f2", takes_mapping, "0", "a contraction for y", SIDE_Y), STEERING_WEIGHTS,
                    OPTION("rho", takes_schedule, "0.5", "the fraction of the longest step")),
     BUILT_IN("split_equality", .defaults = zhao_defaults, .begin = zhao_begin, .step = zhao)},
    {0},
};
