/* { x : A x = b } */
#include "mappings/linear/arithmetic.h"
#include "mappings/linear/dense.h"
#include "mappings/sets/iteration.h"
#include "mappings/sets/svd.h"
#include "mappings/sets/system.h"

#include <float.h>

/* ---- By the SVD of A, with its rows scaled to length 1 so that a short row is not taken for none ---- */

/* What is kept. BASIS x holds the coordinates of x in an orthonormal basis of the rows, and TARGET b those of
 * every point of the set. */
enum { BASIS, TARGET, LENGTHS };

static const Matrix *kept_matrix(const Mapping *self, size_t index) {
  return (const Matrix *)opial_item(derived(self), index, NULL);
}

static Vector *normalise_rows(const Matrix *plain, const Space *domain, double *rows) {
  Vector *lengths = array_new(plain->rows);
  for (size_t i = 0, size = plain->columns; lengths && i < plain->rows; i++) {
    double *row = rows + i * size;
    for (size_t j = 0; j < size; j++) row[j] = plain->values[i * size + j] / sqrt(space_weight(domain, j));
    lengths->entries[i] = kernel_reduce(REDUCE_NORM, size, row, NULL);
    with_number(OP_RATIO, size, row, lengths->entries[i], row);
  }
  return lengths;
}

static Value *keep_factors(Factors factors, size_t order, const Vector *lengths, const Space *domain) {
  size_t rows = lengths->space->size, size = domain->size, rank = 0;
  double noise = (8 + sqrt((double)(rows + size))) * 2 * DBL_EPSILON * factors.values[0];
  while (rank < order && factors.values[rank] > noise) rank++;
  Matrix *basis = matrix_dense(rank ? rank : 1, size), *target = matrix_dense(rank ? rank : 1, rows);
  for (size_t k = 0; basis && target && k < basis->rows; k++) {
    for (size_t j = 0; j < size; j++)
      basis->values[k * size + j] = rank ? factors.right[k * size + j] * sqrt(space_weight(domain, j)) : 0;
    for (size_t i = 0; i < rows; i++)
      target->values[k * rows + i] =
          lengths->entries[i] > 0 ? factors.left[i * order + k] / factors.values[k] / lengths->entries[i] : 0;
  }
  return opial_list(3, basis, target, retain(lengths));
}

static Value *factorise(const Matrix *plain, const Space *domain) {
  size_t rows = plain->rows, size = plain->columns, order = rows < size ? rows : size;
  if (first_not_finite(plain->values, rows * size) < rows * size)
    return fail("'A' gives values that are not finite");
  double *matrix = allocate_doubles(rows * size + order * (1 + rows + size) + decomposition_work(rows, size));
  if (!matrix) return NULL;
  Factors factors = {.values = matrix + rows * size};
  factors.left = factors.values + order;
  factors.right = factors.left + rows * order;
  Vector *lengths = normalise_rows(plain, domain, matrix);
  Value *kept = lengths && decompose(rows, size, matrix, factors, factors.right + order * size)
                    ? keep_factors(factors, order, lengths, domain)
                    : NULL;
  release(lengths);
  deallocate(matrix);
  return kept;
}

static Node *times(const Matrix *matrix, Node *x) {
  Space *space = space_loose(matrix->rows);
  Node *product = space ? matrix_product(matrix, false, x, space) : graph_abandon(graph_of(x));
  release(space);
  return product;
}

static Node *from_coordinates(const Mapping *self, Node *coordinates, Node *x) {
  return unweigh(matrix_product(kept_matrix(self, BASIS), true, coordinates, x->space));
}

static Node *row_lengths(const Mapping *self, Node *x) {
  return constant(x->graph, opial_item(derived(self), LENGTHS, NULL));
}

static Node *target_of(const Mapping *self, Node *x) {
  return times(kept_matrix(self, TARGET), system_side(self, x));
}

static Node *project_once(const Mapping *self, Node *x) {
  Node *off = sub(times(kept_matrix(self, BASIS), x), target_of(self, x));
  /* The basis is rounded, so a point that solves the system as given is only near it. */
  Loop *if_near = loop_begin(less_equal(norm(off), mul(1e-3, norm(x))), 1);
  Node *solves = loop_keep(if_near, equal(norm(system_misfit(self, x)), 0));
  loop_end(if_near, literal(x->graph, 0));
  return where(loop_result(solves), x, sub(x, from_coordinates(self, off, x)));
}

/* The largest distance from x to the hyperplane of one row. */
static Node *worst_row(const Mapping *self, Node *x) {
  Node *misfit = absolute(system_misfit(self, x));
  return x ? largest(where(equal(misfit, 0), 0, divide(misfit, row_lengths(self, x)))) : NULL;
}

