/* Some of a vector's entries, with the weights that they had. */
#include "mappings/linear/indices.h"
#include "mappings/linear/routine_map.h"

#include <string.h>

typedef struct Restriction {
  RoutineMap map;
  int32_t indices[];
} Restriction;

static void gather(const int32_t *indices, size_t count, const double *x, double *y) {
  for (size_t k = 0; k < count; k++) y[k] = x[indices[k]];
}

static bool run_restriction(const RoutineCall *call) {
  gather(((const Restriction *)extra_of(call))->indices, call->space->size, call->inputs[0], call->output);
  return true;
}

static bool run_transposed(const RoutineCall *call) {
  const Restriction *r = extra_of(call);
  memset(call->output, 0, call->space->size * sizeof(double));
  for (size_t k = 0; k < node_size(call->operands[0]); k++) call->output[r->indices[k]] += call->inputs[0][k];
  return true;
}

static Space *range_for(const Space *space, const int32_t *indices, size_t count) {
  if (!space->weights) return space_euclidean(count);
  Vector *weights = array_new(count);
  if (weights) gather(indices, count, space->weights->entries, weights->entries);
  Space *range = weights ? space_weighted(weights) : NULL;
  release(weights);
  return range;
}

/* A*A multiplies each entry by the number of times that it is taken. */
static bool find_norm(Restriction *r, size_t count, size_t size) {
  uint32_t *uses = allocate(size, sizeof *uses), most = 0;
  if (!uses) return false;
  for (size_t k = 0; k < count; k++)
    if (++uses[r->indices[k]] > most) most++;
  r->map.norm = sqrt(most);
  deallocate(uses);
  return true;
}

static Mapping *restriction_new(const Space *space, const int32_t *indices, size_t count) {
  static const Routine product = {"restriction", run_restriction, false};
  static const Routine transposed = {"restriction_adjoint", run_transposed, false};
  Space *range = range_for(space, indices, count);
  Mapping *mapping =
      routine_map_new(&product, &transposed, space, range, sizeof(Restriction) + count * sizeof *indices);
  release(range);
  if (!mapping) return NULL;
  Restriction *r = mapping->extra;
  memcpy(r->indices, indices, count * sizeof *indices);
  if (find_norm(r, count, space->size)) return mapping;
  release(mapping);
  return NULL;
}

static Value *make_restriction(const Arguments *arguments) {
  const Space *space = (const Space *)arguments->values[0];
  size_t count = opial_size(arguments->values[1]);
  if (count == 0) return fail("'indices': expected at least one");
  int32_t *indices = allocate(count, sizeof *indices);
  bool ok = indices && read_indices(arguments, "indices", space->size, indices);
  Mapping *mapping = ok ? restriction_new(space, indices, count) : NULL;
  deallocate(indices);
  return (Value *)mapping;
}

const Entry restriction_entries[] = {
    {.name = "restriction",
     .summary =
         "The entries at some indices. They keep their weights, so the adjoint puts them back among zeros.",
     .formula = "(Rx)[k] = x[indices[k]]",
     .returns = "opial.Mapping",
     .positional = 2,
     .parameters = PARAMETERS(REQUIRED("space", takes_space, "the domain"),
                              REQUIRED("indices", takes_indices, "from 1, in any order; they may repeat")),
     .make = make_restriction},
    {0},
};
