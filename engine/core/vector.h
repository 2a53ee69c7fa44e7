/* Vectors and plain arrays. One that is shared is never written, so holding a reference is a snapshot. */
#pragma once
#include "core/space.h"

struct Vector {
  Value head; /* an array if the space is loose */
  Space *space;
  double *entries;
};

/* The entries are not initialised. A NULL space gives NULL. */
Vector *vector_new(const Space *space);
Vector *array_new(size_t size);
Vector *vector_filled(const Space *space, double value);
Vector *vector_copy(const Space *space, const double *entries);
/* Takes over entries that came from allocate_doubles, and frees them on failure. */
Vector *vector_adopt(const Space *space, double *entries);
/* The vector in a space that it can join; copied only if its own space is another. */
Vector *vector_in(const Vector *vector, const Space *space);
/* The same for a vector, or a number that fills the space. */
Vector *data_in(const Value *data, const Space *space);
/* Writes a number or a vector that can join the space into that many entries. */
bool data_store(const Value *data, const Space *space, double *entries);
/* An array as a vector of R^n, and any other value as it is. Consumes the value. */
Value *settle(Value *value);

/* The index of the first NaN or infinity, or `size`. */
size_t first_not_finite(const double *entries, size_t size);

/* NULL where all are 1, which is how the kernels take them. */
static inline const double *space_weights(const Space *space) {
  return space->weights ? space->weights->entries : NULL;
}
static inline double space_weight(const Space *space, size_t index) {
  return space->weights ? space->weights->entries[index] : 1;
}
/* The space of a vector or array, borrowed; NULL for any other value. */
static inline Space *space_of(const Value *value) {
  return is_vector(value) ? ((const Vector *)value)->space : NULL;
}
