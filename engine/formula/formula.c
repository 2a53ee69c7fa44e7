#include "formula/formula.h"

static void destroy_formula(Value *value) {
  Formula *formula = (Formula *)value;
  for (size_t i = 0; i < formula->count; i++) release(formula->operands[i]);
  release(formula->subject);
  release(formula->shape.space);
  release(formula->shape.like);
}

/* How tightly an operand binds as it is printed. */
static int precedence(const Value *operand) {
  const Formula *formula = (const Formula *)operand;
  if (!is_formula(operand)) return opial_as_number(operand) < 0 ? 3 : 5;
  if (formula->form != &form_entrywise) return 5;
  switch (formula->index) {
  case OP_ADD:
  case OP_SUB: return 1;
  case OP_MUL:
  case OP_DIV:
  case OP_MOD: return 2;
  case OP_NEGATE: return 3;
  case OP_POW: return 4;
  default: return 5;
  }
}

static void print_within(const Value *operand, int needed, Writer *writer) {
  bool bracketed = precedence(operand) < needed;
  if (bracketed) write_text(writer, "(");
  print_value(operand, writer);
  if (bracketed) write_text(writer, ")");
}

static void print_formula(const Value *value, Writer *writer) {
  const Formula *formula = (const Formula *)value;
  int level = precedence(value);
  const char *name =
      formula->form == &form_entrywise ? operation_symbol((Operation)formula->index) : formula->form->name;
  if (level == 5) {
    write_text(writer, "%s", name);
    for (size_t i = 0; i < formula->count && !writer->full; i++) {
      write_text(writer, "%s", i ? ", " : "(");
      print_value(formula->operands[i], writer);
    }
    if (formula->count) write_text(writer, ")");
    return;
  }
  if (formula->count == 2) print_within(formula->operands[0], level + (formula->index == OP_POW), writer);
  write_text(writer, formula->count == 2 ? " %s " : "%s", name);
  print_within(formula->operands[formula->count - 1], level + 1, writer);
}

static const ValueClass formula_class = {OPIAL_FORMULA, "a formula", destroy_formula, print_formula, NULL};

uint64_t oldest_placeholder(const Value *operand) {
  return is_formula(operand) ? ((const Formula *)operand)->oldest : NO_PLACEHOLDER;
}

Formula *formula_new(const Formula *draft) {
  static atomic_uint_fast64_t latest_serial;
  Formula *formula = value_new(&formula_class, sizeof *formula + draft->count * sizeof(Value *));
  if (!formula) return NULL;
  formula->form = draft->form;
  formula->subject = retain(draft->subject);
  formula->index = draft->index;
  formula->count = draft->count;
  formula->operands = (Value **)(formula + 1);
  formula->shape = (Shape){draft->shape.is_number, retain(draft->shape.space), retain(draft->shape.like)};
  formula->is_test = draft->is_test;
  formula->serial = ++latest_serial;
  formula->oldest = draft->oldest;
  for (size_t i = 0; i < draft->count; i++) {
    formula->operands[i] = retain(draft->operands[i]);
    uint64_t oldest = oldest_placeholder(draft->operands[i]);
    if (oldest < formula->oldest) formula->oldest = oldest;
  }
  return formula;
}

static Node *lower_unbound(const Formula *self, Graph *graph, Node *const *operands) {
  (void)self, (void)graph, (void)operands;
  return fail("a traced value is used outside the formula that it came from");
}

static const Form form_placeholder = {"traced", lower_unbound, false};

Formula *placeholder(Shape shape) {
  Formula *formula = formula_new(DRAFT(.form = &form_placeholder, .shape = shape));
  if (formula) formula->oldest = formula->serial;
  return formula;
}

static Node *lower_step_index(const Formula *self, Graph *graph, Node *const *operands) {
  (void)self, (void)operands;
  return graph->step_index ? graph->step_index : fail("op.n has no value outside a solve");
}

const Form form_step_index = {"n", lower_step_index, false};

Value *step_index(void) {
  static Formula n = {
      .head = {.type = &formula_class}, .form = &form_step_index, .shape = {.is_number = true}};
  return &n.head;
}

Shape shape_of(const Value *operand) {
  if (!is_formula(operand)) return (Shape){.is_number = !is_vector(operand), .space = space_of(operand)};
  Formula *formula = (Formula *)operand;
  bool is_unknown = formula->form == &form_placeholder && !formula->shape.is_number;
  return is_unknown ? (Shape){.like = formula} : formula->shape;
}

Space *shape_space(Shape shape) {
  return shape.like ? shape.like->shape.space : shape.space;
}

bool shape_narrow(Shape *shape, const Space *space) {
  if (!space) return true;
  Space *known = shape_space(*shape);
  if (!space_narrow(&known, space)) return false;
  if (!shape->like) {
    *shape = (Shape){.space = known};
  } else if (known != shape->like->shape.space) {
    release(shape->like->shape.space);
    shape->like->shape.space = retain(known);
  }
  return true;
}
