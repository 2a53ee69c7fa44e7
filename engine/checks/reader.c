#include "checks/reader.h"

#include <ctype.h>
#include <float.h>
#include <string.h>

static Terms *terms_of(const Reader *r) {
  return &r->audit->terms;
}

static const Term *complain(Reader *r, const char *expected) {
  if (!r->failed)
    error_set(OPIAL_INVALID, "cannot read a hypothesis: expected %s at '%.*s'", expected,
              (int)(r->end - r->at), r->at);
  r->failed = true;
  r->at = r->end;
  return term_index(terms_of(r));
}

static char peek(Reader *r) {
  while (r->at < r->end && *r->at == ' ') r->at++;
  if (r->at == r->end) return 0;
  return *r->at;
}

bool take(Reader *r, const char *text) {
  if (peek(r) != text[0]) return false;
  size_t length = strlen(text);
  if ((size_t)(r->end - r->at) < length || memcmp(r->at, text, length) != 0) return false;
  r->at += length;
  return true;
}

void expect(Reader *r, const char *text) {
  if (!take(r, text)) complain(r, text);
}

/* ---- Sums and limits ---- */

static const Expansion *in_the_limit(Reader *r, const Term *term) {
  const Expansion *expansion = term_expand(terms_of(r), term, INFINITY);
  r->has_order = expansion_lead(expansion, INFINITY, &r->order);
  return expansion;
}

const Term *limit_points(Reader *r, const Term *term) {
  if (term->kind == TERM_CONSTANT) return term;
  return term_constant(terms_of(r), expansion_range(in_the_limit(r, term), INFINITY));
}

/* Limit points inside an interval do not show that there is a limit. */
static const Term *limit(Reader *r, const Term *term) {
  const Expansion *expansion = in_the_limit(r, term);
  Interval range = expansion_range(expansion, INFINITY);
  return term_constant(terms_of(r), is_exact(range) || expansion->smooth ? range : any_number());
}

static const Term *series_sum(Reader *r, const Term *term) {
  Interval total = any_number();
  const Expansion *expansion = in_the_limit(r, term);
  if (r->has_order && (expansion->above.count == 0 || growth_is_summable(r->order.growth)))
    total = (Interval){-DBL_MAX, DBL_MAX};
  else if (r->has_order && sure_sign(r->order.factor))
    total = exactly(copysign(INFINITY, r->order.factor.low));
  return term_constant(terms_of(r), total);
}

static const Term *change(Reader *r, const Term *term) {
  return term_change(terms_of(r), term);
}

/* ---- Names ---- */

static void read_name(Reader *r, char name[LONGEST_NAME]) {
  size_t length = 0;
  for (peek(r);
       r->at < r->end && length < LONGEST_NAME - 1 && (isalnum((unsigned char)*r->at) || *r->at == '_');)
    name[length++] = *r->at++;
  name[length] = 0;
}

static const Term *read_constant(Reader *r, const char *start, Constant constant, bool is_norm) {
  char name[LONGEST_NAME];
  Interval range = exactly(1);
  read_name(r, name);
  expect(r, ")");
  if (!r->failed && (!is_norm || named_count(r->audit->setup, name) > 0))
    r->failed = !enclose_constant(r->audit, name, constant, r->sampling, &range);
  double width = range.high - range.low;
  if (!r->inexact.start && !is_exact(range) && (isinf(width) || width > 1e-6 * fabs(range.high))) {
    r->inexact = (Words){start, (int)(r->at - start)};
    r->inexact_range = range;
  }
  return term_constant(terms_of(r), range);
}

static const Term *read_at_next_step(Reader *r) {
  const Term *index = r->index;
  r->index = term_operation(terms_of(r), OP_ADD, index, term_constant(terms_of(r), exactly(1)));
  const Term *term = read_expression(r, NULL);
  r->index = index;
  return term;
}

static const Term *read_arguments(Reader *r, const char *function) {
  static const struct {
    const char *name;
    const Term *(*apply)(Reader *, const Term *);
  } functions[] = {{"sum", series_sum},
                   {"lim", limit},
                   {"liminf", limit_points},
                   {"limsup", limit_points},
                   {"change", change}};
  if (strcmp(function, "next") == 0) return read_at_next_step(r);
  const Term *first = read_expression(r, NULL);
  for (size_t i = 0; i < sizeof functions / sizeof *functions; i++)
    if (strcmp(function, functions[i].name) == 0) return functions[i].apply(r, first);
  bool is_min = strcmp(function, "min") == 0;
  if (!is_min && strcmp(function, "max") != 0) return complain(r, "the arguments of a known function");
  expect(r, ",");
  return term_operation(terms_of(r), is_min ? OP_MIN : OP_MAX, first, read_expression(r, NULL));
}

