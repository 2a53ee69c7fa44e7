/* Viscosity methods for hierarchical fixed points, plain and inertial. */
#include "methods/method.h"

/* nu and psi are the paper's own. Its xi = n^(-1/2) meets xi / (nu psi) -> 0 only just. */
static bool defaults(Setup *setup) {
  return (has_parameter(setup, "f") || default_to(setup, "f", default_contraction(setup))) &&
         default_to(setup, "nu", decaying(1, 2, 1.0 / 6)) && default_to(setup, "psi", decaying(1, 2, 0.25));
}

static bool inertial_defaults(Setup *setup) {
  return defaults(setup) && default_to(setup, "xi", decaying(1, 2, 0.5)) &&
         default_number(setup, "delta", 0.5);
}

static Node *extrapolated(const Step *s) {
  return named(inertia(s, parameter(s, "delta"), parameter(s, "xi")), "w");
}

static Node *viscous(const Step *s, Node *z) {
  return mix(parameter(s, "psi"), z, apply_parameter(s, "f", s->x));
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
  FIELD("f", takes_mapping, "(x + nearest)/2, or x/2", "a contraction", SIDE_X),                             \
      OPTION("nu", takes_schedule, "(n + 2)^(-1/6)", "the weight of S"),                                     \
      OPTION("psi", takes_schedule, "(n + 2)^(-1/4)", "the weight of f")

static const Parameter plain[] = {VISCOUS_PARAMETERS, {0}};
static const Parameter inertial[] = {
    VISCOUS_PARAMETERS,
    OPTION("xi", takes_schedule, "(n + 2)^(-1/2)", "the longest inertial move"),
    OPTION("delta", takes_schedule, "0.5", "the largest inertial factor"),
    {0}};

#define METHOD(label, text, meaning, list, fill, advance)                                                    \
  {                                                                                                          \
    .name = "methods." label, .summary = (text), .formula = (meaning), .returns = "opial.Method",            \
    .parameters = (list), .make = make_method, .detail = &(const MethodType) {                               \
      .solves = "hierarchical", .defaults = (fill), .step = (advance)                                        \
    }                                                                                                        \
  }

const Entry tan_li_entries[] = {
    METHOD("via", "The viscosity iterative algorithm.", "x+ = mix(psi, mix(nu, Tx, Sx), f(x))", plain,
           defaults, via),
    METHOD("twia", "The two-step viscosity algorithm.", "x+ = mix(psi, T(mix(nu, x, Sx)), f(x))", plain,
           defaults, twia),
    METHOD("ivia", "The inertial viscosity algorithm.",
           "w = inertia(delta, xi)\nx+ = mix(psi, mix(nu, Tw, Sw), f(x))", inertial, inertial_defaults, ivia),
    METHOD("itwia", "The inertial two-step viscosity algorithm.",
           "w = inertia(delta, xi)\nx+ = mix(psi, T(mix(nu, w, Sw)), f(x))", inertial, inertial_defaults,
           itwia),
    {0},
};
