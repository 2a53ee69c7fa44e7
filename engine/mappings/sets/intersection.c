/* { x : x lies in each of the sets } */
#include "mappings/sets/intersection.h"
#include "mappings/algebra.h"

#include <float.h>

enum { MOST_SWEEPS = 100000 };

/* Dykstra's method. Its iterate can rest for many sweeps while the increments still change, so the test is
 * on how far the increments move. */
static Node *project(const Mapping *self, Node *x) {
  Node *zero = sub(x, x), *moved = literal(x->graph, 0), *scale = moved;
  Loop *loop = loop_begin(literal(x->graph, 1), MOST_SWEEPS);
  Node *point = loop_carry(loop, x), *y = point;
  for (size_t i = 0; i < self->count; i++) {
    Node *increment = loop_carry(loop, zero), *z = add(y, increment), *next = apply(inner(self, i), z);
    set_next(increment, sub(z, next));
    moved = add(moved, norm(sub(next, y)));
    scale = add(scale, add(norm(z), norm(next)));
    y = next;
  }
  set_next(point, y);
  Node *short_of = loop_keep(loop, less(mul(1e-12, scale), moved));
  loop_end(loop, less(mul(2 * DBL_EPSILON, scale), moved));
  warn_if(loop_result(short_of), "the projection on an intersection fell short; the sets may not meet");
  return loop_result(point);
}

static const MappingClass intersection_class = {
    .name = "intersection", .traits = {.set = true}, .apply = project};

Mapping *set_intersection(const Table *sets) {
  if (!sets) return NULL;
  if (sets->count == 0) return whole_space();
  if (sets->count == 1) return retain(sets->items[0].value);
  Space *space = NULL;
  Value **parts = narrow_by(&space, &sets->head) ? allocate(sets->count, sizeof(Value *)) : NULL;
  if (!parts) return NULL;
  for (size_t i = 0; i < sets->count; i++) parts[i] = sets->items[i].value;
  Mapping *intersection = mapping_new(&intersection_class, space, NULL, sets->count, parts);
  deallocate(parts);
  return intersection;
}

static Value *make_intersection(const Arguments *arguments) {
  const Value *listed = arguments->values[0], *first = opial_item(listed, 0, NULL);
  Value *sets = accept_each(&takes_set, opial_size(listed) == 1 && is_list(first) ? first : listed);
  Mapping *intersection = set_intersection((const Table *)sets);
  release(sets);
  return (Value *)intersection;
}

const Entry intersection_entries[] = {
    {.name = "sets.intersection",
     .summary = "The intersection of sets, with its true projection.",
     .formula = "{ x : x lies in each set }",
     .returns = "opial.Mapping",
     .positional = 1,
     .parameters = PARAMETERS(
         {.name = "sets", .takes = &takes_any, .about = "sets, or one list of them", .repeats = true}),
     .make = make_intersection},
    {0},
};
