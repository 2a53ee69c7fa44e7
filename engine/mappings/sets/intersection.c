/* { x : x lies in each of the sets }. The sets are first merged wherever an exact projection exists, and
 * Dykstra's method joins what is left. */
#include "mappings/sets/intersection.h"
#include "mappings/algebra.h"
#include "mappings/sets/box.h"
#include "mappings/sets/contains.h"
#include "mappings/sets/cut.h"
#include "mappings/sets/halfspace.h"
#include "mappings/sets/iteration.h"
#include "mappings/sets/polyhedron.h"
#include "mappings/sets/system.h"

enum {
  MOST_CUTS = 2,          /* each one multiplies the work by about ten */
  LARGEST_DENSE_BOX = 200 /* a box as rows costs the cube of its size */
};

static Node *outside_any(const Mapping *self, Node *x) {
  Node *worst = literal(graph_of(x), 0);
  for (size_t i = 0; i < self->count; i++) worst = maximum(worst, violation(inner(self, i), x));
  return worst;
}

static Node *project_in_turn(const Mapping *self, Node *x) {
  for (size_t i = 0; i < self->count; i++) x = apply(inner(self, i), x);
  return x;
}

/* Intervals that meet can be projected on one after another. */
static Node *project_on_boxes(const Mapping *self, Node *x) {
  Node *corner = project_in_turn(self, spread_like(literal(x->graph, 0), x));
  for (size_t i = 0; i + 1 < self->count; i++)
    warn_if(less(mul(1e-12, absolute(corner)), absolute(sub(corner, apply(inner(self, i), corner)))),
            "an intersection is empty: its boxes do not meet");
  return project_in_turn(self, x);
}

/* Its error is small beside x. If that leaves the result outside a set, it runs once more from there. */
static Node *project_by_dykstra(const Mapping *self, Node *x) {
  Splitting sets = {self, self->count,
                    .shortfall =
                        "the projection on an intersection fell short: the sets do not meet, or only just"};
  Node *one = literal(x->graph, 1);
  Loop *loop = loop_begin(one, 2);
  Node *point = loop_carry(loop, x), *y = dykstra(sets, point, one);
  set_next(point, y);
  loop_end(loop, equal(is_negligible(mul(4, outside_any(self, y)), y), 0));
  return loop_result(point);
}

static Node *project_by_plan(const Mapping *self, Node *x) {
  return apply(derived(self), x);
}

static Node *project(const Mapping *self, Node *x) {
  return self->is.entrywise ? project_by_plan(self, x) : polished(project_by_plan, self, x);
}

static const MappingClass boxes_class = {
    .name = "boxes", .traits = {.set = true, .entrywise = true}, .apply = project_on_boxes};
static const MappingClass dykstra_class = {
    .name = "dykstra", .traits = {.set = true}, .apply = project_by_dykstra};
static const MappingClass intersection_class = {.name = "intersection",
                                                .traits = {.set = true},
                                                .apply = project,
                                                .violation = outside_any,
                                                .destroy = release_derived};

/* ---- The plan ---- */

static const Mapping *set_at(const Table *sets, size_t index) {
  return (const Mapping *)sets->items[index].value;
}

static bool gather(Table *sets, const Mapping *set) {
  set = uncounted(set);
  if (set->is.entrywise && set->count == 0) return true; /* the whole space */
  if (set->type != &intersection_class) return table_put(sets, NULL, retain(set));
  bool ok = stack_has_room();
  for (size_t i = 0; ok && i < set->count; i++) ok = gather(sets, inner(set, i));
  return ok;
}

typedef bool Kind(const Mapping *set);

static bool is_entrywise(const Mapping *set) {
  return set->is.entrywise;
}

static bool is_linear(const Mapping *set) {
  return constraint_rows(set, 0) > 0;
}

static bool is_polyhedral(const Mapping *set) {
  return constraint_rows(set, 1) > 0;
}

static size_t count_of(const Table *sets, Kind *kind) {
  size_t count = 0;
  for (size_t i = 0; i < sets->count; i++) count += kind(set_at(sets, i));
  return count;
}

static bool fits_active_set(const Table *sets, Kind *kind, const Space *domain) {
  size_t rows = 0;
  for (size_t i = 0; domain && i < sets->count; i++)
    if (kind(set_at(sets, i))) rows += constraint_rows(set_at(sets, i), domain->size);
  return domain && suits_active_set(rows, domain->size);
}

static Mapping *joined_boxes(const Table *sets, const Space *domain) {
  return sets->count == 1 ? retain(set_at(sets, 0)) : mapping_of_list(&boxes_class, domain, sets);
}

