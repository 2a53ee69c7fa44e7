/* What the methods that need no tuning share. */
#pragma once

#include "iterate/extragradient.h"
#include "methods/built_in.h"
#include "problems/constraints.h"

/* ---- 0 in forward(x) + resolved(x), from two of the problem's fields ---- */

typedef struct Terms {
  const Table *fields;
  const char *resolved, *forward;
} Terms;

/* The terms must outlive the inclusion. */
Inclusion inclusion_of(const Terms *terms);
/* E and f, or C and F, whichever the method's view has. */
Terms main_terms(const Step *step);
Node *forward_at(const Terms *terms, Node *x);
Node *backward_at(const Terms *terms, Node *x, Node *length);

/* The name of a hidden value that belongs to a carried one. */
Brief hidden_name(const char *name, const char *what);

/* ---- A pull towards `selected` that fades, carried under `name` (path.c) ---- */

bool path_begin(Step *step, const char *name, Node *x);
Node *path_step(Step *step, const char *name, Node *x, Node *fixed, Node *selected);

/* ---- Step lengths ---- */

#define LONGEST_STEP 1e100

/* A stride that is carried under this name. */
bool stride_begin(Step *step, const char *name);
Stride stride_now(const Step *step, const char *name);
bool stride_carry(Step *step, const char *name, Stride stride);

/* A `begin` for a method that searches for its length unless it is given `lambda`. */
bool begin_search(Step *step);
/* A forward-backward step from x with `lambda`, or with a length that is searched for. */
Probe search_from(Step *step, Node *x);

/* ---- A method inside another ---- */

/* Readies setup->wrapped from the parameter `method`. */
bool wrap_in(Setup *setup, const Setting *setting);
/* The same for a method that will be stepped from points of the outer one's choosing. */
bool wrap_method(Setup *setup);
bool begin_wrapped(Step *step);

/* ---- The multiplier u in G(Ax) ---- */

Node *zero_multiplier(const Step *step);
/* J(G^-1, length) u, by Moreau's identity. */
Node *dual_resolvent(const Table *fields, Node *u, Node *length);

/* ---- Entries ---- */

/* Checks the entry's conditions. One on a step that was left to the method holds by construction. */
bool audit_given_steps(Audit *audit);

/* clang-format off */
#define SELF_TUNING(kinds, ...) \
  .returns = "opial.Method", .make = make_method, \
  .detail = &(const MethodType){.solves = (kinds), .check = audit_given_steps, __VA_ARGS__}
/* clang-format on */

#define MONOTONE_INCLUSION "E is maximal monotone\nf is monotone\nf is Lipschitz\n"
#define MONOTONE_INEQUALITY "F is monotone\nF is Lipschitz\n"

#define SEARCHED_LAMBDA(bound)                                                                               \
  OPTION("lambda", takes_schedule, "found by a line search, with no need for L", "the step, below " bound)
#define ADAPTIVE_LAMBDA(bound)                                                                               \
  OPTION("lambda", takes_schedule, "taken from the slopes seen so far, with no need for L",                  \
         "the step, below " bound)
