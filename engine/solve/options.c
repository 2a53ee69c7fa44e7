/* The options of a solve. */
#include "solve/run.h"

#include <string.h>

static bool fits_stop(const Value *value) {
  return is_kind(value, OPIAL_TEXT) || is_kind(value, OPIAL_CALLBACK);
}

static bool fits_limit(const Value *value) {
  return takes_number.fits(value) && opial_as_number(value) >= 0;
}

static bool fits_steps(const Value *value) {
  return fits_limit(value) && opial_as_number(value) == floor(opial_as_number(value));
}

static bool fits_record(const Value *value) {
  return is_kind(value, OPIAL_TABLE) || is_kind(value, OPIAL_TEXT) || is_kind(value, OPIAL_BOOLEAN);
}

static bool fits_result(const Value *value) {
  const Value *checkpoint = opial_get(value, "state");
  return checkpoint && checkpoint->type == &checkpoint_class;
}

static const Takes takes_stop = {"\"residual\", \"step\", \"error\", \"never\" or a function",
                                 "\"residual\"|\"step\"|\"error\"|\"never\"|function", fits_stop, NULL};
static const Takes takes_limit = {"a number that is not negative", "number", fits_limit, NULL};
static const Takes takes_steps = {"a whole number that is not negative", "integer", fits_steps, NULL};
static const Takes takes_record = {"a table of names and labelled formulas", "table|string|boolean",
                                   fits_record, NULL};
static const Takes takes_result = {"a result of op.solve", "opial.Result", fits_result, NULL};

const Parameter solve_parameters[] = {
    REQUIRED("problem", takes_problem, "what is sought"),
    OPTION("method", takes_method, "chosen from the problem's structure", "how to seek it"),
    OPTION("start", takes_iterate, "0", "the first point; { x = ..., y = ... } for split equality"),
    OPTION("previous", takes_iterate, "start", "the point before it, for inertial methods"),
    OPTION("stop", takes_stop, "\"residual\"",
           "what must fall to tol, or a function of the state that returns true to stop"),
    OPTION("tol", takes_nonnegative, "1e-8", "the tolerance, which is absolute"),
    OPTION("max_iter", takes_steps, "100000", "the most steps to take"),
    OPTION("max_time", takes_limit, "none", "the most seconds to take"),
    OPTION("first_n", takes_integer, "1", "the value of n in the first step"),
    OPTION("record", takes_record, "nothing",
           "names, and formulas or functions of the state by label, to keep in result.history"),
    OPTION("every", takes_count, "1", "the steps between records, and between calls of the callback"),
    OPTION("callback", takes_callback, "none", "a function of the new state; returning false stops the run"),
    OPTION("resume", takes_result, "none",
           "an earlier result to go on from, in place of start, previous and first_n"),
    OPTION("compile", takes_boolean, "true", "false calls the step of an op.method as plain Lua each time"),
    {0},
};

static bool read_stop(Options *options, const Value *stop) {
  static const char *const names[] = {"residual", "step", "error", "never"};
  if (!is_kind(stop, OPIAL_TEXT)) {
    options->stop = stop ? STOP_FUNCTION : STOP_RESIDUAL;
    options->stop_function = stop;
    return true;
  }
  Spelling spelling = {.given = opial_as_text(stop)};
  for (options->stop = STOP_RESIDUAL; options->stop <= STOP_NEVER; options->stop++) {
    if (strcmp(spelling.given, names[options->stop]) == 0) return true;
    spelling_offer(&spelling, names[options->stop]);
  }
  return fail_unknown("'stop' rule", &spelling);
}

bool options_read(Options *options, const Arguments *arguments) {
  const Checkpoint *resume = (const Checkpoint *)opial_get(argument(arguments, "resume"), "state");
  const Value *record = argument(arguments, "record");
  *options = (Options){
      .start = resume ? NULL : argument(arguments, "start"),
      .previous = resume ? NULL : argument(arguments, "previous"),
      .callback = argument(arguments, "callback"),
      .record = opial_as_number(record) == 0 ? NULL : record,
      .resume = resume,
      .tolerance = number_argument(arguments, "tol", 1e-8),
      .max_time = number_argument(arguments, "max_time", INFINITY),
      .first_n = resume ? resume->first_n : number_argument(arguments, "first_n", 1),
      .max_iter = (int64_t)fmin(number_argument(arguments, "max_iter", 100000), 0x1p52),
      .every = (int64_t)number_argument(arguments, "every", 1),
      .compile = number_argument(arguments, "compile", 1) != 0,
  };
  if (resume && resume->diverged) return refuse("'resume': that run diverged; start again from its x");
  if (!read_stop(options, argument(arguments, "stop"))) return false;
  return options->stop != STOP_ERROR || opial_get(argument(arguments, "problem"), "solution") ||
         refuse("stop = \"error\" needs the problem's 'solution'");
}
