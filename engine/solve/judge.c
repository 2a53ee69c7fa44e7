/* The residuals of a point, from the problem alone. */
#include "problems/constraints.h"
#include "solve/run.h"

struct Judge {
  Value head;
  Problem *problem;
  Setting setting;
  Conditions conditions;
  Graph *graph;
  Program *program;
  Node *whole, *reference_input;
  double points_judged, tolerance;
  bool wants_nearest;
  Constraints *constraints;
  Vector *reference;       /* the nearest solution, once it has been found */
  int64_t reference_steps; /* the most that were spent on it */
  bool busy;
};

static void destroy_judge(Value *value) {
  Judge *judge = (Judge *)value;
  program_free(judge->program);
  graph_free(judge->graph);
  release(judge->conditions.unverified);
  release(judge->constraints);
  release(judge->reference);
  setting_release(&judge->setting);
  release(judge->problem);
}

static bool study_nearest(Judge *judge) {
  bool is_unique;
  if (!table_get(judge->setting.fields, "nearest")) return true;
  if (!has_one_solution(&judge->setting, &is_unique)) return false;
  judge->wants_nearest = !is_unique;
  if (is_unique) return true;
  return find_constraints(&judge->setting, &judge->constraints) &&
         (judge->constraints ||
          table_note(judge->conditions.unverified,
                     "that x is the nearest solution is unverified, since the solutions are not known as an "
                     "intersection of sets; methods can find it only if the mappings are monotone or "
                     "quasi-nonexpansive"));
}

Judge *judge_new(const Problem *problem, Space **sides) {
  static const ValueClass type = {
      .kind = OPIAL_OPAQUE, .noun = "a problem's residuals", .destroy = destroy_judge};
  Judge *judge = value_new(&type, sizeof *judge);
  if (!judge) return NULL;
  judge->problem = retain(problem);
  if (setting_init(&judge->setting, problem, sides) && (judge->conditions.unverified = table_new()) &&
      study_nearest(judge))
    return judge;
  release(judge);
  return NULL;
}

const Setting *judge_setting(const Judge *judge) {
  return &judge->setting;
}

bool judge_wants_nearest(const Judge *judge) {
  return judge->wants_nearest;
}

const Constraints *judge_constraints(const Judge *judge) {
  return judge->constraints;
}

const Table *judge_unverified(const Judge *judge) {
  return judge->conditions.unverified;
}

/* A method that brings multipliers is judged by them. Any other is measured against the nearest solution
 * itself. Either way this is the last condition. */
static bool require_nearest(Judge *judge) {
  Conditions *c = &judge->conditions;
  if (!judge->constraints) return true;
  bool has_certificate = c->dual && c->dual->space->form == SPACE_PRODUCT &&
                         space_common(c->dual->space, judge->constraints->dual_space);
  if (!has_certificate) judge->reference_input = input(judge->graph, judge->setting.whole);
  return require(c, "nearest", "x is the nearest solution",
                 has_certificate ? nearest_residual(judge->constraints,
                                                    constant(judge->graph, table_get(c->fields, "nearest")),
                                                    judge->whole, c->dual)
                                 : norm(sub(judge->whole, judge->reference_input)));
}

bool judge_compile(Judge *judge, const Space *dual_space, double tolerance) {
  Conditions *c = &judge->conditions;
  bool (*write_conditions)(Conditions *) = problem_type(judge->problem)->conditions;
  judge->tolerance = tolerance;
  if (!write_conditions) return true;
  if (!(judge->graph = graph_new())) return false;
  c->setting = &judge->setting;
  c->fields = judge->setting.fields;
  c->tolerance = given(judge->graph, tolerance);
  c->dual = dual_space ? input(judge->graph, dual_space) : NULL;
  judge->whole = input(judge->graph, judge->setting.whole);
  judge->graph->step_index = input(judge->graph, NULL);
  split_iterate(&judge->setting, judge->whole, &c->x, &c->y);
  return !judge->graph->failed && write_conditions(c) && require_nearest(judge) &&
         (judge->program =
              program_new(judge->graph, (ProgramGoals){.outputs = c->residuals, .output_count = c->count}));
}

static void weigh_residual(Verdict *verdict, const char *name, const char *statement, double residual) {
  if (isnan(verdict->worst) || (verdict->worst_name && residual <= verdict->worst)) return;
  verdict->worst = residual;
  verdict->worst_name = name;
  verdict->worst_statement = statement;
}

