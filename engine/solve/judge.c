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
  Node *whole;
  double points_judged, tolerance;
  bool wants_nearest, has_certificate;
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
         (judge->constraints || table_note(judge->conditions.unverified, "that x is the nearest solution is unverified, since this problem is not made of sets and affine mappings"));
}

Judge *judge_new(const Problem *problem, Space **sides) {
  static const ValueClass type = {
      .kind = OPIAL_OPAQUE, .noun = "a problem's residuals", .destroy = destroy_judge};
  Judge *judge = value_new(&type, sizeof *judge);
  if (!judge) return NULL;
  judge->problem = retain(problem);
  if (setting_init(&judge->setting, problem, sides) && (judge->conditions.unverified = table_new()) && study_nearest(judge))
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

static const char NEAREST[] = "x is the nearest solution";

static bool require_certificate(Judge *judge) {
  Conditions *c = &judge->conditions;
  judge->has_certificate = judge->constraints && c->dual && c->dual->space->form == SPACE_PRODUCT && space_common(c->dual->space, judge->constraints->dual_space);
  if (!judge->has_certificate) return true;
  return require(c, "nearest", NEAREST, nearest_residual(judge->constraints, constant(judge->graph, table_get(c->fields, "nearest")), judge->whole, c->dual));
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
  return !judge->graph->failed && write_conditions(c) && require_certificate(judge) &&
         (judge->program =
              program_new(judge->graph, (ProgramGoals){.outputs = c->residuals, .output_count = c->count}));
}

static bool add_residual(Verdict *verdict, const char *name, const char *statement, double residual) {
  if (!table_put(verdict->residuals, name, opial_number(residual))) return false;
  if (isnan(verdict->worst) || (verdict->worst_name && residual <= verdict->worst)) return true;
  verdict->worst = residual;
  verdict->worst_name = verdict->residuals->items[verdict->residuals->count - 1].name;
  verdict->worst_statement = statement;
  return true;
}

static bool add_custom_residual(Verdict *verdict, const char *name, const Value *value) {
  if (!name || (!is_number(value) && !is_vector(value)))
    return refuse("'residual' must return a number, a vector, or a table of those by name; got %s",
                  brief(value).text);
  Value *size = opial_call("norm", opial_list(1, retain(value)));
  bool ok = size && add_residual(verdict, name, NULL, opial_as_number(size));
  release(size);
  return ok;
}

static bool ask_callback(const Judge *judge, const double *x, Verdict *verdict) {
  const Setting *setting = &judge->setting;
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
  int64_t taken;
  /* Without warm starts, a point gets the same verdict whatever was judged before it. */
  program_reset(judge->program);
  program_bind(judge->program, judge->whole, x);
  program_bind(judge->program, judge->graph->step_index, &n);
  if (c->dual) program_bind(judge->program, c->dual, dual);
  program_expect(judge->program, ++judge->points_judged);
  if (!program_run(judge->program, 1, &taken)) return false;
  verdict->doubt = program_first_warning(judge->program);
  for (size_t i = 0; i < c->count; i++)
    if (!add_residual(verdict, c->names[i], c->statements[i], *program_read(judge->program, c->residuals[i])))
      return false;
  return true;
}

/* A method that brings no multipliers is measured against the nearest solution itself. Seeking that may take
 * about as many steps as the run has, until all else holds and it alone decides. */
static bool compare_with_reference(Judge *judge, const double *x, int64_t iterations, Verdict *verdict) {
  int64_t steps = 200 + iterations + (verdict->worst <= judge->tolerance ? 100000 : 0);
  if (!judge->reference && steps >= 4 * judge->reference_steps) {
    judge->reference_steps = steps;
    if (!find_reference(&judge->setting, judge->tolerance, steps, &judge->reference)) return false;
  }
  if (!judge->reference) {
    verdict->doubt = "the nearest solution could not be found, to compare x with";
    return true;
  }
  Value *gap = operate_on(OP_SUB, (Value *)vector_copy(judge->setting.whole, x), retain(judge->reference));
  Value *distance = opial_call("norm", opial_list(1, gap));
  bool ok = distance && add_residual(verdict, "nearest", NEAREST, opial_as_number(distance));
  release(distance);
  return ok;
}

bool judge_point(Judge *judge, const double *x, const double *dual, double n, int64_t iterations, Verdict *verdict) {
  if (judge->busy) return refuse("a residual was asked for while one was being computed");
  release(verdict->residuals);
  *verdict = (Verdict){.residuals = table_new()};
  judge->busy = true;
  bool ok = verdict->residuals &&
            (judge->program ? run_conditions(judge, x, dual, n, verdict) : ask_callback(judge, x, verdict));
  if (ok && judge->constraints && !judge->has_certificate) ok = compare_with_reference(judge, x, iterations, verdict);
  judge->busy = false;
  return ok;
}
