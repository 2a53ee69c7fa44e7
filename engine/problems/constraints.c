#include "problems/constraints.h"
#include "mappings/linear/norm.h"
#include "mappings/resolvents/resolvent.h"
#include "problems/fixed_points.h"
#include "problems/scaling.h"

#include <string.h>

static bool is_a(const Setting *setting, const char *kind) {
  return strcmp(short_name(setting->problem->entry), kind) == 0;
}

/* ---- One block of a pair, as a linear mapping ---- */

static size_t block_index(const Mapping *self) {
  return (size_t)opial_as_number(self->parts[0]);
}

static Node *read_block(const Mapping *self, Node *pair) {
  return part_of(pair, space_block_offset(self->domain, block_index(self)), self->range);
}

static Node *embed_block(const Mapping *self, Node *block) {
  Node *blocks[2];
  for (size_t i = 0; i < 2; i++)
    blocks[i] =
        i == block_index(self) ? block : in_space(literal(block->graph, 0), space_block(self->domain, i));
  return join(self->domain, 2, blocks);
}

static bool bound_block(const Mapping *self, Effort effort, Bounds *bounds) {
  (void)self, (void)effort;
  bounds->lipschitz = 1;
  return true;
}

static Mapping *block_of_pair(const Setting *setting, size_t index) {
  static const MappingClass type = {.name = "block",
                                    .traits = {.linear = true},
                                    .apply = read_block,
                                    .adjoint = embed_block,
                                    .bounds = bound_block};
  return mapping_new(&type, setting->whole, space_block(setting->whole, index), 1,
                     (Value *[]){opial_boolean(index)});
}

/* ---- Gathering ---- */

typedef struct Gathering {
  const Setting *setting;
  Constraints *found;
  bool known;
} Gathering;

static bool add_constraint(Gathering *g, const Mapping *map, const Value *set) {
  return table_put(g->found->maps, NULL, retain(map)) && table_put(g->found->sets, NULL, retain(set));
}

/* The zeros of an affine mapping L + c, taken at map(x), are where L(map(x)) is -c. */
static bool add_zeros(Gathering *g, const Mapping *map, const Mapping *affine) {
  Mapping *linear = NULL;
  if (!affine || !linear_part(affine, &linear)) return false;
  if (!linear) return !(g->known = false);
  Value *zero = (Value *)vector_filled(map->range ? map->range : g->setting->whole, 0);
  Value *level = operate_on(OP_SUB, retain(zero), zero ? mapping_call(affine, zero) : NULL);
  Value *point = opial_call("sets.box", opial_list(2, retain(level), level));
  Mapping *composed = mapping_composed(linear, map);
  bool ok = add_constraint(g, composed, point);
  release(composed);
  release(point);
  release(zero);
  release(linear);
  return ok;
}

static bool add_fixed_points(Gathering *g, const Mapping *map, const char *name) {
  bool ok = map;
  for (size_t i = 0; ok && g->known && i < field_count(g->setting->fields, name); i++) {
    const Mapping *mapping = field_item(g->setting->fields, name, i);
    Table *sets = table_new();
    bool has_sets = true;
    ok =
        sets && list_fixed_sets(&mapping->head, map->range ? map->range : g->setting->whole, sets, &has_sets);
    for (size_t k = 0; ok && has_sets && k < sets->count; k++)
      ok = add_constraint(g, map, sets->items[k].value);
    release(sets);
    if (!ok || has_sets) continue;
    Mapping *identity = mapping_identity(), *gap = mapping_difference(identity, mapping);
    ok = add_zeros(g, map, gap);
    release(identity);
    release(gap);
  }
  return ok;
}

/* 0 in f + E is a constraint if it is only a set, or only an affine mapping. */
static bool add_inclusion(Gathering *g, const Mapping *map, const char *resolved, const char *forward) {
  const Mapping *backward = field(g->setting->fields, resolved), *f = field(g->setting->fields, forward);
  if (backward && f) return !(g->known = false);
  if (backward && backward->is.set) return add_constraint(g, map, &backward->head);
  return (!backward && !f) || add_zeros(g, map, f ? f : backward);
}

static bool gather_pair(Gathering *g) {
  Mapping *x = block_of_pair(g->setting, 0), *y = block_of_pair(g->setting, 1);
  Mapping *left = mapping_composed(field(g->setting->fields, "A"), x),
          *right = mapping_composed(field(g->setting->fields, "B"), y);
  Mapping *gap = mapping_difference(left, right);
  Value *zero = opial_call("sets.box", opial_list(2, opial_number(0), opial_number(0)));
  bool ok = add_fixed_points(g, x, "U") && add_fixed_points(g, y, "T") && add_constraint(g, gap, zero);
  release(zero);
  release(gap);
  release(left);
  release(right);
  release(x);
  release(y);
  return ok;
}

