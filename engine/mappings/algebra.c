#include "mappings/algebra.h"
#include "mappings/algebra_bounds.h"

static void print_operand(const Value *value, bool tight, Writer *writer) {
  const MappingClass *type = is_mapping(value) ? uncounted((const Mapping *)value)->type : NULL;
  bool bracketed = tight && (type == &sum_class || type == &difference_class || type == &shifted_class ||
                             is_formula(value));
  if (bracketed) write_text(writer, "(");
  print_value(value, writer);
  if (bracketed) write_text(writer, ")");
}

static void print_infix(const Mapping *self, Writer *writer) {
  bool adds = self->type->name[0] == '+';
  print_operand(self->parts[0], !adds && self->type != &difference_class, writer);
  write_text(writer, " %s ", self->type->name);
  print_operand(self->parts[1], !adds, writer);
}

/* The traits that two mappings keep when they are added or composed. */
static Mapping *with_common_traits(Mapping *whole, const Mapping *a, const Mapping *b) {
  if (!whole) return NULL;
  whole->is.linear = a->is.linear && b->is.linear;
  whole->is.affine = a->is.affine && b->is.affine;
  whole->is.entrywise = a->is.entrywise && b->is.entrywise;
  return whole;
}

/* ---- I ---- */

static Node *apply_identity(const Mapping *self, Node *x) {
  (void)self;
  return x;
}

const MappingClass identity_class = {.name = "I",
                                     .traits = {.linear = true, .entrywise = true},
                                     .apply = apply_identity,
                                     .adjoint = apply_identity,
                                     .bounds = bound_identity};

Mapping *mapping_identity(void) {
  return mapping_new(&identity_class, NULL, NULL, 0, NULL);
}

/* ---- c * T, T / c and T + v ---- */

static Node *apply_multiple(const Mapping *self, Node *x) {
  Node *y = apply(inner(self, 1), x);
  return mul(part(self, 0, y), y);
}

static Node *adjoint_multiple(const Mapping *self, Node *y) {
  return apply_adjoint(inner(self, 1), mul(part(self, 0, y), y));
}

const MappingClass multiple_class = {.name = "*",
                                     .apply = apply_multiple,
                                     .adjoint = adjoint_multiple,
                                     .bounds = bound_combination,
                                     .print = print_infix};

static Node *apply_quotient(const Mapping *self, Node *x) {
  return divide(apply(inner(self, 0), x), part(self, 1, x));
}

static Node *adjoint_quotient(const Mapping *self, Node *y) {
  return apply_adjoint(inner(self, 0), divide(y, part(self, 1, y)));
}

const MappingClass quotient_class = {.name = "/",
                                     .apply = apply_quotient,
                                     .adjoint = adjoint_quotient,
                                     .bounds = bound_combination,
                                     .print = print_infix};

static Node *apply_shifted(const Mapping *self, Node *x) {
  Node *y = apply(inner(self, 0), x);
  return add(y, part(self, 1, y));
}

const MappingClass shifted_class = {
    .name = "+", .apply = apply_shifted, .bounds = bound_shifted, .print = print_infix};

/* A mapping whose result meets a number or a vector. */
static Mapping *with_datum(const MappingClass *type, const Mapping *mapping, const Value *datum,
                           bool datum_first) {
  Value *accepted = mapping ? accept(&takes_datum, datum) : NULL;
  if (!accepted) return NULL;
  Space *domain = mapping->domain, *range = mapping->range;
  Value *parts[] = {(Value *)mapping, accepted, (Value *)mapping};
  Mapping *whole = narrow_by(range ? &range : &domain, accepted)
                       ? mapping_new(type, domain, range, 2, parts + datum_first)
                       : NULL;
  release(accepted);
  return with_common_traits(whole, mapping, mapping);
}

Mapping *mapping_multiple(const Value *factor, const Mapping *mapping) {
  return with_datum(&multiple_class, mapping, factor, true);
}

Mapping *mapping_shifted(const Mapping *mapping, const Value *shift) {
  Mapping *shifted = with_datum(&shifted_class, mapping, shift, false);
  if (shifted) shifted->is.linear = false;
  return shifted;
}

Mapping *scaled_identity(double factor) {
  Mapping *identity = mapping_identity();
  Value *number = opial_number(factor);
  Mapping *scaled = mapping_multiple(number, identity);
  release(identity);
  release(number);
  return scaled;
}

/* ---- S + T and S - T ---- */

static Operation sign_of(const Mapping *self) {
  return self->type == &sum_class ? OP_ADD : OP_SUB;
}

static Node *apply_sum(const Mapping *self, Node *x) {
  Node *first = apply(inner(self, 0), x);
  return entrywise(sign_of(self), (Node *[]){first, apply(inner(self, 1), x)});
}

static Node *adjoint_sum(const Mapping *self, Node *y) {
  Node *first = apply_adjoint(inner(self, 0), y);
  return entrywise(sign_of(self), (Node *[]){first, apply_adjoint(inner(self, 1), y)});
}

const MappingClass sum_class = {.name = "+",
                                .apply = apply_sum,
                                .adjoint = adjoint_sum,
                                .bounds = bound_combination,
                                .print = print_infix};
const MappingClass difference_class = {.name = "-",
                                       .apply = apply_sum,
                                       .adjoint = adjoint_sum,
                                       .bounds = bound_combination,
                                       .print = print_infix};

