/* An inertial subgradient extragradient method for a system of equilibria. */
#include "mappings/sets/halfspace.h"
#include "methods/split_steps.h"
#include "problems/equilibrium_system.h"

/* Steps 1 and 2. Where y is inside C, the normal is exactly zero and the half-space is the whole space. */
static Node *extragradient(const Step *s, Node *w) {
  if (!field(s->fields, "F")) return apply_field(s->fields, "C", w);
  Node *lambda = parameter(s, "lambda"), *ell = parameter(s, "ell"), *mu = parameter(s, "mu");
  Node *fw = apply_field(s->fields, "F", w);

  Search search = search_begin(lambda, ell);
  Node *trial = apply_field(s->fields, "C", sub(w, mul(search.trial, fw)));
  Node *image = apply_field(s->fields, "F", trial);
  Node *passed = less_equal(mul(search.trial, norm(sub(fw, image))), mul(mu, norm(sub(w, trial))));
  Node *kept_trial = loop_keep(search.loop, trial), *kept_image = loop_keep(search.loop, image);
  Node *xi = named(search_end(search, passed), "xi");

  Node *y = named(loop_result(kept_trial), "y"), *fy = loop_result(kept_image);
  Node *normal = sub(sub(w, mul(xi, fw)), y);
  /* A unit normal keeps the inner product within range at any scale. */
  return project_on_halfspace(sub(w, mul(xi, fy)), ratio(normal, norm(normal)), y);
}

static Node *split_step(const Step *s, Node *v) {
  if (!field(s->fields, "S")) return v;
  Node *image = apply_field(s->fields, "A", v);
  Node *r = named(sub(image, apply_field(s->fields, "S", image)), "r");
  Node *tau = named(given(s->graph, chosen_number(s->setup, "_tau", 0)), "tau");
  return adaptive_descent(s, v, r, mul(parameter(s, "rho"), sub(1, tau)));
}

static Node *ceng_yao_yin(Step *s) {
  Node *alpha = parameter(s, "alpha"), *beta = parameter(s, "beta"), *gamma = parameter(s, "gamma");
  Node *w = named(add(s->x, mul(parameter(s, "epsilon"), sub(s->x, s->previous))), "w");
  Node *u = split_step(s, named(extragradient(s, w), "v"));
  Node *z = named(mix(alpha, u, apply_parameter(s, "f", s->x)), "z");
  Node *gz = equilibrium_mapping(s->fields, z), *tgz = apply_field(s->fields, "T", gz);
  return add(add(mul(beta, s->x), mul(gamma, gz)), mul(sub(sub(1, beta), gamma), tgz));
}

/* The problem's numbers, given or not, for the step and the checks. */
static bool settle_numbers(Setup *setup) {
  double tau = table_number(setup->fields, "tau", -1);
  return (table_get(setup->fields, "tau") || allow_for(setup, "S", DEMIMETRIC, "tau", &tau)) &&
         default_number(setup, "_tau", tau) &&
         default_number(setup, "_mu1", table_number(setup->fields, "mu1", 1)) &&
         default_number(setup, "_mu2", table_number(setup->fields, "mu2", 1));
}

/* For a k-strict pseudocontraction T, the theorem wants (1 - beta) k <= gamma < 1 - beta. A list is applied
 * as one composition, whose constant follows from its members' only if they are nonexpansive. */
static bool default_beta_and_gamma(Setup *setup) {
  bool has_gamma = has_parameter(setup, "gamma");
  double averaged = 1;
  if (has_gamma && has_parameter(setup, "beta")) return true;
  if (!allow_for(setup, "T", AVERAGED, has_gamma ? "beta" : "gamma", &averaged)) return false;
  double k = 1 - 1 / averaged;
  if (!has_gamma)
    return default_number(setup, "beta", 0.1) &&
           default_to(setup, "gamma", times(minus(1, chosen(setup, "beta")), (1 + k) / 2));
  Value *least = k > 0 ? greater(0, minus(1, over(chosen(setup, "gamma"), k))) : opial_number(0);
  return default_to(setup, "beta", over(plus(least, minus(1, chosen(setup, "gamma"))), 2));
}

