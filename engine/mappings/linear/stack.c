/* Mappings as the blocks of a larger one, on product spaces. The parts are the blocks. */
#include "mappings/mapping.h"

typedef struct Layout {
  MappingClass type;
  bool splits_domain, splits_range; /* a side that is not split is shared by all the blocks */
} Layout;

static const Layout *layout_of(const Mapping *self) {
  return (const Layout *)self->type;
}

static Node *use_blocks(const Mapping *self, Node *x, bool adjoint) {
  const Layout *layout = layout_of(self);
  bool splits = adjoint ? layout->splits_range : layout->splits_domain;
  bool joins = adjoint ? layout->splits_domain : layout->splits_range;
  const Space *from = adjoint ? self->range : self->domain, *to = adjoint ? self->domain : self->range;
  Node **results = arena_allocate(&x->graph->arena, self->count, sizeof *results), *total = NULL;
  if (!results) return NULL;
  for (size_t k = 0, offset = 0; k < self->count; k++) {
    Node *argument = splits ? part_of(x, offset, space_block(from, k)) : x;
    if (splits) offset += space_block(from, k)->size;
    results[k] = in_space((adjoint ? apply_adjoint : apply)(inner(self, k), argument),
                          joins ? space_block(to, k) : to);
    if (!joins) total = k ? add(total, results[k]) : results[k];
  }
  return joins ? join(to, self->count, results) : total;
}

static Node *apply_blocks(const Mapping *self, Node *x) {
  return use_blocks(self, x, false);
}

static Node *adjoint_blocks(const Mapping *self, Node *y) {
  return use_blocks(self, y, true);
}

static bool bound_stack(const Mapping *self, Effort effort, Bounds *bounds) {
  double lipschitz = 0;
  for (size_t k = 0; k < self->count; k++) {
    if (!mapping_bounds(inner(self, k), effort, bounds)) return false;
    lipschitz = hypot(lipschitz, bounds->lipschitz);
  }
  *bounds = bounds_of_lipschitz(lipschitz);
  return true;
}

/* The whole is as good as its worst block. */
static bool bound_diagonal(const Mapping *self, Effort effort, Bounds *bounds) {
  Bounds whole = bounds_unknown();
  for (size_t k = 0; k < self->count; k++) {
    if (!mapping_bounds(inner(self, k), effort, bounds)) return false;
    if (k == 0) whole = *bounds, whole.radius = INFINITY;
    whole.lipschitz = fmax(whole.lipschitz, bounds->lipschitz);
    whole.monotone = fmin(whole.monotone, bounds->monotone);
    whole.steepest = fmax(whole.steepest, bounds->steepest);
    whole.cocoercive = fmin(whole.cocoercive, bounds->cocoercive);
    whole.averaged = fmax(whole.averaged, bounds->averaged);
    whole.demimetric = fmax(whole.demimetric, bounds->demimetric);
    whole.symmetric &= bounds->symmetric;
  }
  *bounds = whole;
  return true;
}

/* The blocks' norms may add up to far more than the whole's, so this asks for its spectrum. */
static double no_closed_norm(const Mapping *self) {
  (void)self;
  return NAN;
}

#define LAYOUT(label, bound, closed_norm, domain, range)                                                     \
  {                                                                                                          \
    {.name = (label),                                                                                        \
     .apply = apply_blocks,                                                                                  \
     .adjoint = adjoint_blocks,                                                                              \
     .bounds = (bound),                                                                                      \
     .norm = (closed_norm)},                                                                                 \
        (domain), (range)                                                                                    \
  }

static const Layout vertical = LAYOUT("vstack", bound_stack, no_closed_norm, false, true);
static const Layout horizontal = LAYOUT("hstack", bound_stack, no_closed_norm, true, false);
static const Layout diagonal = LAYOUT("block_diag", bound_diagonal, NULL, true, true);

static const Mapping *block_at(const Table *blocks, size_t index) {
  return (const Mapping *)blocks->items[index].value;
}

