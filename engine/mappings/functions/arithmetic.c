/* g(x) = factor h(x - shift) + offset, where any of the three may be left out */
#include "mappings/functions/arithmetic.h"
#include "mappings/functions/function.h"

enum { FUNCTION, FACTOR, SHIFT, OFFSET, PART_COUNT };

static Node *with_part(Operation operation, Node *node, const Mapping *self, size_t index) {
  if (!self->parts[index] || !node) return node;
  return entrywise(operation, (Node *[]){node, index == FACTOR ? part_size(self, index, node, "factor")
                                                               : part(self, index, node)});
}

static Node *value(const Mapping *self, Node *x) {
  Node *plain = function_value(inner(self, FUNCTION), with_part(OP_SUB, x, self, SHIFT));
  return with_part(OP_ADD, with_part(OP_MUL, plain, self, FACTOR), self, OFFSET);
}

static Node *slope(const Mapping *self, Node *x) {
  return with_part(OP_MUL, subgradient(inner(self, FUNCTION), with_part(OP_SUB, x, self, SHIFT)), self,
                   FACTOR);
}

static Node *prox(const Mapping *self, Node *x, Node *mu) {
  Node *moved = with_part(OP_SUB, x, self, SHIFT);
  Node *y = apply_resolvent(inner(self, FUNCTION), moved, with_part(OP_MUL, mu, self, FACTOR));
  return self->parts[SHIFT] ? where(equal(y, moved), x, with_part(OP_ADD, y, self, SHIFT)) : y;
}

static Node *conjugate(const Mapping *self, Node *y) {
  Node *plain = conjugate_value(inner(self, FUNCTION), with_part(OP_DIV, y, self, FACTOR));
  Node *total = with_part(OP_SUB, with_part(OP_MUL, plain, self, FACTOR), self, OFFSET);
  return self->parts[SHIFT] ? add(total, dot(part(self, SHIFT, y), y)) : total;
}

static bool bound(const Mapping *self, Effort effort, Bounds *bounds) {
  if (!function_bounds(inner(self, FUNCTION), effort, bounds)) return false;
  *bounds = bounds_scaled(known_extreme(self->parts[FACTOR], 1), *bounds);
  return true;
}

static void print(const Mapping *self, Writer *writer) {
  size_t index = self->parts[FACTOR] ? FACTOR : self->parts[SHIFT] ? SHIFT : OFFSET;
  write_text(writer, "%s(", index == FACTOR ? "scaled" : index == SHIFT ? "translate" : "sum");
  print_value(self->parts[FUNCTION], writer);
  write_text(writer, ", ");
  print_value(self->parts[index], writer);
  write_text(writer, ")");
}

static Value *transformed(const Value *function, size_t index, const Takes *takes, const Value *datum) {
  static const MappingClass classes[] =
      FUNCTION_CLASSES(slope, .name = "a multiple of a function", .value = value, .resolvent = prox,
                       .subgradient = slope, .conjugate = conjugate, .bounds = bound, .print = print);
  const Mapping *plain = (const Mapping *)function;
  Value *parts[PART_COUNT] = {(Value *)function};
  Space *domain = plain->domain;
  parts[index] = accept(takes, datum);
  Mapping *result = parts[index] && narrow_by(&domain, parts[index])
                        ? mapping_new(&classes[is_smooth(plain)], domain, NULL, PART_COUNT, parts)
                        : NULL;
  release(parts[index]);
  return (Value *)with_traits_of(result, plain);
}

/* h - c is h + (0 - c), and h / c is h * (1 / c). */
static Value *with_number(Operation operation, const Value *function, Value *number) {
  bool scales = operation == OP_MUL || operation == OP_DIV;
  const Takes *takes = scales ? &takes_rate : &takes_level;
  Value *datum = accept(takes, number);
  if (!datum && scales) error_prefix("a convex function stays convex only under a positive factor");
  if (datum && (operation == OP_SUB || operation == OP_DIV))
    datum = operate_on(operation, opial_number(scales), datum);
  Value *result = datum ? transformed(function, scales ? FACTOR : OFFSET, takes, datum) : NULL;
  release(datum);
  return result;
}

Value *function_arithmetic(Operation operation, Value *a, Value *b) {
  bool a_is_function = is_kind(a, OPIAL_FUNCTION), b_is_function = is_kind(b, OPIAL_FUNCTION);
  if (operation == OP_ADD && a_is_function && b_is_function)
    return (Value *)function_sum((Mapping *)a, (Mapping *)b);
  if (operation >= OP_ADD && operation <= OP_DIV && takes_schedule.fits(b))
    return with_number(operation, a, b);
  if ((operation == OP_ADD || operation == OP_MUL) && takes_schedule.fits(a))
    return with_number(operation, b, a);
  return fail("a convex function can be added to another or to a number, scaled by a positive number, or "
              "moved with h:translate(v) (a set becomes one through op.functions.indicator); "
              "got %s and %s",
              brief(a).text, brief(b).text);
}

static Value *make_translation(const Arguments *arguments) {
  return transformed(arguments->values[0], SHIFT, &takes_datum, arguments->values[1]);
}

const Entry function_arithmetic_entries[] = {
    {.name = "function:translate",
     .summary = "A convex function moved by a vector.",
     .formula = "x -> h(x - v)",
     .returns = "opial.Function",
     .positional = 2,
     .parameters =
         PARAMETERS(REQUIRED("self", takes_function, NULL), REQUIRED("v", takes_datum, "the shift")),
     .make = make_translation},
    {0},
};
