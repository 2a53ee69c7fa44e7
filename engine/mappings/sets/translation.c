/* { x + v : x lies in C } */
#include "mappings/functions/function.h"
#include "mappings/sets/contains.h"

enum { SET, SHIFT };

static Node *project(const Mapping *self, Node *x) {
  Node *shift = part(self, SHIFT, x), *moved = sub(x, shift), *nearest = apply(inner(self, SET), moved);
  return where(equal(nearest, moved), x, add(nearest, shift));
}

static Node *outside(const Mapping *self, Node *x) {
  Node *shift = part_spread(self, SHIFT, x);
  return beyond_rounding(violation(inner(self, SET), sub(x, shift)), shift);
}

static Node *support(const Mapping *self, Node *y) {
  return add(conjugate_value(inner(self, SET), y), dot(part(self, SHIFT, y), y));
}

static Value *make_translation(const Arguments *arguments) {
  static const MappingClass type = {.name = "translate",
                                    .traits = {.set = true},
                                    .apply = project,
                                    .violation = outside,
                                    .conjugate = support};
  Mapping *set = mapping_from(&type, arguments);
  if (set) set->is.entrywise = inner(set, SET)->is.entrywise;
  return (Value *)set;
}

const Entry translation_entries[] = {
    {.name = "mapping:translate",
     .summary = "A set moved by a vector. C + v is another thing: it adds v to each result, and is not a "
                "projection.",
     .formula = "{ x + v : x lies in C }",
     .returns = "opial.Mapping",
     .positional = 2,
     .parameters = PARAMETERS(REQUIRED("self", takes_set, NULL), REQUIRED("v", takes_datum, "the shift")),
     .make = make_translation},
    {0},
};
