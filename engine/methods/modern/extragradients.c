/* Methods for monotone problems that evaluate F twice in a step. */
#include "mappings/sets/halfspace.h"
#include "methods/modern/common.h"

static Node *tseng(Step *s) {
  Probe p = search_from(s, s->x);
  return sub(p.y, mul(p.length, sub(p.fy, p.fx)));
}

static Node *subgradient_extragradient(Step *s) {
  Probe p = search_from(s, s->x);
  Node *normal = sub(sub(s->x, mul(p.length, p.fx)), p.y);
  return project_on_halfspace(sub(s->x, mul(p.length, p.fy)), normal, p.y);
}

static bool contraction_defaults(Setup *setup) {
  return default_number(setup, "gamma", 1.5);
}

static Node *projection_contraction(Step *s) {
  Probe p = search_from(s, s->x);
  Node *move = sub(s->x, p.y), *direction = sub(move, mul(p.length, sub(p.fx, p.fy))),
       *length = norm(direction);
  Node *beta = ratio(dot(move, ratio(direction, length)), length);
  return sub(s->x, mul(mul(parameter(s, "gamma"), beta), direction));
}

const Entry extragradients_entries[] = {
    {.name = "methods.tseng",
     .summary = "Tseng's forward-backward-forward method, for variational inequalities and inclusions.",
     .formula = "y = J(E, lambda)(x - lambda f(x))\nx+ = y - lambda (f(y) - f(x))",
     .conditions = MONOTONE_INCLUSION "lambda well inside (0, 1 / lipschitz(f))",
     .source = "Tseng (2000)",
     .parameters = PARAMETERS(SEARCHED_LAMBDA("1/L")),
     SELF_TUNING("inclusion", .begin = begin_search, .step = tseng)},
    {.name = "methods.subgradient_extragradient",
     .summary = "The extragradient method with its second projection on a half-space.",
     .formula = "y = C(x - lambda Fx), a = (x - lambda Fx) - y\nx+ = the projection of x - lambda Fy on { v "
                ": <a, v - y> <= 0 }",
     .conditions = MONOTONE_INEQUALITY "lambda well inside (0, 1 / lipschitz(F))",
     .source = "Censor, Gibali and Reich (2011)",
     .parameters = PARAMETERS(SEARCHED_LAMBDA("1/L")),
     SELF_TUNING("variational_inequality", .begin = begin_search, .step = subgradient_extragradient)},
    {.name = "methods.projection_contraction",
     .summary = "The projection and contraction method: one projection, and then the best move along a "
                "direction of descent.",
     .formula = "y = C(x - lambda Fx), d = (x - y) - lambda (Fx - Fy)\nx+ = x - gamma <x - y, d> / |d|^2 d",
     .conditions = MONOTONE_INEQUALITY "lambda well inside (0, 1 / lipschitz(F))\ngamma well inside (0, 2)",
     .source = "He (1997); Solodov and Tseng (1996)",
     .parameters =
         PARAMETERS(SEARCHED_LAMBDA("1/L"), OPTION("gamma", takes_schedule, "1.5", "the relaxation")),
     SELF_TUNING("variational_inequality", .defaults = contraction_defaults, .begin = begin_search,
                 .step = projection_contraction)},
    {0},
};