static void add_residual(Verdict *verdict, const Judge *judge, size_t index) {
  const Conditions *c = &judge->conditions;
  double residual = *program_read(judge->program, c->residuals[index]);
  verdict->names[verdict->count] = c->names[index];
  verdict->residuals[verdict->count++] = residual;
  weigh_residual(verdict, c->names[index], c->statements[index], residual);
}

Table *verdict_table(const Verdict *verdict) {
  Table *table = verdict->custom ? retain(verdict->custom) : table_new();
  bool ok = table;
  for (size_t i = 0; ok && i < verdict->count; i++)
    ok = table_put(table, verdict->names[i], opial_number(verdict->residuals[i]));
  return (Table *)table_finish(table, ok);
}

static bool add_custom_residual(Verdict *verdict, const char *name, const Value *value) {
  if (!name || (!is_number(value) && !is_vector(value)))
    return refuse("'residual' must return a number, a vector, or a table of those by name; got %s",
                  brief(value).text);
  Table *custom = verdict->custom;
  if (!table_put(custom, name, opial_call("norm", opial_list(1, retain(value))))) return false;
  const Item *added = &custom->items[custom->count - 1];
  weigh_residual(verdict, added->name, NULL, opial_as_number(added->value));
  return true;
}

static bool ask_callback(const Judge *judge, const double *x, Verdict *verdict) {
  const Setting *setting = &judge->setting;
  if (!(verdict->custom = table_new())) return false;
  Value *arguments = opial_list(2, vector_copy(setting->whole, x), setting_fields_in_full(setting));
  Value *result = callback_result(table_get(setting->fields, "residual"), OPIAL_RUN, arguments);
  const Table *several =
      is_kind(result, OPIAL_TABLE) && opial_size(result) > 0 ? (const Table *)result : NULL;
  bool ok = result && (several || add_custom_residual(verdict, "residual", result));
  for (size_t i = 0; ok && several && i < several->count; i++)
    ok = add_custom_residual(verdict, several->items[i].name, several->items[i].value);
  release(result);
  return ok;
}

static bool run_conditions(Judge *judge, const double *x, const double *dual, double n, Verdict *verdict) {
  const Conditions *c = &judge->conditions;
  bool lacks_reference = judge->reference_input && !judge->reference;
  int64_t taken;
  /* Without warm starts, a point gets the same verdict whatever was judged before it. */
  program_reset(judge->program);
  program_bind(judge->program, judge->whole, x);
  program_bind(judge->program, judge->graph->step_index, &n);
  if (c->dual) program_bind(judge->program, c->dual, dual);
  if (judge->reference_input)
    program_bind(judge->program, judge->reference_input, lacks_reference ? x : judge->reference->entries);
  program_expect(judge->program, ++judge->points_judged);
  if (!program_run(judge->program, 1, &taken)) return false;
  *verdict = (Verdict){.doubt = lacks_reference ? "the nearest solution could not be found, to compare x with"
                                                : program_first_warning(judge->program)};
  for (size_t i = 0; i < c->count - lacks_reference; i++) add_residual(verdict, judge, i);
  return true;
}

/* Seeking the nearest solution may take about as many steps as the run has, until all else holds and it alone
 * decides. */
static bool seek_reference(Judge *judge, int64_t iterations, bool all_else_holds) {
  int64_t steps = 200 + iterations + (all_else_holds ? 100000 : 0);
  if (!judge->reference_input || judge->reference || steps < 4 * judge->reference_steps) return true;
  judge->reference_steps = steps;
  return find_reference(&judge->setting, judge->tolerance, steps, &judge->reference);
}

static bool judge_by_program(Judge *judge, const double *x, const double *dual, double n, int64_t iterations,
                             Verdict *verdict) {
  const Vector *earlier = judge->reference;
  return run_conditions(judge, x, dual, n, verdict) &&
         seek_reference(judge, iterations, verdict->worst <= judge->tolerance) &&
         (judge->reference == earlier || run_conditions(judge, x, dual, n, verdict));
}

bool judge_point(Judge *judge, const double *x, const double *dual, double n, int64_t iterations,
                 Verdict *verdict) {
  if (judge->busy) return refuse("a residual was asked for while one was being computed");
  release(verdict->custom);
  *verdict = (Verdict){0};
  judge->busy = true;
  bool ok = judge->program ? judge_by_program(judge, x, dual, n, iterations, verdict)
                           : ask_callback(judge, x, verdict);
  judge->busy = false;
  return ok;
}