static bool gather(Gathering *g, const Mapping *identity) {
  const Setting *setting = g->setting;
  const Mapping *map = field(setting->fields, "A") ? field(setting->fields, "A") : identity,
                *selector = field(setting->fields, "S");
  bool selects = selector && uncounted(selector)->type != &identity_class;
  if (is_a(setting, "split_equality")) return gather_pair(g);
  if (is_a(setting, "variational_inequality")) return add_inclusion(g, identity, "C", "F");
  if (is_a(setting, "fixed_point") || (is_a(setting, "hierarchical") && !selects))
    return add_fixed_points(g, identity, "T");
  if (is_a(setting, "inclusion") && !field(setting->fields, "G")) return add_inclusion(g, identity, "E", "f");
  if (is_a(setting, "split_feasibility") || is_a(setting, "split_fixed_point"))
    return add_fixed_points(g, identity, "C") && add_fixed_points(g, identity, "T") &&
           add_fixed_points(g, map, "Q") && add_fixed_points(g, map, "S");
  if (is_a(setting, "split_inclusion") && !selects)
    return add_inclusion(g, identity, "E", "f") && add_inclusion(g, map, "G", "g") &&
           add_fixed_points(g, identity, "T") && add_fixed_points(g, identity, "W");
  return !(g->known = false);
}

/* The first set that holds x itself needs no multiplier. */
static void take_base(Constraints *c, const Mapping *identity) {
  if (c->maps->count < 2 || c->maps->items[0].value != &identity->head) return;
  c->base = (Mapping *)c->sets->items[0].value;
  release(identity);
  memmove(c->maps->items, c->maps->items + 1, --c->maps->count * sizeof(Item));
  memmove(c->sets->items, c->sets->items + 1, --c->sets->count * sizeof(Item));
}

bool norm_bound(const Mapping *linear, const Space *domain, double *bound) {
  Bounds bounds = bounds_of_gradient(1, 1);
  if (linear && !mapping_bounds(linear, EFFORT_FULL, &bounds)) return false;
  *bound = bounds.lipschitz;
  if (!isfinite(*bound) && !linear_norm(uncounted(linear), domain, bound)) return false;
  if (*bound == 0) *bound = 1;
  return true;
}

/* Scaling a constraint's rows changes its multipliers, and not the solutions. */
static bool even_out_rows(Constraints *c, size_t index, const Space *space) {
  const Mapping *map = (const Mapping *)c->maps->items[index].value,
                *set = (const Mapping *)c->sets->items[index].value;
  Vector *columns, *rows = NULL;
  if (map->type != &identity_class &&
      !find_scaling(&(Layout){.map = map, .on_image = set, .keeps_x = true}, space, &columns, &rows))
    return false;
  if (!rows) return true;
  c->maps->items[index].value = (Value *)scaled_mapping(rows, map, NULL);
  c->sets->items[index].value = (Value *)scaled_operator(set, rows, true);
  release(map);
  release(set);
  release(rows);
  return c->maps->items[index].value && c->sets->items[index].value;
}

static bool measure_maps(Constraints *c, const Setting *setting) {
  Table *ranges = table_new();
  bool ok = ranges && (c->norms = allocate(c->maps->count, sizeof(double)));
  for (size_t i = 0; ok && i < c->maps->count; i++) ok = even_out_rows(c, i, setting->whole);
  for (size_t i = 0; ok && i < c->maps->count; i++) {
    const Mapping *map = (const Mapping *)c->maps->items[i].value;
    ok = norm_bound(map, setting->whole, &c->norms[i]) &&
         table_put(ranges, NULL, retain(map->range ? map->range : setting->whole));
  }
  ok = ok && (c->dual_space = space_product(ranges));
  release(ranges);
  return ok;
}

static void destroy_constraints(Value *value) {
  Constraints *c = (Constraints *)value;
  release(c->base);
  release(c->maps);
  release(c->sets);
  release(c->dual_space);
  deallocate(c->norms);
}

bool find_constraints(const Setting *setting, Constraints **constraints) {
  static const ValueClass type = {
      .kind = OPIAL_OPAQUE, .noun = "constraints", .destroy = destroy_constraints};
  Constraints *c = value_new(&type, sizeof *c);
  Mapping *identity = mapping_identity(), *everything = whole_space();
  Gathering gathering = {setting, c, true};
  bool ok =
      c && identity && (c->maps = table_new()) && (c->sets = table_new()) && gather(&gathering, identity);
  if (ok && gathering.known) {
    take_base(c, identity);
    ok = (c->maps->count > 0 || add_constraint(&gathering, identity, (Value *)everything)) &&
         measure_maps(c, setting);
  }
  *constraints = ok && gathering.known ? retain(c) : NULL;
  release(c);
  release(identity);
  release(everything);
  return ok;
}

static bool is_strongly_monotone(const Table *fields, const char *name, bool *answer) {
  Bounds bounds = bounds_unknown();
  const Mapping *mapping = field(fields, name);
  if (mapping && !mapping_bounds(mapping, EFFORT_FULL, &bounds)) return false;
  *answer |= bounds.monotone > 1e-9 * (isfinite(bounds.lipschitz) ? bounds.lipschitz : 0);
  return true;
}

bool has_one_solution(const Setting *setting, bool *answer) {
  const Table *fields = setting->fields;
  bool selects = is_a(setting, "hierarchical") || is_a(setting, "split_inclusion");
  *answer = false;
  if (problem_type(setting->problem)->is_pair || !problem_type(setting->problem)->conditions) return true;
  return is_contraction(fields, "T", EFFORT_FULL, answer) &&
         (*answer || !selects || is_contraction(fields, "S", EFFORT_FULL, answer)) &&
         is_strongly_monotone(fields, "F", answer) && is_strongly_monotone(fields, "f", answer) &&
         is_strongly_monotone(fields, "E", answer);
}
