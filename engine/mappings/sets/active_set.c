/* Goldfarb and Idnani's dual method. It starts at x, and takes in the most violated constraint while it keeps
 * the point nearest to x on those that are active. Their unit normals, in orthonormal coordinates, are held
 * as Q R, so a narrow angle costs its own size in accuracy and not its square. */
#include "mappings/sets/active_set.h"
#include "mappings/linear/arithmetic.h"

#include <cblas.h>
#include <float.h>
#include <string.h>

enum { X, ROWS, LO, HI };
typedef enum Outcome { SOLVED, INFEASIBLE, STALLED } Outcome;
typedef enum RowState { FREE, ACTIVE, IMPLIED } RowState;

typedef struct Solver {
  const Space *space;
  size_t size, rows, most, active; /* `most` rows can be active at once */
  const double *matrix, *lo, *hi;
  double *y;
  double *basis;    /* the columns of Q, one after another */
  double *triangle; /* the columns of R, `most` apart */
  double *roots;    /* of the weights */
  double *normal;   /* what is left of the entering normal outside Q */
  double *lengths, *heights, *within, *again, *shares, *multipliers;
  size_t *row_of;
  RowState *states;
} Solver;

static size_t workspace_bytes(size_t rows, size_t size) {
  size_t most = rows < size ? rows : size;
  return (most * (size + most + 5) + 2 * size + 3 * rows) * sizeof(double);
}

static double *take(double **free_memory, size_t count) {
  return (*free_memory += count) - count;
}

static void load_normal(const Solver *s, size_t row, double divisor) {
  for (size_t j = 0; j < s->size; j++) s->normal[j] = s->matrix[row * s->size + j] / divisor / s->roots[j];
}

static Solver solver_for(const RoutineCall *call) {
  Solver s = {call->operands[X]->space,     node_size(call->operands[X]), node_size(call->operands[LO]),
              .matrix = call->inputs[ROWS], .lo = call->inputs[LO],       .hi = call->inputs[HI]};
  double *memory = call->workspace;
  s.most = s.rows < s.size ? s.rows : s.size;
  s.basis = take(&memory, s.most * s.size);
  s.triangle = take(&memory, s.most * s.most);
  s.roots = take(&memory, s.size);
  s.normal = take(&memory, s.size);
  s.lengths = take(&memory, s.rows);
  s.heights = take(&memory, s.rows);
  s.within = take(&memory, s.most);
  s.again = take(&memory, s.most);
  s.shares = take(&memory, s.most);
  s.multipliers = take(&memory, s.most);
  s.row_of = (size_t *)take(&memory, s.most);
  s.states = (RowState *)take(&memory, s.rows);
  for (size_t j = 0; j < s.size; j++) s.roots[j] = sqrt(space_weight(s.space, j));
  for (size_t i = 0; i < s.rows; i++) {
    load_normal(&s, i, 1);
    s.lengths[i] = kernel_reduce(REDUCE_NORM, s.size, s.normal, NULL);
    s.states[i] = FREE;
  }
  return s;
}

typedef struct Violated {
  size_t row;
  double side, distance; /* the distance is NaN if the data has one */
} Violated;

static Violated most_violated(const Solver *s, const double *y) {
  cblas_dgemv(CblasRowMajor, CblasNoTrans, (int)s->rows, (int)s->size, 1, s->matrix, (int)s->size, y, 1, 0,
              s->heights, 1);
  Violated worst = {0};
  for (size_t i = 0; i < s->rows; i++) {
    double over = s->heights[i] - s->hi[i], under = s->lo[i] - s->heights[i];
    if (isnan(over) || isnan(under)) return (Violated){.distance = NAN};
    double distance = fmax(over, under) / s->lengths[i];
    if (s->states[i] == FREE && distance > worst.distance)
      worst = (Violated){i, over > under ? 1 : -1, distance};
  }
  return worst;
}

/* Splits the entering normal into its shares of the active ones and a rest, whose length it gives. Gram and
 * Schmidt's step is taken twice, which is enough. */
static double split_normal(const Solver *s, Violated entering) {
  int active = (int)s->active, size = (int)s->size;
  load_normal(s, entering.row, entering.side * s->lengths[entering.row]);
  memset(s->within, 0, s->active * sizeof(double));
  for (int pass = 0; pass < 2 && active > 0; pass++) {
    cblas_dgemv(CblasRowMajor, CblasNoTrans, active, size, 1, s->basis, size, s->normal, 1, 0, s->again, 1);
    cblas_dgemv(CblasRowMajor, CblasTrans, active, size, -1, s->basis, size, s->again, 1, 1, s->normal, 1);
    add_multiple(s->active, 1, s->again, s->within);
  }
  memcpy(s->shares, s->within, s->active * sizeof(double));
  cblas_dtrsv(CblasColMajor, CblasUpper, CblasNoTrans, CblasNonUnit, active, s->triangle, (int)s->most,
              s->shares, 1);
  return s->active < s->most ? kernel_reduce(REDUCE_NORM, s->size, s->normal, NULL) : 0;
}

static void activate(Solver *s, size_t row, double rest, double multiplier) {
  double *column = s->triangle + s->active * s->most;
  memcpy(column, s->within, s->active * sizeof(double));
  column[s->active] = rest;
  with_number(OP_DIV, s->size, s->normal, rest, s->basis + s->active * s->size);
  s->multipliers[s->active] = multiplier;
  s->row_of[s->active++] = row;
  for (size_t i = 0; i < s->rows; i++)
    if (s->states[i] == IMPLIED) s->states[i] = FREE;
  s->states[row] = ACTIVE;
}

