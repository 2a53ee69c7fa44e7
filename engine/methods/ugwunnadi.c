/* An inertial Krasnoselskii-Mann method for the whole of a split inclusion: E, f, G, g, S, T and W. */
#include "methods/split_steps.h"

static Node *ugwunnadi(Step *s) {
  Node *theta = parameter(s, "theta"), *c = parameter(s, "c"), *kappa = parameter(s, "kappa");
  Node *zeta = parameter(s, "zeta"), *beta = parameter(s, "beta");
  Node *gamma = parameter(s, "gamma"), *eta = parameter(s, "eta");

  Node *w = named(inertia(s, theta, c), "w");
  Node *v = named(krasnoselskii_mann(s, w, apply_field(s->fields, "T", w)), "v");
  Node *u = named(adaptive_split(s, v), "u");
  Node *z = named(mix(zeta, mix(kappa, u, apply_field(s->fields, "W", u)), u), "z");
  Node *fz = apply_parameter(s, "F", z);
  return sub(mix(beta, z, s->x), mul(mul(gamma, eta), fz));
}

static bool default_kappa(Setup *setup) {
  double demimetric = -1;
  return has_parameter(setup, "kappa") || (allow_for(setup, "W", DEMIMETRIC, "kappa", &demimetric) &&
                                           default_number(setup, "kappa", (1 - demimetric) / 2));
}

/* Whichever of beta and gamma is given, the other keeps beta < 1 - gamma. */
static bool default_beta_and_gamma(Setup *setup, double strength, double scale) {
  if (!has_parameter(setup, "beta"))
    return DEFAULT(setup, "gamma", times(scale, harmonic(setup, strength))) &&
           default_to(setup, "beta", over(minus(1, chosen(setup, "gamma")), 10));
  strength *= 1 - chosen_number(setup, "beta", 0.5);
  return DEFAULT(setup, "gamma",
                 times(times(scale, minus(1, chosen(setup, "beta"))), harmonic(setup, strength)));
}

/* The theorem asks only for sigma in (0, 1). But S must fade, or it draws x off Fix(T), and must fade more
 * slowly than F, or F selects among all of Fix(T). */
static bool default_sigma(Setup *setup, bool pull_is_faint) {
  if (!is_hierarchical(setup) || field_count(setup->fields, "T") == 0)
    return default_number(setup, "sigma", 0.5);
  return DEFAULT(setup, "sigma",
                 pull_is_faint ? harmonic(setup, 0.02) : raised(chosen(setup, "gamma"), 0.51));
}

static bool defaults(Setup *setup) {
  double strength;
  bool faint = false;
  return (has_parameter(setup, "gamma") || pull_is_idle(setup, "F", &faint)) &&
         adaptive_split_defaults(setup, 0.9) && default_kappa(setup) &&
         default_descent(setup, "F", "eta", &strength) &&
         default_beta_and_gamma(setup, strength, faint ? FAINT : 1) && default_sigma(setup, faint) &&
         DEFAULT(setup, "c", raised(chosen(setup, "gamma"), 1.1)) && default_number(setup, "theta", 0.5) &&
         default_number(setup, "alpha", 0.5) && default_number(setup, "zeta", 0.1);
}

const Entry ugwunnadi_entries[] = {
    {.name = "methods.ugwunnadi",
     .summary =
         "Inertia, a Krasnoselskii-Mann step for S and T, a split step that needs no norm of A, a step "
         "for W, and a fading descent on F. It converges to the solution x with <Fx, y - x> >= 0 for "
         "every solution y.",
     .formula = ADAPTIVE_SPLIT_FORMULA KM_FORMULA "w = inertia(theta, c)\n"
                                                  "u = split(km(w, Tw))\n"
                                                  "z = mix(zeta, mix(kappa, u, Wu), u)\n"
                                                  "x+ = mix(beta, z, x) - gamma eta Fz",
     .conditions =
         SPLIT_OPERATORS "mu in (0, min(2 * min(cocoercive(f), cocoercive(g)), 1))\n"
                         "norm(A) > 0\n"
                         "rho well inside (0, 1)\n"
                         "T is nonexpansive\n" KM_CONDITIONS DESCENDS(
                             "F", "eta") "\n"
                                         "W is demimetric\n"
                                         "W is demiclosed\n"
                                         "kappa in (0, 1 - demimetric(W))\n"
                                         "zeta well inside (0, 1)\n" FADES("gamma") "\n"
                                                                                    "beta in (0, 1 - gamma)\n"
                                                                                    "liminf(beta) > 0\n"
                                                                                    "theta >= 0\n"
                                                                                    "c > 0\n"
                                                                                    "c / gamma -> 0",
     .source = "Ugwunnadi, Haruna and Harbau, Accelerated Krasnoselski-Mann type algorithm for hierarchical "
               "fixed point and split monotone variational inclusion problems in Hilbert spaces, Theorem 1",
     .parameters = PARAMETERS(
         SPLIT_MU("min(cocoercive(f), cocoercive(g), 0.9)"), SPLIT_RHO, KM_ALPHA,
         OPTION("sigma", takes_schedule, "gamma^0.51; 50 / (n + 51) if gamma is faint; 0.5 without S or T",
                "the weight of S"),
         OPTION("theta", takes_schedule, "0.5", "the largest inertial factor"),
         OPTION("c", takes_schedule, "gamma^1.1", "the longest inertial move"),
         OPTION("kappa", takes_schedule, "(1 - demimetric(W)) / 2, and at most 1", "the weight of W"),
         OPTION("zeta", takes_schedule, "0.1", "the weight that u keeps"),
         OPTION("beta", takes_schedule, "(1 - gamma) / 10", "the weight that x keeps"),
         OPTION("gamma", takes_schedule, "k / (n + k + 1), k = 1 / (eta monotone(F)); " WHEN_FAINT,
                "the weight of the descent"),
         DESCENT_FACTOR("eta"), DESCENT("F")),
     BUILT_IN("split_inclusion", .defaults = defaults, .step = ugwunnadi)},
    {0},
};
