#include "exec/formula.h"

#include <string.h>

enum { DEEPEST = 30, MOST_OPERANDS_SHOWN = 8 };
/* How tightly a formula holds together. */
enum { LOOSE, COMPARISON, SUM, PRODUCT, SIGNED, POWER, ATOM };

bool has_own_line(const Plan *plan, const Term *term) {
  if (term->kind != TERM_SCALAR && term->kind != TERM_ENTRYWISE) return true;
  if (term->stored) return true;
  if (term->handed_on) return false;
  return term->uses > 1 || term->name || (!term->size && plan->number_roles[term->slot] == NUMBER_KEPT);
}

static void cite(Citations *self, const void *thing, const char *stem, bool always_numbered, Writer *out) {
  unsigned number = 1;
  size_t at = 0;
  for (; at < self->count && self->list[at].thing != thing; at++)
    number += strcmp(self->list[at].stem, stem) == 0;
  if (at == MOST_CITED) {
    write_text(out, "%s_?", stem);
    return;
  }
  if (at == self->count) self->list[self->count++] = (struct Citation){thing, stem, number};
  write_text(out, "%s", stem);
  if (always_numbered || number > 1) write_text(out, always_numbered ? "%u" : "_%u", number);
}

static void write_range(const Term *term, Writer *out) {
  write_text(out, "[%u", term->offset + 1);
  if (term->size > 1) write_text(out, "..%u", term->offset + term->size);
  write_text(out, "]");
}

void write_name(Citations *citations, const Term *term, Writer *out) {
  if (term->kind == TERM_BLANK) term = citations->plan->term_of[term->node->index];
  if (term->kind == TERM_NUMBER && (!term->name || term->node->kind == NODE_LITERAL)) {
    write_text(out, "%.10g", term->node->number);
  } else if (term->whole || term->kind == TERM_VIEW) {
    write_name(citations, term->whole ? term->whole : term->operands[0], out);
    write_range(term, out);
  } else if (term->kind == TERM_RESULT) {
    write_name(citations, term->carried, out);
  } else {
    const char *stem = term->kind == TERM_CONSTANT ? "c" : term->size ? "v" : "t";
    cite(citations, term, term->name ? term->name : stem, !term->name, out);
  }
}

static int tightness(Operation operation) {
  switch (operation) {
  case OP_LESS:
  case OP_LESS_EQUAL:
  case OP_EQUAL:
  case OP_NOT_EQUAL: return COMPARISON;
  case OP_ADD:
  case OP_SUB: return SUM;
  case OP_MUL:
  case OP_DIV:
  case OP_MOD: return PRODUCT;
  case OP_NEGATE: return SIGNED;
  case OP_POW: return POWER;
  default: return ATOM;
  }
}

static const char *infix_symbol(Operation operation) {
  switch (operation) {
  case OP_LESS: return "<";
  case OP_LESS_EQUAL: return "<=";
  case OP_EQUAL: return "==";
  case OP_NOT_EQUAL: return "~=";
  default: return operation_symbol(operation);
  }
}

typedef struct Formula {
  Citations *citations;
  Writer *out;
  int depth;
} Formula;

static void write_operation(Formula formula, const Term *term, int least);

/* In brackets if it is looser than `least`. */
static void write_operand(Formula formula, const Term *term, int least) {
  if (formula.out->full) return;
  bool is_signed = term->kind == TERM_NUMBER && term->node->number < 0 && least > SIGNED;
  if (has_own_line(formula.citations->plan, term)) {
    write_text(formula.out, "%s", is_signed ? "(" : "");
    write_name(formula.citations, term, formula.out);
    write_text(formula.out, "%s", is_signed ? ")" : "");
  } else if (formula.depth++ < DEEPEST) {
    write_operation(formula, term, least);
  } else {
    write_text(formula.out, "...");
  }
}

static void write_call(Formula formula, const char *function, const Term *term, size_t count) {
  write_text(formula.out, "%s(", function);
  for (size_t k = 0; k < count && k < MOST_OPERANDS_SHOWN; k++) {
    write_text(formula.out, "%s", k ? ", " : "");
    write_operand(formula, term->operands[k], LOOSE);
  }
  write_text(formula.out, "%s)", count > MOST_OPERANDS_SHOWN ? ", ..." : "");
}

static void write_operation(Formula formula, const Term *term, int least) {
  Operation operation = term->variant;
  int own = tightness(operation);
  if (operation == OP_COPY) {
    write_operand(formula, term->operands[0], least);
  } else if (own == ATOM) {
    write_call(formula, operation_symbol(operation), term, term->count);
  } else {
    write_text(formula.out, "%s", own < least ? "(" : "");
    if (term->count == 2)
      write_operand(formula, term->operands[0], own + (own == POWER || own == COMPARISON));
    write_text(formula.out, term->count == 2 ? " %s " : "%s", infix_symbol(operation));
    write_operand(formula, term->operands[term->count - 1], own + 1);
    write_text(formula.out, "%s", own < least ? ")" : "");
  }
}

static void write_product(Formula formula, const Term *term) {
  const Term *operand = term->operands[0];
  if (term->kind == TERM_ROWS) operand = operand->operands[0];
  if (term->kind == TERM_SWEEP)
    operand = term->sweep->length ? term->sweep->phi[term->sweep->length - 1] : term->sweep->rows;
  cite(formula.citations, matrix_of(term), "M", true, formula.out);
  write_text(formula.out, "%s * ", term->variant ? "'" : "");
  write_operand(formula, operand, ATOM);
}

void write_value(Citations *citations, const Term *term, Writer *out) {
  write_operand((Formula){citations, out, 0}, term, LOOSE);
}

void write_definition(Citations *citations, const Term *term, Writer *out) {
  static const char *const reductions[] = {
      [REDUCE_SUM] = "sum", [REDUCE_LARGEST] = "largest", [REDUCE_NORM] = "norm"};
  Formula formula = {citations, out, 0};
  write_name(citations, term, out);
  write_text(out, " = ");
  if (term->kind == TERM_REDUCE)
    write_call(formula, reductions[term->variant], term, 1);
  else if (term->kind == TERM_CALL)
    write_call(formula, term->node->routine->name, term, term->count);
  else if (term->kind == TERM_SCALAR || term->kind == TERM_ENTRYWISE)
    write_operation(formula, term, LOOSE);
  else
    write_product(formula, term);
}
