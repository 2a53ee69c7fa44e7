/* Checking the hypotheses of a method's theorem. They are written once, one to a line, as the `conditions`
 * of the method's entry, and `.check = audit_conditions` reads them there. A line is one of:
 *
 *   T is nonexpansive            a property of a field or parameter; properties.c lists them
 *   mu in (0, 2 / lipschitz(F)]  at every step; ( and ) are strict
 *   mu well inside (0, 1)        at every step, and in the limit too
 *   theta >= 0                   also <, <=, > and =
 *   c / gamma -> 0               a limit
 *   assumed: any text            what nothing here can decide
 *
 * Expressions have + - * / ^ ( ), numbers, inf, n, the parameters and the problem's numbers, and:
 *
 *   min(a, b)  max(a, b)  next(a)     next(a) is a at step n + 1
 *   sum(a)  lim(a)  liminf(a)  limsup(a)
 *   change(a)                         |a_n - a_(n-1)|, in limits and sums only
 *   move                              |x_n - x_(n-1)|, taken to be bounded
 *   norm(A)  lipschitz(F)  monotone(F)  cocoercive(F)  averaged(T)  demimetric(W)     as in bounds.h
 *
 * The constant of a list is its worst. A mapping that was left out has every property; its norm is 1, and its
 * other constants are the best that there can be. */
#pragma once
#include "methods/method.h"

/* The usual `check` of a MethodType. A `check` of its own may call these, and choose among hypotheses. */
bool audit_conditions(Audit *audit);
/* Adds a row for each line. False with an error if a line cannot be read, or a callback fails. */
bool audit_that(Audit *audit, const char *lines);
const Setup *audit_setup(const Audit *audit);

typedef enum Standing { HOLDS, UNDECIDED, FAILS } Standing;

/* A row for what the lines above cannot say. */
bool audit_row(Audit *audit, const char *name, Standing standing, const char *detail);

/* ---- For the driver. An audit includes the method that this one wraps. ---- */

bool audit_add_row(Table *rows, const char *name, Standing standing, const char *detail);
/* A list of { name, status, detail }. It may sample mappings and call users' callbacks. */
Table *audit_fully(const Setup *setup);
/* Adds to the setup's warnings each failure that shows at little cost and with no callback. */
bool audit_cheaply(const Setup *setup);
