/* What a solve returns, and says. */
#include "solve/run.h"

static void destroy_checkpoint(Value *value) {
  Checkpoint *checkpoint = (Checkpoint *)value;
  release(checkpoint->method_name);
  release(checkpoint->x);
  release(checkpoint->previous);
  release(checkpoint->carried);
  release(checkpoint->hidden);
  release(checkpoint->evaluations);
  release(checkpoint->history);
}

const ValueClass checkpoint_class = {
    .kind = OPIAL_OPAQUE, .noun = "the state of a run", .destroy = destroy_checkpoint};

static Value *take_state(const Stepper *s, const Node *node) {
  return node->space ? (Value *)program_take(s->program, node)
                     : opial_number(*program_read(s->program, node));
}

static bool fill_checkpoint(Checkpoint *checkpoint, Run *run) {
  const Stepper *s = &run->stepper;
  checkpoint->method_name = retain(run->method->name);
  checkpoint->history = retain(run->history);
  checkpoint->samples = run->samples;
  checkpoint->first_n = run->options.first_n;
  checkpoint->step = run->step;
  checkpoint->runaway = run->runaway;
  checkpoint->iterations = run->iterations;
  checkpoint->monitoring = run->monitoring;
  checkpoint->diverged = run->status == DIVERGED;
  bool ok = (checkpoint->carried = table_new()) && (checkpoint->hidden = table_new()) &&
            (checkpoint->evaluations = table_new()) &&
            (checkpoint->x = program_take(s->program, run->x_is_broken ? s->previous : s->x)) &&
            (checkpoint->diverged || (checkpoint->previous = program_take(s->program, s->previous)));
  for (size_t i = 0; ok && i < s->carried.count; i++)
    ok = table_put(checkpoint->carried, s->carried.slots[i].name, take_state(s, s->carried.slots[i].now));
  for (const Node *node = next_hidden_state(s, NULL); ok && node; node = next_hidden_state(s, node))
    ok = table_put(checkpoint->hidden, NULL, take_state(s, node));
  for (size_t i = 0; ok && i < run->setting->counters->count; i++) {
    const Item *item = &run->setting->counters->items[i];
    ok = table_put(checkpoint->evaluations, item->name, opial_integer(((const Counter *)item->value)->count));
  }
  checkpoint->seconds = run_seconds(run);
  return ok;
}

static void write_cause(const Run *run, Writer *writer) {
  static const char *const measures[] = {"residual", "step", "error"};
  long long steps = run->iterations;
  const char *plural = steps == 1 ? "" : "s";
  switch (run->status) {
  case CONVERGED:
    if (run->options.stop == STOP_FUNCTION)
      write_text(writer, "the stop function was met after %lld step%s", steps, plural);
    else
      write_text(writer, "the %s was within %g after %lld step%s", measures[run->options.stop],
                 run->options.tolerance, steps, plural);
    break;
  case DIVERGED:
    write_text(writer, "step %lld gave a NaN or an overflow; x is the iterate after %lld step%s",
               steps + run->x_is_broken, steps, plural);
    break;
  case MAX_ITER: write_text(writer, "reached max_iter after %lld step%s", steps, plural); break;
  case MAX_TIME: write_text(writer, "reached max_time after %lld step%s", steps, plural); break;
  case STOPPED: write_text(writer, "the callback stopped the run after %lld step%s", steps, plural); break;
  default: write_text(writer, "interrupted after %lld step%s", steps, plural);
  }
}

