/* Reading the set of fixed points off a mapping's structure. */
#pragma once
#include "problems/problem.h"

/* The set of points that a mapping, or each of a list, leaves alone; NULL stands for the identity. *set is
 * NULL where the structure does not show it. False on an error. */
bool fixed_point_set(const Value *mappings, Mapping **set);
