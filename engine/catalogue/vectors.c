/* The public names for vectors. */
#include "core/random.h"
#include "mappings/linear/matrix.h"
#include "mappings/user.h"

#include <string.h>

static bool fits_entries(const Value *value) {
  return is_operand(value) || is_mapping(value) || (is_list(value) && opial_size(value) > 0);
}

static const Takes takes_entries = {"an array of numbers", "number[]|opial.Operand[]|opial.Operand",
                                    fits_entries, NULL};

static Node *lower_recast(const Formula *self, Graph *graph, Node *const *operands) {
  (void)graph;
  return recast(operands[0], self->shape.space);
}

/* A matrix as an image, which is how one comes from most files. */
static Value *entries_of_matrix(const Value *mapping, const Space *space) {
  const Matrix *matrix = stored_matrix((const Mapping *)mapping);
  if (!matrix || matrix->row_start)
    return fail("'entries': expected numbers or a dense matrix, got another mapping");
  Space *grid = space_grid(matrix->rows, matrix->columns);
  bool fits = grid && (!space || (space->size == grid->size && !space->rows) || space_join(grid, space));
  Vector *image = fits ? vector_copy(space ? space : grid, matrix->values) : NULL;
  release(grid);
  return (Value *)image;
}

static Value *make_vector(const Arguments *arguments) {
  static const Form form = {"vector", lower_recast, false};
  Value *entries = arguments->values[0];
  const Space *space = (const Space *)arguments->values[1];
  if (is_mapping(entries)) return entries_of_matrix(entries, space);
  if (is_list(entries)) return put_together((const Table *)entries, space);
  if (!space && is_kind(entries, OPIAL_ARRAY)) space = ambient_space(opial_size(entries));
  Shape shape = shape_of(entries);
  if (!space) return shape.is_number ? fail("a number needs a space to fill") : settle(retain(entries));
  if (shape_space(shape) && shape_space(shape)->size != space->size)
    return fail("expected %zu entries for %s, got %zu", space->size, brief(space).text,
                shape_space(shape)->size);
  if (is_formula(entries))
    return (Value *)formula_new(
        DRAFT(.form = &form, .count = 1, .operands = &entries, .shape = {.space = (Space *)space}));
  return (Value *)(shape.is_number ? vector_filled(space, opial_as_number(entries))
                                   : vector_copy(space, opial_entries(entries)));
}

static Value *make_filled(const Arguments *arguments) {
  return (Value *)vector_filled((const Space *)arguments->values[0],
                                *(const double *)arguments->entry->detail);
}

static Value *draw(const Arguments *arguments, double (*next)(Random *)) {
  Vector *vector = vector_new((const Space *)arguments->values[0]);
  Random random = random_seeded((uint64_t)(int64_t)opial_as_number(arguments->values[1]));
  for (size_t i = 0; vector && i < vector->space->size; i++) vector->entries[i] = next(&random);
  return (Value *)vector;
}

static Value *make_uniform(const Arguments *arguments) {
  return draw(arguments, random_uniform);
}

static Value *make_normal(const Arguments *arguments) {
  return draw(arguments, random_normal);
}

static Value *make_space(const Arguments *arguments) {
  Value *size = operand_size(arguments->values[0]);
  release(size);
  return size ? (Value *)space_settled(shape_space(shape_of(arguments->values[0]))) : NULL;
}

static Value *make_table(const Arguments *arguments) {
  Value *vector = arguments->values[0];
  if (is_vector(vector)) return opial_array(opial_size(vector), opial_entries(vector));
  Space *space = (Space *)make_space(arguments);
  Table *entries = space ? table_new() : NULL;
  bool ok = entries;
  for (size_t i = 0; ok && i < space->size; i++) ok = table_put(entries, NULL, take_part(vector, i, NULL));
  release(space);
  return table_finish(entries, ok);
}

static Value *make_block(const Arguments *arguments) {
  Space *space = (Space *)make_space(arguments);
  if (!space) return NULL;
  size_t index = (size_t)opial_as_number(arguments->values[1]) - 1;
  Value *block = NULL;
  if (!space->blocks)
    error_set(OPIAL_INVALID, "only a vector of a product space has blocks, and this one is in %s",
              brief(space).text);
  else if (index >= space->blocks->count)
    error_set(OPIAL_INVALID, "there is no block %zu in %s", index + 1, brief(space).text);
  else
    block = take_part(arguments->values[0], space_block_offset(space, index), space_block(space, index));
  release(space);
  return block;
}

static Value *make_side(const Arguments *arguments) {
  const Space *space = shape_space(shape_of(arguments->values[0]));
  if (!space) return operand_size(arguments->values[0]);
  size_t side = strcmp(short_name(arguments->entry), "rows") == 0 ? space->rows : space->columns;
  return side ? opial_integer((int64_t)side) : opial_nothing();
}

static const Parameter only_self[] = {REQUIRED("self", takes_operand, NULL), {0}};
static const Parameter only_space[] = {REQUIRED("space", takes_space, "a space or a dimension"), {0}};
static const Parameter seeded[] = {
    REQUIRED("space", takes_space, "a space or a dimension"),
    REQUIRED("seed", takes_integer, "it gives the same numbers on every machine"),
    {0}};

const Entry vectors_entries[] = {
    {.name = "vector",
     .summary = "A vector from numbers, from blocks end to end, or from the entries of a vector of another "
                "space. A dense matrix gives an image.",
     .returns = "opial.Vector",
     .positional = 2,
     .parameters = PARAMETERS(REQUIRED("entries", takes_entries, "numbers or vectors, which may be traced"),
                              OPTION("space", takes_space,
                                     "Euclidean; in a formula, the argument's space if the size is the same",
                                     "its space")),
     .make = make_vector},
    {.name = "zeros",
     .summary = "The zero vector.",
     .returns = "opial.Vector",
     .positional = 1,
     .parameters = only_space,
     .make = make_filled,
     .detail = &(const double){0}},
    {.name = "ones",
     .summary = "The vector of ones.",
     .returns = "opial.Vector",
     .positional = 1,
     .parameters = only_space,
     .make = make_filled,
     .detail = &(const double){1}},
    {.name = "rand",
     .summary = "A vector of numbers uniform in [0, 1).",
     .returns = "opial.Vector",
     .positional = 2,
     .parameters = seeded,
     .make = make_uniform},
    {.name = "randn",
     .summary = "A vector of standard normal numbers.",
     .returns = "opial.Vector",
     .positional = 2,
     .parameters = seeded,
     .make = make_normal},
    MEMBER("vector:totable", "The entries as a Lua array.", "number[]", only_self, make_table),
    MEMBER("vector.space", "The space that it lies in.", "opial.Space", only_self, make_space),
    MEMBER("vector.rows", "The height of an image, which is a vector of a grid; nil for other vectors.",
           "integer?", only_self, make_side),
    MEMBER("vector.columns", "The width of an image; nil for other vectors.", "integer?", only_self,
           make_side),
    {.name = "vector:block",
     .summary = "One block of a vector of a product space.",
     .returns = "opial.Vector",
     .positional = 2,
     .parameters =
         PARAMETERS(REQUIRED("self", takes_operand, NULL), REQUIRED("k", takes_count, "which block, from 1")),
     .make = make_block},
    {0},
};
