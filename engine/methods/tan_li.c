/* Viscosity methods for hierarchical fixed points, plain and inertial. */
#include "checks/schedules/terms.h"
#include "methods/built_in.h"

/* With nu = n^-a and psi = n^-b, the theorems want a < b < 2a and a + b < 1. Given one of the two, the other
 * is a power of it from the middle of that range. */
static bool default_psi(Setup *setup, double scale) {
  double a;
  if (!schedule_decay(table_get(setup->parameters, "nu"), &a)) return false;
  double largest = a > 0 && a < 0.5 ? fmin(2, (1 - a) / a) : 2;
  return default_to(setup, "psi", times(scale, raised(chosen(setup, "nu"), (1 + largest) / 2)));
}

static bool default_nu(Setup *setup) {
  double b;
  if (!schedule_decay(table_get(setup->parameters, "psi"), &b)) return false;
  double largest = b > 0 && b < 2.0 / 3 ? fmin(1, (1 - b) / b) : 1;
  return default_to(setup, "nu", raised(chosen(setup, "psi"), (0.5 + largest) / 2));
}

/* The error is of the order nu + psi / nu, so the defaults lie near the edge of the range, far from the
 * paper's 1/6 and 1/4. */
static bool default_weights(Setup *setup, bool faint) {
  double scale = faint ? FAINT : 0.1;
  if (has_parameter(setup, "nu")) return has_parameter(setup, "psi") || default_psi(setup, scale);
  if (has_parameter(setup, "psi")) return default_nu(setup);
  return default_to(setup, "nu", waning(setup, 1, faint ? 0.49 : 0.39)) &&
         default_to(setup, "psi", waning(setup, scale, faint ? 0.5 : 0.6));
}

static bool defaults(Setup *setup) {
  double strength;
  bool faint = false;
  return (has_parameter(setup, "psi") || pull_is_idle(setup, "f", &faint)) &&
         default_viscosity(setup, &strength) && default_weights(setup, faint);
}

/* The theorems make n nu psi tend to infinity, so this xi suits any nu and psi that meet them. */
static bool inertial_defaults(Setup *setup) {
  return defaults(setup) && DEFAULT(setup, "xi", waning(setup, 1, 1)) && default_number(setup, "delta", 0.5);
}

static Node *extrapolated(const Step *s) {
  Node *delta = parameter(s, "delta"), *xi = parameter(s, "xi");
  return named(inertia(s, delta, xi), "w");
}

static Node *viscous(const Step *s, Node *z) {
  Node *fx = apply_parameter(s, "f", s->x);
  return mix(parameter(s, "psi"), z, fx);
}

static Node *mixed_after(const Step *s, Node *w) {
  Node *tw = apply_field(s->fields, "T", w), *sw = apply_field(s->fields, "S", w);
  return viscous(s, mix(parameter(s, "nu"), tw, sw));
}

static Node *mixed_before(const Step *s, Node *w) {
  Node *sw = apply_field(s->fields, "S", w);
  return viscous(s, apply_field(s->fields, "T", mix(parameter(s, "nu"), w, sw)));
}

static Node *via(Step *s) {
  return mixed_after(s, s->x);
}

static Node *twia(Step *s) {
  return mixed_before(s, s->x);
}

static Node *ivia(Step *s) {
  return mixed_after(s, extrapolated(s));
}

static Node *itwia(Step *s) {
  return mixed_before(s, extrapolated(s));
}

#define VISCOUS_PARAMETERS                                                                                   \
  CONTRACTION,                                                                                               \
      OPTION("nu", takes_schedule,                                                                           \
             "(n + 2)^-0.39, or (n + 2)^-0.49 if psi is faint; for a given psi, the power of it in the "     \
             "middle of the theorem's range",                                                                \
             "the weight of S"),                                                                             \
      OPTION("psi", takes_schedule,                                                                          \
             "0.1 (n + 2)^-0.6; a faint 1e-12 (n + 2)^-0.5 if there is an S and no choice of solution is "   \
             "asked for; for a given nu, likewise",                                                          \
             "the weight of f")

static const Parameter plain[] = {VISCOUS_PARAMETERS, {0}};
static const Parameter inertial[] = {VISCOUS_PARAMETERS,
                                     OPTION("xi", takes_schedule, "1 / (n + 2)", "the longest inertial move"),
                                     OPTION("delta", takes_schedule, "0.5", "the largest inertial factor"),
                                     {0}};

#define CONDITIONS                                                                                           \
  "S is nonexpansive\nT is nonexpansive\nT is linearly regular\nf is a contraction\n" FADES(                 \
      "psi") "\n"                                                                                            \
             "nu in (0, 1)\nnu -> 0\npsi / nu -> 0\nnu^2 / psi -> 0\n"                                       \
             "change(nu) / (nu^2 * psi) -> 0\nchange(psi) / (nu * psi) -> 0"
#define INERTIAL_CONDITIONS CONDITIONS "\ndelta >= 0\nxi >= 0\nxi / (nu * psi) -> 0"
#define LIMIT " It converges to the solution x that is nearest f(x)."
#define PAPER                                                                                                \
  "Tan and Li, Strong convergence of inertial Mann algorithms for solving hierarchical fixed point problems"

const Entry tan_li_entries[] = {
    {.name = "methods.via",
     .summary = "The viscosity iterative algorithm." LIMIT,
     .formula = "x+ = mix(psi, mix(nu, Tx, Sx), f(x))",
     .conditions = CONDITIONS,
     .source = "Mainge and Moudafi (2007), Algorithm 1 in " PAPER,
     .parameters = plain,
     BUILT_IN("hierarchical", .defaults = defaults, .step = via)},
    {.name = "methods.twia",
     .summary = "The two-step viscosity algorithm." LIMIT,
     .formula = "x+ = mix(psi, T(mix(nu, x, Sx)), f(x))",
     .conditions = CONDITIONS,
     .source = "Yao, Liou and Marino, Algorithm 2 in " PAPER,
     .parameters = plain,
     BUILT_IN("hierarchical", .defaults = defaults, .step = twia)},
    {.name = "methods.ivia",
     .summary = "The inertial viscosity algorithm." LIMIT,
     .formula = "w = inertia(delta, xi)\nx+ = mix(psi, mix(nu, Tw, Sw), f(x))",
     .conditions = INERTIAL_CONDITIONS,
     .source = PAPER ", Theorem 3.2",
     .parameters = inertial,
     BUILT_IN("hierarchical", .defaults = inertial_defaults, .step = ivia)},
    {.name = "methods.itwia",
     .summary = "The inertial two-step viscosity algorithm." LIMIT,
     .formula = "w = inertia(delta, xi)\nx+ = mix(psi, T(mix(nu, w, Sw)), f(x))",
     .conditions = INERTIAL_CONDITIONS,
     .source = PAPER ", Theorem 4.2",
     .parameters = inertial,
     BUILT_IN("hierarchical", .defaults = inertial_defaults, .step = itwia)},
    {0},
};
