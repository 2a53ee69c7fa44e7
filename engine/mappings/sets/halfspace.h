/* Half-spaces made of nodes, for methods that build a new one in each step. A normal that is exactly zero
 * stands for the whole space, and a point inside comes back unchanged. */
#pragma once
#include "mappings/mapping.h"

/* The projection of x on { z : <normal, z - through> <= 0 }. */
Node *project_on_halfspace(Node *x, Node *normal, Node *through);
/* The projection of x on { z : excess + <normal, z - x> <= 0 }. For <a, z> <= b the excess is <a, x> - b. */
Node *project_by_excess(Node *x, Node *normal, Node *excess);

/* { z : lo <= <normal, z> <= hi }, where the normal is zero or has a length near 1. */
typedef struct Slab {
  Node *normal, *lo, *hi;
} Slab;

/* Whether the set is a half-space, a hyperplane or a slab. */
bool is_slab(const Mapping *set);
/* The data of such a set, in the space of x. */
Slab slab_of(const Mapping *set, Node *x);
