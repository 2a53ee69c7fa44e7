/* A problem's solutions as { x in base : A_i x in Q_i for each i }, where its structure allows. That is the
 * form in which the solution nearest a point can be found, and certified, through multipliers. */
#pragma once
#include "problems/problem.h"

typedef struct Constraints {
  Value head;
  Mapping *base;      /* NULL for the whole space */
  Table *maps, *sets; /* at least one of each */
  double *norms;      /* of the maps */
  Space *dual_space;  /* the product of their ranges */
} Constraints;

/* *constraints is NULL if the problem has no such form. False on an error. */
bool find_constraints(const Setting *setting, Constraints **constraints);
/* Whether the problem is known to have at most one solution. False on an error. */
bool has_one_solution(const Setting *setting, bool *answer);

/* An upper bound on the norm of a linear mapping that is safe to divide by: 1 for NULL, and for zero. */
bool norm_bound(const Mapping *linear, const Space *domain, double *bound);

/* One sweep of ascent on the dual, a constraint at a time. It gives the new multipliers, and in *x the point
 * that they stand for. Multipliers are scaled to the units of x. */
Node *dual_sweep(const Constraints *constraints, Node *target, Node *dual, Node **x);
/* Zero exactly when the multipliers prove that x is the solution nearest the target. */
Node *nearest_residual(const Constraints *constraints, Node *target, Node *x, Node *dual);
