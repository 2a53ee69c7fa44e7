/* Projection methods with a fixed step, for variational inequalities. */
#include "methods/built_in.h"

static Node *descend(const Step *s, Node *at) {
  Node *force = apply_field(s->fields, "F", at);
  return apply_field(s->fields, "C", sub(s->x, mul(parameter(s, "lambda"), force)));
}

static Node *projected_gradient(Step *s) {
  return descend(s, s->x);
}

static Node *extragradient(Step *s) {
  return descend(s, named(descend(s, s->x), "y"));
}

/* An equilibrium system may have no F, and only its C is then left. */
static bool has_operator(const Setup *setup) {
  return field(setup->fields, "F") || refuse("this method needs the problem's 'F'");
}

static bool gradient_defaults(Setup *setup) {
  double cocoercive = INFINITY;
  return has_operator(setup) && (has_parameter(setup, "lambda") ||
                                 (allow_for(setup, "F", COCOERCIVE, "lambda", &cocoercive) &&
                                  default_number(setup, "lambda", isinf(cocoercive) ? 1 : cocoercive)));
}

/* 0.7 / L is about the best step for a rotation, the hardest case. */
static bool extragradient_defaults(Setup *setup) {
  double slope = 0;
  return has_operator(setup) &&
         (has_parameter(setup, "lambda") || (allow_for(setup, "F", LIPSCHITZ, "lambda", &slope) &&
                                             default_number(setup, "lambda", slope > 0 ? 0.7 / slope : 1)));
}

const Entry projected_gradient_entries[] = {
    {.name = "methods.projected_gradient",
     .summary = "A step against F, and a projection. It converges if F is cocoercive, as the gradient of a "
                "smooth convex function is, and as any strongly monotone Lipschitz mapping is.",
     .formula = "x+ = C(x - lambda Fx)",
     .conditions = "F is cocoercive\n"
                   "lambda well inside (0, 2 * cocoercive(F))",
     .source = "Goldstein (1964), and Levitin and Polyak (1966)",
     .parameters = PARAMETERS(OPTION("lambda", takes_schedule, "cocoercive(F)", "the step")),
     BUILT_IN("variational_inequality", .defaults = gradient_defaults, .step = projected_gradient)},
    {.name = "methods.extragradient",
     .summary = "Takes the step with F from a trial point. It converges for any monotone Lipschitz F.",
     .formula = "y = C(x - lambda Fx)\nx+ = C(x - lambda Fy)",
     .conditions = "F is monotone\n"
                   "F is Lipschitz\n"
                   "lambda well inside (0, 1 / lipschitz(F))",
     .source = "Korpelevich (1976)",
     .parameters = PARAMETERS(OPTION("lambda", takes_schedule, "0.7 / lipschitz(F)", "the step")),
     BUILT_IN("variational_inequality", .defaults = extragradient_defaults, .step = extragradient)},
    {0},
};
