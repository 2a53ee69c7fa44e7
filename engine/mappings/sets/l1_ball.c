/* { x : integral of |x| <= radius }, and the same for the singular values of a matrix */
#include "mappings/sets/parameters.h"
#include "mappings/sets/simplex.h"
#include "mappings/sets/svd.h"

#include <float.h>

enum { RADIUS };

static Node *project(const Mapping *self, Node *x) {
  Node *radius = part_size(self, RADIUS, x, "radius"), *sizes = absolute(x);
  Node *is_inside = less_equal(integral(sizes), radius);
  Node *shrunk = above_waterline(sizes, waterline(sizes, radius, equal(is_inside, 0)));
  return where(is_inside, x, where(less(x, 0), sub(0, shrunk), shrunk));
}

static Node *support(const Mapping *self, Node *y) {
  return mul(part_size(self, RADIUS, y, "radius"), largest(absolute(y)));
}

static Node *project_matrix(const Mapping *self, Node *x) {
  Svd svd = svd_of(x, "a nuclear ball");
  Node *is_inside =
      less_equal(mul(1 - 8 * DBL_EPSILON, sum(svd.values)), part_size(self, RADIUS, x, "radius"));
  return where(is_inside, x, with_singular_values(svd, project(self, svd.values)));
}

static Node *support_matrix(const Mapping *self, Node *y) {
  return support(self, singular_values(y, "a nuclear ball"));
}

static const MappingClass l1_ball_class = {
    .name = "l1_ball", .traits = {.set = true}, .apply = project, .conjugate = support};
static const MappingClass nuclear_ball_class = {
    .name = "nuclear_ball", .traits = {.set = true}, .apply = project_matrix, .conjugate = support_matrix};

static const Parameter only_radius[] = {OPTION("radius", takes_size, "1", "the radius"), {0}};

const Entry l1_ball_entries[] = {
    {.name = "sets.l1_ball",
     .summary = "The ball of the l1 norm around 0.",
     .formula = "{ x : integral(|x|) <= radius }",
     .returns = "opial.Mapping",
     .positional = 1,
     .parameters = only_radius,
     FROM_CLASS(l1_ball_class)},
    {.name = "sets.nuclear_ball",
     .summary = "The ball of the nuclear norm around 0, for matrices held in an op.grid.",
     .formula = "{ X : the singular values of X add up to at most radius }",
     .returns = "opial.Mapping",
     .positional = 1,
     .parameters = only_radius,
     FROM_CLASS(nuclear_ball_class)},
    {0},
};
