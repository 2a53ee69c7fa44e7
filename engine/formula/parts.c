/* Taking vectors apart and putting them together. */
#include "formula/lower.h"

static _Thread_local const Space *ambient;

const Space *set_ambient_space(const Space *space) {
  const Space *outer = ambient;
  ambient = space;
  return outer;
}

const Space *ambient_space(size_t size) {
  return ambient && ambient->size == size ? ambient : NULL;
}

static Node *lower_part(const Formula *self, Graph *graph, Node *const *operands) {
  (void)graph;
  return part_of(operands[0], self->index, self->shape.space);
}

Value *take_part(Value *vector, size_t offset, const Space *space) {
  static const Form form = {"part", lower_part, false};
  Shape whole = shape_of(vector);
  size_t end = offset + (space ? space->size : 1);
  if (whole.is_number) return fail("a number has no entries to index");
  if (shape_space(whole) && end > shape_space(whole)->size)
    return fail("index %zu is outside a vector of size %zu", end, shape_space(whole)->size);
  if (is_vector(vector)) return value_from(space, opial_entries(vector) + offset);
  Shape shape = {.is_number = !space, .space = (Space *)space};
  return (Value *)formula_new(
      DRAFT(.form = &form, .index = offset, .count = 1, .operands = &vector, .shape = shape));
}

bool is_traced_array(const Value *value) {
  bool traced = false;
  for (size_t i = 0; is_kind(value, OPIAL_TABLE) && i < opial_size(value); i++) {
    const char *name;
    const Value *item = opial_item(value, i, &name);
    if (name || !is_operand(item) || !shape_of(item).is_number) return false;
    traced |= is_formula(item);
  }
  return traced;
}

static bool has_blocks_for(const Space *space, size_t count) {
  return space && space->blocks && space->blocks->count == count;
}

static Node *lower_joined(const Formula *self, Graph *graph, Node *const *operands) {
  const Space *space = self->shape.space, *around = scope_ambient(graph, space->size);
  Node **parts = arena_allocate(&graph->arena, self->count, sizeof(Node *));
  if (!parts) return NULL;
  for (size_t i = 0; i < self->count; i++)
    parts[i] =
        has_blocks_for(space, self->count) ? in_space(operands[i], space_block(space, i)) : operands[i];
  return join(space->form == SPACE_LOOSE && around ? around : space, self->count, parts);
}

/* The entries that a part fills, or 0 with an error. */
static size_t part_size(const Value *part, const Space *block) {
  Shape shape = shape_of(part);
  if (!is_operand(part)) return refuse("expected a number or a vector, got %s", brief(part).text);
  if (!shape_narrow(&shape, block)) return 0;
  if (shape.is_number) return 1;
  if (shape_space(shape)) return shape_space(shape)->size;
  error_set(OPIAL_INVALID, "its size is not known yet; give op.map a space");
  return 0;
}

static Value *join_now(const Table *parts, const Space *space) {
  Vector *vector = vector_new(space);
  for (size_t i = 0, at = 0; vector && i < parts->count; i++) {
    const Value *part = parts->items[i].value;
    const Space *block = has_blocks_for(space, parts->count) ? space_block(space, i) : space_of(part);
    if (block)
      data_store(part, block, vector->entries + at);
    else
      vector->entries[at] = opial_as_number(part);
    at += block ? block->size : 1;
  }
  return settle((Value *)vector);
}

static Value *join_later(const Table *parts, Space *space) {
  static const Form form = {"vector", lower_joined, false};
  Value **operands = allocate(parts->count, sizeof(Value *));
  if (!operands) return NULL;
  for (size_t i = 0; i < parts->count; i++) operands[i] = parts->items[i].value;
  Formula *formula = formula_new(
      DRAFT(.form = &form, .count = parts->count, .operands = operands, .shape = {.space = space}));
  deallocate(operands);
  return (Value *)formula;
}

Value *put_together(const Table *parts, const Space *space) {
  size_t size = 0;
  bool traced = false;
  for (size_t i = 0; i < parts->count; i++) {
    size_t filled =
        part_size(parts->items[i].value, has_blocks_for(space, parts->count) ? space_block(space, i) : NULL);
    if (!filled) {
      error_prefix("entry %zu", i + 1);
      return NULL;
    }
    size += filled;
    traced |= is_formula(parts->items[i].value);
  }
  if (space && size != space->size)
    return fail("expected %zu entries for %s, got %zu", space->size, brief(space).text, size);
  if (!space && !traced) space = ambient_space(size);
  Space *whole = space ? retain(space) : space_loose(size);
  Value *result = !whole ? NULL : traced ? join_later(parts, whole) : join_now(parts, whole);
  release(whole);
  return result;
}
