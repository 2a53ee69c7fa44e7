/* Methods that select one solution among many pull towards it, with a weight that fades. By default they
 * select the one nearest the problem's `nearest`, or nearest 0. */
#pragma once
#include "methods/method.h"

/* Each of these sets the parameters that make the pull, unless they were given. If they were, it finds out
 * whether they may select `nearest` all the same. */

/* The anchor u. */
bool default_anchor(Setup *setup);
/* The contraction f. *strength is 1 less its Lipschitz constant, or a guess at that. */
bool default_viscosity(Setup *setup, double *strength);
/* A strongly monotone mapping, and the factor that makes I - factor * mapping a contraction. *strength is
 * the product of the factor and the strong monotonicity, or a guess at that. A factor that only scales the
 * parameter p is named "_p". */
bool default_descent(Setup *setup, const char *mapping, const char *factor, double *strength);
/* All that `steer` reads: F, f, mu, sigma and alpha; for a pair, f1 and f2 in place of f, and F2. */
bool default_steering(Setup *setup);

/* sigma alpha f(x) + z - mu alpha F(z), with the parameters so named for f and F. */
Node *steer(const Step *step, const char *contraction, const char *descent, Node *x, Node *z);

/* Whether the fields have an S other than the identity. */
bool is_hierarchical(const Setup *setup);
/* A pull disturbs a hierarchical problem for a long time. *faint says that it should be kept faint: nobody
 * asked for a selection, by `nearest` or by the parameter so named, or S is a contraction and leaves no
 * choice. Ask before that parameter has its default. */
bool pull_is_idle(const Setup *setup, const char *name, bool *faint);

#define FAINT 1e-12
#define WHEN_FAINT "1e-12 times that if there is an S and no choice of solution is asked for"
