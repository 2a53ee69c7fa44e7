#include "methods/split_steps.h"

Node *adaptive_descent(const Step *step, Node *x, Node *r, Node *factor) {
  Node *slope = apply_field_adjoint(step->fields, "A", r);
  return sub(x, mul(mul(factor, square(ratio(norm(r), norm(slope)))), slope));
}

Node *fixed_descent(const Step *step, Node *x, Node *r, Node *factor) {
  return sub(x, mul(factor, apply_field_adjoint(step->fields, "A", r)));
}

Node *krasnoselskii_mann(const Step *step, Node *w, Node *z) {
  Node *sw = apply_field(step->fields, "S", w);
  Node *target = mix(parameter(step, "sigma"), z, sw);
  return mix(parameter(step, "alpha"), w, target);
}

/* Its sum is about 5000, which leaves nothing of the start, and its bias fades almost like 1/n. */
Value *summable_weight(const Setup *setup) {
  return raised(harmonic(setup, 0.02), 1.01);
}

static Node *split(const Step *step, Node *u, Node *(*descent)(const Step *, Node *, Node *, Node *),
                   const char *factor) {
  Node *mu = parameter(step, "mu"), *image = apply_field(step->fields, "A", u);
  Node *r = named(sub(image, forward_backward(step->fields, "G", "g", image, mu)), "r");
  return forward_backward(step->fields, "E", "f", descent(step, u, r, parameter(step, factor)), mu);
}

Node *fixed_split(const Step *step, Node *u) {
  return split(step, u, fixed_descent, "gamma");
}

Node *adaptive_split(const Step *step, Node *u) {
  return split(step, u, adaptive_descent, "rho");
}

static bool default_mu(Setup *setup, double largest_mu) {
  double mu = largest_mu;
  return has_parameter(setup, "mu") ||
         (allow_for(setup, "f", COCOERCIVE, "mu", &mu) && allow_for(setup, "g", COCOERCIVE, "mu", &mu) &&
          default_number(setup, "mu", isinf(mu) ? 1 : mu));
}

bool fixed_split_defaults(Setup *setup) {
  return default_mu(setup, INFINITY) && default_from_norm(setup, "gamma", 0.9, 0);
}

/* With that mu, V is 2/3-averaged, and 3/4 of the longest step gains most. */
bool adaptive_split_defaults(Setup *setup, double largest_mu) {
  return default_mu(setup, largest_mu) && default_number(setup, "rho", 0.75);
}
