/* The steps that the methods for split and hierarchical problems share. */
#pragma once
#include "methods/built_in.h"

/* x - factor |r|^2 / |A*r|^2 A*r: the step that needs no norm of A. */
Node *adaptive_descent(const Step *step, Node *x, Node *r, Node *factor);
/* x - factor A*r */
Node *fixed_descent(const Step *step, Node *x, Node *r, Node *factor);

/* mix(alpha, w, mix(sigma, z, Sw)) */
Node *krasnoselskii_mann(const Step *step, Node *w, Node *z);
/* A weight for S that has a finite sum, and yet lets S do its work. */
Value *summable_weight(const Setup *setup);

/* U(u - lambda A*r) with r = Au - V(Au), U = J(E, mu)(I - mu f) and V = J(G, mu)(I - mu g). The step lambda
 * is the parameter gamma, or rho |r|^2 / |A*r|^2. */
Node *fixed_split(const Step *step, Node *u);
Node *adaptive_split(const Step *step, Node *u);
/* mu, and gamma or rho. */
bool fixed_split_defaults(Setup *setup);
bool adaptive_split_defaults(Setup *setup, double largest_mu);

/* ---- Their texts ---- */

#define KM_FORMULA "km(w, z) = mix(alpha, w, mix(sigma, z, Sw))\n"
#define KM_CONDITIONS "S is nonexpansive\nalpha in (0, 1)\nsigma in (0, 1)\n"
#define KM_ALPHA OPTION("alpha", takes_schedule, "0.5", "the weight of the mappings against the point itself")
#define KM_WEIGHTS KM_ALPHA, OPTION("sigma", takes_schedule, "(50 / (n + 51))^1.01", "the weight of S")
#define KM_SETTLES "sum(sigma) < inf\nassumed: |x - km(x)| / (alpha * sigma) -> 0"

#define SPLIT_FORMULA(step)                                                                                  \
  "U = J(E, mu)(I - mu f), V = J(G, mu)(I - mu g)\n"                                                         \
  "split(u) = U(u - " step " A*r), with r = Au - V(Au)\n"
#define FIXED_SPLIT_FORMULA SPLIT_FORMULA("gamma")
#define ADAPTIVE_SPLIT_FORMULA SPLIT_FORMULA("rho |r|^2 / |A*r|^2")
#define SPLIT_OPERATORS "E is maximal monotone\nG is maximal monotone\nf is cocoercive\ng is cocoercive\n"
#define SPLIT_CONDITIONS SPLIT_OPERATORS "mu well inside (0, 2 * min(cocoercive(f), cocoercive(g)))\n"
#define FIXED_SPLIT_CONDITIONS SPLIT_CONDITIONS "gamma well inside (0, 1 / norm(A)^2)"
#define SPLIT_MU(unless_given) OPTION("mu", takes_schedule, unless_given, "the step of both resolvents")
#define FIXED_SPLIT_STEPS                                                                                    \
  SPLIT_MU("min(cocoercive(f), cocoercive(g)), or 1"),                                                       \
      OPTION("gamma", takes_schedule, "0.9 / norm(A)^2", "the step along A*r")
#define SPLIT_RHO OPTION("rho", takes_schedule, "0.75", "the fraction of the longest step along A*r")
