/* Methods for monotone problems whose steps adapt to the slopes already seen, with no search. */
#include "methods/modern/common.h"

static bool is_adaptive(const Step *s) {
  return !has_parameter(s->setup, "lambda");
}

/* The first length is a share of one that a line search accepts at the start. */
static bool begin_length(Step *s, double share) {
  if (!is_adaptive(s)) return true;
  Terms terms = main_terms(s);
  Inclusion inclusion = inclusion_of(&terms);
  Node *one = literal(s->graph, 1), *fx = forward_at(&terms, s->x), *force = norm(fx);
  Stride stride = {where(less(0, force), clamp(divide(maximum(norm(s->x), 1), force), 1e-100, 1e100), 1),
                   one,
                   one,
                   0,
                   0,
                   NULL};
  return carry(s, "lambda", mul(share, probe_from(&inclusion, s->x, &stride).length)) &&
         carry(s, "_steps", one);
}

static Node *length_now(const Step *s) {
  return is_adaptive(s) ? carried(s, "lambda") : parameter(s, "lambda");
}

/* share / slope, or the old length grown by a factor; all these factors have a finite product. */
static Node *adapted(Step *s, double share, Node *move, Node *change) {
  if (!is_adaptive(s)) return parameter(s, "lambda");
  Node *steps = carried(s, "_steps"), *size = norm(change);
  Node *grown = mul(carried(s, "lambda"), add(1, divide(0.2, square(add(1, divide(steps, 1000))))));
  Node *distance = norm(move),
       *length = where(less(0, minimum(size, distance)), minimum(grown, divide(mul(share, distance), size)),
                       where(less(0, distance), grown, carried(s, "lambda")));
  return carry(s, "lambda", length) && carry(s, "_steps", add(steps, 1)) ? length : NULL;
}

/* ---- Popov ---- */

static const double POPOV_SHARE = 0.4; /* below sqrt(2) - 1 */

static bool begin_popov(Step *s) {
  return begin_length(s, POPOV_SHARE) && carry(s, "leader", s->x) &&
         carry(s, "force", apply_field(s->fields, "F", s->x));
}

static Node *popov(Step *s) {
  Node *lambda = length_now(s), *y = apply_field(s->fields, "C", sub(s->x, mul(lambda, carried(s, "force"))));
  Node *fy = apply_field(s->fields, "F", y);
  adapted(s, POPOV_SHARE, sub(y, carried(s, "leader")), sub(fy, carried(s, "force")));
  carry(s, "leader", y);
  carry(s, "force", fy);
  return apply_field(s->fields, "C", sub(s->x, mul(lambda, fy)));
}

/* ---- Forward-reflected-backward ---- */

static const double REFLECTED_SHARE = 0.45; /* below 1/2 */

static bool begin_reflected(Step *s) {
  Terms terms = main_terms(s);
  return begin_length(s, REFLECTED_SHARE) && carry(s, "force", forward_at(&terms, s->previous));
}

static Node *forward_reflected_backward(Step *s) {
  Terms terms = main_terms(s);
  Node *fx = forward_at(&terms, s->x), *change = sub(fx, carried(s, "force")), *earlier = length_now(s);
  Node *lambda = adapted(s, REFLECTED_SHARE, sub(s->x, s->previous), change);
  carry(s, "force", fx);
  return backward_at(&terms, sub(sub(s->x, mul(lambda, fx)), mul(earlier, change)), lambda);
}

/* ---- Anchored extragradient ---- */

static const double ANCHORED_SHARE = 0.55; /* below 1 / sqrt(3) */

static bool anchored_defaults(Setup *setup) {
  return default_anchor(setup) && DEFAULT(setup, "beta", waning(setup, 1, 1));
}

static bool begin_anchored(Step *s) {
  return begin_length(s, ANCHORED_SHARE);
}

static Node *anchored_extragradient(Step *s) {
  Node *lambda = length_now(s), *z = mix(parameter(s, "beta"), s->x, parameter(s, "u")),
       *fx = apply_field(s->fields, "F", s->x);
  Node *y = apply_field(s->fields, "C", sub(z, mul(lambda, fx))), *fy = apply_field(s->fields, "F", y);
  adapted(s, ANCHORED_SHARE, sub(y, s->x), sub(fy, fx));
  return apply_field(s->fields, "C", sub(z, mul(lambda, fy)));
}

/* ---- The golden ratio method ---- */

static bool golden_defaults(Setup *setup) {
  return default_number(setup, "phi", 1.5);
}

