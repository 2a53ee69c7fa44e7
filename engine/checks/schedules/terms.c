#include "checks/schedules/terms.h"

enum { INDEX, UNKNOWN, FIRST_FREE };

void terms_clear(Terms *terms) {
  terms->items[INDEX] = (Term){.kind = TERM_INDEX, .is_whole = true};
  terms->items[UNKNOWN] = (Term){.kind = TERM_OPAQUE};
  terms->count = FIRST_FREE;
}

void terms_free(Terms *terms) {
  deallocate(terms->expansions);
}

static const Term *add_term(Terms *terms, Term term) {
  if (terms->count == MOST_TERMS) return &terms->items[UNKNOWN];
  terms->items[terms->count] = term;
  return &terms->items[terms->count++];
}

const Term *term_constant(Terms *terms, Interval value) {
  return add_term(terms,
                  (Term){.is_whole = is_exact(value) && value.low == floor(value.low), .range = value});
}

const Term *term_index(const Terms *terms) {
  return &terms->items[INDEX];
}

static bool may_be_zero(const Term *operand, Interval range) {
  return operand && operand->kind != TERM_CONSTANT && !sure_sign(range);
}

/* The whole line also stands for a value that may be NaN or infinite, and so it must spread. */
static bool may_be_undefined(const Term *term, const Interval *operands) {
  Operation o = term->operation;
  for (int i = 0; i < 3 && term->operands[i] && o != OP_WHERE; i++)
    if (term->operands[i]->kind != TERM_CONSTANT && operands[i].low == -INFINITY &&
        operands[i].high == INFINITY)
      return true;
  if (o == OP_DIV) return may_be_zero(term->operands[1], operands[1]);
  return (o == OP_LOG || (o == OP_POW && operands[1].low < 0)) && may_be_zero(term->operands[0], operands[0]);
}

/* Integers allow two things that intervals alone do not: n % 2 is at most 1, and (-1)^n is a number. */
static Interval operation_range(const Term *term, const Interval *operands) {
  Interval range = interval_operate(term->operation, operands);
  if (is_exact(operands[0]) && is_exact(operands[1]) && is_exact(operands[2])) return range;
  if (may_be_undefined(term, operands)) return any_number();
  if (term->operation == OP_MOD && term->is_whole && is_bounded(range))
    range.high = fmin(range.high, operands[1].high - 1);
  const Term *exponent = term->operation == OP_POW ? term->operands[1] : NULL;
  if (exponent && exponent->is_whole && operands[0].high < 0) {
    range = interval_power((Interval){-operands[0].high, -operands[0].low}, operands[1]);
    range.low = -range.high;
  }
  return range;
}

static Interval range_from_operands(const Term *term) {
  Interval operands[3] = {{0}};
  for (int i = 0; i < 3 && term->operands[i]; i++) operands[i] = term->operands[i]->range;
  return operation_range(term, operands);
}

static const Term *add_operation(Terms *terms, Term term) {
  Operation o = term.operation;
  bool is_constant = true;
  term.kind = TERM_OPERATION;
  term.is_whole = o == OP_ADD || o == OP_SUB || o == OP_MUL || o == OP_MOD || o == OP_NEGATE;
  for (int i = 0; i < 3 && term.operands[i]; i++) {
    is_constant &= term.operands[i]->kind == TERM_CONSTANT;
    term.is_whole &= term.operands[i]->is_whole;
    term.is_opaque |= term.operands[i]->is_opaque;
  }
  term.is_whole |= o == OP_FLOOR;
  return is_constant ? term_constant(terms, range_from_operands(&term)) : add_term(terms, term);
}

const Term *term_operation(Terms *terms, Operation operation, const Term *a, const Term *b) {
  return add_operation(terms, (Term){.operation = operation, .operands = {a, b}});
}

const Term *term_change(Terms *terms, const Term *a) {
  if (a->kind == TERM_CONSTANT) return term_constant(terms, exactly(0));
  return add_term(terms, (Term){.kind = TERM_CHANGE, .operands = {a}, .is_opaque = a->is_opaque});
}