/* A block that keeps the space of its argument takes whichever of its two spaces is known. */
static const Space *side_of(const Mapping *block, bool range, const Space *shared) {
  return !block->range   ? (shared ? shared : block->domain)
         : range         ? block->range
         : block->domain ? block->domain
                         : shared;
}

static bool find_shared(const Layout *layout, const Table *blocks, Space **shared) {
  for (size_t k = 0; !(layout->splits_domain && layout->splits_range) && k < blocks->count; k++) {
    if (space_narrow(shared, side_of(block_at(blocks, k), layout->splits_domain, NULL))) continue;
    error_prefix("block %zu needs the same %s as those before it", k + 1,
                 layout->splits_domain ? "range" : "domain");
    return false;
  }
  return true;
}

static Space *whole_side(const Table *blocks, bool range, bool splits, const Space *shared) {
  if (!splits && shared) return space_settled(shared);
  Table *spaces = table_new();
  bool ok = spaces;
  for (size_t k = 0; ok && k < blocks->count; k++) {
    const Space *space = side_of(block_at(blocks, k), range, shared);
    ok = space ? table_put(spaces, NULL, space_settled(space))
               : refuse("block %zu acts on any space; T * op.diag(op.ones(H)) is T on the space H", k + 1);
  }
  Space *product = ok ? space_product(spaces) : NULL;
  release(spaces);
  return product;
}

static Mapping *stack_new(const Layout *layout, const Table *blocks) {
  Space *shared = NULL;
  if (!find_shared(layout, blocks, &shared)) return NULL;
  Space *domain = whole_side(blocks, false, layout->splits_domain, shared);
  Space *range = domain ? whole_side(blocks, true, layout->splits_range, shared) : NULL;
  Value **parts = range ? allocate(blocks->count, sizeof *parts) : NULL;
  bool linear = true, affine = true;
  for (size_t k = 0; parts && k < blocks->count; k++) {
    parts[k] = blocks->items[k].value;
    linear &= block_at(blocks, k)->is.linear;
    affine &= block_at(blocks, k)->is.affine;
  }
  Mapping *stack = parts ? mapping_new(&layout->type, domain, range, blocks->count, parts) : NULL;
  if (stack) stack->is.linear = linear, stack->is.affine = affine;
  deallocate(parts);
  release(domain);
  release(range);
  return stack;
}

/* The blocks come one by one, or as one list. */
static Value *make_stack(const Arguments *arguments) {
  const Value *listed = arguments->values[0], *first = opial_item(listed, 0, NULL);
  Value *blocks = accept_each(&takes_mapping, opial_size(listed) == 1 && is_list(first) ? first : listed);
  Mapping *stack = blocks ? stack_new(arguments->entry->detail, (const Table *)blocks) : NULL;
  release(blocks);
  return (Value *)stack;
}

static const Parameter only_blocks[] = {{.name = "blocks",
                                         .takes = &takes_mappings,
                                         .about = "the mappings, or one list of them",
                                         .repeats = true},
                                        {0}};

#define STACK(label, layout, text, meaning)                                                                  \
  {                                                                                                          \
    .name = (label), .summary = text " It is linear if they all are.", .formula = (meaning),                 \
    .returns = "opial.Mapping", .positional = 1, .parameters = only_blocks, .make = make_stack,              \
    .detail = &(layout)                                                                                      \
  }

const Entry stack_entries[] = {
    STACK("vstack", vertical,
          "Mappings with one domain, one above another, into the product of their ranges.",
          "x -> (Ax, Bx, ...)"),
    STACK("hstack", horizontal, "Mappings with one range, side by side, on the product of their domains.",
          "(u, v, ...) -> Au + Bv + ..."),
    STACK("block_diag", diagonal, "Mappings that each act on their own block of a product space.",
          "(u, v, ...) -> (Au, Bv, ...)"),
    {0},
};
