/* { (x_1, x_2, ...) : x_k lies in C_k } */
#include "mappings/sets/product.h"
#include "mappings/functions/function.h"
#include "mappings/sets/contains.h"

static bool has_own_space(const Mapping *part) {
  return part->domain && part->domain->form != SPACE_LOOSE;
}

static Space *product_of_domains(const Table *parts) {
  Table *blocks = table_new();
  bool ok = blocks;
  for (size_t i = 0; ok && i < parts->count; i++)
    ok = table_put(blocks, NULL, retain(((const Mapping *)parts->items[i].value)->domain));
  Space *space = ok ? space_product(blocks) : NULL;
  release(blocks);
  return space;
}

Mapping *blockwise_mapping(const MappingClass *type, const Table *parts) {
  if (!parts) return NULL;
  bool has_space = true;
  for (size_t i = 0; i < parts->count; i++)
    has_space &= has_own_space((const Mapping *)parts->items[i].value);
  Space *domain = has_space ? product_of_domains(parts) : NULL;
  Mapping *whole = domain || !has_space ? mapping_of_list(type, domain, parts) : NULL;
  release(domain);
  return whole;
}

/* Without weights the blocks can also be told by the parts' own sizes. */
static bool sizes_give_blocks(const Mapping *self, const Space *space) {
  size_t size = 0;
  for (size_t i = 0; i < self->count; i++) {
    if (!inner(self, i)->domain || inner(self, i)->domain->weights) return false;
    size += inner(self, i)->domain->size;
  }
  return !space->weights && !space->blocks && size == space->size;
}

/* The blocks of x, in the graph's memory. */
static Node **blocks_of(const Mapping *self, Node *x) {
  const Space *space = x->space;
  bool is_product = space && space->blocks && space->blocks->count == self->count;
  if (!is_product && !(space && sizes_give_blocks(self, space)))
    return fail("a %s of %zu needs a vector of an op.product with as many blocks, but this is %s%s",
                self->type->name, self->count, space ? "in " : "a number", space ? brief(space).text : "");
  Node **blocks = arena_allocate(&x->graph->arena, self->count, sizeof(Node *));
  for (size_t i = 0, offset = 0; blocks && i < self->count; i++) {
    const Space *block = is_product ? space_block(space, i) : inner(self, i)->domain;
    blocks[i] = part_of(x, offset, block);
    offset += block->size;
  }
  return blocks;
}

Node *map_blocks(const Mapping *self, Node *x, BlockUse *use, Node *mu) {
  Node **blocks = blocks_of(self, x);
  for (size_t i = 0; blocks && i < self->count; i++) blocks[i] = use(inner(self, i), blocks[i], mu);
  return blocks ? join(x->space, self->count, blocks) : NULL;
}

Node *fold_blocks(const Mapping *self, Node *x, Node *(*use)(const Mapping *, Node *), Operation operation) {
  Node **blocks = blocks_of(self, x), *total = blocks ? use(inner(self, 0), blocks[0]) : NULL;
  for (size_t i = 1; total && i < self->count; i++)
    total = entrywise(operation, (Node *[]){total, use(inner(self, i), blocks[i])});
  return total;
}

static Node *project(const Mapping *self, Node *x) {
  return map_blocks(self, x, apply_resolvent, literal(x->graph, 1));
}

static Node *outside(const Mapping *self, Node *x) {
  return fold_blocks(self, x, violation, OP_MAX);
}

static Node *support(const Mapping *self, Node *y) {
  return fold_blocks(self, y, conjugate_value, OP_ADD);
}

static Value *make_product(const Arguments *arguments) {
  static const MappingClass type = {.name = "product",
                                    .traits = {.set = true},
                                    .apply = project,
                                    .violation = outside,
                                    .conjugate = support};
  Table *sets = listed_arguments(arguments, &takes_set);
  Mapping *product = blockwise_mapping(&type, sets);
  release(sets);
  return (Value *)product;
}

const Entry product_entries[] = {
    {.name = "sets.product",
     .summary = "The product of sets, one for each block of an op.product.",
     .formula = "{ (x_1, x_2, ...) : x_k lies in C_k }",
     .returns = "opial.Mapping",
     .positional = 1,
     .parameters = SEVERAL("sets", "a set for each block, or one list of them"),
     .make = make_product},
    {0},
};