static bool begin_golden(Step *s) {
  Terms terms = main_terms(s);
  return begin_length(s, 0.5) && carry(s, "average", s->x) &&
         carry(s, "force", forward_at(&terms, s->previous)) && carry(s, "_theta", literal(s->graph, 1));
}

static Node *golden_ratio(Step *s) {
  Terms terms = main_terms(s);
  Node *phi = parameter(s, "phi"), *fx = forward_at(&terms, s->x), *lambda = length_now(s);
  if (is_adaptive(s)) {
    Node *earlier = lambda, *distance = norm(sub(s->x, s->previous)),
         *change = norm(sub(fx, carried(s, "force")));
    Node *inverse_slope = divide(distance, change), *growth = add(divide(1, phi), divide(1, square(phi)));
    Node *allowed =
        mul(divide(mul(phi, carried(s, "_theta")), 4), mul(divide(inverse_slope, earlier), inverse_slope));
    lambda = where(less(0, distance), minimum(minimum(mul(growth, earlier), allowed), 1e100), earlier);
    carry(s, "lambda", lambda);
    carry(s, "_theta", divide(mul(phi, lambda), earlier));
  }
  Node *average = mix(divide(1, phi), s->x, carried(s, "average"));
  carry(s, "average", average);
  carry(s, "force", fx);
  return backward_at(&terms, sub(average, mul(lambda, fx)), lambda);
}

const Entry single_call_entries[] = {
    {.name = "methods.popov",
     .summary = "Popov's method: the extragradient method with one evaluation of F in a step.",
     .formula = "y = C(x - lambda F(y-)), where y- is the y of the step before\nx+ = C(x - lambda Fy)",
     .conditions = MONOTONE_INEQUALITY "lambda well inside (0, 0.414 / lipschitz(F))",
     .source = "Popov (1980)",
     .parameters = PARAMETERS(ADAPTIVE_LAMBDA("0.414/L")),
     SELF_TUNING("variational_inequality", .begin = begin_popov, .step = popov)},
    {.name = "methods.forward_reflected_backward",
     .summary = "The forward-reflected-backward method, for variational inequalities and inclusions: one "
                "evaluation and one resolvent in a step.",
     .formula =
         "x+ = J(E, lambda)(x - lambda f(x) - lambda- (f(x) - f(x-))), where lambda- is the step before",
     .conditions = MONOTONE_INCLUSION "lambda well inside (0, 0.5 / lipschitz(f))",
     .source = "Malitsky and Tam (2020)",
     .parameters = PARAMETERS(ADAPTIVE_LAMBDA("1/(2L)")),
     SELF_TUNING("inclusion", .begin = begin_reflected, .step = forward_reflected_backward)},
    {.name = "methods.anchored_extragradient",
     .summary = "The extragradient method with an anchor. Its residual falls like 1/n on every monotone "
                "problem, and it selects the solution nearest u.",
     .formula = "z = mix(beta, x, u), y = C(z - lambda Fx)\nx+ = C(z - lambda Fy)",
     .conditions = MONOTONE_INEQUALITY "lambda well inside (0, 0.577 / lipschitz(F))\n" FADES("beta"),
     .source = "Yoon and Ryu (2021); with a set, Cai, Oikonomou and Zheng (2022)",
     .parameters = PARAMETERS(ADAPTIVE_LAMBDA("0.577/L"),
                              FIELD("u", takes_point, "nearest, or 0", "the anchor", SIDE_X),
                              OPTION("beta", takes_schedule, "1 / (n + 2)", "the weight of the anchor")),
     SELF_TUNING("variational_inequality", .defaults = anchored_defaults, .begin = begin_anchored,
                 .step = anchored_extragradient)},
    {.name = "methods.golden_ratio",
     .summary = "The adaptive golden ratio method, for variational inequalities and inclusions. It needs f "
                "to be Lipschitz only locally.",
     .formula = "lambda = min((1/phi + 1/phi^2) lambda-, phi theta |x - x-|^2 / (4 lambda- |f(x) - "
                "f(x-)|^2)), then theta = phi lambda / lambda-\n"
                "average = mix(1/phi, x, average)\nx+ = J(E, lambda)(average - lambda f(x))",
     .conditions = "E is maximal monotone\nf is monotone\nphi in (1, 1.6180339887498949]\nlambda in (0, phi "
                   "/ (2 * lipschitz(f))]",
     .source = "Malitsky (2020)",
     .parameters = PARAMETERS(ADAPTIVE_LAMBDA("phi/(2L)"),
                              OPTION("phi", takes_positive, "1.5", "above 1, and at most the golden ratio")),
     SELF_TUNING("inclusion", .defaults = golden_defaults, .begin = begin_golden, .step = golden_ratio)},
    {0},
};
