/* What can be read off a run at its present step. */
#include "core/clock.h"
#include "solve/run.h"

#include <string.h>

const double *run_iterate(const Run *run) {
  return program_read(run->stepper.program, run->x_is_broken ? run->stepper.previous : run->stepper.x);
}

bool run_error(Run *run, double *error) {
  const Value *solution = table_get(run->setting->fields, "solution");
  Gauge *gauge = &run->gauge;
  *error = NAN;
  if (!solution) return true;
  if (!gauge->program) {
    if (!(gauge->graph = graph_new())) return false;
    gauge->x = input(gauge->graph, run->setting->whole);
    gauge->error = norm(sub(gauge->x, constant(gauge->graph, solution)));
    if (!(gauge->program =
              program_new(gauge->graph, (ProgramGoals){.outputs = &gauge->error, .output_count = 1})))
      return false;
  }
  int64_t taken;
  program_bind(gauge->program, gauge->x, run_iterate(run));
  if (!program_run(gauge->program, 1, &taken)) return false;
  *error = *program_read(gauge->program, gauge->error);
  return true;
}

double run_seconds(const Run *run) {
  return run->earlier_seconds + (clock_seconds() - run->started);
}

int64_t run_evaluations(const Run *run) {
  int64_t total = 0;
  for (size_t i = 0; i < run->setting->counters->count; i++)
    total += ((const Counter *)run->setting->counters->items[i].value)->count;
  return total;
}

const Node *run_carried(const Run *run, const char *name) {
  const Carried *carried_values = &run->stepper.carried;
  for (size_t i = 0; i < carried_values->count; i++)
    if (strcmp(carried_values->slots[i].name, name) == 0) return carried_values->slots[i].now;
  return NULL;
}

const Node *next_hidden_state(const Stepper *stepper, const Node *after) {
  const Node *last_named =
      stepper->carried.count ? stepper->carried.slots[stepper->carried.count - 1].now : stepper->n;
  for (size_t i = (after ? after : last_named)->index + 1; i < stepper->own_nodes; i++)
    if (stepper->graph->nodes[i]->kind == NODE_STATE) return stepper->graph->nodes[i];
  return NULL;
}

bool run_judge(Run *run) {
  if (run->judged_at == run->iterations) return true;
  const Node *dual = run_carried(run, "dual");
  int64_t before = run_evaluations(run);
  bool ok = judge_point(run->judge, run_iterate(run), dual ? program_read(run->stepper.program, dual) : NULL,
                        run->options.first_n + (double)run->iterations, run->iterations, &run->verdict);
  run->monitoring += run_evaluations(run) - before;
  run->judged_at = ok ? run->iterations : -1;
  return ok;
}

/* The residuals cost a step's worth of work, so a callback gets them only if it asks. The context holds the
 * judge and what it needs. */
static Value *residual_on_demand(void *context, opial_purpose purpose, const Value *arguments) {
  (void)purpose;
  const Table *kept = context;
  const char *name = opial_as_text(opial_item(arguments, 0, NULL));
  if (!name || (strcmp(name, "residual") != 0 && strcmp(name, "residuals") != 0)) return opial_nothing();
  Verdict verdict = {0};
  Value *result = NULL;
  if (judge_point((Judge *)table_get(kept, "judge"), opial_entries(table_get(kept, "x")),
                  opial_entries(table_get(kept, "dual")), table_number(kept, "n", 0),
                  (int64_t)table_number(kept, "iterations", 0), &verdict))
    result = opial_list(1, strcmp(name, "residual") == 0 ? opial_number(verdict.worst)
                                                         : (Value *)verdict_table(&verdict));
  release(verdict.custom);
  return result;
}

static bool put_vectors(Table *table, const Run *run, Value *whole) {
  const Stepper *s = &run->stepper;
  Value *previous = value_from(run->setting->whole, program_read(s->program, s->previous));
  bool ok = put_iterate(table, run->setting, "x", "y", whole) &&
            put_iterate(table, run->setting, "previous", "previous_y", previous);
  release(previous);
  for (const struct Slot *slot = s->carried.slots; ok && slot < s->carried.slots + s->carried.count; slot++)
    if (slot->name[0] != '_')
      ok = table_put(table, slot->name, value_from(slot->now->space, program_read(s->program, slot->now)));
  return ok;
}

Value *run_state(Run *run) {
  double error;
  if (!run_error(run, &error)) return NULL;
  Value *whole = value_from(run->setting->whole, run_iterate(run));
  Table *table = (Table *)opial_record("n", opial_integer((int64_t)run->options.first_n + run->iterations),
                                       "iterations", opial_integer(run->iterations), "step",
                                       opial_number(run->step), "time", opial_number(run_seconds(run)), NULL);
  bool ok = table && put_vectors(table, run, whole) &&
            (!table_get(run->setting->fields, "solution") || table_put(table, "error", opial_number(error)));
  Table *context = ok ? table_copy(table) : NULL;
  ok = context && table_put(context, "x", retain(whole)) && table_put(context, "judge", retain(run->judge)) &&
       table_put(table, "__index", callback_holding(residual_on_demand, retain(context)));
  release(context);
  release(whole);
  return table_finish(table, ok);
}
