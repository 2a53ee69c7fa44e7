#include "mappings/sets/system.h"

Mapping *system_from(const MappingClass *type, const Arguments *arguments) {
  const Mapping *linear = (const Mapping *)arguments->values[SYSTEM_A];
  Space *domain = linear->domain, *range = linear->range;
  if (narrow_by(range ? &range : &domain, arguments->values[SYSTEM_B]))
    return mapping_new(type, domain, NULL, arguments->count, arguments->values);
  error_prefix("'b' must lie in the range of 'A'");
  return NULL;
}

size_t known_rows(const Mapping *system) {
  const Mapping *linear = inner(system, SYSTEM_A);
  if (!system->domain || linear->oldest != NO_PLACEHOLDER) return 0;
  if (system->domain->form == SPACE_LOOSE && !linear->is.entrywise) return 0;
  return (linear->range ? linear->range : system->domain)->size;
}

Node *system_side(const Mapping *system, Node *x) {
  if (!x) return NULL;
  const Space *range = inner(system, SYSTEM_A)->range;
  Node *b = system->parts[SYSTEM_B] ? lower(x->graph, system->parts[SYSTEM_B]) : literal(x->graph, 0);
  return range ? in_space(b, range) : spread_like(b, x);
}

Node *system_misfit(const Mapping *system, Node *x) {
  Node *image = apply(inner(system, SYSTEM_A), x);
  return sub(image, system_side(system, x));
}

Node *system_norm(const Mapping *system, Node *x) {
  Bounds bounds;
  if (!x || !mapping_bounds(inner(system, SYSTEM_A), EFFORT_FULL, &bounds)) return graph_abandon(graph_of(x));
  if (isfinite(bounds.lipschitz)) return given(x->graph, bounds.lipschitz > 0 ? bounds.lipschitz : 1);
  error_set(OPIAL_INVALID,
            "%s: the norm of 'A' is not known, since 'A' is traced, depends on op.n or has no space",
            system->type->name);
  return graph_abandon(x->graph);
}

Value *unless_empty(Mapping *set) {
  if (!set || set->oldest != NO_PLACEHOLDER) return (Value *)set;
  Value *zero = opial_number(0), *nearest = zero ? mapping_call(set, zero) : NULL;
  if (!nearest) release(set);
  release(zero);
  release(nearest);
  return nearest ? &set->head : NULL;
}
