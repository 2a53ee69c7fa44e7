/* The one loop. Steps run in chunks inside the program, which ends a chunk early on divergence or a small
 * step or error. Everything else happens between chunks. */
#include "core/clock.h"
#include "kernels/kernels.h"
#include "solve/run.h"

#include <float.h>

static const double CHUNK_SECONDS = 0.02; /* how soon an interruption is noticed */

static _Thread_local opial_observer *observer;
static _Thread_local void *observer_context;

void opial_observe(opial_observer *new_observer, void *context) {
  observer = new_observer;
  observer_context = context;
}

static bool report(const Run *run, bool finished) {
  opial_progress progress = {opial_as_text(run->method->name),
                             run->iterations,
                             clock_seconds() - run->started,
                             run->iterations ? run->step : NAN,
                             run->judged_at >= 0 ? run->verdict.worst : NAN,
                             finished};
  return !observer || observer(observer_context, &progress);
}

void run_report_end(const Run *run) {
  report(run, true);
}

/* A residual costs about a step. Testing after each of the first steps, and then at gaps of up to a sixteenth
 * of the steps so far, costs little and overshoots little. The gaps depend on the count alone, so a resumed
 * run tests where an unbroken one would. */
static int64_t residual_gap(int64_t iterations) {
  int64_t gap = 1;
  while (gap < 64 && 32 * gap <= iterations) gap *= 2;
  return gap;
}

static int64_t until_multiple(int64_t iterations, int64_t period) {
  return period - iterations % period;
}

static int64_t smaller(int64_t a, int64_t b) {
  return a < b ? a : b;
}

static int64_t steps_to_next_event(const Run *run, int64_t most) {
  const Options *options = &run->options;
  if (options->stop == STOP_FUNCTION || run->samples.due <= run->iterations) return 1;
  int64_t steps = smaller(most, run->samples.due - run->iterations);
  if (options->stop == STOP_RESIDUAL)
    steps = smaller(steps, until_multiple(run->iterations, residual_gap(run->iterations)));
  if (options->callback) steps = smaller(steps, until_multiple(run->iterations, options->every));
  if (run->history) steps = smaller(steps, until_multiple(run->iterations, history_stride(run->history)));
  return steps;
}

/* Where there is no solution x may run off, until a shift such as x + 1 rounds to x. */
static void doubt_runaway(Run *run) {
  bool passes = run->verdict.worst <= run->options.tolerance;
  if (passes != (run->runaway > 0) || isnan(run->verdict.worst)) return;
  const Space *space = run->setting->whole;
  double size = kernel_reduce(REDUCE_NORM, space->size, run_iterate(run), space_weights(space));
  if (!passes)
    run->runaway = fmax(1e3 * size, run->verdict.worst / (8 * DBL_EPSILON));
  else if (size > run->runaway)
    run->verdict.doubt =
        "x has run so far that rounding hides what was unmet at the start; there may be no solution";
}

/* Where a condition cannot be computed, meeting the others proves little: the method must heed it, and the
 * iterates must have come to rest. A sequence that converges like a power of n still has about n steps'
 * lengths to go. */
static bool test_residual(Run *run) {
  if (!run_judge(run)) return false;
  doubt_runaway(run);
  bool at_rest = !run->ignores_part && run->iterations > 0 &&
                 (double)run->iterations * run->step <= run->options.tolerance;
  if (run->verdict.worst <= run->options.tolerance && !run->verdict.doubt &&
      (judge_unverified(run->judge)->count == 0 || at_rest))
    run->status = CONVERGED;
  return true;
}

static bool take_steps(Run *run, int64_t steps) {
  const Stepper *s = &run->stepper;
  int64_t taken = 0;
  bool ok = program_run(s->program, steps, &taken);
  run->iterations += taken;
  if (!ok) return false;
  if (*program_read(s->program, s->is_sound) == 0) {
    size_t size = run->setting->whole->size;
    run->status = DIVERGED;
    run->x_is_broken = first_not_finite(program_read(s->program, s->x), size) < size;
    run->iterations -= run->x_is_broken;
    run->judged_at = -1;
  }
  run->step = *program_read(s->program, s->step);
  bool tested_in_step = run->options.stop == STOP_STEP || run->options.stop == STOP_ERROR;
  if (run->status == RUNNING && tested_in_step &&
      *program_read(s->program, s->error ? s->error : s->step) <= run->options.tolerance)
    run->status = CONVERGED;
  return true;
}

