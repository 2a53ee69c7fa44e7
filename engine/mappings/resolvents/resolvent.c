/* Resolvents: choosing how to compute one, and the public names. */
#include "mappings/resolvents/resolvent.h"
#include "mappings/sets/parameters.h"

static bool linear_part_of_pair(const Mapping *mapping, Mapping *(*combine)(const Mapping *, const Mapping *),
                                Mapping **linear) {
  Mapping *a = NULL, *b = NULL;
  bool ok = linear_part(inner(mapping, 0), &a) && linear_part(inner(mapping, 1), &b) &&
            (!a || !b || (*linear = combine(a, b)));
  release(a);
  release(b);
  return ok;
}

bool linear_part(const Mapping *mapping, Mapping **linear) {
  *linear = mapping->is.linear ? retain(mapping) : NULL;
  mapping = uncounted(mapping);
  const MappingClass *type = mapping->type;
  if (*linear || !mapping->is.affine) return true;
  if (!stack_has_room()) return false;
  if (type == &shifted_class) return linear_part(inner(mapping, 0), linear);
  if (type == &sum_class) return linear_part_of_pair(mapping, mapping_sum, linear);
  if (type == &difference_class) return linear_part_of_pair(mapping, mapping_difference, linear);
  if (type == &composition_class) return linear_part_of_pair(mapping, mapping_composed, linear);
  if (type != &multiple_class && type != &quotient_class) return true;
  size_t at = type == &multiple_class;
  Mapping *scaled;
  if (!linear_part(inner(mapping, at), &scaled)) return false;
  if (!scaled) return true;
  *linear = (Mapping *)(at ? (Value *)mapping_multiple(mapping->parts[0], scaled)
                           : mapping_arithmetic(OP_DIV, &scaled->head, mapping->parts[1]));
  release(scaled);
  return *linear;
}

static Node *resolve_linear(const Mapping *owner, const Mapping *linear, Node *x, Node *mu) {
  if (!x) return NULL;
  if (linear->is.entrywise) {
    Node *divisor = add(1, mul(mu, apply(linear, spread_like(literal(x->graph, 1), x))));
    fail_if(less_equal(divisor, 0),
            "a resolvent needs a monotone mapping, and this one has a negative slope");
    return divide(x, divisor);
  }
  if (is_worth_factorising(linear, x->space)) return resolve_by_factors(owner, linear, x, mu);
  Bounds bounds;
  if (!mapping_bounds(linear, EFFORT_FULL, &bounds)) return NULL;
  return bounds.symmetric ? resolve_by_conjugate_gradients(linear, x, mu)
                          : resolve_by_iteration(linear, NULL, x, mu);
}

/* Whether projecting after the plain resolvent gives the resolvent within the set. */
static bool commutes_with(const Mapping *mapping, const Mapping *set) {
  Bounds bounds;
  return !set || (mapping->is.entrywise && set->is.entrywise) ||
         (mapping->is.entrywise && mapping_bounds(mapping, EFFORT_CHEAP, &bounds) && bounds.radius == 0);
}

Node *resolve_within(const Mapping *mapping, const Mapping *set, Node *x, Node *mu) {
  Mapping *linear = NULL;
  if (!x || (commutes_with(mapping, set) && !linear_part(mapping, &linear))) return NULL;
  if (!linear) return resolve_by_iteration(mapping, set, x, mu);
  Node *shifted =
      mapping->is.linear ? x : sub(x, mul(mu, apply(mapping, spread_like(literal(x->graph, 0), x))));
  Node *y = resolve_linear(mapping, linear, shifted, mu);
  release(linear);
  return set ? apply(set, y) : y;
}

Node *apply_resolvent(const Mapping *resolved, Node *x, Node *mu) {
  if (!resolved || !x || !mu) return graph_abandon(graph_of(x));
  if (resolved->is.set) return apply(resolved, x);
  if (resolved->domain) x = in_space(x, resolved->domain);
  if (resolved->range) x = in_space(x, resolved->range);
  if (!x || x->graph->failed) return NULL;
  if (!stack_has_room()) return graph_abandon(x->graph);
  bool is_counted = uncounted(resolved) != resolved;
  if (!is_counted && mu->kind != NODE_LITERAL && !(mu->kind == NODE_ARGUMENT && mu->number > 0))
    fail_if(less(mu, 0), "a resolvent's step mu must not be negative");
  Node *y = resolved->is.resolvent || is_counted ? resolved->type->resolvent(resolved, x, mu)
            : is_mapping(&resolved->head)        ? resolve_within(resolved, NULL, x, mu)
                                                 : fail("%s has no proximal mapping", resolved->type->name);
  return y ? y : graph_abandon(x->graph);
}