/* Any first step meets the theorem. One that suits a known Lipschitz constant spares the search. */
static bool default_lambda(Setup *setup) {
  double slope = 0;
  return has_parameter(setup, "lambda") || (allow_for_known(setup, "F", LIPSCHITZ, 0, &slope) &&
                                            default_number(setup, "lambda", slope > 0 ? 0.6 / slope : 1));
}

static bool defaults(Setup *setup) {
  double strength;
  return settle_numbers(setup) && default_beta_and_gamma(setup) && default_lambda(setup) &&
         default_viscosity(setup, &strength) &&
         DEFAULT(setup, "alpha", harmonic(setup, strength * (1 - chosen_number(setup, "beta", 0.5)))) &&
         DEFAULT(setup, "epsilon", over(chosen(setup, "alpha"), 2)) && default_number(setup, "ell", 0.5) &&
         default_number(setup, "mu", 0.7) && default_number(setup, "rho", 0.5);
}

const Entry ceng_yao_yin_entries[] = {
    {.name = "methods.ceng_yao_yin",
     .summary =
         "Inertia, a subgradient extragradient step with a line search, a split step, viscosity, and a "
         "Mann step for G and T. It converges to the solution x that is nearest f(x).",
     .formula =
         "w = x + epsilon (x - previous)\n"
         "xi is the first of lambda, lambda ell, ... with xi |Fw - Fy| <= mu |w - y|, y = C(w - xi Fw)\n"
         "v is the projection of w - xi Fy on { v : <w - xi Fw - y, v - y> <= 0 }\n"
         "z = mix(alpha, v - rho (1 - tau) |r|^2 / |A*r|^2 A*r, f(x)), with r = Av - S(Av)\n"
         "x+ = beta x + gamma Gz + (1 - beta - gamma) T(Gz)",
     .conditions = "Psi1 is maximal monotone\n"
                   "Psi2 is maximal monotone\n"
                   "phi1 is cocoercive\n"
                   "phi2 is cocoercive\n"
                   "mu1 in (0, 2 * cocoercive(phi1))\n"
                   "mu2 in (0, 2 * cocoercive(phi2))\n"
                   "F is pseudomonotone\n"
                   "F is Lipschitz\n"
                   "norm(A) > 0\n"
                   "demimetric(S) <= tau\n"
                   "tau < 1\n"
                   "S is demiclosed\n"
                   "T is strictly pseudocontractive\n"
                   "f is a contraction\n" FADES("alpha") "\n"
                                                         "epsilon in [0, 1]\n"
                                                         "limsup(epsilon / alpha) < inf\n"
                                                         "beta well inside (0, 1)\n"
                                                         "gamma in (0, 1 - beta)\n"
                                                         "liminf(1 - beta - gamma) > 0\n"
                                                         "gamma >= (1 - beta) * (1 - 1 / averaged(T))\n"
                                                         "lambda > 0\n"
                                                         "ell in (0, 1)\n"
                                                         "mu in (0, 1)\n"
                                                         "rho well inside (0, 1)\n"
                                                         "assumed: |x - previous| stays bounded",
     .source = "Ceng, Yao and Yin, Inertial extragradient algorithms for solving generalized equilibria "
               "problems, Theorem 3.1",
     .parameters = PARAMETERS(
         CONTRACTION, OPTION("epsilon", takes_schedule, "alpha / 2", "the inertial factor"),
         OPTION("alpha", takes_schedule, "k / (n + k + 1), k from f and beta", "the weight of f"),
         OPTION("beta", takes_schedule, "0.1, or the middle of what a given gamma allows",
                "the weight that x keeps"),
         OPTION("gamma", takes_schedule, "the middle of what beta and T allow", "the weight of Gz"),
         OPTION("lambda", takes_schedule, "0.6 / lipschitz(F) if that is known, or 1",
                "the first trial step"),
         OPTION("ell", takes_schedule, "0.5", "the factor that shortens a trial step"),
         OPTION("mu", takes_schedule, "0.7", "the bound of the line search"),
         OPTION("rho", takes_schedule, "0.5", "the fraction of the longest step along A*r")),
     BUILT_IN("equilibrium_system", .defaults = defaults, .step = ceng_yao_yin)},
    {0},
};
