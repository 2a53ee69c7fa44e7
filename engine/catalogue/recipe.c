/* How to build a space again in another process: its dimension, or the name that makes it and the arguments.
 */
#include "formula/formula.h"

static Value *recipe_of(const Space *space);

static Value *product_recipe(const Space *space) {
  Table *recipe = (Table *)opial_list(1, opial_text("product"));
  bool ok = recipe;
  for (size_t i = 0; ok && i < space->blocks->count; i++)
    ok = table_put(recipe, NULL, recipe_of(space_block(space, i)));
  return table_finish(recipe, ok);
}

static Value *recipe_of(const Space *space) {
  int64_t size = (int64_t)space->size;
  switch (space->form) {
  case SPACE_GRID:
    return opial_list(3, opial_text("grid"), opial_integer((int64_t)space->rows),
                      opial_integer((int64_t)space->columns));
  case SPACE_WEIGHTED:
    return opial_list(2, opial_text("weighted"), opial_array(space->size, space->weights->entries));
  case SPACE_L2:
    return opial_list(4, opial_text("L2"), opial_number(space->from), opial_number(space->to),
                      opial_integer(size));
  case SPACE_PRODUCT: return product_recipe(space);
  default: return opial_integer(size);
  }
}

static Value *make_recipe(const Arguments *arguments) {
  return recipe_of((const Space *)arguments->values[0]);
}

const Entry recipe_entries[] = {
    {.name = "_recipe",
     .positional = 1,
     .parameters = PARAMETERS(REQUIRED("space", takes_space, NULL)),
     .make = make_recipe},
    {0},
};
