/* Functions of a set C: its indicator, the distance d(x) = |x - C(x)|, and d(x)^2 / 2 */
#include "mappings/functions/function.h"
#include "mappings/sets/contains.h"

enum { SET };

static Node *away(const Mapping *self, Node *x) {
  return sub(x, apply(inner(self, SET), x));
}

static Node *support(const Mapping *self, Node *y) {
  return conjugate_value(inner(self, SET), y);
}

static Node *indicator_value(const Mapping *self, Node *x) {
  return infinite_unless(contains(inner(self, SET), x), literal(x->graph, 0), x);
}

static Node *indicator_prox(const Mapping *self, Node *x, Node *mu) {
  (void)mu;
  return apply(inner(self, SET), x);
}

static const MappingClass indicator_class = {.name = "indicator",
                                             .kind = OPIAL_FUNCTION,
                                             .value = indicator_value,
                                             .resolvent = indicator_prox,
                                             .conjugate = support};

static Node *distance_value(const Mapping *self, Node *x) {
  return norm(away(self, x));
}

static Node *distance_prox(const Mapping *self, Node *x, Node *mu) {
  Node *nearest = apply(inner(self, SET), x), *offset = sub(x, nearest), *distance = norm(offset);
  return add(nearest, mul(ratio(soft_threshold(distance, mu), distance), offset));
}

static Node *distance_slope(const Mapping *self, Node *x) {
  Node *offset = away(self, x);
  return ratio(offset, norm(offset));
}

static Node *distance_conjugate(const Mapping *self, Node *y) {
  return infinite_unless(less_equal(norm(y), 1 + 1e-12), support(self, y), y);
}

static const MappingClass distance_class = {.name = "distance",
                                            .kind = OPIAL_FUNCTION,
                                            .value = distance_value,
                                            .resolvent = distance_prox,
                                            .subgradient = distance_slope,
                                            .conjugate = distance_conjugate};

static Node *squared_value(const Mapping *self, Node *x) {
  return mul(0.5, square(distance_value(self, x)));
}

static Node *squared_prox(const Mapping *self, Node *x, Node *mu) {
  Node *nearest = apply(inner(self, SET), x);
  return add(nearest, divide(sub(x, nearest), add(1, mu)));
}

static Node *squared_conjugate(const Mapping *self, Node *y) {
  return add(support(self, y), mul(0.5, square(norm(y))));
}

static const MappingClass squared_class = {.name = "squared_distance",
                                           .kind = OPIAL_FUNCTION,
                                           .value = squared_value,
                                           .apply = away,
                                           .resolvent = squared_prox,
                                           .conjugate = squared_conjugate,
                                           .bounds = bound_like_projection};

static Value *make_of_set(const Arguments *arguments) {
  Mapping *function = (Mapping *)make_mapping(arguments);
  if (function)
    function->is.entrywise = function->type != &distance_class && inner(function, SET)->is.entrywise;
  return (Value *)function;
}

static const Parameter only_set[] = {REQUIRED("C", takes_set, "the set"), {0}};

#define OF_SET(label, text, meaning, type)                                                                   \
  {                                                                                                          \
    .name = (label), .summary = (text), .formula = (meaning), .returns = "opial.Function", .positional = 1,  \
    .parameters = only_set, .make = make_of_set, .detail = &(type)                                           \
  }

const Entry distance_entries[] = {
    OF_SET("functions.indicator", "The indicator of a set. Its prox is the projection.",
           "0 if C:contains(x), and math.huge otherwise", indicator_class),
    OF_SET("functions.distance", "The distance to a set.", "|x - C(x)|", distance_class),
    OF_SET("functions.squared_distance",
           "Half the squared distance to a set. It is smooth, with the gradient I - C.", "|x - C(x)|^2 / 2",
           squared_class),
    {0},
};
