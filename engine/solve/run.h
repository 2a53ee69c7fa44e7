/* One solve in progress, shared by the files of the driver. */
#pragma once
#include "exec/program.h"
#include "methods/method.h"

typedef enum StopRule { STOP_RESIDUAL, STOP_STEP, STOP_ERROR, STOP_NEVER, STOP_FUNCTION } StopRule;

typedef enum Status { RUNNING, CONVERGED, MAX_ITER, MAX_TIME, STOPPED, INTERRUPTED, DIVERGED } Status;

/* The values are borrowed from the call. */
typedef struct Options {
  const Value *start, *previous, *stop_function, *callback, *record;
  const struct Checkpoint *resume;
  StopRule stop;
  double tolerance, max_time, first_n;
  int64_t max_iter, every;
  bool compile;
} Options;

/* The compiled step. */
typedef struct Stepper {
  Graph *graph;
  Program *program;
  Node *x, *previous, *n, *step, *error, *is_sound;
  Carried carried;
  size_t own_nodes; /* those that the graph had before the program added any */
} Stepper;

/* The distance to the known solution, in a program of its own, so that steps need not compute it. */
typedef struct Gauge {
  Graph *graph;
  Program *program;
  Node *x, *error;
} Gauge;

/* The residuals, in a program of their own. A callback's state may keep it after the solve. */
typedef struct Judge Judge;

/* It is filled without allocating, unless a callback gives the residuals. */
typedef struct Verdict {
  size_t count;
  const char *names[MOST_CONDITIONS];
  double residuals[MOST_CONDITIONS];
  Table *custom; /* the residuals that a callback gave, by name */
  double worst;
  const char *worst_name, *worst_statement; /* NULL if there are none */
  const char *doubt;                        /* why the residuals cannot be trusted, or NULL */
} Verdict;

typedef struct History History;

enum { MOST_SAMPLES = 64 };

/* The latest of a series that is sampled ever more thinly, for estimating the rate. */
typedef struct Samples {
  size_t count;
  int64_t due;
  double steps[MOST_SAMPLES], values[MOST_SAMPLES];
} Samples;

/* All that a later solve needs to go on to the same bits. */
typedef struct Checkpoint {
  Value head;
  Value *method_name;
  Vector *x, *previous;
  Table *carried, *hidden; /* by name; and the other states, such as warm starts, in order */
  Table *evaluations;
  History *history;
  Samples samples;
  double first_n, step, seconds, runaway;
  int64_t iterations, monitoring;
  bool diverged;
} Checkpoint;

typedef struct Run {
  Options options;
  const Problem *problem;
  Method *method;
  Judge *judge; /* it owns the setting */
  const Setting *setting;
  Setup setup;
  Stepper stepper;
  Gauge gauge;
  History *history;
  Samples samples;
  Table *warnings;
  Verdict verdict;
  int64_t iterations, judged_at;
  int64_t monitoring; /* evaluations that went into residuals, and not into steps */
  double started, earlier_seconds, step;
  double runaway; /* a norm of x at which rounding would hide the violation seen at the start; 0 until then */
  Status status;
  bool method_was_chosen, ignores_part;
  bool any_size_will_do; /* it will not be run, so the plane stands in for a space that nothing shows */
  bool x_is_broken;      /* the last step gave NaN or overflow, so `previous` is the answer */
} Run;

/* ---- options.c ---- */

extern const Parameter solve_parameters[];
bool options_read(Options *options, const Arguments *arguments);

/* ---- prepare.c ---- */

/* Finds the spaces, the method and its defaults, from the arguments of a solve. Release the run either way.
 */
bool run_prepare(Run *run, const Arguments *arguments);
/* Builds the step and puts the start in it. */
bool run_compile(Run *run);
void run_release(Run *run);

/* ---- choose.c ---- */

Method *choose_method(const Judge *judge);
Method *nearest_by_multipliers(void);

/* ---- reference.c ---- */

/* *reference is NULL if that many steps did not find it. False on an error. */
bool find_reference(const Setting *setting, double tolerance, int64_t steps, Vector **reference);

/* ---- judge.c ---- */

Judge *judge_new(const Problem *problem, Space **sides);
const Setting *judge_setting(const Judge *judge);
/* Whether the problem asks for the nearest solution, and may have more than one. */
bool judge_wants_nearest(const Judge *judge);
/* If it does, its constraints, where it has that form. Borrowed. */
const struct Constraints *judge_constraints(const Judge *judge);
/* `dual_space` is that of the multipliers that the method offers, or NULL. */
bool judge_compile(Judge *judge, const Space *dual_space, double tolerance);
bool judge_point(Judge *judge, const double *x, const double *dual, double n, int64_t iterations,
                 Verdict *verdict);
/* The residuals by name. */
Table *verdict_table(const Verdict *verdict);
const Table *judge_unverified(const Judge *judge);

/* ---- state.c ---- */

const double *run_iterate(const Run *run);
/* NaN if the problem has no known solution. */
bool run_error(Run *run, double *error);
double run_seconds(const Run *run);
int64_t run_evaluations(const Run *run);
/* The state that holds a carried value, or NULL. */
const Node *run_carried(const Run *run, const char *name);
/* The states that mappings made for themselves, in order; pass NULL for the first. */
const Node *next_hidden_state(const Stepper *stepper, const Node *after);
/* Brings run->verdict up to date. */
bool run_judge(Run *run);
/* The state as callbacks see it. */
Value *run_state(Run *run);

/* ---- history.c ---- */

/* An `earlier` history that recorded the same things is continued. */
History *history_new(const Run *run, const History *earlier);
int64_t history_stride(const History *history);
/* Adds a row for the present state, unless it has one. */
bool history_record(History *history, Run *run);
/* The point before the first row, if a path in the plane was recorded; otherwise nothing. */
Value *history_start(const History *history);
Value *history_table(const History *history, Table *warnings);

/* ---- rate.c ---- */

void samples_add(Samples *samples, int64_t iterations, double value);
/* A table that describes the rate, or nothing if the samples show none. */
Value *samples_rate(const Samples *samples, const char *measure);

/* ---- loop.c ---- */

bool run_loop(Run *run);
/* Tells the observer that this thread's solve has ended. */
void run_report_end(const Run *run);

/* ---- result.c ---- */

extern const ValueClass checkpoint_class;
Value *run_result(Run *run);
