/* Arithmetic entry by entry, on numbers, vectors and formulas alike. */
#include "formula/formula.h"
#include "kernels/kernels.h"

static bool fits_operand(const Value *value) {
  return is_operand(value) || is_traced_array(value);
}

static Value *convert_operand(const Value *value) {
  return is_operand(value) ? retain(value) : put_together((const Table *)value, NULL);
}

const Takes takes_operand = {"a number, a vector or a schedule", "opial.Operand", fits_operand,
                             convert_operand};

static Node *lower_entrywise(const Formula *self, Graph *graph, Node *const *operands) {
  (void)graph;
  if (self->index == OP_POW && operands[0]->space && opial_as_number(self->operands[1]) == 2)
    return square(operands[0]);
  return entrywise((Operation)self->index, operands);
}

const Form form_entrywise = {"entrywise", lower_entrywise, false};

static bool is_test(const Value *operand) {
  return is_kind(operand, OPIAL_BOOLEAN) || (is_formula(operand) && ((const Formula *)operand)->is_test);
}

/* Tests on numbers are booleans, so that Lua's `if` reads them rightly: to Lua, 0 is true. */
static bool gives_test(Operation operation, Value *const *operands) {
  if (operation == OP_MIN || operation == OP_MAX) return is_test(operands[0]) && is_test(operands[1]);
  if (operation == OP_WHERE) return is_test(operands[1]) && is_test(operands[2]);
  return operation >= OP_LESS && operation <= OP_NOT_EQUAL;
}

static bool common_shape(Shape *shape, size_t count, Value *const *operands) {
  *shape = (Shape){.is_number = true};
  for (size_t i = 0; i < count; i++) {
    Shape other = shape_of(operands[i]);
    if (other.is_number) continue;
    if (!shape_narrow(&other, shape_space(*shape)) || !shape_narrow(shape, shape_space(other))) return false;
    if (!shape->like) *shape = other;
  }
  return true;
}

static Value *operate_now(const Formula *draft) {
  Operation operation = (Operation)draft->index;
  double numbers[3] = {0};
  KernelOperand operands[3];
  for (size_t i = 0; i < draft->count; i++) {
    const Value *operand = draft->operands[i];
    numbers[i] = opial_as_number(operand);
    operands[i] = is_vector(operand) ? (KernelOperand){opial_entries(operand), false}
                                     : (KernelOperand){&numbers[i], true};
  }
  if (draft->shape.is_number) {
    double number = operate_on_numbers(operation, numbers[0], numbers[1], numbers[2]);
    return draft->is_test ? opial_boolean(number != 0) : opial_number(number);
  }
  if (operation == OP_POW && numbers[1] == 2) {
    operation = OP_MUL;
    operands[1] = operands[0];
  }
  Vector *result = vector_new(draft->shape.space);
  if (result) kernel_entrywise(operation, result->space->size, operands, result->entries);
  return settle((Value *)result);
}

Value *operate(Operation operation, Value *const *operands) {
  Formula *draft = DRAFT(.form = &form_entrywise, .index = operation, .operands = (Value **)operands);
  draft->count = (size_t)operation_operands(operation);
  bool traced = false;
  for (size_t i = 0; i < draft->count; i++) {
    if (!operands[i]) return NULL;
    traced |= is_formula(operands[i]);
  }
  if (!common_shape(&draft->shape, draft->count, operands)) return NULL;
  draft->is_test = draft->shape.is_number && gives_test(operation, operands);
  return traced ? (Value *)formula_new(draft) : operate_now(draft);
}

Value *operate_on(Operation operation, Value *a, Value *b) {
  Value *result = operate(operation, (Value *[]){a, b, NULL});
  release(a);
  release(b);
  return result;
}

static Value *make_operation(const Arguments *arguments) {
  return operate(*(const Operation *)arguments->entry->detail, arguments->values);
}