static const Term *import(Terms *terms, const Value *schedule, const Term *index, size_t depth) {
  const Formula *formula = (const Formula *)schedule;
  if (!is_formula(schedule)) return term_constant(terms, exactly(opial_as_number(schedule)));
  if (formula->form == &form_step_index) return index;
  for (const Term *old = terms->items; old < terms->items + terms->count; old++)
    if (old->source == schedule && old->index == index) return old;
  if (terms->count + depth >= MOST_TERMS) return &terms->items[UNKNOWN];
  Term term = {.kind = TERM_OPAQUE, .source = schedule, .index = index, .is_opaque = true};
  if (formula->form != &form_entrywise) return add_term(terms, term);
  term.is_opaque = false;
  term.operation = (Operation)formula->index;
  for (size_t i = 0; i < formula->count; i++)
    term.operands[i] = import(terms, formula->operands[i], index, depth + 1);
  return add_operation(terms, term);
}

const Term *term_of(Terms *terms, const Value *schedule, const Term *index) {
  return import(terms, schedule, index, 0);
}

static Interval run_opaque(Terms *terms, const Term *term) {
  if (terms->failed || !term->source) return any_number();
  Value *n = opial_number(term->index->range.low), *value = schedule_at(term->source, n);
  Interval range = is_number(value) ? exactly(opial_as_number(value)) : any_number();
  terms->failed = !value;
  release(value);
  release(n);
  return range;
}

void terms_evaluate(Terms *terms, double first, double last, bool may_call) {
  for (Term *term = terms->items; term < terms->items + terms->count; term++) {
    if (term->kind == TERM_CONSTANT) continue;
    term->range = term->kind == TERM_INDEX                                 ? (Interval){first, last}
                  : term->kind == TERM_OPERATION                           ? range_from_operands(term)
                  : term->kind == TERM_OPAQUE && may_call && first == last ? run_opaque(terms, term)
                                                                           : any_number();
  }
}

static Expansion *expansion_of(const Terms *terms, const Term *term) {
  return &terms->expansions[term - terms->items];
}

/* Values come near their limit and need not reach it. That matters where a function jumps, as floor does, and
 * for forms such as 1^inf and sin(inf). */
static Interval near_limit(Operation o, Interval limit) {
  bool is_continuous = o == OP_ABS || o == OP_SQRT || o == OP_SIN || o == OP_COS || o == OP_TANH ||
                       o == OP_EXP || o == OP_MIN || o == OP_MAX;
  if (is_continuous && is_bounded(limit)) return limit;
  const double tiny = 1e-300;
  return (Interval){nextafter(limit.low - tiny, -INFINITY), nextafter(limit.high + tiny, INFINITY)};
}

/* Where no rule applies, a bounded range is still worth having. */
static void expand_term_operation(const Terms *terms, const Term *term, double from) {
  const Expansion *operands[3] = {0};
  Interval ranges[3] = {{0}};
  Expansion *result = expansion_of(terms, term);
  for (int i = 0; i < 3 && term->operands[i]; i++) operands[i] = expansion_of(terms, term->operands[i]);
  expand_operation(result, from, term->operation, operands);
  if (result->known) return;
  for (int i = 0; i < 3 && term->operands[i]; i++) {
    ranges[i] = expansion_range(operands[i], from);
    if (isinf(from) && term->operands[i]->kind != TERM_CONSTANT)
      ranges[i] = near_limit(term->operation, ranges[i]);
  }
  expand_range(result, operation_range(term, ranges));
}

const Expansion *term_expand(Terms *terms, const Term *last, double from) {
  static const Expansion unknown;
  terms->failed = terms->failed ||
                  !reserve(&terms->expansions, &terms->expansion_capacity, terms->count, sizeof(Expansion));
  if (terms->failed) return &unknown;
  for (const Term *term = terms->items; term <= last; term++) {
    Expansion *result = expansion_of(terms, term);
    switch (term->kind) {
    case TERM_CONSTANT: expand_constant(result, term->range); break;
    case TERM_INDEX: expand_index(result); break;
    case TERM_OPERATION: expand_term_operation(terms, term, from); break;
    case TERM_CHANGE: expand_change(result, from, expansion_of(terms, term->operands[0])); break;
    case TERM_OPAQUE: result->known = false; break;
    }
  }
  return expansion_of(terms, last);
}

bool schedule_decay(const Value *schedule, double *exponent) {
  Terms *terms = allocate(1, sizeof *terms);
  if (!terms) return false;
  terms_clear(terms);
  Order lead;
  const Expansion *expansion = term_expand(terms, term_of(terms, schedule, term_index(terms)), INFINITY);
  bool has_order =
      expansion_lead(expansion, INFINITY, &lead) && sure_sign(lead.factor) && lead.growth.rate == 0;
  *exponent = has_order ? -lead.growth.power : NAN;
  bool ok = !terms->failed;
  terms_free(terms);
  deallocate(terms);
  return ok;
}
