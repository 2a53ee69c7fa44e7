/* op.check. */
#include "checks/audit.h"
#include "solve/run.h"

#include <stdio.h>

/* Every theorem assumes that there is a solution, and a given one can show it. */
static bool add_existence(Run *run, Table *rows) {
  const Vector *solution = (const Vector *)table_get(run->setting->fields, "solution");
  char detail[200] = "give the problem a 'solution' to have this verified";
  bool holds = false;
  if (solution) {
    if (!judge_compile(run->judge, NULL, run->options.tolerance) ||
        !judge_point(run->judge, solution->entries, NULL, run->options.first_n, 0, &run->verdict))
      return false;
    bool is_whole = judge_unverified(run->judge)->count == 0 && !run->verdict.doubt;
    holds = is_whole && run->verdict.worst <= run->options.tolerance;
    snprintf(detail, sizeof detail, "the given solution has a residual of %.3g%s", run->verdict.worst,
             is_whole ? "" : ", but not every condition could be verified");
  }
  return audit_add_row(rows, "the problem has a solution", holds ? HOLDS : UNDECIDED, detail);
}

static Value *make_check(const Arguments *arguments) {
  Run *run = allocate(1, sizeof *run);
  if (!run) return NULL;
  run->any_size_will_do = true;
  Table *rows = run_prepare(run, arguments) ? audit_fully(&run->setup) : NULL;
  bool ok = rows && (run->method->definition || add_existence(run, rows));
  run_release(run);
  deallocate(run);
  return table_finish(rows, ok);
}

const Entry check_entries[] = {
    {.name = "check",
     .summary =
         "Tests the hypotheses of a method's theorem on a problem, and gives a printable list of { name, "
         "status, detail }. The status is \"holds\" by proof, \"fails\" with a witness or a proof, and "
         "otherwise \"unknown\". It takes the options of op.solve, of which start, first_n and tol matter.",
     .returns = "{ name: string, status: string, detail: string }[]",
     .positional = 2,
     .parameters = solve_parameters,
     .make = make_check},
    {0},
};
