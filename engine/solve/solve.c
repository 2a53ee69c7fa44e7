/* op.solve and op.explain. */
#include "solve/run.h"

enum { DEEPEST_SOLVE = 40 };

static Value *with_run(const Arguments *arguments, Value *(*use)(Run *)) {
  static _Thread_local int depth;
  if (depth == DEEPEST_SOLVE) return fail("solves are nested more than %d deep", DEEPEST_SOLVE);
  Run *run = allocate(1, sizeof *run);
  if (!run) return NULL;
  depth++;
  Value *result = run_prepare(run, arguments) && run_compile(run) ? use(run) : NULL;
  depth--;
  run_release(run);
  deallocate(run);
  return result;
}

static Value *solve(Run *run) {
  Value *result = run_loop(run) ? run_result(run) : NULL;
  run_report_end(run);
  return result;
}

static Value *explain(Run *run) {
  Writer writer = {0};
  write_text(&writer, "%s on a %s problem in %s\n", opial_as_text(run->method->name),
             short_name(run->problem->entry), brief(run->setting->whole).text);
  for (size_t i = 0; i < run->setup.parameters->count; i++) {
    const Item *item = &run->setup.parameters->items[i];
    Writer line = {.limit = 90};
    print_value(item->value, &line);
    if (item->name[0] != '_') write_text(&writer, "  %s = %s\n", item->name, line.text ? line.text : "");
    writer_free(&line);
  }
  program_expect(run->stepper.program, (double)run->options.max_iter);
  program_explain(run->stepper.program, &writer);
  return writer_finish(&writer);
}

static Value *make_solve(const Arguments *arguments) {
  return with_run(arguments, solve);
}

static Value *make_explain(const Arguments *arguments) {
  return with_run(arguments, explain);
}

const Entry solve_entries[] = {
    {.name = "solve",
     .summary = "Runs a method on a problem. The result has x (and y), status, message, iterations, step, "
                "error, residual, residuals, "
                "evaluations, history, rate, warnings, method and time.",
     .returns = "opial.Result",
     .positional = 2,
     .parameters = solve_parameters,
     .make = make_solve},
    {.name = "explain",
     .summary = "The step as the engine will run it: parameters, formulas, passes over memory, and calls "
                "back into Lua. It takes the options of op.solve.",
     .returns = "string",
     .positional = 2,
     .parameters = solve_parameters,
     .make = make_explain},
    {0},
};
