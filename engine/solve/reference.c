/* The nearest solution, found apart from the run that is judged against it. */
#include "solve/run.h"

/* The problem with the mappings that count their uses, and its points as the user gave them. */
static Value *counted_problem(const Setting *setting) {
  Table *fields = table_copy(setting->problem->fields);
  bool ok = fields;
  for (size_t i = 0; ok && i < fields->count; i++) {
    const char *name = fields->items[i].name;
    if (table_get(setting->counters, name))
      ok = table_put(fields, name, retain(table_get(setting->fields, name)));
  }
  return problem_new(setting->problem->entry, (Table *)table_finish(fields, ok));
}

static Value *start_in(const Setting *setting) {
  Value *nearest = table_get(setting->fields, "nearest");
  if (!problem_type(setting->problem)->is_pair) return retain(nearest);
  Table *pair = table_new();
  return table_finish(pair, put_iterate(pair, setting, "x", "y", nearest));
}

bool find_reference(const Setting *setting, double tolerance, int64_t steps, Vector **reference) {
  const double finest = 1e-13;
  Value *result = opial_call("solve", opial_record("problem", counted_problem(setting), "method",
                                                   nearest_by_multipliers(), "start", start_in(setting),
                                                   "tol", opial_number(fmax(tolerance / 100, finest)),
                                                   "max_iter", opial_integer(steps), NULL));
  if (!result) return false;
  const Checkpoint *end = (const Checkpoint *)opial_get(result, "state");
  *reference =
      opial_as_number(opial_get(result, "residual")) <= fmax(tolerance, finest) ? retain(end->x) : NULL;
  release(result);
  return true;
}