/* Closing the gap leaves entries below the diagonal of R, which rotations remove. */
static void deactivate(Solver *s, size_t leaving) {
  s->states[s->row_of[leaving]] = FREE;
  s->active--;
  for (size_t k = leaving; k < s->active; k++) {
    memcpy(s->triangle + k * s->most, s->triangle + (k + 1) * s->most, (k + 2) * sizeof(double));
    s->multipliers[k] = s->multipliers[k + 1];
    s->row_of[k] = s->row_of[k + 1];
  }
  for (size_t k = leaving; k < s->active; k++) {
    double *diagonal = s->triangle + k * s->most + k, length = hypot(diagonal[0], diagonal[1]);
    double cosine = diagonal[0] / length, sine = diagonal[1] / length;
    cblas_drot((int)(s->active - k), diagonal, (int)s->most, diagonal + 1, (int)s->most, cosine, sine);
    cblas_drot((int)s->size, s->basis + k * s->size, 1, s->basis + (k + 1) * s->size, 1, cosine, sine);
  }
}

/* The step at which the first active multiplier reaches zero. */
static double blocking_step(const Solver *s, double noise, size_t *leaving) {
  double step = INFINITY;
  for (size_t k = 0; k < s->active; k++) {
    if (!(s->shares[k] > noise && s->multipliers[k] / s->shares[k] < step)) continue;
    step = s->multipliers[k] / s->shares[k];
    *leaving = k;
  }
  return step;
}

/* False if no point meets this constraint together with the active ones. */
static bool take_in(Solver *s, Violated entering, double scale) {
  if (s->lengths[entering.row] == 0) return false;
  for (double multiplier = 0;;) {
    double rest = split_normal(s, entering);
    double noise = 8 * DBL_EPSILON * (1 + cblas_dasum((int)s->active, s->shares, 1));
    if (rest <= noise) rest = 0;
    if (rest == 0 && multiplier == 0 && entering.distance <= 2 * noise * scale) {
      s->states[entering.row] = IMPLIED;
      return true;
    }
    size_t leaving = 0;
    double full = rest > 0 ? entering.distance / rest / rest : INFINITY;
    double step = fmin(full, blocking_step(s, noise, &leaving));
    if (!isfinite(step)) return false;
    for (size_t j = 0; j < s->size && rest > 0; j++) s->y[j] -= step * s->normal[j] / s->roots[j];
    for (size_t k = 0; k < s->active; k++)
      s->multipliers[k] = fmax(s->multipliers[k] - step * s->shares[k], 0);
    multiplier += step;
    if (step == full) {
      activate(s, entering.row, rest, multiplier);
      return true;
    }
    entering.distance = fmax(entering.distance - step * rest * rest, 0);
    deactivate(s, leaving);
  }
}

static Outcome solve(Solver *s) {
  double scale = 0;
  for (size_t steps = 0; steps < 100 + 10 * (s->rows + s->most); steps++) {
    scale = fmax(scale, norm_in(s->space, s->y));
    Violated worst = most_violated(s, s->y);
    if (isnan(worst.distance) || isinf(scale)) with_number(OP_MUL, s->size, s->y, NAN, s->y);
    if (!(worst.distance > 4 * DBL_EPSILON * scale + DBL_MIN)) return SOLVED;
    if (!take_in(s, worst, scale)) return INFEASIBLE;
  }
  return STALLED;
}

/* The outcome follows the point. */
static bool run_projection(const RoutineCall *call) {
  Solver solver = solver_for(call);
  solver.y = memcpy(call->output, call->inputs[X], solver.size * sizeof(double));
  call->output[solver.size] = solve(&solver);
  return true;
}

static bool run_violation(const RoutineCall *call) {
  Solver solver = solver_for(call);
  *call->output = most_violated(&solver, call->inputs[X]).distance;
  return true;
}

bool suits_active_set(size_t rows, size_t size) {
  double entries = (double)rows * (double)size;
  return entries <= 2e7 && entries * (double)(rows < size ? rows : size) <= 2e9;
}

static Node *call_on(const Routine *routine, const Space *space, Node *x, Constraints constraints) {
  if (!x || !constraints.lo) return NULL;
  return call_routine(routine, NULL, space, workspace_bytes(node_size(constraints.lo), node_size(x)), 4,
                      (Node *[]){x, constraints.rows, constraints.lo, constraints.hi});
}

Node *project_on_constraints(Node *x, Constraints constraints) {
  static const Routine routine = {"polyhedron", run_projection, false};
  Space *space = x ? space_loose(node_size(x) + 1) : NULL;
  Node *result = space ? call_on(&routine, space, x, constraints) : NULL;
  release(space);
  if (!result) return graph_abandon(graph_of(x));
  Node *outcome = entry_of(result, node_size(x));
  warn_if(equal(outcome, INFEASIBLE), "the set is empty: no point meets all of its linear constraints");
  warn_if(equal(outcome, STALLED),
          "the projection on a polyhedron fell short: its constraints are degenerate");
  return part_of(result, 0, x->space);
}

Node *worst_violation(Node *x, Constraints constraints) {
  static const Routine routine = {"violation", run_violation, false};
  return call_on(&routine, NULL, x, constraints);
}
