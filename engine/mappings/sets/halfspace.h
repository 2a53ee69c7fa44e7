/* Half-spaces made of nodes, for methods that build a new one in each step. A normal that is exactly zero
 * stands for the whole space, and a point inside comes back unchanged. */
#pragma once
#include "mappings/mapping.h"

/* The projection of x on { z : <normal, z - through> <= 0 }. */
Node *project_on_halfspace(Node *x, Node *normal, Node *through);
/* The projection of x on { z : excess + <normal, z - x> <= 0 }. For <a, z> <= b the excess is <a, x> - b. */
Node *project_by_excess(Node *x, Node *normal, Node *excess);
