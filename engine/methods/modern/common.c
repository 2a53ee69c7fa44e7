#include "methods/modern/common.h"

#include <stdio.h>
#include <string.h>

Node *forward_at(const Terms *terms, Node *x) {
  return field(terms->fields, terms->forward) ? apply_field(terms->fields, terms->forward, x) : mul(0, x);
}

Node *backward_at(const Terms *terms, Node *x, Node *length) {
  const Mapping *resolved = field(terms->fields, terms->resolved);
  return resolved ? apply_resolvent(resolved, x, length) : x;
}

static Node *forward_hook(const void *terms, Node *x) {
  return forward_at(terms, x);
}

static Node *backward_hook(const void *terms, Node *x, Node *length) {
  return backward_at(terms, x, length);
}

Inclusion inclusion_of(const Terms *terms) {
  const Mapping *resolved = field(terms->fields, terms->resolved);
  return (Inclusion){terms, forward_hook, resolved ? backward_hook : NULL, resolved && resolved->is.set};
}

Terms main_terms(const Step *step) {
  return field(step->fields, "F") ? (Terms){step->fields, "C", "F"} : (Terms){step->fields, "E", "f"};
}

Brief hidden_name(const char *name, const char *what) {
  Brief result;
  snprintf(result.text, sizeof result.text, "_%s_%s", name, what);
  return result;
}

bool stride_begin(Step *step, const char *name) {
  Node *one = literal(step->graph, 1);
  return stride_carry(step, name, (Stride){one, literal(step->graph, 0), one, 0, 0, NULL});
}

Stride stride_now(const Step *step, const char *name) {
  return (Stride){carried(step, name),
                  carried(step, hidden_name(name, "calm").text),
                  carried(step, hidden_name(name, "patience").text),
                  LONGEST_STEP,
                  1e3,
                  NULL};
}

bool stride_carry(Step *step, const char *name, Stride stride) {
  return carry(step, name, stride.length) && carry(step, hidden_name(name, "calm").text, stride.calm) &&
         carry(step, hidden_name(name, "patience").text, stride.patience);
}

bool begin_search(Step *step) {
  return has_parameter(step->setup, "lambda") || stride_begin(step, "lambda");
}

Probe search_from(Step *step, Node *x) {
  Terms terms = main_terms(step);
  if (has_parameter(step->setup, "lambda")) {
    Node *length = parameter(step, "lambda"), *fx = forward_at(&terms, x),
         *y = backward_at(&terms, sub(x, mul(length, fx)), length);
    return (Probe){length, fx, y, forward_at(&terms, y)};
  }
  Inclusion inclusion = inclusion_of(&terms);
  Stride stride = stride_now(step, "lambda");
  Probe probe = probe_from(&inclusion, x, &stride);
  stride_carry(step, "lambda", stride);
  return probe;
}

Node *zero_multiplier(const Step *step) {
  return in_space(literal(step->graph, 0),
                  step->setup->setting->sides[SIDE_Y] ? step->setup->setting->sides[SIDE_Y] : step->x->space);
}

Node *dual_resolvent(const Table *fields, Node *u, Node *length) {
  Node *scaled = divide(u, length);
  return mul(length, sub(scaled, backward_at(&(Terms){fields, "G", NULL}, scaled, divide(1, length))));
}

bool wrap_in(Setup *setup, const Setting *setting) {
  if (!(setup->wrapped = allocate(1, sizeof(Setup)))) return false;
  *setup->wrapped = (Setup){.setting = setting,
                            .method = (const Method *)table_get(setup->parameters, "method"),
                            .warnings = setup->warnings,
                            .first_n = setup->first_n,
                            .compile = setup->compile,
                            .leaves_nearest = has_parameter(setup, "u")};
  if (!setup_init(setup->wrapped)) return false;
  setup->seeks_nearest |= setup->wrapped->seeks_nearest;
  return true;
}

bool wrap_method(Setup *setup) {
  const Method *method = (const Method *)table_get(setup->parameters, "method");
  if (method_type(method)->stands_alone)
    return refuse("%s keeps a history of its own, and cannot run inside this method",
                  opial_as_text(method->name));
  return wrap_in(setup, setup->setting);
}

bool begin_wrapped(Step *step) {
  Setup *wrapped = step->setup->wrapped;
  Step inside = step_at(wrapped, step->whole, step->whole_previous, step->carried);
  return !method_type(wrapped->method)->begin || method_type(wrapped->method)->begin(&inside);
}

bool audit_given_steps(Audit *audit) {
  const Setup *setup = audit_setup(audit);
  const Entry *entry = setup->method->entry;
  for (const char *rest = entry->conditions; *rest; rest += strspn(rest, "\n")) {
    char line[200], subject[32];
    int length = (int)strcspn(rest, "\n");
    snprintf(line, sizeof line, "%.*s", length, rest);
    snprintf(subject, sizeof subject, "%.*s", (int)strcspn(rest, " "), rest);
    rest += length;
    bool is_left = find_parameter(entry->parameters, subject) && !has_parameter(setup, subject);
    if (!(is_left
              ? audit_row(audit, line, HOLDS,
                          "the method chooses it at each step, by a rule that takes the place of this bound")
              : audit_that(audit, line)))
      return false;
  }
  return true;
}
