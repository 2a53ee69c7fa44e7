/* Operators on any two values: arithmetic, calling, indexing, size and equality. */
#include "catalogue/catalogue.h"
#include "mappings/algebra.h"
#include "mappings/functions/arithmetic.h"
#include "mappings/user.h"
#include "methods/method.h"

#include <stdio.h>
#include <string.h>

/* Beside a formula, a callback is a schedule. */
static Value *as_operand(const Value *value, const Value *other) {
  if (is_kind(value, OPIAL_CALLBACK) && is_formula(other)) return accept(&takes_schedule, value);
  return accept(&takes_operand, value);
}

static Value *arithmetic(Operation operation, Value *a, Value *b) {
  if (is_kind(a, OPIAL_FUNCTION) || is_kind(b, OPIAL_FUNCTION)) return function_arithmetic(operation, a, b);
  if (is_mapping(a) || is_mapping(b)) return mapping_arithmetic(operation, a, b);
  Value *left = as_operand(a, b);
  return operate_on(operation, left, left ? as_operand(b, a) : NULL);
}

static Value *make_arithmetic(const Arguments *arguments) {
  if (!arguments->values[0] || !arguments->values[1])
    return fail("operator %s: the %s operand is nil", arguments->entry->name,
                arguments->values[0] ? "right" : "left");
  Value *result =
      arithmetic(*(const Operation *)arguments->entry->detail, arguments->values[0], arguments->values[1]);
  if (!result) error_prefix("operator %s", arguments->entry->name);
  return result;
}

static Value *make_floor_division(const Arguments *arguments) {
  Value *quotient = operate(OP_DIV, arguments->values), *result = operate(OP_FLOOR, &quotient);
  release(quotient);
  return result;
}

static Value *make_negation(const Arguments *arguments) {
  if (is_operand(arguments->values[0])) return operate(OP_NEGATE, arguments->values);
  Value *minus_one = opial_number(-1),
        *result = minus_one ? arithmetic(OP_MUL, minus_one, arguments->values[0]) : NULL;
  release(minus_one);
  return result;
}

static Value *call_mapping(const Mapping *mapping, const Value *x) {
  Value *operand = as_operand(x ? x : opial_nothing(), NULL),
        *result = operand ? mapping_call(mapping, operand) : NULL;
  if (!result) error_prefix("applying a mapping");
  release(operand);
  return result;
}

static Value *make_call(const Arguments *arguments) {
  Value *self = arguments->values[0], *x = arguments->values[1];
  switch (opial_kind_of(self)) {
  case OPIAL_MAPPING: return call_mapping((const Mapping *)self, x);
  case OPIAL_FORMULA:
    if (shape_of(self).like) return fail("cannot call a vector; its entries are x[1], x[2], ...");
    return schedule_at(self, x ? x : opial_nothing());
  case OPIAL_METHOD: return (Value *)method_with((const Method *)self, x);
  case OPIAL_CALLBACK: return callback_result(self, OPIAL_RUN, x ? opial_list(1, retain(x)) : opial_list(0));
  case OPIAL_FUNCTION:
    return fail("a convex function h is used through h:value(x), h:prox(mu) or h.gradient");
  default: return fail("cannot call %s", brief(self).text);
  }
}

static const char *member_prefix(const Value *value) {
  switch (opial_kind_of(value)) {
  case OPIAL_SPACE: return "space";
  case OPIAL_VECTOR:
  case OPIAL_FORMULA: return "vector";
  case OPIAL_MAPPING: return "mapping";
  case OPIAL_FUNCTION: return "function";
  case OPIAL_BIFUNCTION: return "bifunction";
  case OPIAL_METHOD: return "method";
  default: return "problem";
  }
}

