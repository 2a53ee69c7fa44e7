/* op.backtrack: a line search, traced into an inner loop or run at once. */
#include "formula/lower.h"

/* A search's operands are these, and then the other results of the trial. Its subject is the placeholder
 * for the trial step. */
enum { FIRST, SHRINK, TEST };

static bool lower_outer_formulas(Graph *graph, const Formula *search, const Formula *inside) {
  const Formula *trial = (const Formula *)search->subject;
  size_t visited = SIZE_MAX - trial->serial;
  if (!stack_has_room()) return graph_abandon(graph);
  for (size_t i = 0; i < inside->count; i++) {
    const Formula *operand = (const Formula *)inside->operands[i];
    if (!is_formula(inside->operands[i]) || scope_recall(graph, operand, visited)) continue;
    bool ok = operand->serial < trial->serial ? lower(graph, operand) != NULL
                                              : lower_outer_formulas(graph, search, operand);
    if (!ok || !scope_remember(graph, operand, visited, literal(graph, 0))) return false;
  }
  return true;
}

static Node *lower_search(const Formula *self, Graph *graph, Node *const *unused) {
  (void)unused;
  Node **kept = arena_allocate(&graph->arena, self->count, sizeof(Node *));
  /* What was computed before the search must not be computed again in each trial. */
  if (!kept || !lower_outer_formulas(graph, self, self)) return NULL;
  Node *first = lower(graph, self->operands[FIRST]), *shrink = lower(graph, self->operands[SHRINK]);
  Search search = search_begin(first, shrink);
  Scope *scope = scope_begin(graph, (const Formula *)self->subject, NULL);
  scope_bind(scope, (const Formula *)self->subject, search.trial);
  Node *passed = lower(graph, self->operands[TEST]);
  for (size_t i = TEST + 1; i < self->count; i++)
    kept[i] = loop_keep(search.loop, lower(graph, self->operands[i]));
  scope_end(scope);
  Node *step = search_end(search, passed);
  for (size_t i = TEST + 1; step && i < self->count; i++)
    if (!scope_remember(graph, self, i, loop_result(kept[i]))) return NULL;
  return step;
}

static Node *lower_kept(const Formula *self, Graph *graph, Node *const *operands) {
  (void)operands;
  return scope_recall(graph, (const Formula *)self->operands[0], self->index);
}

static const Form form_search = {"backtrack", lower_search, true}, form_kept = {"result", lower_kept, false};

/* The results of one trial: a test on numbers, and then numbers or vectors. */
static Table *try_step(const Value *trial, opial_purpose purpose, Value *step) {
  Table *results = callback_results(trial, purpose, opial_list(1, retain(step)));
  if (!results) return NULL;
  const Value *test = opial_item(&results->head, 0, NULL);
  bool ok = (is_operand(test) && shape_of(test).is_number) ||
            refuse("the trial must first return a test on numbers, such as op.le(a, b); got %s",
                   is_formula(test) ? "a vector" : brief(test).text);
  for (size_t i = 1; ok && i < results->count; i++)
    ok = is_operand(results->items[i].value) ||
         refuse("result %zu of the trial: expected a number or a vector, got %s", i + 1,
                brief(results->items[i].value).text);
  return (Table *)table_finish(results, ok);
}

static Value *traced_results(Value *search, const Table *results) {
  Table *all = (Table *)opial_list(1, search);
  bool ok = all;
  for (size_t i = 1; ok && i < results->count; i++) {
    const Value *result = results->items[i].value;
    bool is_test = is_formula(result) ? ((const Formula *)result)->is_test : is_kind(result, OPIAL_BOOLEAN);
    ok = table_put(all, NULL,
                   formula_new(DRAFT(.form = &form_kept, .index = TEST + i, .count = 1, .operands = &search,
                                     .shape = shape_of(result), .is_test = is_test)));
  }
  return table_finish(all, ok);
}

static Value *search_later(Value *first, Value *shrink, const Value *trial) {
  Formula *step = placeholder((Shape){.is_number = true});
  Table *results = step ? try_step(trial, OPIAL_TRACE, &step->head) : NULL;
  Value **operands = results ? allocate(TEST + results->count, sizeof(Value *)) : NULL;
  Value *all = NULL;
  if (operands) {
    operands[FIRST] = first;
    operands[SHRINK] = shrink;
    for (size_t i = 0; i < results->count; i++) operands[TEST + i] = results->items[i].value;
    Formula *search =
        formula_new(DRAFT(.form = &form_search, .subject = &step->head, .count = TEST + results->count,
                          .operands = operands, .shape = {.is_number = true}));
    all = traced_results((Value *)search, results);
  }
  deallocate(operands);
  release(results);
  release(step);
  return all;
}

static Value *search_now(Value *first, Value *shrink, const Value *trial) {
  double t = opial_as_number(first);
  for (int trials = 0; trials < MOST_TRIALS && (trials == 0 || fabs(t) > 0); trials++) {
    Value *step = opial_number(t);
    Table *results = try_step(trial, OPIAL_RUN, step);
    if (results &&
        is_formula(results->items[0].value)) { /* it depends on op.n, so it cannot be decided now */
      release(results);
      release(step);
      return search_later(first, shrink, trial);
    }
    if (results && opial_as_number(results->items[0].value) != 0) {
      release(results->items[0].value);
      results->items[0].value = step;
      return &results->head;
    }
    release(step);
    if (!results) return NULL;
    release(results);
    t *= opial_as_number(shrink);
  }
  return fail("found no step that passes the test (it tries at most %d)", MOST_TRIALS);
}

static Value *make_backtrack(const Arguments *arguments) {
  Value *first = arguments->values[0], *shrink = arguments->values[1], *trial = arguments->values[2];
  if (!shape_of(first).is_number || !shape_of(shrink).is_number)
    return fail("'first' and 'shrink' must be numbers, not vectors");
  if (!is_formula(shrink) && !(opial_as_number(shrink) > 0 && opial_as_number(shrink) < 1))
    return fail("'shrink': expected a number between 0 and 1, got %s", brief(shrink).text);
  if (is_tracing() || is_formula(first) || is_formula(shrink)) return search_later(first, shrink, trial);
  return search_now(first, shrink, trial);
}

const Entry backtrack_entries[] = {
    {.name = "backtrack",
     .summary = "A line search. It returns the first step that passes, and then the other results of its "
                "trial. In a "
                "formula it runs inside the compiled loop.",
     .formula =
         "the first t of first, first*shrink, first*shrink^2, ... for which trial(t) returns a true test",
     .returns = "number, ...",
     .positional = 3,
     .parameters = PARAMETERS({.name = "first", .takes = &takes_operand, .about = "the first step to try"},
                              {.name = "shrink", .takes = &takes_operand, .about = "between 0 and 1"},
                              {.name = "trial",
                               .takes = &takes_callback,
                               .about = "a function of t that returns a test, and then any values to keep"}),
     .make = make_backtrack},
    {0},
};