static Mapping *added(const MappingClass *type, const Mapping *a, const Mapping *b) {
  if (!a || !b) return NULL;
  Space *domain = a->domain, *range = a->range;
  if (!space_narrow(&domain, b->domain) || !space_narrow(&range, b->range)) return NULL;
  if (!a->range || !b->range) {
    if (!space_narrow(&domain, range)) return NULL;
    range = NULL;
  }
  return with_common_traits(mapping_new(type, domain, range, 2, (Value *[]){(Value *)a, (Value *)b}), a, b);
}

Mapping *mapping_sum(const Mapping *a, const Mapping *b) {
  return added(&sum_class, a, b);
}

Mapping *mapping_difference(const Mapping *a, const Mapping *b) {
  return added(&difference_class, a, b);
}

/* ---- S * T and T* ---- */

static Node *apply_composition(const Mapping *self, Node *x) {
  return apply(inner(self, 0), apply(inner(self, 1), x));
}

static Node *adjoint_composition(const Mapping *self, Node *y) {
  return apply_adjoint(inner(self, 1), apply_adjoint(inner(self, 0), y));
}

const MappingClass composition_class = {.name = "*",
                                        .apply = apply_composition,
                                        .adjoint = adjoint_composition,
                                        .bounds = bound_composition,
                                        .print = print_infix};

Mapping *mapping_composed(const Mapping *outer, const Mapping *first) {
  if (!outer || !first) return NULL;
  Space *between = first->range ? first->range : first->domain;
  if (!space_narrow(&between, outer->domain)) return NULL;
  const Space *domain = first->range ? first->domain : between;
  const Space *range = outer->range ? outer->range : first->range ? between : NULL;
  Mapping *whole =
      mapping_new(&composition_class, domain, range, 2, (Value *[]){(Value *)outer, (Value *)first});
  return with_common_traits(whole, outer, first);
}

static Node *apply_inner_adjoint(const Mapping *self, Node *y) {
  return apply_adjoint(inner(self, 0), y);
}

static Node *apply_inner(const Mapping *self, Node *x) {
  return apply(inner(self, 0), x);
}

const MappingClass adjoint_class = {
    .name = "adjoint", .apply = apply_inner_adjoint, .adjoint = apply_inner, .bounds = bound_adjoint};

Mapping *mapping_adjoint(const Mapping *mapping) {
  if (!mapping) return NULL;
  if (mapping->type == &adjoint_class) return retain(inner(mapping, 0));
  const Space *domain = mapping->range ? mapping->range : mapping->domain,
              *range = mapping->range ? mapping->domain : NULL;
  return with_common_traits(mapping_new(&adjoint_class, domain, range, 1, (Value *[]){(Value *)mapping}),
                            mapping, mapping);
}

/* ---- Operators ---- */

static Mapping *between_mappings(Operation operation, const Value *a, const Value *b) {
  if (operation == OP_DIV) return fail("a mapping can only be divided by a number");
  Mapping *left = (Mapping *)accept(&takes_mapping, a),
          *right = left ? (Mapping *)accept(&takes_mapping, b) : NULL;
  Mapping *whole = operation == OP_MUL
                       ? mapping_composed(left, right)
                       : added(operation == OP_ADD ? &sum_class : &difference_class, left, right);
  release(left);
  release(right);
  return whole;
}

static Mapping *with_operand_first(Operation operation, const Value *operand, const Mapping *mapping) {
  if (operation == OP_MUL) return mapping_multiple(operand, mapping);
  if (operation == OP_ADD) return mapping_shifted(mapping, operand);
  if (operation == OP_DIV) return fail("cannot divide by a mapping; op.resolvent inverts I + mu T");
  Value *minus_one = opial_number(-1);
  Mapping *negated = mapping_multiple(minus_one, mapping), *whole = mapping_shifted(negated, operand);
  release(minus_one);
  release(negated);
  return whole;
}

static Value *with_operand_second(Operation operation, const Mapping *mapping, Value *operand) {
  bool is_scalar = shape_of(operand).is_number;
  if (operation == OP_MUL)
    return is_scalar ? (Value *)mapping_multiple(operand, mapping) : mapping_call(mapping, operand);
  if (operation == OP_ADD) return (Value *)mapping_shifted(mapping, operand);
  if (operation == OP_DIV) {
    if (!is_scalar || opial_as_number(operand) == 0)
      return fail("a mapping can only be divided by a number that is not 0");
    return (Value *)with_datum(&quotient_class, mapping, operand, false);
  }
  /* A plain array must stay one, to take the mapping's space. */
  Value *negated = is_kind(operand, OPIAL_ARRAY) ? opial_array(opial_size(operand), opial_entries(operand))
                                                 : operate(OP_NEGATE, &operand);
  for (size_t i = 0; is_kind(negated, OPIAL_ARRAY) && i < opial_size(negated); i++)
    ((Vector *)negated)->entries[i] *= -1;
  Mapping *whole = mapping_shifted(mapping, negated);
  release(negated);
  return (Value *)whole;
}

Value *mapping_arithmetic(Operation operation, Value *a, Value *b) {
  if (operation < OP_ADD || operation > OP_DIV)
    return fail("mappings have +, -, * and /, but not %s; write the formula with op.map",
                operation_symbol(operation));
  if (is_operand(a)) return (Value *)with_operand_first(operation, a, (const Mapping *)b);
  if (is_operand(b)) return with_operand_second(operation, (const Mapping *)a, b);
  return (Value *)between_mappings(operation, a, b);
}
