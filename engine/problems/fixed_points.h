/* Reading the set of fixed points off a mapping's structure. Each function gives false on an error. */
#pragma once
#include "problems/problem.h"

/* Adds to a list the sets whose intersection is what a mapping, or each of a list, leaves alone. *known
 * becomes false where the structure does not show them. NULL stands for the identity. */
bool list_fixed_sets(const Value *mappings, const Space *space, Table *sets, bool *known);
/* The intersection of those sets, or NULL in *set. */
bool fixed_point_set(const Value *mappings, const Space *space, Mapping **set);
/* Whether the field, or one of its list, is known to be a contraction. */
bool is_contraction(const Table *fields, const char *name, Effort effort, bool *answer);
