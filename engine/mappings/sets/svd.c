#include "mappings/sets/svd.h"
#include "mappings/linear/arithmetic.h"

#include <cblas.h>
#include <lapacke.h>
#include <string.h>

static size_t order_of(size_t rows, size_t columns) {
  return rows < columns ? rows : columns;
}

/* The least that dgesdd documents, and room for its blocks. */
static size_t real_work(size_t rows, size_t columns) {
  size_t order = order_of(rows, columns);
  return 4 * order * order + 135 * order + rows + columns;
}

size_t decomposition_work(size_t rows, size_t columns) {
  return real_work(rows, columns) + 8 * order_of(rows, columns);
}

/* LAPACK reads the transpose, so its left and right change places. */
bool decompose(size_t rows, size_t columns, double *matrix, Factors factors, double *work) {
  size_t reals = real_work(rows, columns);
  if (reals > LARGEST_SIZE) return refuse("a %zu x %zu matrix is too large for LAPACK", rows, columns);
  return LAPACKE_dgesdd_work(LAPACK_COL_MAJOR, factors.left ? 'S' : 'N', (lapack_int)columns,
                             (lapack_int)rows, matrix, (lapack_int)columns, factors.values, factors.right,
                             (lapack_int)columns, factors.left, (lapack_int)order_of(rows, columns), work,
                             (lapack_int)reals, (lapack_int *)(work + reals)) == 0 ||
         refuse("the singular values of a %zu x %zu matrix did not converge", rows, columns);
}

bool needs_grid(const Node *x, const char *what) {
  if (!x) return false;
  if (x->space && x->space->form == SPACE_GRID) return true;
  error_set(OPIAL_INVALID, "%s needs a matrix, which is a vector of op.grid(rows, columns), but this is %s%s",
            what, x->space ? "in " : "a number", x->space ? brief(x->space).text : "");
  return graph_abandon(x->graph);
}

static Factors unpacked(const Space *grid, const double *packed) {
  size_t order = order_of(grid->rows, grid->columns);
  double *values = (double *)packed;
  return (Factors){values, values + order, values + order + grid->rows * order};
}

/* The output has room for the values alone, or for all the factors. */
static bool run_decomposition(const RoutineCall *call) {
  const Space *grid = call->operands[0]->space;
  if (first_not_finite(call->inputs[0], grid->size) < grid->size) {
    for (size_t i = 0; i < call->space->size; i++) call->output[i] = NAN;
    return true;
  }
  bool values_alone = call->space->size == order_of(grid->rows, grid->columns);
  double *matrix = memcpy(call->workspace, call->inputs[0], grid->size * sizeof(double));
  return decompose(grid->rows, grid->columns, matrix,
                   values_alone ? (Factors){.values = call->output} : unpacked(grid, call->output),
                   matrix + grid->size);
}

static Node *decomposition(Node *x, const char *what, bool with_vectors) {
  static const Routine routine = {"svd", run_decomposition, false};
  if (!needs_grid(x, what)) return NULL;
  size_t rows = x->space->rows, columns = x->space->columns;
  Space *space = space_loose(order_of(rows, columns) * (with_vectors ? 1 + rows + columns : 1));
  size_t work = rows * columns + decomposition_work(rows, columns);
  Node *result =
      space ? call_routine(&routine, NULL, space, work * sizeof(double), 1, &x) : graph_abandon(x->graph);
  release(space);
  return result;
}

Node *singular_values(Node *x, const char *what) {
  return decomposition(x, what, false);
}

Svd svd_of(Node *x, const char *what) {
  Node *packed = decomposition(x, what, true);
  Space *space = packed ? space_loose(order_of(x->space->rows, x->space->columns)) : NULL;
  Svd svd = {x, packed, space ? part_of(packed, 0, space) : graph_abandon(graph_of(x))};
  release(space);
  return svd;
}

static bool run_composition(const RoutineCall *call) {
  const Space *grid = call->space;
  const double *values = call->inputs[1];
  Factors factors = unpacked(grid, call->inputs[0]);
  size_t order = order_of(grid->rows, grid->columns), rank = order;
  double *scaled = call->workspace;
  while (rank > 1 && values[rank - 1] == 0) rank--;
  for (size_t k = 0; k < rank; k++)
    with_number(OP_MUL, grid->columns, factors.right + k * grid->columns, values[k],
                scaled + k * grid->columns);
  cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, (int)grid->rows, (int)grid->columns, (int)rank, 1,
              factors.left, (int)order, scaled, (int)grid->columns, 0, call->output, (int)grid->columns);
  return true;
}

Node *with_singular_values(Svd svd, Node *values) {
  static const Routine routine = {"from svd", run_composition, false};
  if (!values) return NULL;
  return call_routine(&routine, NULL, svd.x->space, node_size(svd.x) * sizeof(double), 2,
                      (Node *[]){svd.packed, values});
}
