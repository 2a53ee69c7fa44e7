/* What every convex function offers. */
#include "mappings/functions/function.h"

static Node *lower_value(const Formula *self, Graph *graph, Node *const *operands) {
  (void)graph;
  return function_value((const Mapping *)self->subject, operands[0]);
}

static Value *make_value(const Arguments *arguments) {
  static const Form form = {"value", lower_value, false};
  return mapping_use(&form, (const Mapping *)arguments->values[0], arguments->values[1], false);
}

enum { FUNCTION, MU };

static Node *apply_prox(const Mapping *self, Node *x) {
  return apply_resolvent(inner(self, FUNCTION), x, part_or(self, MU, x, 1));
}

static bool bound_prox(const Mapping *self, Effort effort, Bounds *bounds) {
  double mu = self->parts[MU] ? opial_as_number(self->parts[MU]) : 1;
  if (!function_bounds(inner(self, FUNCTION), effort, bounds)) return false;
  *bounds = bounds_of_gradient(1 / (1 + mu * bounds->lipschitz), 1 / (1 + mu * bounds->monotone));
  return true;
}

static Value *make_prox(const Arguments *arguments) {
  static const MappingClass type = {.name = "prox", .apply = apply_prox, .bounds = bound_prox};
  return (Value *)with_traits_of(mapping_from(&type, arguments), (Mapping *)arguments->values[FUNCTION]);
}

static Node *apply_gradient(const Mapping *self, Node *x) {
  return apply(inner(self, FUNCTION), x);
}

static Node *resolve_gradient(const Mapping *self, Node *x, Node *mu) {
  return apply_resolvent(inner(self, FUNCTION), x, mu);
}

static bool bound_gradient(const Mapping *self, Effort effort, Bounds *bounds) {
  return function_bounds(inner(self, FUNCTION), effort, bounds);
}

Mapping *function_gradient(const Mapping *function) {
  static const MappingClass type = {
      .name = "gradient", .apply = apply_gradient, .resolvent = resolve_gradient, .bounds = bound_gradient};
  return with_traits_of(mapping_new(&type, function->domain, NULL, 1, (Value *[]){(Value *)function}),
                        function);
}

static Value *make_gradient(const Arguments *arguments) {
  const Mapping *function = (const Mapping *)arguments->values[0];
  return is_smooth(function) ? (Value *)function_gradient(function) : opial_nothing();
}

const Entry function_members_entries[] = {
    {.name = "function:value",
     .summary = "The value of a convex function at a point. Outside its domain it is math.huge.",
     .returns = "number",
     .positional = 2,
     .parameters =
         PARAMETERS(REQUIRED("self", takes_function, NULL), REQUIRED("x", takes_operand, "the point")),
     .make = make_value},
    {.name = "function:prox",
     .summary = "The proximal mapping of a convex function h, in the norm of the space.",
     .formula = "x -> the y that minimises mu h(y) + |y - x|^2 / 2",
     .returns = "opial.Mapping",
     .positional = 2,
     .parameters = PARAMETERS(REQUIRED("self", takes_function, NULL),
                              OPTION("mu", takes_rate, "1", "the step: a number, or a schedule")),
     .make = make_prox},
    MEMBER("function.gradient",
           "The gradient in the inner product of the space, as a mapping; nil if the function is not smooth.",
           "opial.Mapping?", PARAMETERS(REQUIRED("self", takes_function, NULL)), make_gradient),
    {0},
};
