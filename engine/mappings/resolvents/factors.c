/* The resolvent of a linear mapping through an LU factorisation of I + mu M. */
#include "mappings/linear/dense.h"
#include "mappings/linear/matrix.h"
#include "mappings/resolvents/resolvent.h"

#include <lapacke.h>
#include <pthread.h>
#include <string.h>

enum { ALWAYS_FACTORISED = 400, LARGEST_FACTORISED = 8192 };

static size_t dense_entries(const Mapping *mapping) {
  const Matrix *matrix = stored_matrix(mapping);
  size_t entries = matrix && !matrix->row_start ? matrix_stored(matrix) : 0;
  for (size_t i = 0; i < mapping->count && mapping->depth < 100; i++)
    if (is_mapping(mapping->parts[i])) entries += dense_entries(inner(mapping, i));
  return entries;
}

bool is_worth_factorising(const Mapping *linear, const Space *space) {
  if (!space || linear->oldest != NO_PLACEHOLDER || space->size > LARGEST_FACTORISED) return false;
  return space->size <= ALWAYS_FACTORISED || 4 * dense_entries(linear) >= space->size * space->size;
}

/* The factors are followed by the pivots. */
typedef struct Factors {
  double mu;
  bool ready;
  double entries[];
} Factors;

static size_t factors_bytes(size_t size) {
  return sizeof(Factors) + size * size * sizeof(double) + size * sizeof(lapack_int);
}

/* LAPACK reads our rows as columns, so these are the factors of the transpose. */
static bool factorise(Factors *factors, const Matrix *matrix, double mu) {
  size_t size = matrix->rows;
  for (size_t i = 0; i < size * size; i++) factors->entries[i] = mu * matrix->values[i];
  for (size_t i = 0; i < size; i++) factors->entries[i * size + i] += 1;
  lapack_int order = (lapack_int)size, *pivots = (lapack_int *)(factors->entries + size * size);
  factors->mu = mu;
  factors->ready = LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, order, order, factors->entries, order, pivots) == 0;
  return factors->ready ||
         refuse("a resolvent needs a monotone mapping, and I + mu E is singular at mu = %g", mu);
}

static bool substitute(const Factors *factors, const RoutineCall *call) {
  size_t size = call->space->size;
  lapack_int order = (lapack_int)size;
  memcpy(call->output, call->inputs[0], size * sizeof(double));
  LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, 'T', order, 1, factors->entries, order,
                      (const lapack_int *)(factors->entries + size * size), call->output, order);
  return true;
}

/* ---- A step that changes: the factors live in the workspace, and are made again when it does ---- */

static bool solve_with_changing_step(const RoutineCall *call) {
  Factors *factors = call->workspace;
  double mu = *call->inputs[1];
  return ((factors->ready && factors->mu == mu) || factorise(factors, (const Matrix *)call->subject, mu)) &&
         substitute(factors, call);
}

/* ---- A fixed step: the mapping keeps the factors for the last two, the method's and the residual's ---- */

typedef struct Kept {
  Value head;
  Space *space;
  Factors *factors;
} Kept;

static pthread_mutex_t cache_lock = PTHREAD_MUTEX_INITIALIZER;

static void destroy_kept(Value *value) {
  release(((Kept *)value)->space);
  deallocate(((Kept *)value)->factors);
}

static Kept *recall(const Mapping *owner, const Space *space, double mu) {
  Kept *found = NULL;
  pthread_mutex_lock(&cache_lock);
  for (size_t i = 0; i < 2 && !found; i++) {
    const Kept *kept = (const Kept *)owner->factors[i];
    if (kept && kept->factors->mu == mu && kept->space->form == space->form &&
        space_common(kept->space, space))
      found = retain(kept);
  }
  pthread_mutex_unlock(&cache_lock);
  return found;
}

static Kept *factorise_and_keep(Mapping *owner, const Mapping *linear, const Space *space, double mu) {
  static const ValueClass type = {.kind = OPIAL_OPAQUE, .noun = "factors", .destroy = destroy_kept};
  Matrix *matrix = dense_matrix_of(linear, space);
  Kept *kept = matrix ? value_new(&type, sizeof *kept) : NULL;
  bool ok = kept && (kept->factors = allocate(1, factors_bytes(space->size))) &&
            factorise(kept->factors, matrix, mu);
  release(matrix);
  if (!ok) {
    release(kept);
    return NULL;
  }
  kept->space = retain(space);
  pthread_mutex_lock(&cache_lock);
  Value *dropped = owner->factors[1];
  owner->factors[1] = owner->factors[0];
  owner->factors[0] = retain(kept);
  pthread_mutex_unlock(&cache_lock);
  release(dropped);
  return kept;
}

static bool solve_with_fixed_step(const RoutineCall *call) {
  return substitute(((const Kept *)call->subject)->factors, call);
}

Node *resolve_by_factors(const Mapping *owner, const Mapping *linear, Node *x, Node *mu) {
  static const Routine fixed = {"LU solve", solve_with_fixed_step, false},
                       changing = {"LU solve", solve_with_changing_step, false};
  bool is_fixed = mu->kind == NODE_LITERAL || mu->kind == NODE_ARGUMENT;
  void *subject = is_fixed ? (void *)recall(owner, x->space, mu->number) : dense_matrix_of(linear, x->space);
  if (is_fixed && !subject) subject = factorise_and_keep((Mapping *)owner, linear, x->space, mu->number);
  if (!subject) return NULL;
  Node *y = call_routine(is_fixed ? &fixed : &changing, subject, x->space,
                         is_fixed ? 0 : factors_bytes(x->space->size), 2, (Node *[]){x, mu});
  release(subject);
  return y;
}