/* Gives the callback's first result in *answer. */
static bool ask(Run *run, const Value *callback, Value **answer) {
  return (*answer = callback_result(callback, OPIAL_RUN, opial_list(1, run_state(run))));
}

static bool call_back(Run *run) {
  const Options *options = &run->options;
  Value *answer = NULL;
  if (options->stop == STOP_FUNCTION) {
    if (!ask(run, options->stop_function, &answer)) return false;
    bool is_answer = is_absent(answer) || is_kind(answer, OPIAL_BOOLEAN) ||
                     refuse("'stop' must return true or false, got %s", brief(answer).text);
    if (answer == opial_boolean(true)) run->status = CONVERGED;
    release(answer);
    if (!is_answer) return false;
  }
  if (!options->callback || run->iterations % options->every != 0) return true;
  if (!ask(run, options->callback, &answer)) return false;
  if (answer == opial_boolean(false) && run->status == RUNNING) run->status = STOPPED;
  release(answer);
  return true;
}

static bool sample(Run *run) {
  double value = run->step;
  if (table_get(run->setting->fields, "solution") && !run_error(run, &value)) return false;
  samples_add(&run->samples, run->iterations, value);
  return true;
}

static bool after_steps(Run *run) {
  if (run->status == DIVERGED) return true;
  if (run->iterations >= run->samples.due && !sample(run)) return false;
  if (run->options.stop == STOP_RESIDUAL && run->iterations % residual_gap(run->iterations) == 0 &&
      !test_residual(run))
    return false;
  if (run->history && run->iterations % history_stride(run->history) == 0 &&
      !history_record(run->history, run))
    return false;
  return call_back(run);
}

/* A run that must go to its limit says how long it is. Any other is guessed to last as long again. */
static double steps_ahead(const Run *run, int64_t last) {
  double left = (double)(last - run->iterations);
  return run->options.stop == STOP_NEVER && !run->options.callback && isinf(run->options.max_time)
             ? left
             : fmin(left, (double)run->iterations);
}

static bool iterate(Run *run) {
  const Options *options = &run->options;
  int64_t last = run->iterations + options->max_iter, chunk = 1;
  double reported = clock_seconds();
  if (options->stop == STOP_RESIDUAL && !options->resume && !test_residual(run)) return false;
  while (run->status == RUNNING && run->iterations < last) {
    int64_t steps = steps_to_next_event(run, smaller(chunk, last - run->iterations));
    program_expect(run->stepper.program, steps_ahead(run, last));
    double before = clock_seconds();
    if (!take_steps(run, steps)) return false;
    double now = clock_seconds(), time_left = options->max_time - (now - run->started);
    if (!after_steps(run)) return false;
    double affordable = (double)steps * fmin(CHUNK_SECONDS, time_left) / fmax(now - before, 1e-9);
    chunk = (int64_t)fmax(1, fmin(affordable, fmin(4 * (double)chunk, 1e9)));
    if (run->status != RUNNING) break;
    if (time_left <= 0 && run->iterations < last) run->status = MAX_TIME;
    if (now - reported >= CHUNK_SECONDS / 2) {
      reported = now;
      if (!report(run, false)) run->status = INTERRUPTED;
    }
  }
  if (run->status == RUNNING) run->status = MAX_ITER;
  bool ran_out = run->status == MAX_ITER || run->status == MAX_TIME;
  return !ran_out || options->stop != STOP_RESIDUAL || test_residual(run);
}

bool run_loop(Run *run) {
  if (iterate(run)) return true;
  /* An interruption reaches a callback as an error, and the states are still those of a whole step. */
  if (opial_error_status() != OPIAL_CALLBACK_FAILED || report(run, false)) return false;
  run->status = INTERRUPTED;
  return true;
}
