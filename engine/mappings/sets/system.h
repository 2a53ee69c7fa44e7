/* What is given by a linear mapping A and a right-hand side b: affine sets, polyhedra and least squares. */
#pragma once
#include "mappings/sets/active_set.h"
#include "mappings/sets/parameters.h"

enum { SYSTEM_A, SYSTEM_B };
extern const MappingClass affine_class, polyhedron_class;

/* A mapping of this class, on the space where A acts, whose parts are A and a number or vector in its range.
 */
Mapping *system_from(const MappingClass *type, const Arguments *arguments);
/* The size of the range of A, or 0 while its spaces or entries are not known. */
size_t known_rows(const Mapping *system);
/* b, in the space of A x. */
Node *system_side(const Mapping *system, Node *x);
/* A x - b */
Node *system_misfit(const Mapping *system, Node *x);
/* An upper bound on the norm of A that is not zero. */
Node *system_norm(const Mapping *system, Node *x);
/* Passes a set on, unless projecting 0 on it fails, which shows that it is empty. Consumes the set. */
Value *unless_empty(Mapping *set);