static Value *message_of(const Run *run) {
  Writer writer = {0};
  const Verdict *verdict = &run->verdict;
  write_cause(run, &writer);
  for (const Setup *setup = &run->setup; setup && run->method_was_chosen && run->setup.wrapped;
       setup = setup->wrapped)
    write_text(&writer, " %s %s", setup == &run->setup ? "of" : "around", opial_as_text(setup->method->name));
  if (run->judged_at < 0) return writer_finish(&writer);
  if (isnan(verdict->worst))
    write_text(&writer, "; the residual %s is NaN", verdict->worst_name);
  else if (verdict->worst_statement && !(verdict->worst <= run->options.tolerance))
    write_text(&writer, "; the condition %s (%s) is unmet by %.3g", verdict->worst_name,
               verdict->worst_statement, verdict->worst);
  else if (!(verdict->worst <= run->options.tolerance))
    write_text(&writer, "; the condition %s is unmet by %.3g", verdict->worst_name, verdict->worst);
  else if (verdict->doubt)
    write_text(&writer, "; the residual is small, but cannot be trusted: %s", verdict->doubt);
  else if (judge_unverified(run->judge)->count > 0)
    write_text(&writer, "; part of the problem is unverified (see the warnings)");
  if (run->status == MAX_ITER && run->options.stop == STOP_RESIDUAL &&
      verdict->worst > run->options.tolerance && run->iterations > 0 && run->step == 0)
    write_text(&writer, "; x no longer moves, so there may be no solution, or tol may be below rounding");
  return writer_finish(&writer);
}

static bool gather_warnings(Run *run) {
  const Table *unverified = judge_unverified(run->judge);
  const Verdict *verdict = &run->verdict;
  bool ok = program_warnings(run->stepper.program, run->warnings);
  for (size_t i = 0; ok && i < unverified->count; i++)
    ok = table_note(run->warnings, "%s", opial_as_text(unverified->items[i].value));
  if (ok && verdict->doubt)
    ok = table_note(run->warnings, "the residuals cannot be trusted: %s", verdict->doubt);
  if (ok && run->status == CONVERGED && run->options.stop == STOP_STEP &&
      !(verdict->worst <= 1000 * run->options.tolerance))
    ok = table_note(run->warnings, "a small step is not a solution: the residual is still %.3g",
                    verdict->worst);
  return ok;
}

/* After an interruption the callbacks may fail again, and the result must not be lost for that. */
static bool measure_end(Run *run) {
  bool ok = run_judge(run) && (!run->history || run->iterations == 0 || run->status == DIVERGED ||
                               history_record(run->history, run));
  return ok || (run->status == INTERRUPTED && opial_error_status() == OPIAL_CALLBACK_FAILED);
}

Value *run_result(Run *run) {
  static const char *const statuses[] = {"",        "converged",   "max_iter", "max_time",
                                         "stopped", "interrupted", "diverged"};
  double error;
  if (!measure_end(run) || !run_error(run, &error) || !gather_warnings(run)) return NULL;
  bool has_solution = table_get(run->setting->fields, "solution"), judged = run->judged_at >= 0;
  Checkpoint *checkpoint = value_new(&checkpoint_class, sizeof *checkpoint);
  Table *result = checkpoint && fill_checkpoint(checkpoint, run) ? table_new() : NULL;
  bool ok = result && put_iterate(result, run->setting, "x", "y", &checkpoint->x->head) &&
            table_put(result, "status", opial_text(statuses[run->status])) &&
            table_put(result, "message", message_of(run)) &&
            table_put(result, "method", retain(run->method->name)) &&
            table_put(result, "iterations", opial_integer(run->iterations)) &&
            table_put(result, "step", opial_number(run->step)) &&
            (!has_solution || table_put(result, "error", opial_number(error))) &&
            table_put(result, "residual", opial_number(judged ? run->verdict.worst : NAN)) &&
            table_put(result, "residuals", judged ? verdict_table(&run->verdict) : table_new()) &&
            table_put(result, "evaluations", retain(checkpoint->evaluations)) &&
            table_put(result, "history", history_table(run->history, run->warnings)) &&
            table_put(result, "rate", samples_rate(&run->samples, has_solution ? "error" : "step")) &&
            table_put(result, "warnings", retain(run->warnings)) &&
            table_put(result, "time", opial_number(checkpoint->seconds)) &&
            table_put(result, "state", retain(checkpoint));
  if (ok && table_get(checkpoint->carried, "dual"))
    ok = table_put(result, "dual", retain(table_get(checkpoint->carried, "dual")));
  if (ok && run->history) ok = table_put(result, "_start", history_start(run->history));
  release(checkpoint);
  return table_finish(result, ok);
}
