/* { X : X is symmetric and has no negative eigenvalue } */
#include "mappings/linear/arithmetic.h"
#include "mappings/sets/parameters.h"
#include "mappings/sets/svd.h"

#include <cblas.h>
#include <float.h>
#include <lapacke.h>
#include <string.h>

/* What dsyevd documents. */
static size_t real_work(size_t order) {
  return 1 + 6 * order + 2 * order * order;
}

static size_t integer_work(size_t order) {
  return 3 + 5 * order;
}

/* Tells whether x was symmetric already. */
static bool symmetrise(size_t order, const double *x, double *symmetric) {
  bool was_symmetric = true;
  for (size_t i = 0; i < order; i++)
    for (size_t j = 0; j < order; j++) {
      symmetric[i * order + j] = x[i * order + j] / 2 + x[j * order + i] / 2;
      was_symmetric &= x[i * order + j] == x[j * order + i];
    }
  return was_symmetric;
}

/* The sum of value * v v^T over the positive eigenvalues, which come last. */
static void compose_positive(size_t order, const double *values, double *vectors, double *y) {
  size_t first = 0;
  while (first + 1 < order && values[first] <= 0) first++;
  for (size_t k = first; k < order; k++)
    with_number(OP_MUL, order, vectors + k * order, sqrt(fmax(values[k], 0)), vectors + k * order);
  cblas_dsyrk(CblasRowMajor, CblasLower, CblasTrans, (int)order, (int)(order - first), 1,
              vectors + first * order, (int)order, 0, y, (int)order);
  for (size_t i = 0; i < order; i++)
    for (size_t j = 0; j < i; j++) y[j * order + i] = y[i * order + j];
}

static bool run_projection(const RoutineCall *call) {
  size_t order = call->space->rows, size = call->space->size;
  const double *x = call->inputs[0];
  if (first_not_finite(x, size) < size) {
    with_number(OP_MUL, size, x, NAN, call->output);
    return true;
  }
  double *vectors = call->workspace, *values = vectors + size, *work = values + order;
  bool is_symmetric = symmetrise(order, x, vectors);
  if (LAPACKE_dsyevd_work(LAPACK_COL_MAJOR, 'V', 'L', (lapack_int)order, vectors, (lapack_int)order, values,
                          work, (lapack_int)real_work(order), (lapack_int *)(work + real_work(order)),
                          (lapack_int)integer_work(order)) != 0)
    return refuse("the eigenvalues of a %zu x %zu matrix did not converge", order, order);
  if (is_symmetric && values[0] >= -(2 + sqrt((double)order)) * DBL_EPSILON * values[order - 1])
    memcpy(call->output, x, size * sizeof(double));
  else
    compose_positive(order, values, vectors, call->output);
  return true;
}

static Node *project(const Mapping *self, Node *x) {
  static const Routine routine = {"psd_cone", run_projection, false};
  (void)self;
  if (!needs_grid(x, "the positive semidefinite cone")) return NULL;
  size_t order = x->space->rows;
  if (order != x->space->columns)
    return fail("the positive semidefinite cone needs a square grid, got %s", brief(x->space).text);
  if (real_work(order) > LARGEST_SIZE)
    return fail("a %zu x %zu matrix is too large for LAPACK", order, order);
  size_t doubles = order * order + order + real_work(order) + integer_work(order);
  return call_routine(&routine, NULL, x->space, doubles * sizeof(double), 1, &x);
}

static const MappingClass cone_class = {.name = "psd_cone", .traits = {.set = true}, .apply = project};

const Entry psd_cone_entries[] = {
    {.name = "sets.psd_cone",
     .summary = "The positive semidefinite cone, for matrices held in a square op.grid. The argument need "
                "not be symmetric.",
     .formula = "{ X : X is symmetric and has no negative eigenvalue }",
     .returns = "opial.Mapping",
     FROM_CLASS(cone_class)},
    {0},
};
