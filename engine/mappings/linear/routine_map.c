#include "mappings/linear/routine_map.h"

#include <string.h>

static Node *apply_routine(const Mapping *self, Node *x) {
  const RoutineMap *map = self->extra;
  return call_routine(map->product, self, self->range, map->workspace_bytes, 1, &x);
}

static Node *adjoint_routine(const Mapping *self, Node *y) {
  const RoutineMap *map = self->extra;
  Node *weighed = weigh(y);
  return unweigh(call_routine(map->transposed, self, self->domain, map->workspace_bytes, 1, &weighed));
}

static bool bound_routine(const Mapping *self, Effort effort, Bounds *bounds) {
  (void)effort;
  *bounds = ((const RoutineMap *)self->extra)->bounds;
  return true;
}

static double norm_routine(const Mapping *self) {
  return ((const RoutineMap *)self->extra)->norm;
}

static void print_routine(const Mapping *self, Writer *writer) {
  write_text(writer, "%s(", ((const RoutineMap *)self->extra)->product->name);
  print_value(self->domain, writer);
  write_text(writer, ")");
}

static void destroy_routine(Mapping *self) {
  const RoutineMap *map = self->extra;
  if (map && map->destroy) map->destroy(self->extra);
}

#define ROUTINE_CLASS(closed_norm)                                                                           \
  {                                                                                                          \
    .name = "this linear mapping", .traits = {.linear = true}, .apply = apply_routine,                       \
    .adjoint = adjoint_routine, .bounds = bound_routine, .norm = (closed_norm), .print = print_routine,      \
    .destroy = destroy_routine                                                                               \
  }

Mapping *routine_map_new(const Routine *product, const Routine *transposed, const Space *domain,
                         const Space *range, size_t extra_bytes) {
  static const MappingClass type = ROUTINE_CLASS(norm_routine);
  Mapping *mapping = domain && range ? mapping_new(&type, domain, range, 0, NULL) : NULL;
  if (!mapping || !(mapping->extra = allocate(1, extra_bytes))) {
    release(mapping);
    return NULL;
  }
  *(RoutineMap *)mapping->extra = (RoutineMap){product, transposed, .norm = NAN, .bounds = bounds_unknown()};
  return mapping;
}

void routine_map_trust_bounds(Mapping *mapping) {
  static const MappingClass type = ROUTINE_CLASS(NULL);
  mapping->type = &type;
}

bool read_boundary(const Arguments *arguments, const char *other, bool *periodic) {
  const char *boundary = opial_as_text(argument(arguments, "boundary"));
  if (!boundary) return true;
  *periodic = strcmp(boundary, "periodic") == 0;
  return *periodic || strcmp(boundary, other) == 0 ||
         refuse("'boundary': expected \"periodic\" or \"%s\", got \"%.80s\"", other, boundary);
}
