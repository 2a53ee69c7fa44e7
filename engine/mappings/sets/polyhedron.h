/* Sets that are made of linear constraints, joined into one polyhedron. */
#pragma once
#include "mappings/mapping.h"

/* The rows that a slab, box, affine set or polyhedron has in a space of this size; 0 for any other set, and
 * for one whose rows are not known. */
size_t constraint_rows(const Mapping *set, size_t size);
/* The intersection of a list of such sets, with rows few enough for the active-set method. */
Mapping *joined_constraints(const Table *sets, const Space *domain);
