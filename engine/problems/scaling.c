#include "problems/scaling.h"
#include "core/random.h"
#include "exec/program.h"
#include "mappings/resolvents/resolvent.h"

/* Ruiz's equilibration of [J A*; A 0], where J is the slope of the forward term. The lengths of its rows are
 * estimated from products alone. */
enum { PROBES = 16, ROUNDS = 10, LARGEST_PROBED = 50000, X = 0, IMAGE = 1 };
static const double UNEVEN = 16; /* the ratio of lengths that is worth evening out */

typedef struct Block {
  Node *scale, *probe, *squares;
  Vector *factors, *direction, *lengths;
  bool is_free;
} Block;

typedef struct Balance {
  Graph *graph;
  Program *program;
  Block blocks[2];
  size_t count;
  bool needs_every_row; /* a nonlinear slope with a flat row says nothing about the slope elsewhere */
  Random random;
} Balance;

static bool is_entrywise(const Mapping *resolved) {
  return !resolved || (resolved->is.entrywise && !is_kind(&resolved->head, OPIAL_BIFUNCTION));
}

static Node *within(const Layout *layout, Node *x) {
  return layout->on_x && layout->on_x->is.set ? apply(uncounted(layout->on_x), x) : x;
}

/* The point does not depend on the start, so that a resumed run finds the same factors. */
static Node *slope_along(const Layout *layout, Node *direction) {
  Node *zero = in_space(literal(direction->graph, 0), direction->space);
  if (layout->forward->is.affine) return sub(apply(layout->forward, direction), apply(layout->forward, zero));
  Node *point = add(mul(0.25, within(layout, sub(zero, 1))), mul(0.75, within(layout, add(zero, 2))));
  return mul(1024, sub(apply(layout->forward, within(layout, add(point, divide(direction, 1024)))),
                       apply(layout->forward, point)));
}

static bool build(Balance *b, const Layout *layout, const Space *space) {
  const Space *spaces[] = {space, layout->map && layout->map->range ? layout->map->range : space};
  Block *x = &b->blocks[X], *image = &b->blocks[IMAGE];
  if (!(b->graph = graph_new())) return false;
  b->graph->step_index = literal(b->graph, 1);
  for (size_t i = 0; i < b->count; i++) {
    Block *block = &b->blocks[i];
    if (!(block->factors = vector_filled(spaces[i], 1)) || !(block->direction = vector_new(spaces[i])) ||
        !(block->lengths = vector_new(spaces[i])))
      return false;
    block->scale = input(b->graph, spaces[i]);
    block->probe = input(b->graph, spaces[i]);
  }
  Node *direction = mul(x->scale, x->probe);
  if (!direction) return false;
  x->squares = layout->forward ? square(mul(x->scale, slope_along(layout, direction))) : mul(0, direction);
  if (layout->map) {
    x->squares =
        add(x->squares, square(mul(x->scale, apply_adjoint(layout->map, mul(image->scale, image->probe)))));
    image->squares = square(mul(image->scale, apply(layout->map, direction)));
  }
  if (!(b->program = program_new(b->graph, (ProgramGoals){.outputs = (Node *[]){x->squares, image->squares},
                                                          .output_count = b->count})))
    return false;
  for (size_t i = 0; i < b->count; i++) {
    program_bind(b->program, b->blocks[i].scale, b->blocks[i].factors->entries);
    program_bind(b->program, b->blocks[i].probe, b->blocks[i].direction->entries);
  }
  return true;
}

/* Small problems are probed along each axis, which is exact, and others along random signs. */
static bool measure_rows(Balance *b) {
  size_t widest = 0;
  for (size_t i = 0; i < b->count; i++)
    widest = b->blocks[i].factors->space->size > widest ? b->blocks[i].factors->space->size : widest;
  bool by_axis = widest <= PROBES;
  for (size_t probe = 0; probe < (by_axis ? widest : PROBES); probe++) {
    int64_t taken;
    for (Block *block = b->blocks; block < b->blocks + b->count; block++)
      for (size_t k = 0; k < block->direction->space->size; k++)
        block->direction->entries[k] = by_axis ? k == probe : random_uniform(&b->random) < 0.5 ? -0.25 : 0.25;
    if (!program_run(b->program, 1, &taken)) return false;
    for (Block *block = b->blocks; block < b->blocks + b->count; block++) {
      const double *squares = program_read(b->program, block->squares);
      for (size_t k = 0; k < block->lengths->space->size; k++)
        block->lengths->entries[k] = squares[k] + (probe ? block->lengths->entries[k] : 0);
    }
  }
  return true;
}

/* The longest row of a free block over its shortest; NaN if the rows cannot be relied on. */
static double unevenness(const Balance *b) {
  double worst = 1;
  for (const Block *block = b->blocks; block < b->blocks + b->count; block++) {
    double least = INFINITY, most = 0;
    for (size_t k = 0; block->is_free && k < block->lengths->space->size; k++) {
      double squares = block->lengths->entries[k];
      if (!isfinite(squares) || (squares == 0 && b->needs_every_row)) return NAN;
      least = squares > 0 ? fmin(least, squares) : least;
      most = fmax(most, squares);
    }
    worst = fmax(worst, sqrt(most / least));
  }
  return worst;
}

