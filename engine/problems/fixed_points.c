#include "problems/fixed_points.h"
#include "exec/program.h"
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
    return blend_in(blend, inner(mapping, 0), factor) &&
           blend_in(blend, inner(mapping, 1), type == &sum_class ? factor : -factor);
  if (type == &multiple_class && is_number(mapping->parts[0]))
    return blend_in(blend, inner(mapping, 1), factor * opial_as_number(mapping->parts[0]));
  if (type == &quotient_class && is_number(mapping->parts[1]))
    return blend_in(blend, inner(mapping, 0), factor / opial_as_number(mapping->parts[1]));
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
    for (size_t i = 0; i < 2; i++)
      *known &= inner(mapping, i)->is.set || inner(mapping, i)->type == &composition_class;
    return !*known ||
           (list_pieces(inner(mapping, 1), sets, known) && list_pieces(inner(mapping, 0), sets, known));
  }
  Blend blend = {.all_positive = true, .terms = table_new()};
  bool ok = blend.terms && blend_in(&blend, mapping, 1);
  size_t count = ok ? blend.terms->count : 0;
  *known &= fabs(blend.identity + blend.others - 1) <= 4 * DBL_EPSILON * blend.size &&
            (count == 1 || blend.all_positive);
  for (size_t i = 0; ok && *known && i < count; i++) {
    const Mapping *term = (const Mapping *)blend.terms->items[i].value;
    *known = term != mapping;
    ok = !*known || list_pieces(term, sets, known);
  }
  release(blend.terms);
  return ok;
}

static bool projects_cleanly(const Mapping *set, const Space *space, bool *answer) {
  Graph *graph = graph_new();
  if (graph) graph->step_index = literal(graph, 1);
  Node *point = apply(set, in_space(literal(graph, 0), space));
  Program *program = program_new(graph, (ProgramGoals){.outputs = &point, .output_count = 1});
  int64_t taken;
  bool ok = program && program_run(program, 1, &taken);
  *answer = ok && !program_first_warning(program);
  program_free(program);
  graph_free(graph);
  return ok;
}

/* Whether the sets seem to have a common point, by one projection on their intersection. */
static bool sets_meet(const Table *sets, const Space *space, bool *answer) {
  *answer = sets->count < 2;
  if (*answer) return true;
  Mapping *common = set_intersection(sets);
  bool ok = common && projects_cleanly(common, space, answer);
  release(common);
  return ok || opial_error_status() == OPIAL_INVALID; /* one that is plainly empty is refused */
}

bool list_fixed_sets(const Value *mappings, const Space *space, Table *sets, bool *known) {
  for (size_t i = 0; is_list(mappings) && i < opial_size(mappings); i++)
    if (!list_fixed_sets(opial_item(mappings, i, NULL), space, sets, known)) return false;
  if (!is_mapping(mappings) || !*known) return true;
  const Mapping *mapping = (const Mapping *)mappings;
  Table *pieces = table_new();
  bool ok = pieces && list_pieces(uncounted(mapping), pieces, known) &&
            (!*known || sets_meet(pieces, space, known));
  for (size_t i = 0; ok && *known && i < pieces->count; i++)
    ok = table_put(sets, NULL, counted_like(mapping, (const Mapping *)pieces->items[i].value));
  release(pieces);
  return ok;
}

bool fixed_point_set(const Value *mappings, const Space *space, Mapping **set) {
  Table *sets = table_new();
  bool known = true, ok = sets && list_fixed_sets(mappings, space, sets, &known) &&
                          (!known || !is_list(mappings) || sets_meet(sets, space, &known));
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
