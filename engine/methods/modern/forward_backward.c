/* The forward-backward method, plain and with momentum. */
#include "methods/modern/common.h"

/* Where f's cocoercivity is not known, lambda is left to the line search. */
static bool defaults(Setup *setup) {
  const Mapping *f = field(setup->fields, "f");
  double cocoercive = INFINITY;
  if (has_parameter(setup, "lambda")) return true;
  if (f && !known_constant(f, COCOERCIVE, EFFORT_FULL, &cocoercive)) return false;
  return !(cocoercive > 0) || default_number(setup, "lambda", isfinite(cocoercive) ? cocoercive : 1);
}

static Node *plain(Step *s) {
  return search_from(s, s->x).y;
}

static bool begin_fista(Step *s) {
  return begin_search(s) && carry(s, "_t", literal(s->graph, 1));
}

static Node *fista(Step *s) {
  Node *t = carried(s, "_t"), *next_t = divide(add(1, square_root(add(1, mul(4, square(t))))), 2);
  Node *w = add(s->x, mul(divide(sub(t, 1), next_t), sub(s->x, s->previous))), *next = search_from(s, w).y;
  Node *goes_uphill = less(0, dot(sub(w, next), sub(next, s->x)));
  carry(s, "_t",
        table_get(s->setup->parameters, "restart") != opial_boolean(false) ? where(goes_uphill, 1, next_t)
                                                                           : next_t);
  return next;
}

#define LAMBDA                                                                                               \
  OPTION("lambda", takes_schedule, "cocoercive(f) if that is known, and otherwise found by a line search",   \
         "the step")

const Entry forward_backward_entries[] = {
    {.name = "methods.forward_backward",
     .summary = "The forward-backward method; for minimisation, the proximal gradient method.",
     .formula = "x+ = J(E, lambda)(x - lambda f(x))",
     .conditions = "E is maximal monotone\nf is cocoercive\nlambda well inside (0, 2 * cocoercive(f))",
     .source = "Lions and Mercier (1979); Passty (1979)",
     .parameters = PARAMETERS(LAMBDA),
     SELF_TUNING("inclusion", .defaults = defaults, .begin = begin_search, .step = plain)},
    {.name = "methods.fista",
     .summary = "The proximal gradient method with momentum, which restarts when it points uphill.",
     .formula = "t+ = (1 + sqrt(1 + 4 t^2)) / 2, w = x + (t - 1) / t+ (x - x-)\nx+ = J(E, lambda)(w - lambda "
                "f(w))\nt+ = 1 if <w - x+, x+ - x> > 0",
     .conditions = "E is maximal monotone\nf is cocoercive\nlambda in (0, cocoercive(f)]\nassumed: f is a "
                   "gradient, and E a set or a function",
     .source = "Beck and Teboulle (2009); the restart is O'Donoghue and Candes's (2015)",
     .parameters = PARAMETERS(LAMBDA, OPTION("restart", takes_boolean, "true", "false never restarts")),
     SELF_TUNING("inclusion", .defaults = defaults, .begin = begin_fista, .step = fista)},
    {0},
};