static Node *project_by_factors(const Mapping *self, Node *x) {
  if (kept_matrix(self, BASIS)->rows < known_rows(self) || known_rows(self) == 1) {
    Node *least = from_coordinates(self, target_of(self, x), x);
    fail_if(less(mul(1e-9, norm(least)), worst_row(self, least)),
            "the affine set is empty: the equations A x = b contradict each other");
  }
  return polished(project_once, self, x);
}

/* ---- By conjugate gradients on the least-squares problem (CGLS) ---- */

/* Only the order of magnitude matters, so where the norm of A is not known, its gain on the misfit serves. */
static Node *size_of_mapping(const Mapping *self, Node *x) {
  if (known_rows(self)) return system_norm(self, x);
  Node *misfit = system_misfit(self, x);
  Node *gain = norm(apply_adjoint(inner(self, SYSTEM_A), ratio(misfit, norm(misfit))));
  return where(equal(gain, 0), 1, gain);
}

/* The answer is x - A* u. Only u is carried to the next step, so that rounding cannot build up outside the
 * range of A*. A is divided by its norm throughout. */
static Node *project_by_iteration(const Mapping *self, Node *x) {
  const Mapping *linear = inner(self, SYSTEM_A);
  Node *size = size_of_mapping(self, x), *cold = divide(system_misfit(self, x), size);
  Node *zero = literal(x->graph, 0), *no_u = spread_like(zero, cold), *no_move = spread_like(zero, x);
  WarmStart start = warm_start(no_u);
  Node *guess = sub(x, divide(apply_adjoint(linear, start.value), size)),
       *warm = divide(system_misfit(self, guess), size);
  Node *is_better = less(norm(warm), norm(cold));
  Node *first[] = {where(is_better, guess, x), where(is_better, start.value, 0),
                   where(is_better, warm, cold)};

  Loop *loop = loop_begin(not_equal(norm(first[2]), 0), passes_for(x));
  Node *y = loop_carry(loop, first[0]), *u = loop_carry(loop, first[1]), *misfit = loop_carry(loop, first[2]);
  Node *old_move = loop_carry(loop, no_move), *old_u_move = loop_carry(loop, no_u),
       *old_slope = loop_carry(loop, zero);
  Node *gradient = divide(apply_adjoint(linear, misfit), size), *slope = norm(gradient),
       *kept = square(ratio(slope, old_slope));
  Node *move = add(gradient, mul(kept, old_move)), *u_move = add(misfit, mul(kept, old_u_move));
  Node *change = divide(apply(linear, move), size), *step = square(ratio(slope, norm(change)));
  Node *next = sub(y, mul(step, move)), *next_misfit = sub(misfit, mul(step, change)),
       *left = norm(next_misfit);
  set_next(y, next);
  set_next(u, add(u, mul(step, u_move)));
  set_next(misfit, next_misfit);
  set_next(old_move, move);
  set_next(old_u_move, u_move);
  set_next(old_slope, slope);
  Node *is_unmet = less(mul(DBL_EPSILON / 4, maximum(norm(x), norm(next))), left);
  loop_end(loop, minimum(is_unmet, less(mul(1e-10, left), slope)));

  Node *answer = loop_result(y), *scale = maximum(norm(x), norm(answer));
  warn_if(less(mul(1e-12, scale), norm(loop_result(misfit))),
          "the projection on a large affine set fell short: the equations A x = b contradict each other or "
          "are nearly dependent");
  warm_keep(start, loop_result(u));
  return answer;
}

static Node *project(const Mapping *self, Node *x) {
  return derived(self) ? project_by_factors(self, x) : project_by_iteration(self, x);
}

static Node *outside(const Mapping *self, Node *x) {
  return derived(self) ? worst_row(self, x) : divide(norm(system_misfit(self, x)), size_of_mapping(self, x));
}

const MappingClass affine_class = {.name = "affine",
                                   .traits = {.set = true},
                                   .apply = project,
                                   .violation = outside,
                                   .destroy = release_derived};

static Value *make_affine(const Arguments *arguments) {
  Mapping *set = system_from(&affine_class, arguments);
  if (!set || !known_rows(set)) return (Value *)set;
  if (set->domain->form != SPACE_LOOSE && suits_active_set(known_rows(set), set->domain->size)) {
    Matrix *plain = dense_matrix_of(inner(set, SYSTEM_A), set->domain);
    set = with_derived(set, plain ? factorise(plain, set->domain) : NULL);
    release(plain);
  }
  return unless_empty(set);
}

const Entry affine_entries[] = {
    {.name = "sets.affine",
     .summary =
         "The solutions of a linear system. Dependent equations are allowed, and contradictory ones are "
         "refused. "
         "Up to about 1000 rows and columns the projection uses one SVD; beyond that, conjugate gradients.",
     .formula = "{ x : Ax = b }",
     .returns = "opial.Mapping",
     .positional = 2,
     .parameters = PARAMETERS(
         REQUIRED("A", takes_linear, "a linear mapping, or a list of rows; the set lies in its domain"),
         REQUIRED("b", takes_datum, "the right-hand side")),
     .make = make_affine},
    {0},
};
