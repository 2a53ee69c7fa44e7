/* { x : A x <= b }, entry by entry */
#include "mappings/sets/polyhedron.h"
#include "mappings/algebra.h"
#include "mappings/linear/dense.h"
#include "mappings/sets/box.h"
#include "mappings/sets/halfspace.h"
#include "mappings/sets/iteration.h"
#include "mappings/sets/system.h"

/* ---- Few rows, of any number of sets ---- */

size_t constraint_rows(const Mapping *set, size_t size) {
  if (set->type == &affine_class || set->type == &polyhedron_class) return known_rows(set);
  return is_slab(set) ? 1 : set->type == &box_class ? size : 0;
}

/* The dense rows of a set as an array. A slab needs none, since its normal may be traced. */
static Value *rows_of(const Mapping *set, const Space *domain) {
  if (is_slab(set)) return opial_nothing();
  Mapping *linear = set->type == &box_class ? mapping_identity() : retain(inner(set, SYSTEM_A));
  Matrix *matrix = dense_matrix_of(linear, domain);
  Value *rows = matrix ? opial_array(matrix_stored(matrix), matrix->values) : NULL;
  release(linear);
  release(matrix);
  return rows;
}

static Node *levels(const Mapping *set, size_t index, double otherwise, size_t count, Graph *graph) {
  Space *space = space_loose(count);
  Node *node = recast(set->parts[index] ? lower(graph, set->parts[index]) : literal(graph, otherwise), space);
  release(space);
  return node;
}

static Constraints constraints_of(const Mapping *set, const Value *rows, Node *x) {
  if (is_slab(set)) {
    Slab slab = slab_of(set, x);
    return (Constraints){weigh(slab.normal), slab.lo, slab.hi};
  }
  size_t count = constraint_rows(set, node_size(x));
  Constraints constraints = {.rows = constant(x->graph, rows)};
  if (set->type == &box_class) {
    constraints.lo = levels(set, BOX_LO, -INFINITY, count, x->graph);
    constraints.hi = levels(set, BOX_HI, INFINITY, count, x->graph);
  } else {
    constraints.hi = levels(set, SYSTEM_B, 0, count, x->graph);
    constraints.lo = set->type == &affine_class ? constraints.hi
                                                : spread_like(literal(x->graph, -INFINITY), constraints.hi);
  }
  return constraints;
}

static Node *joined(size_t size, size_t count, Node *const *parts) {
  Space *space = space_loose(size);
  Node *whole = join(space, count, parts);
  release(space);
  return whole;
}

static Constraints all_constraints(const Mapping *self, Node *x) {
  size_t count = self->count, rows = 0;
  Node **parts = arena_allocate(&x->graph->arena, 3 * count, sizeof(Node *));
  if (!parts) return (Constraints){0};
  for (size_t i = 0; i < count; i++) {
    Constraints some = constraints_of(inner(self, i), opial_item(derived(self), i, NULL), x);
    parts[i] = some.rows;
    parts[count + i] = some.lo;
    parts[2 * count + i] = some.hi;
    rows += constraint_rows(inner(self, i), node_size(x));
  }
  Constraints all = {.rows = joined(rows * node_size(x), count, parts)};
  all.lo = joined(rows, count, parts + count);
  all.hi = joined(rows, count, parts + 2 * count);
  return all;
}

static Node *project_once(const Mapping *self, Node *x) {
  return project_on_constraints(x, all_constraints(self, x));
}

static Node *project_on_joined(const Mapping *self, Node *x) {
  Node *y = polished(project_once, self, x);
  for (size_t i = 0; i < self->count; i++) /* so that bounds hold exactly */
    if (inner(self, i)->type == &box_class) y = apply(inner(self, i), y);
  return y;
}

static Node *outside_joined(const Mapping *self, Node *x) {
  return worst_violation(x, all_constraints(self, x));
}

Mapping *joined_constraints(const Table *sets, const Space *domain) {
  static const MappingClass type = {.name = "polyhedron",
                                    .traits = {.set = true},
                                    .apply = project_on_joined,
                                    .violation = outside_joined,
                                    .destroy = release_derived};
  Table *rows = sets ? table_new() : NULL;
  bool ok = rows;
  for (size_t i = 0; ok && i < sets->count; i++)
    ok = table_put(rows, NULL, rows_of((const Mapping *)sets->items[i].value, domain));
  return with_derived(ok ? mapping_of_list(&type, domain, sets) : NULL, rows);
}

/* ---- Many rows: the answer is x - A* u, for the multipliers u >= 0 that an ascent finds ---- */

static Node *project_by_ascent(const Mapping *self, Node *x) {
  const Mapping *linear = inner(self, SYSTEM_A);
  Node *size = system_norm(self, x), *misfit = system_misfit(self, x);
  Node *is_inside = less_equal(largest(misfit), 0);
  WarmStart start = warm_start(spread_like(literal(x->graph, 0), misfit));
  Node *first = where(is_inside, 0, start.value);
  Ascent ascent = ascent_begin(x);
  Multiplier u = multiplier_begin(&ascent, first);
  Node *y = sub(x, divide(apply_adjoint(linear, u.ahead), size));
  Node *next = maximum(add(u.ahead, divide(system_misfit(self, y), size)), 0),
       *error = norm(sub(next, u.ahead));
  Node *answer = loop_keep(ascent.loop, y);
  multiplier_next(&ascent, u, next);
  Node *aim = ascent_rounding(&ascent, maximum(norm(x), norm(y)), norm(next));
  warn_if(ascent_end(&ascent, error, aim),
          "the projection on a large polyhedron fell short: it is empty or has very narrow angles");
  warm_keep(start, loop_result(u.value));
  return ascent_result(&ascent, answer);
}

static Node *project(const Mapping *self, Node *x) {
  return derived(self) ? apply(derived(self), x) : project_by_ascent(self, x);
}

static Node *outside(const Mapping *self, Node *x) {
  if (derived(self)) return outside_joined(derived(self), x);
  return divide(largest(system_misfit(self, x)), system_norm(self, x));
}

const MappingClass polyhedron_class = {.name = "polyhedron",
                                       .traits = {.set = true},
                                       .apply = project,
                                       .violation = outside,
                                       .destroy = release_derived};

static Value *make_polyhedron(const Arguments *arguments) {
  Mapping *set = system_from(&polyhedron_class, arguments);
  if (!set || !known_rows(set) || !suits_active_set(known_rows(set), set->domain->size)) return (Value *)set;
  /* A second one, since a set that held itself would never be freed. */
  Value *alone = opial_list(1, system_from(&polyhedron_class, arguments));
  set = with_derived(set, joined_constraints((const Table *)alone, set->domain));
  release(alone);
  return unless_empty(set);
}

const Entry polyhedron_entries[] = {
    {.name = "sets.polyhedron",
     .summary =
         "The points that meet linear inequalities. Up to about 1000 rows and columns the projection is "
         "by an active-set method, exact at any angles; beyond that it is by an accelerated dual iteration.",
     .formula = "{ x : (Ax)_i <= b_i }",
     .source = "Goldfarb and Idnani, Math. Program. 27 (1983)",
     .returns = "opial.Mapping",
     .positional = 2,
     .parameters = PARAMETERS(
         REQUIRED("A", takes_linear, "a linear mapping, or a list of rows; the set lies in its domain"),
         REQUIRED("b", takes_datum, "the upper bounds")),
     .make = make_polyhedron},
    {0},
};
