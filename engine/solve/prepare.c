/* From the arguments of a solve to a compiled step that holds the start. */
#include "checks/audit.h"
#include "core/clock.h"
#include "solve/run.h"

#include <string.h>

static bool narrow_by_resumed(Space **sides, const Run *run) {
  const Space *whole = run->options.resume->x->space;
  bool is_pair = problem_type(run->problem)->is_pair && whole->blocks && whole->blocks->count == 2;
  if (is_pair ? space_narrow(&sides[SIDE_X], space_block(whole, 0)) &&
                    space_narrow(&sides[SIDE_Y], space_block(whole, 1))
              : space_narrow(&sides[SIDE_X], whole))
    return true;
  error_prefix("'resume' does not fit the problem");
  return false;
}

static bool shows_size(const Value *iterate) {
  return is_kind(iterate, OPIAL_TABLE) ? is_vector(opial_get(iterate, "x")) : is_vector(iterate);
}

static bool find_spaces(Run *run) {
  Space *sides[SIDE_COUNT] = {0};
  const Options *options = &run->options;
  if (!narrow_sides(sides, run->problem->entry->parameters, run->problem->fields) ||
      !narrow_by_iterate(sides, run->problem, "start", options->start) ||
      !narrow_by_iterate(sides, run->problem, "previous", options->previous) ||
      (options->resume && !narrow_by_resumed(sides, run)) ||
      (run->method && !narrow_sides(sides, run->method->entry->parameters, run->method->parameters)))
    return false;
  /* A number for the start, with nothing else to go by, is a problem in one unknown. */
  bool needs_size = !sides[SIDE_X] && (is_number(options->start) || run->any_size_will_do) &&
                    !shows_size(table_get(run->problem->fields, "solution")) &&
                    !shows_size(table_get(run->problem->fields, "nearest"));
  Space *line = needs_size ? space_loose(is_number(options->start) ? 1 : 2) : NULL;
  if (needs_size && !(sides[SIDE_X] = line)) return false;
  run->judge = judge_new(run->problem, sides);
  release(line);
  return run->judge;
}

bool run_prepare(Run *run, const Arguments *arguments) {
  run->started = clock_seconds();
  run->judged_at = -1;
  run->problem = (const Problem *)argument(arguments, "problem");
  run->method = retain(argument(arguments, "method"));
  if (!options_read(&run->options, arguments) || !(run->warnings = table_new()) || !find_spaces(run))
    return false;
  run->setting = judge_setting(run->judge);
  run->method_was_chosen = !run->method;
  if (!run->method && !(run->method = choose_method(run->judge))) return false;
  const Checkpoint *resume = run->options.resume;
  if (resume && strcmp(opial_as_text(resume->method_name), opial_as_text(run->method->name)) != 0)
    return refuse("'resume': that run used %s, not %s; to change method, pass its x as 'start'",
                  opial_as_text(resume->method_name), opial_as_text(run->method->name));
  run->setup = (Setup){.setting = run->setting,
                       .method = run->method,
                       .warnings = run->warnings,
                       .first_n = run->options.first_n,
                       .compile = run->options.compile};
  return setup_init(&run->setup);
}

/* ---- The first values of what the method carries ---- */

static bool evaluate_carried(Graph *graph, const Carried *carried_values, Table *first) {
  Node *outputs[MOST_CARRIED];
  for (size_t i = 0; i < carried_values->count; i++) outputs[i] = carried_values->slots[i].next;
  Program *program =
      program_new(graph, (ProgramGoals){.outputs = outputs, .output_count = carried_values->count});
  int64_t taken;
  bool ok = program && program_run(program, 1, &taken);
  for (size_t i = 0; ok && i < carried_values->count; i++)
    ok = table_put(first, carried_values->slots[i].name,
                   settle(value_from(outputs[i]->space, program_read(program, outputs[i]))));
  program_free(program);
  return ok;
}

static Table *first_carried(Run *run, const Value *start, const Value *previous) {
  Table *first = table_new();
  bool (*begin)(Step *) = method_type(run->method)->begin;
  if (!first || !begin) return first;
  Graph *graph = graph_new();
  Carried *declared = graph ? allocate(1, sizeof *declared) : NULL;
  bool ok = declared && (graph->step_index = given(graph, run->options.first_n));
  if (ok) {
    const Space *whole = run->setting->whole;
    Node *x = in_space(constant(graph, start), whole), *earlier = in_space(constant(graph, previous), whole);
    Step step = step_at(&run->setup, x, earlier, declared);
    ok = !graph->failed && begin(&step) && evaluate_carried(graph, declared, first);
  }
  deallocate(declared);
  graph_free(graph);
  return (Table *)table_finish(first, ok);
}

/* ---- The step ---- */

static Node *next_iterate(Run *run, const Table *first) {
  Stepper *s = &run->stepper;
  const Space *whole = run->setting->whole;
  s->x = named(state(s->graph, whole, 0), "x");
  s->previous = named(state(s->graph, whole, 0), "previous");
  s->n = s->graph->step_index = named(state(s->graph, NULL, 0), "n");
  Step step = step_at(&run->setup, s->x, s->previous, &s->carried);
  for (size_t i = 0; i < first->count; i++)
    carry(&step, first->items[i].name,
          named(state(s->graph, space_of(first->items[i].value), 0), first->items[i].name));
  return s->graph->failed ? NULL : in_space(method_type(run->method)->step(&step), whole);
}

