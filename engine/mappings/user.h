/* Mappings that users write: bare callbacks, and functions read as formulas. */
#pragma once
#include "mappings/mapping.h"

typedef enum Returns {
  RETURNS_POINT,  /* a vector, or a number that fills the space */
  RETURNS_VECTOR, /* where a number could also be meant as a number */
  RETURNS_NUMBER
} Returns;

/* A mapping that calls back each time it is applied. */
Mapping *bare_mapping(const Value *callback, Returns returns);
/* The same for a function that could also have been traced; the spaces may be NULL. */
Mapping *uncompiled_mapping(const Value *callback, const Space *domain, const Space *range);
bool is_bare(const Mapping *mapping);
/* Calls it with no graph, so that its result may have any shape. */
Value *bare_call(const Mapping *mapping, Value *x);

/* A mapping from what opial_loop gave. The spaces may be NULL. */
Mapping *loop_mapping(const Value *loop, const Space *domain, const Space *range);
extern const Takes takes_loop;

/* Reads a callback of one vector as a formula. The spaces may be NULL. */
Mapping *traced_mapping(const Value *callback, const Space *domain, const Space *range);
/* The mapping itself, or if its reading was put off, the reading for this space (which may be NULL). */
const Mapping *read_for(const Mapping *mapping, const Space *space);
/* The size of a vector or formula. Asking it of a vector in an unknown space puts off the reading. */
Value *operand_size(const Value *operand);

/* A number that depends on a vector: an op.map that gives one, or a callback. Use apply_as_written. */
extern const Takes takes_measure;