static const Term *read_call(Reader *r, const char *start, const char *function) {
  static const char *const constants[] = {[LIPSCHITZ] = "lipschitz",
                                          [MONOTONE] = "monotone",
                                          [COCOERCIVE] = "cocoercive",
                                          [AVERAGED] = "averaged",
                                          [DEMIMETRIC] = "demimetric"};
  if (strcmp(function, "norm") == 0) return read_constant(r, start, LIPSCHITZ, true);
  for (Constant constant = LIPSCHITZ; constant <= DEMIMETRIC; constant++)
    if (strcmp(function, constants[constant]) == 0) return read_constant(r, start, constant, false);
  const Term *term = read_arguments(r, function);
  expect(r, ")");
  return term;
}

/* A method keeps the value that it uses for a problem's number, given or not, under "_name". */
static const Term *read_named(Reader *r) {
  char hidden[LONGEST_NAME + 1] = "_", *name = hidden + 1;
  const char *start = r->at;
  read_name(r, name);
  if (r->at < r->end && *r->at == '(' && take(r, "(")) return read_call(r, start, name);
  if (strcmp(name, "n") == 0) return r->index;
  if (strcmp(name, "inf") == 0) return term_constant(terms_of(r), exactly(INFINITY));
  if (strcmp(name, "move") == 0) return term_constant(terms_of(r), (Interval){0, INFINITY});
  const Setup *setup = r->audit->setup;
  const Value *value = table_get(setup->parameters, name);
  if (!value) value = table_get(setup->parameters, hidden);
  if (!value) value = table_get(setup->fields, name);
  if (!value || !takes_schedule.fits(value)) {
    r->at = start;
    return complain(r, "the name of a number or a schedule");
  }
  const Term *term = term_of(terms_of(r), value, r->index);
  if (term->is_opaque && !r->bare.start) r->bare = (Words){start, (int)(r->at - start)};
  return term;
}

/* ---- Arithmetic ---- */

/* By hand, since strtod follows the locale. */
static const Term *read_number(Reader *r) {
  double digits = 0, scale = 1;
  for (bool is_fraction = false; r->at < r->end && (isdigit((unsigned char)*r->at) || *r->at == '.');
       r->at++) {
    if (*r->at == '.') {
      is_fraction = true;
      continue;
    }
    digits = 10 * digits + (*r->at - '0');
    if (is_fraction) scale *= 10;
  }
  return term_constant(terms_of(r), exactly(digits / scale));
}

static const Term *read_atom(Reader *r) {
  if (isdigit((unsigned char)peek(r))) return read_number(r);
  if (!take(r, "(")) return read_named(r);
  const Term *term = read_expression(r, NULL);
  expect(r, ")");
  return term;
}

static const Term *read_power(Reader *r) {
  if (take(r, "-")) return term_operation(terms_of(r), OP_NEGATE, read_power(r), NULL);
  const Term *base = read_atom(r);
  return take(r, "^") ? term_operation(terms_of(r), OP_POW, base, read_power(r)) : base;
}

static const Term *read_product(Reader *r) {
  const Term *term = read_power(r);
  while (peek(r) == '*' || peek(r) == '/') {
    Operation operation = *r->at++ == '*' ? OP_MUL : OP_DIV;
    term = term_operation(terms_of(r), operation, term, read_power(r));
  }
  return term;
}

const Term *read_expression(Reader *r, Words *words) {
  peek(r);
  const char *start = r->at;
  const Term *term = read_product(r);
  while (peek(r) == '+' || (peek(r) == '-' && r->at[1] != '>')) {
    Operation operation = *r->at++ == '+' ? OP_ADD : OP_SUB;
    term = term_operation(terms_of(r), operation, term, read_product(r));
  }
  if (words) *words = (Words){start, (int)(r->at - start) - (r->at > start && r->at[-1] == ' ')};
  return term;
}
