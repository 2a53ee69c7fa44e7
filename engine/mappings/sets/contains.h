/* Whether a point lies in a set, up to rounding. */
#pragma once
#include "mappings/mapping.h"

#include <float.h>

/* How far x is outside the set. A class may have its own measure, which is cheaper or better conditioned than
 * the distance, and leaves out what rounding in the set's own data explains. */
Node *violation(const Mapping *set, Node *x);
/* Whether a distance is no more than rounding in x. */
Node *is_negligible(Node *distance, Node *x);
Node *contains(const Mapping *set, Node *x);
/* A distance, less the rounding that comes with adding and subtracting `offset`. */
Node *beyond_rounding(Node *distance, Node *offset);
