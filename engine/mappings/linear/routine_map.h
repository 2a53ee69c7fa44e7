/* A linear mapping whose plain product and plain transpose are routines. Its adjoint allows for any weights.
 */
#pragma once
#include "mappings/mapping.h"

/* The first member of the mapping's `extra`. */
typedef struct RoutineMap {
  const Routine *product, *transposed; /* the first gives the mapping its name */
  size_t workspace_bytes;
  double norm;                  /* a closed form, or NaN */
  Bounds bounds;                /* what else is known */
  void (*destroy)(void *extra); /* optional */
} RoutineMap;

/* Its `extra` is zeroed, but for a RoutineMap that knows no norm or bounds. A NULL space gives NULL. */
Mapping *routine_map_new(const Routine *product, const Routine *transposed, const Space *domain,
                         const Space *range, size_t extra_bytes);
/* Says that the bounds are nearly sharp, so that no iteration need improve them. */
void routine_map_trust_bounds(Mapping *mapping);

static inline const void *extra_of(const RoutineCall *call) {
  return ((const Mapping *)call->subject)->extra;
}

/* Any space but a grid is one row. */
static inline size_t height_of(const Space *space) {
  return space->form == SPACE_GRID ? space->rows : 1;
}
static inline size_t width_of(const Space *space) {
  return space->size / height_of(space);
}

/* Reads the option `boundary`, which is "periodic" or the other name. */
bool read_boundary(const Arguments *arguments, const char *other, bool *periodic);