static Value *make_reversed(const Arguments *arguments) {
  return operate(*(const Operation *)arguments->entry->detail,
                 (Value *[]){arguments->values[1], arguments->values[0], NULL});
}

static Node *lower_extreme(const Formula *self, Graph *graph, Node *const *operands) {
  (void)graph;
  return self->index == OP_MAX ? largest(operands[0]) : negate(largest(negate(operands[0])));
}

static Value *make_extreme(const Arguments *arguments) {
  static const Form form = {"extreme", lower_extreme, false};
  Operation operation = *(const Operation *)arguments->entry->detail;
  const Table *operands = (const Table *)arguments->values[0];
  Value *result = operands->items[0].value;
  if (operands->count == 1)
    return formula_or_value(DRAFT(.form = &form, .index = operation, .count = 1, .operands = &result,
                                  .is_test = is_test(result), .shape = {.is_number = true}));
  retain(result);
  for (size_t i = 1; i < operands->count; i++)
    result = operate_on(operation, result, retain(operands->items[i].value));
  return result;
}

static const Parameter one[] = {{.name = "x", .takes = &takes_operand}, {0}};
static const Parameter two[] = {
    {.name = "a", .takes = &takes_operand}, {.name = "b", .takes = &takes_operand}, {0}};
static const Parameter many[] = {{.name = "values", .takes = &takes_operand, .repeats = true}, {0}};

#define OPERATION(label, text, count, list, maker, operation)                                                \
  {                                                                                                          \
    .name = (label), .summary = (text), .returns = "opial.Numeric", .positional = (count),                   \
    .parameters = (list), .make = (maker), .detail = &(const Operation) {                                    \
      operation                                                                                              \
    }                                                                                                        \
  }
#define UNARY(label, text, operation)                                                                        \
  OPERATION(label, text ", entry by entry.", 1, one, make_operation, operation)
#define TEST(label, text, maker, operation)                                                                  \
  OPERATION(label,                                                                                           \
            "The test " text ", for op.where and op.backtrack. On vectors it gives 1 or 0 in each entry.",   \
            2, two, maker, operation)
#define EXTREME(label, text, operation)                                                                      \
  OPERATION(label,                                                                                           \
            "The " text " of the values, entry by entry. Of one vector, its " text                           \
            " entry. A NaN gives NaN.",                                                                      \
            1, many, make_extreme, operation)

const Entry entrywise_entries[] = {
    UNARY("sin", "The sine", OP_SIN),
    UNARY("cos", "The cosine", OP_COS),
    UNARY("tan", "The tangent", OP_TAN),
    UNARY("tanh", "The hyperbolic tangent", OP_TANH),
    UNARY("exp", "The exponential", OP_EXP),
    UNARY("log", "The natural logarithm", OP_LOG),
    UNARY("sqrt", "The square root", OP_SQRT),
    UNARY("abs", "The absolute value", OP_ABS),
    UNARY("sign", "The sign (-1, 0 or 1)", OP_SIGN),
    UNARY("floor", "The largest integer not above x", OP_FLOOR),
    EXTREME("min", "least", OP_MIN),
    EXTREME("max", "greatest", OP_MAX),
    TEST("lt", "a < b", make_operation, OP_LESS),
    TEST("le", "a <= b", make_operation, OP_LESS_EQUAL),
    TEST("gt", "a > b", make_reversed, OP_LESS),
    TEST("ge", "a >= b", make_reversed, OP_LESS_EQUAL),
    TEST("eq", "a == b", make_operation, OP_EQUAL),
    TEST("ne", "a ~= b", make_operation, OP_NOT_EQUAL),
    OPERATION("where",
              "a where the test holds and b elsewhere. Both are computed, and a NaN in the one not chosen "
              "does no harm.",
              3,
              PARAMETERS({.name = "test", .takes = &takes_operand}, {.name = "a", .takes = &takes_operand},
                         {.name = "b", .takes = &takes_operand}),
              make_operation, OP_WHERE),
    {0},
};