/* ---- op.resolvent ---- */

static Node *apply_resolvent_of(const Mapping *self, Node *x) {
  return apply_resolvent(inner(self, 0), x, part_or(self, 1, x, 1));
}

static Node *adjoint_resolvent(const Mapping *self, Node *y) {
  return apply_resolvent(inner(self, 2), y, part_or(self, 1, y, 1));
}

static bool bound_resolvent(const Mapping *self, Effort effort, Bounds *bounds) {
  const Mapping *resolved = inner(self, 0);
  Bounds of_operator = bounds_of_gradient(0, INFINITY);
  if (is_kind(&resolved->head, OPIAL_BIFUNCTION)) resolved = inner(uncounted(resolved), 1);
  if (is_mapping(&resolved->head) && !mapping_bounds(resolved, effort, &of_operator)) return false;
  double growth = 1 + (self->parts[1] ? opial_as_number(self->parts[1]) : 1) * fmax(of_operator.monotone, 0);
  *bounds = bounds_unknown();
  /* A mapping that is handed to op.resolvent is taken to be monotone, unless it is known not to be. */
  if (of_operator.center + of_operator.radius >= 0 && !(resolved->is.entrywise && of_operator.monotone < 0))
    bounds->cocoercive = growth;
  bounds->symmetric = of_operator.symmetric;
  return true;
}

static void print_resolvent(const Mapping *self, Writer *writer) {
  write_text(writer, "resolvent(");
  print_value(self->parts[0], writer);
  write_text(writer, ", ");
  if (self->parts[1]) print_value(self->parts[1], writer);
  write_text(writer, "%s)", self->parts[1] ? "" : "1");
}

static Value *make_resolvent(const Arguments *arguments) {
  static const MappingClass type = {.name = "resolvent",
                                    .apply = apply_resolvent_of,
                                    .adjoint = adjoint_resolvent,
                                    .bounds = bound_resolvent,
                                    .print = print_resolvent};
  const Mapping *resolved = (const Mapping *)arguments->values[0];
  Value *mu = arguments->values[1];
  Space *space = NULL;
  if (is_number(mu) && !takes_positive.fits(mu))
    return fail("'mu': expected a positive finite number, got %s", brief(mu).text);
  if (resolved->is.set) return retain(resolved);
  if (!narrow_by(&space, &resolved->head)) {
    error_prefix("'E' must map a space to itself");
    return NULL;
  }
  Mapping *adjoint = resolved->is.linear ? mapping_adjoint(resolved) : NULL;
  Mapping *resolvent =
      adjoint || !resolved->is.linear
          ? mapping_new(&type, space, NULL, 3, (Value *[]){(Value *)resolved, mu, (Value *)adjoint})
          : NULL;
  release(adjoint);
  if (!resolvent) return NULL;
  resolvent->is.linear = resolvent->is.affine = resolved->is.linear;
  resolvent->is.entrywise = resolved->is.entrywise;
  return &resolvent->head;
}

/* ---- op.bifunction ---- */

static Node *resolve_bifunction(const Mapping *self, Node *x, Node *mu) {
  return resolve_within(inner(self, 1), inner(self, 0), x, mu);
}

static const MappingClass bifunction_class = {
    .name = "bifunction", .kind = OPIAL_BIFUNCTION, .resolvent = resolve_bifunction};

const Entry resolvents_entries[] = {
    {.name = "resolvent",
     .summary = "The resolvent of a set (its projection), a convex function (its prox), a bifunction or a "
                "monotone mapping. It uses a closed "
                "form where there is one, a cached LU factorisation for a matrix, and otherwise an inner "
                "iteration to near machine precision, "
                "which reports when it falls short.",
     .formula = "(I + mu E)^-1",
     .returns = "opial.Mapping",
     .positional = 2,
     .parameters = PARAMETERS(REQUIRED("E", takes_operator, "the operator"),
                              OPTION("mu", takes_schedule, "1", "a positive step")),
     .make = make_resolvent},
    {.name = "bifunction",
     .summary =
         "A monotone bifunction Psi on C x C, convex in its second argument, for equilibrium problems.",
     .formula = "its resolvent at x is the y in C with Psi(y, z) + <z - y, y - x>/mu >= 0 for all z in C",
     .returns = "opial.Bifunction",
     .parameters =
         PARAMETERS(OPTION("C", takes_set, "the whole space", "the set"),
                    REQUIRED("gradient", takes_mapping, "x -> the gradient of Psi(x, y) in y, at y = x")),
     .make = make_mapping,
     .detail = &bifunction_class},
    {0},
};
