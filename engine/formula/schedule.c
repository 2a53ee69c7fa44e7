/* Schedules: numbers that depend on the step index. */
#include "formula/formula.h"

static Value *index_value(double n) {
  return n == floor(n) && fabs(n) <= 0x1p53 ? opial_integer((int64_t)n) : opial_number(n);
}

static bool call_schedule(const RoutineCall *call) {
  Value *result = callback_result(call->subject, OPIAL_RUN, opial_list(1, index_value(*call->inputs[0])));
  bool ok = result &&
            (is_number(result) || refuse("a schedule must return a number, but at n = %.0f it returned %s",
                                         *call->inputs[0], brief(result).text));
  *call->output = opial_as_number(result);
  release(result);
  return ok;
}

static Node *lower_callback(const Formula *self, Graph *graph, Node *const *operands) {
  static const Routine routine = {"schedule", call_schedule, true};
  (void)graph;
  return call_routine(&routine, self->subject, NULL, 0, 1, operands);
}

const Form form_schedule_callback = {"function", lower_callback, false};

static bool fits_schedule(const Value *value) {
  return takes_number.fits(value) || is_kind(value, OPIAL_CALLBACK) ||
         (is_formula(value) && shape_of(value).is_number);
}

static Value *convert_schedule(const Value *value) {
  if (!is_kind(value, OPIAL_CALLBACK)) return retain(value);
  Value *n = step_index();
  return (Value *)formula_new(DRAFT(.form = &form_schedule_callback, .subject = (Value *)value, .count = 1,
                                    .operands = &n, .shape = {.is_number = true}));
}

const Takes takes_schedule = {"a schedule (a number, an expression in op.n, or a function of n)",
                              "opial.Schedule", fits_schedule, convert_schedule};

static bool fits_datum(const Value *value) {
  return takes_point.fits(value) || is_formula(value) || is_traced_array(value);
}

static Value *convert_datum(const Value *value) {
  return takes_point.fits(value) ? takes_point.convert(value) : takes_operand.convert(value);
}

const Takes takes_datum = {"a finite number or a vector", "opial.Operand", fits_datum, convert_datum};

/* The schedule is lowered in a world of its own, where op.n means the operand. */
static Node *lower_at(const Formula *self, Graph *graph, Node *const *operands) {
  Node *outer_index = graph->step_index;
  Scope *outer_scope = graph->scope;
  graph->step_index = operands[0];
  graph->scope = NULL;
  Node *node = lower(graph, self->subject);
  graph->step_index = outer_index;
  graph->scope = outer_scope;
  return node;
}

Value *schedule_at(const Value *schedule, Value *n) {
  static const Form form = {"schedule", lower_at, false};
  if (!n) return NULL;
  if (!is_formula(schedule)) return retain(schedule);
  if (!is_operand(n) || !shape_of(n).is_number)
    return fail("a schedule takes a number, got %s", brief(n).text);
  return formula_or_value(DRAFT(.form = &form, .subject = (Value *)schedule, .count = 1, .operands = &n,
                                .shape = shape_of(schedule),
                                .is_test = ((const Formula *)schedule)->is_test));
}

Value *decaying(double scale, double shift, double exponent) {
  Value *base = operate_on(OP_ADD, step_index(), opial_number(shift));
  return operate_on(OP_DIV, opial_number(scale),
                    exponent == 1 ? base : operate_on(OP_POW, base, opial_number(exponent)));
}

static Value *make_step_index(const Arguments *arguments) {
  (void)arguments;
  return step_index();
}

const Entry schedule_entries[] = {
    {.name = "n",
     .summary = "The step index. An expression in it, such as 1 / (op.n + 1), is a schedule; schedule(k) is "
                "its value at n = k.",
     .returns = "opial.Formula",
     .make = make_step_index,
     .is_constant = true},
    {0},
};
