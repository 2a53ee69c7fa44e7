/* A primal-dual method for 0 in f(x) + E(x) + A* G(Ax), with steps that balance themselves. */
#include "methods/modern/common.h"

static const double MARGIN = 0.99;

static bool is_balanced(const Setup *setup) {
  return !has_parameter(setup, "tau");
}

static bool defaults(Setup *setup) {
  if (has_parameter(setup, "tau") && has_parameter(setup, "sigma")) return true;
  double cocoercive = INFINITY, size;
  if (!allow_for(setup, "f", COCOERCIVE, "the steps", &cocoercive) ||
      !norm_bound(field(setup->fields, "A"), setup->setting->whole, &size))
    return false;
  if (has_parameter(setup, "sigma"))
    return DEFAULT(setup, "tau",
                   over(MARGIN, plus(times(chosen(setup, "sigma"), size * size), 1 / cocoercive)));
  if (has_parameter(setup, "tau"))
    return DEFAULT(setup, "sigma",
                   times(minus(over(1, chosen(setup, "tau")), 0.5 / cocoercive), MARGIN / size / size));
  return default_number(setup, "_norm", size) && default_number(setup, "_slope", 1 / cocoercive);
}

static bool begin(Step *s) {
  Node *dual = zero_multiplier(s);
  if (!carry(s, "dual", dual)) return false;
  if (!is_balanced(s->setup)) return true;
  Node *slope = parameter(s, "_slope");
  return carry(s, "balance", where(less(0, slope), divide(slope, parameter(s, "_norm")), 1)) &&
         carry(s, "_age", literal(s->graph, 0)) && carry(s, "_due", literal(s->graph, 10)) &&
         carry(s, "_x_then", s->x) && carry(s, "_dual_then", dual);
}

/* The best ratio of the steps is that of the distances which the two unknowns still have to go. The distances
 * that they have lately gone stand in for those, at gaps that grow so that the steps settle. */
static void rebalance(Step *s, Node *x, Node *dual) {
  static const char *const names[] = {"balance", "_due", "_x_then", "_dual_then"};
  enum { BALANCE, DUE, X_THEN, DUAL_THEN, COUNT };
  Node *age = add(carried(s, "_age"), 1), *old[COUNT];
  Loop *loop = loop_begin(less_equal(carried(s, "_due"), age), 1);
  for (size_t i = 0; i < COUNT; i++) old[i] = loop_carry(loop, carried(s, names[i]));
  Node *gone = norm(sub(x, old[X_THEN])), *dual_gone = norm(sub(dual, old[DUAL_THEN]));
  Node *wanted = where(less(0, maximum(gone, dual_gone)), divide(dual_gone, mul(gone, old[BALANCE])), 1);
  Node *least =
      divide(mul(0.1, parameter(s, "_slope")), parameter(s, "_norm")); /* below it, f alone limits tau */
  set_next(old[BALANCE], maximum(mul(old[BALANCE], square_root(clamp(wanted, 0.01, 100))), least));
  set_next(old[DUE], add(mul(1.4, age), 10));
  set_next(old[X_THEN], x);
  set_next(old[DUAL_THEN], dual);
  loop_end(loop, literal(s->graph, 0));
  for (size_t i = 0; i < COUNT; i++) carry(s, names[i], loop_result(old[i]));
  carry(s, "_age", age);
}

static Node *primal_dual(Step *s) {
  Terms terms = {s->fields, "E", "f"};
  bool balanced = is_balanced(s->setup);
  Node *tau =
      balanced
          ? divide(MARGIN, add(mul(carried(s, "balance"), parameter(s, "_norm")), parameter(s, "_slope")))
          : parameter(s, "tau");
  Node *sigma = balanced ? divide(carried(s, "balance"), parameter(s, "_norm")) : parameter(s, "sigma");
  Node *dual = carried(s, "dual"), *force = apply_field_adjoint(s->fields, "A", dual);
  if (field(s->fields, "f")) force = add(forward_at(&terms, s->x), force);
  Node *x = backward_at(&terms, sub(s->x, mul(tau, force)), tau);
  Node *next_dual = dual_resolvent(
      s->fields, add(dual, mul(sigma, apply_field(s->fields, "A", sub(mul(2, x), s->x)))), sigma);
  if (balanced) rebalance(s, x, next_dual);
  carry(s, "dual", next_dual);
  return x;
}

const Entry primal_dual_entries[] = {
    {.name = "methods.primal_dual",
     .summary = "A primal-dual method for a term composed with a linear map. The multiplier u is "
                "result.dual. With neither step given, "
                "their ratio adapts to the problem.",
     .formula = "x+ = J(E, tau)(x - tau (f(x) + A*u))\nu+ = J(G^-1, sigma)(u + sigma A(2 x+ - x))",
     .conditions = "E is maximal monotone\nG is maximal monotone\nf is cocoercive\nsigma in (0, inf)\n"
                   "tau in (0, 1 / (sigma * norm(A)^2 + 0.5 / cocoercive(f)))",
     .source = "Condat (2013) and Vu (2013); without f, Chambolle and Pock (2011)",
     .parameters =
         PARAMETERS(OPTION("tau", takes_positive, "the longest that sigma allows", "the step of x"),
                    OPTION("sigma", takes_positive, "the longest that tau allows", "the step of u")),
     SELF_TUNING("inclusion", .defaults = defaults, .begin = begin, .step = primal_dual)},
    {0},
};