static Value *read_member(Value *self, const char *key) {
  if (opial_get(self, key)) return retain(opial_get(self, key));
  char name[96];
  snprintf(name, sizeof name, "%s.%s", member_prefix(self), key);
  if (catalogue_find(name)) return opial_call(name, opial_list(1, retain(self)));
  if (self->type->fields) return opial_nothing();
  if (is_mapping(self) && strcmp(key, "T") == 0)
    return fail("unknown field 'T'; the transpose is A:adjoint()");
  Spelling spelling = {.given = key};
  catalogue_offer_members(&spelling, member_prefix(self));
  return fail_unknown("field", &spelling);
}

static Value *make_index(const Arguments *arguments) {
  Value *self = arguments->values[0], *key = arguments->values[1];
  if (is_kind(key, OPIAL_TEXT)) return read_member(self, opial_as_text(key));
  if (is_formula(key))
    return fail("a traced value cannot be an index; choose with op.where, or pass compile = false");
  if (!is_operand(self)) return fail("cannot index %s by %s", brief(self).text, brief(key).text);
  if (!takes_count.fits(key)) return fail("an index is an integer from 1, got %s", brief(key).text);
  return take_part(self, (size_t)opial_as_number(key) - 1, NULL);
}

static Value *make_size(const Arguments *arguments) {
  const Value *self = arguments->values[0];
  if (is_kind(self, OPIAL_SPACE)) return opial_integer((int64_t)opial_size(self));
  return is_operand(self) ? operand_size(self) : fail("%s has no size", brief(self).text);
}

static Value *make_equality(const Arguments *arguments) {
  const Value *a = arguments->values[0], *b = arguments->values[1];
  if (is_formula(a) || is_formula(b))
    return fail("a traced value cannot be compared with ==; use op.eq and op.where, or pass compile = false");
  if (is_kind(a, OPIAL_SPACE) && is_kind(b, OPIAL_SPACE))
    return opial_boolean(((const Space *)a)->form == ((const Space *)b)->form &&
                         space_common((const Space *)a, (const Space *)b));
  if (!is_vector(a) || !is_vector(b)) return opial_boolean(a == b);
  bool same = space_common(space_of(a), space_of(b));
  for (size_t i = 0, size = opial_size(a); same && i < size; i++)
    same = opial_entries(a)[i] == opial_entries(b)[i];
  return opial_boolean(same);
}

static Value *make_stands_for(const Arguments *arguments) {
  const Value *operand = arguments->values[0];
  if (is_formula(operand) && ((const Formula *)operand)->is_test) return opial_text("test");
  return opial_text(shape_of(operand).is_number ? "number" : "vector");
}

static const Parameter one[] = {REQUIRED("a", takes_any, NULL), {0}};
static const Parameter two[] = {REQUIRED("a", takes_any, NULL), OPTION("b", takes_any, "nil", NULL), {0}};

#define ARITHMETIC(symbol, operation)                                                                        \
  {                                                                                                          \
    .name = (symbol), .positional = 2, .make = make_arithmetic, .detail = &(const Operation){operation},     \
    .parameters = PARAMETERS(OPTION("a", takes_any, "nil", NULL), OPTION("b", takes_any, "nil", NULL))       \
  }

const Entry operators_entries[] = {
    ARITHMETIC("+", OP_ADD),
    ARITHMETIC("-", OP_SUB),
    ARITHMETIC("*", OP_MUL),
    ARITHMETIC("/", OP_DIV),
    ARITHMETIC("^", OP_POW),
    ARITHMETIC("%", OP_MOD),
    {.name = "//",
     .positional = 2,
     .parameters = PARAMETERS(REQUIRED("a", takes_operand, NULL), REQUIRED("b", takes_operand, NULL)),
     .make = make_floor_division},
    {.name = "-x", .positional = 1, .parameters = one, .make = make_negation},
    {.name = "#", .positional = 1, .parameters = one, .make = make_size},
    {.name = "==", .positional = 2, .parameters = two, .make = make_equality},
    {.name = "()", .positional = 2, .parameters = two, .make = make_call},
    {.name = "[]", .positional = 2, .parameters = two, .make = make_index},
    {.name = "_stands_for", .positional = 1, .parameters = one, .make = make_stands_for},
    {0},
};
