#include "problems/fixed_points.h"
#include "mappings/sets/intersection.h"

#include <float.h>

/* A mapping as identity * I + a sum of multiples of other mappings. */
typedef struct Blend {
  double identity, others, size;
  bool all_positive;
  Table *terms;
} Blend;

static bool blend_in(Blend *blend, const Mapping *mapping, double factor) {
  const MappingClass *type = mapping->type;
  if (!stack_has_room()) return false;
  if (type == &sum_class || type == &difference_class)
    return blend_in(blend, inner(mapping, 0), factor) && blend_in(blend, inner(mapping, 1), type == &sum_class ? factor : -factor);
  if (type == &multiple_class && is_number(mapping->parts[0])) return blend_in(blend, inner(mapping, 1), factor * opial_as_number(mapping->parts[0]));
  if (type == &quotient_class && is_number(mapping->parts[1])) return blend_in(blend, inner(mapping, 0), factor / opial_as_number(mapping->parts[1]));
  blend->size += fabs(factor);
  *(type == &identity_class ? &blend->identity : &blend->others) += factor;
  if (type == &identity_class || factor == 0) return true;
  blend->all_positive &= factor > 0;
  return table_put(blend->terms, NULL, retain(mapping));
}

/* Projections that are composed or averaged leave alone exactly their common points, if there are any. One
 * projection may be relaxed by any factor. */
static bool list_pieces(const Mapping *mapping, Table *sets, bool *known) {
  if (mapping->is.set) return table_put(sets, NULL, retain(mapping));
  if (!stack_has_room()) return false;
  if (mapping->type == &composition_class) {
    for (size_t i = 0; i < 2; i++) *known &= inner(mapping, i)->is.set || inner(mapping, i)->type == &composition_class;
    return !*known || (list_pieces(inner(mapping, 1), sets, known) && list_pieces(inner(mapping, 0), sets, known));
  }
  Blend blend = {.all_positive = true, .terms = table_new()};
  bool ok = blend.terms && blend_in(&blend, mapping, 1);
  size_t count = ok ? blend.terms->count : 0;
  *known &= fabs(blend.identity + blend.others - 1) <= 4 * DBL_EPSILON * blend.size && (count == 1 || blend.all_positive);
  for (size_t i = 0; ok && *known && i < count; i++) {
    const Mapping *term = (const Mapping *)blend.terms->items[i].value;
    *known = term != mapping;
    ok = !*known || list_pieces(term, sets, known);
  }
  release(blend.terms);
  return ok;
}

bool list_fixed_sets(const Value *mappings, Table *sets, bool *known) {
  for (size_t i = 0; is_list(mappings) && i < opial_size(mappings); i++)
    if (!list_fixed_sets(opial_item(mappings, i, NULL), sets, known)) return false;
  if (!is_mapping(mappings)) return true;
  const Mapping *mapping = (const Mapping *)mappings;
  size_t first = sets->count;
  if (!list_pieces(uncounted(mapping), sets, known)) return false;
  for (size_t i = first; i < sets->count; i++) {
    Mapping *counted = counted_like(mapping, (const Mapping *)sets->items[i].value);
    if (!counted) return false;
    release(sets->items[i].value);
    sets->items[i].value = &counted->head;
  }
  return true;
}

bool fixed_point_set(const Value *mappings, Mapping **set) {
  Table *sets = table_new();
  bool known = true, ok = sets && list_fixed_sets(mappings, sets, &known);
  *set = ok && known ? set_intersection(sets) : NULL;
  release(sets);
  return ok && (*set || !known);
}

bool is_contraction(const Table *fields, const char *name, Effort effort, bool *answer) {
  *answer = false;
  for (size_t i = 0; !*answer && i < field_count(fields, name); i++) {
    Bounds bounds;
    if (!mapping_bounds(field_item(fields, name, i), effort, &bounds)) return false;
    *answer = bounds.lipschitz < 1 - 1e-9;
  }
  return true;
}
