/* { x : |x - center| <= radius } */
#include "mappings/mapping.h"

enum { RADIUS, CENTER };

static Node *project(const Mapping *self, Node *x) {
  Node *radius = part(self, RADIUS, x), *center = self->parts[CENTER] ? part(self, CENTER, x) : NULL;
  Node *offset = self->parts[CENTER] ? sub(x, center) : x, *distance = norm(offset);
  Node *shrunk = mul(divide(radius, distance), offset);
  /* A point inside comes back unchanged, to the bit. */
  return where(less_equal(distance, radius), x, self->parts[CENTER] ? add(center, shrunk) : shrunk);
}

static const MappingClass ball_class = {.name = "ball", .traits = {.set = true}, .apply = project};

const Entry ball_entries[] = {
    {.name = "sets.ball",
     .summary = "A closed ball in the norm of the space.",
     .formula = "{ x : |x - center| <= radius }",
     .returns = "opial.Mapping",
     .positional = 2,
     .parameters = PARAMETERS(REQUIRED("radius", takes_nonnegative, "the radius"),
                              OPTION("center", takes_datum, "0", "the center")),
     .make = make_mapping,
     .detail = &ball_class},
    {0},
};