static bool build_step(Run *run, const Table *first) {
  Stepper *s = &run->stepper;
  if (!(s->graph = graph_new())) return false;
  Node *next = next_iterate(run, first);
  if (!set_next(s->x, next) || !set_next(s->previous, s->x) || !set_next(s->n, add(s->n, 1))) return false;
  /* The length of the step is also the test for NaN and overflow, so that test costs no pass of its own. */
  s->step = named(norm(sub(next, s->x)), "step");
  s->is_sound = less(s->step, INFINITY);
  for (const struct Slot *slot = s->carried.slots; slot < s->carried.slots + s->carried.count; slot++) {
    if (!set_next(slot->now, slot->next)) return false;
    if (!slot->now->space && slot->name[0] != '_')
      s->is_sound = minimum(s->is_sound, equal(slot->next, slot->next));
  }
  Node *halt = equal(s->is_sound, 0);
  if (run->options.stop == STOP_ERROR)
    s->error =
        named(norm(sub(next, constant(s->graph, table_get(run->setting->fields, "solution")))), "error");
  if (run->options.stop == STOP_STEP || run->options.stop == STOP_ERROR)
    halt = maximum(halt, less_equal(s->error ? s->error : s->step,
                                    named(given(s->graph, run->options.tolerance), "tol")));
  s->own_nodes = s->graph->count;
  Node *outputs[] = {s->step, s->is_sound, s->error};
  return (s->program = program_new(s->graph, (ProgramGoals){outputs, s->error ? 3 : 2, halt}));
}

static bool load(const Stepper *s, const Node *node, const Value *value) {
  double *entries = program_write(s->program, node);
  if (node->space) return data_store(value, node->space, entries);
  *entries = opial_as_number(value);
  return is_number(value) || refuse("expected a number, got %s", brief(value).text);
}

static bool load_checkpoint(Run *run, const Checkpoint *resume) {
  const Stepper *s = &run->stepper;
  size_t loaded = 0;
  bool fits = true;
  for (const Node *node = next_hidden_state(s, NULL); fits && node; node = next_hidden_state(s, node))
    fits = loaded < resume->hidden->count && load(s, node, resume->hidden->items[loaded++].value);
  if (!fits || loaded != resume->hidden->count)
    return refuse("'resume': that run had another problem, or another 'compile' setting");
  for (size_t i = 0; i < run->setting->counters->count; i++) {
    const Item *item = &run->setting->counters->items[i];
    ((Counter *)item->value)->count = (int64_t)table_number(resume->evaluations, item->name, 0);
  }
  run->iterations = resume->iterations;
  run->monitoring = resume->monitoring;
  run->step = resume->step;
  run->runaway = resume->runaway;
  run->samples = resume->samples;
  run->earlier_seconds = resume->seconds;
  return true;
}

static bool load_start(Run *run, const Value *start, const Value *previous, const Table *first) {
  const Stepper *s = &run->stepper;
  bool ok = load(s, s->x, start) && load(s, s->previous, previous);
  for (size_t i = 0; ok && i < first->count; i++)
    ok = load(s, s->carried.slots[i].now, first->items[i].value);
  if (!ok || (run->options.resume && !load_checkpoint(run, run->options.resume))) return false;
  *program_write(s->program, s->n) = run->options.first_n + (double)run->iterations;
  return true;
}

static bool is_used(const Graph *graph, const Value *counter) {
  for (size_t i = 0; i < graph->tally_count; i++)
    if (&graph->tallies[i].counter->head == counter) return true;
  return false;
}

static bool warn_of_ignored(Run *run) {
  const char *method = opial_as_text(run->method->name);
  const Table *counters = run->setting->counters;
  const Setup *innermost = &run->setup;
  while (innermost->wrapped) innermost = innermost->wrapped;
  bool is_own = innermost->method->definition;
  size_t earlier = run->warnings->count;
  /* What a step that is not compiled will use cannot be seen beforehand; a custom problem's fields may serve
   * its residual alone. */
  if (is_own && (run->stepper.graph->tally_count == 0 || !problem_type(run->problem)->conditions))
    return true;
  for (size_t i = 0; i < counters->count && !method_type(innermost->method)->uses_all; i++) {
    const char *name = counters->items[i].name;
    const Mapping *mapping = field(run->setting->fields, name);
    if (strchr(name, '*') || is_used(run->stepper.graph, counters->items[i].value) ||
        (mapping && uncounted(mapping)->type == &identity_class))
      continue;
    if (!table_note(run->warnings, "%s ignores the problem's %s", method, name)) return false;
  }
  bool ok = is_own || run->setup.seeks_nearest || !judge_wants_nearest(run->judge) ||
            table_note(run->warnings, "%s, with these parameters, ignores the problem's nearest", method);
  run->ignores_part = run->warnings->count > earlier;
  return ok;
}

bool run_compile(Run *run) {
  const Options *options = &run->options;
  const Checkpoint *resume = options->resume;
  Value *start = resume ? retain(resume->x) : setting_iterate(run->setting, options->start);
  Value *previous = resume              ? retain(resume->previous)
                    : options->previous ? setting_iterate(run->setting, options->previous)
                                        : retain(start);
  Table *first = !start || !previous ? NULL
                 : resume            ? retain(resume->carried)
                                     : first_carried(run, start, previous);
  bool ok = first && build_step(run, first) && load_start(run, start, previous, first) &&
            audit_cheaply(&run->setup) && warn_of_ignored(run) &&
            judge_compile(run->judge, space_of(table_get(first, "dual")), options->tolerance) &&
            (!options->record || (run->history = history_new(run, resume ? resume->history : NULL)));
  release(start);
  release(previous);
  release(first);
  return ok;
}

void run_release(Run *run) {
  program_free(run->stepper.program);
  graph_free(run->stepper.graph);
  program_free(run->gauge.program);
  graph_free(run->gauge.graph);
  setup_release(&run->setup);
  release(run->verdict.custom);
  release(run->history);
  release(run->warnings);
  release(run->judge);
  release(run->method);
}