/* Replaces the sets of one kind by their intersection, which comes first. Consumes the list. */
static Table *merged(Table *sets, Kind *kind, Mapping *(*merge)(const Table *, const Space *),
                     const Space *domain) {
  if (!sets || count_of(sets, kind) == 0) return sets;
  Table *chosen = table_new(), *result = table_new();
  bool ok = chosen && result;
  for (size_t i = 0; ok && i < sets->count; i++)
    if (kind(set_at(sets, i))) ok = table_put(chosen, NULL, retain(set_at(sets, i)));
  ok = ok && table_put(result, NULL, merge(chosen, domain));
  for (size_t i = 0; ok && i < sets->count; i++)
    if (!kind(set_at(sets, i))) ok = table_put(result, NULL, retain(set_at(sets, i)));
  release(chosen);
  release(sets);
  return (Table *)table_finish(result, ok);
}

/* Whether the sets are one of any kind, cut by a few slabs and balls. */
static bool are_few_cuts(const Table *sets) {
  return sets->count <= count_of(sets, can_cut) + 1 && sets->count <= MOST_CUTS + 1;
}

static Table *with_linear_merged(Table *sets, const Space *domain) {
  size_t linear = count_of(sets, is_linear), slabs = count_of(sets, is_slab),
         boxes = count_of(sets, is_polyhedral) - linear;
  bool all_fit = boxes > 0 && domain && domain->size <= LARGEST_DENSE_BOX &&
                 fits_active_set(sets, is_polyhedral, domain);
  if (all_fit && (linear > 1 || linear > slabs))
    return merged(sets, is_polyhedral, joined_constraints, domain);
  /* Beside another set, two cuts are exact where a polyhedron would need Dykstra's method. */
  bool cuts_are_better = are_few_cuts(sets) && slabs == linear && count_of(sets, can_cut) < sets->count;
  if (linear < 2 || cuts_are_better || !fits_active_set(sets, is_linear, domain)) return sets;
  return merged(sets, is_linear, joined_constraints, domain);
}

static Mapping *nested_cuts(const Table *sets) {
  size_t base = 0;
  for (size_t i = 0; i < sets->count; i++)
    if (!can_cut(set_at(sets, i))) base = i;
  Mapping *whole = retain(set_at(sets, base));
  for (size_t i = 0; i < sets->count; i++) {
    Mapping *cut = i == base ? retain(whole) : set_cut(whole, set_at(sets, i));
    release(whole);
    whole = cut;
  }
  return whole;
}

static Mapping *plan_for(const Mapping *intersection) {
  Table *sets = table_new();
  sets = (Table *)table_finish(sets, sets && gather(sets, intersection));
  if (sets) sets = with_linear_merged(sets, intersection->domain);
  sets = merged(sets, is_entrywise, joined_boxes, intersection->domain);
  Mapping *plan = !sets                ? NULL
                  : sets->count == 0   ? whole_space()
                  : are_few_cuts(sets) ? nested_cuts(sets)
                                       : mapping_of_list(&dykstra_class, NULL, sets);
  release(sets);
  return plan;
}

Mapping *set_intersection(const Table *sets) {
  if (!sets) return NULL;
  if (sets->count < 2) return sets->count ? retain(set_at(sets, 0)) : whole_space();
  Space *space = NULL;
  Mapping *whole = narrow_by(&space, &sets->head) ? mapping_of_list(&intersection_class, space, sets) : NULL;
  if (!whole) return NULL;
  whole->is.entrywise = count_of(sets, is_entrywise) == sets->count;
  return with_derived(whole, plan_for(whole));
}

static Value *make_intersection(const Arguments *arguments) {
  Table *sets = listed_arguments(arguments, &takes_set);
  Mapping *whole = set_intersection(sets);
  release(sets);
  /* Whether other sets meet can depend on the weights of the space, which are known only at a use. */
  return whole && whole->is.entrywise ? unless_empty(whole) : (Value *)whole;
}

const Entry intersection_entries[] = {
    {.name = "sets.intersection",
     .summary = "The intersection of sets, with its true projection. That is exact for boxes, for linear "
                "constraints, and for "
                "any one set with up to two half-spaces, hyperplanes, slabs or balls. Otherwise it is by "
                "Dykstra's method, "
                "accelerated, which reports when it falls short.",
     .formula = "{ x : x lies in each set }",
     .conditions = "the sets have a point in common",
     .returns = "opial.Mapping",
     .positional = 1,
     .parameters = SEVERAL("sets", "sets, or one list of them"),
     .make = make_intersection},
    {0},
};
