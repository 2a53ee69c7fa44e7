/* { x : |x - center| <= radius } */
#include "mappings/sets/ball.h"
#include "mappings/sets/contains.h"
#include "mappings/sets/parameters.h"

enum { RADIUS, CENTER };

Ball ball_of(const Mapping *set, Node *x) {
  return (Ball){part_size(set, RADIUS, x, "radius"), spread_like(part_or(set, CENTER, x, 0), x)};
}

static Node *project(const Mapping *self, Node *x) {
  Ball ball = ball_of(self, x);
  Node *offset = self->parts[CENTER] ? sub(x, ball.center) : x, *distance = norm(offset);
  Node *shrunk = mul(divide(ball.radius, distance), offset);
  /* A point inside comes back unchanged, to the bit. */
  return where(less_equal(distance, ball.radius), x, self->parts[CENTER] ? add(ball.center, shrunk) : shrunk);
}

static Node *outside(const Mapping *self, Node *x) {
  Ball ball = ball_of(self, x);
  return beyond_rounding(sub(norm(sub(x, ball.center)), ball.radius), ball.center);
}

static Node *support(const Mapping *self, Node *y) {
  Ball ball = ball_of(self, y);
  return add(dot(ball.center, y), mul(ball.radius, norm(y)));
}

const MappingClass ball_class = {
    .name = "ball", .traits = {.set = true}, .apply = project, .violation = outside, .conjugate = support};

const Entry ball_entries[] = {
    {.name = "sets.ball",
     .summary = "A closed ball in the norm of the space.",
     .formula = "{ x : |x - center| <= radius }",
     .returns = "opial.Mapping",
     .positional = 2,
     .parameters = PARAMETERS(REQUIRED("radius", takes_size, "the radius"),
                              OPTION("center", takes_datum, "0", "the center")),
     FROM_CLASS(ball_class)},
    {0},
};