static bool equilibrate(Balance *b, bool *worthwhile) {
  for (int round = 0; round < ROUNDS; round++) {
    if (!measure_rows(b)) return false;
    if (!(*worthwhile = unevenness(b) > (round == 0 ? UNEVEN : 0))) return true;
    for (Block *block = b->blocks; block < b->blocks + b->count; block++)
      for (size_t k = 0; block->is_free && k < block->lengths->space->size; k++)
        if (block->lengths->entries[k] > 0)
          block->factors->entries[k] /= sqrt(sqrt(block->lengths->entries[k]));
  }
  for (Block *block = b->blocks; block < b->blocks + b->count; block++)
    for (size_t k = 0; k < block->factors->space->size; k++)
      block->factors->entries[k] = exp2(round(log2(block->factors->entries[k])));
  return true;
}

bool find_scaling(const Layout *layout, const Space *space, Vector **columns, Vector **rows) {
  Balance b = {.count = layout->map ? 2 : 1,
               .needs_every_row = layout->forward && !layout->forward->is.affine,
               .random = random_seeded(1)};
  b.blocks[X].is_free =
      !layout->keeps_x && is_entrywise(layout->on_x) && (layout->map || is_entrywise(layout->on_image));
  b.blocks[IMAGE].is_free = layout->map && is_entrywise(layout->on_image);
  bool can_help = (b.blocks[X].is_free || b.blocks[IMAGE].is_free) && (layout->forward || layout->map) &&
                  space->size <= LARGEST_PROBED;
  bool worthwhile = false, ok = !can_help || (build(&b, layout, space) && equilibrate(&b, &worthwhile));
  *columns = ok && worthwhile && b.blocks[X].is_free ? retain(b.blocks[X].factors) : NULL;
  *rows = ok && worthwhile && b.blocks[IMAGE].is_free ? retain(b.blocks[IMAGE].factors) : NULL;
  for (Block *block = b.blocks; block < b.blocks + b.count; block++) {
    release(block->factors);
    release(block->direction);
    release(block->lengths);
  }
  program_free(b.program);
  graph_free(b.graph);
  return ok;
}

/* ---- The scaled problem ---- */

static Mapping *counted_as(const Mapping *original, Mapping *scaled) {
  Mapping *counted = scaled ? counted_like(original, scaled) : NULL;
  release(scaled);
  return counted;
}

static Mapping *between_diagonals(const Vector *left, const Mapping *mapping, const Vector *right) {
  Mapping *identity = mapping_identity(),
          *first = right ? mapping_multiple(&right->head, identity) : retain(identity);
  Mapping *composed = mapping_composed(mapping, first),
          *scaled = left ? mapping_multiple(&left->head, composed) : retain(composed);
  release(identity);
  release(first);
  release(composed);
  return scaled;
}

static Node *apply_inside(const Mapping *self, Node *z) {
  return apply(inner(self, 0), z);
}

/* The product of the pieces' constants would be far too large. A linear mapping has its own measured, so an
 * affine one is taken apart; any other is given none. */
Mapping *scaled_mapping(const Vector *left, const Mapping *mapping, const Vector *right) {
  static const MappingClass unknown = {.name = "scaled", .apply = apply_inside};
  const Mapping *plain = uncounted(mapping);
  Mapping *whole = between_diagonals(left, plain, right), *linear = NULL, *scaled = NULL;
  if (!whole || plain->is.linear) return counted_as(mapping, whole);
  if (!whole->domain || linear_part(whole, &linear)) {
    Value *zero = linear ? (Value *)vector_filled(whole->domain, 0) : NULL,
          *shift = zero ? mapping_call(whole, zero) : NULL;
    scaled = linear ? mapping_shifted(linear, shift)
                    : mapping_new(&unknown, whole->domain, whole->range, 1, (Value *[]){&whole->head});
    release(zero);
    release(shift);
  }
  release(linear);
  release(whole);
  return counted_as(mapping, scaled);
}

static Node *resolve_scaled(const Mapping *self, Node *z, Node *mu) {
  Node *units = part(self, 1, z);
  return divide(apply_resolvent(inner(self, 0), mul(units, z), mul(mu, square(units))), units);
}

static Node *project_scaled(const Mapping *self, Node *z) {
  return resolve_scaled(self, z, literal(z->graph, 1));
}

Mapping *scaled_operator(const Mapping *resolved, const Vector *units, bool inverse) {
  static const MappingClass set = {
      .name = "scaled", .traits = {.set = true, .entrywise = true}, .apply = project_scaled};
  static const MappingClass other = {
      .name = "scaled", .kind = OPIAL_FUNCTION, .traits = {.entrywise = true}, .resolvent = resolve_scaled};
  if (!units) return retain(resolved);
  Value *factors = inverse ? operate_on(OP_DIV, opial_number(1), retain(units)) : retain(units);
  Mapping *scaled = factors ? mapping_new(resolved->is.set ? &set : &other, units->space, NULL, 2,
                                          (Value *[]){(Value *)uncounted(resolved), factors})
                            : NULL;
  release(factors);
  return counted_as(resolved, scaled);
}
