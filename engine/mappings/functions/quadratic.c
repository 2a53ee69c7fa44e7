/* h(x) = <Qx, x> / 2 + <c, x> and h(x) = |Ax - b|^2 / 2. Each keeps its Hessian, whose resolvent gives the
 * prox. */
#include "mappings/algebra.h"
#include "mappings/functions/function.h"
#include "mappings/linear/dense.h"
#include "mappings/linear/spectrum.h"
#include "mappings/sets/system.h"

#include <lapacke.h>

static bool bound_hessian(const Mapping *self, Effort effort, Bounds *bounds) {
  return function_bounds(derived(self), effort, bounds);
}

/* A Hessian is known to be self-adjoint and monotone, which its parts may not show. */
static Node *apply_hessian(const Mapping *self, Node *x) {
  return apply(inner(self, 0), x);
}

static bool bound_by_convexity(const Mapping *self, Effort effort, Bounds *bounds) {
  return function_bounds(inner(self, 0), effort, bounds);
}

/* Consumes the linear mapping. */
static Mapping *as_hessian(Mapping *linear) {
  static const MappingClass type = {.name = "Hessian",
                                    .traits = {.linear = true},
                                    .apply = apply_hessian,
                                    .adjoint = apply_hessian,
                                    .bounds = bound_by_convexity};
  Mapping *hessian =
      linear ? with_traits_of(mapping_new(&type, linear->domain, NULL, 1, (Value *[]){&linear->head}), linear)
             : NULL;
  release(linear);
  return hessian;
}

static Value *with_hessian(Mapping *function, Mapping *linear) {
  if (function && linear) with_traits_of(function, linear);
  return (Value *)with_derived(function, as_hessian(linear));
}

/* ---- Quadratics ---- */

enum { Q, C };
enum { LARGEST_CHECKED = 1500 };

static Node *value(const Mapping *self, Node *x) {
  return dot(add(mul(0.5, apply(inner(self, Q), x)), part_or(self, C, x, 0)), x);
}

static Node *gradient(const Mapping *self, Node *x) {
  return add(apply(derived(self), x), part_or(self, C, x, 0));
}

static Node *prox(const Mapping *self, Node *x, Node *mu) {
  return apply_resolvent(derived(self), sub(x, mul(mu, part_or(self, C, x, 0))), mu);
}

static const MappingClass quadratic_class = {.name = "quadratic",
                                             .kind = OPIAL_FUNCTION,
                                             .value = value,
                                             .apply = gradient,
                                             .resolvent = prox,
                                             .bounds = bound_hessian,
                                             .destroy = release_derived};

typedef struct Findings {
  bool is_symmetric, is_convex;
} Findings;

/* It is convex if the symmetric part has a Cholesky factor, given room for rounding. Consumes the matrix. */
static bool examine_matrix(Matrix *matrix, Findings *findings) {
  if (!matrix) return false;
  size_t order = matrix->rows;
  double *entries = matrix->values, largest_entry = 0, skew = 0;
  for (size_t i = 0; i < order; i++)
    for (size_t j = 0; j <= i; j++) {
      double below = entries[i * order + j], above = entries[j * order + i];
      largest_entry = fmax(largest_entry, fmax(fabs(below), fabs(above)));
      skew = fmax(skew, fabs(below - above));
      entries[i * order + j] = below / 2 + above / 2;
    }
  for (size_t i = 0; i < order; i++) entries[i * order + i] += 1e-13 * (double)order * largest_entry;
  findings->is_symmetric = skew <= 1e-15 * largest_entry;
  findings->is_convex = largest_entry == 0 || LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'U', (lapack_int)order,
                                                                  entries, (lapack_int)order) == 0;
  release(matrix);
  return true;
}

/* What cannot be examined is taken to be convex. */
static bool examine(const Mapping *linear, const Space *domain, Findings *findings) {
  Bounds bounds;
  double least, most;
  if (!mapping_bounds(linear, EFFORT_CHEAP, &bounds)) return false;
  *findings = (Findings){bounds.symmetric, !(bounds.center + bounds.radius < 0)};
  if (linear->oldest != NO_PLACEHOLDER || (bounds.symmetric && bounds.monotone >= 0)) return true;
  if (!linear->is.entrywise)
    return !domain || domain->size > LARGEST_CHECKED ||
           examine_matrix(orthonormal_matrix_of(linear, domain), findings);
  if (!diagonal_range(linear, &least, &most)) return false;
  findings->is_convex = least >= 0;
  return true;
}

static Mapping *symmetric_part(const Mapping *linear) {
  Value *half = opial_number(0.5);
  Mapping *adjoint = mapping_adjoint(linear), *twice = mapping_sum(linear, adjoint),
          *part = mapping_multiple(half, twice);
  release(half);
  release(adjoint);
  release(twice);
  return part;
}

static Value *make_quadratic(const Arguments *arguments) {
  Mapping *function = mapping_from(&quadratic_class, arguments);
  if (!function) return NULL;
  const Mapping *linear = inner(function, Q);
  Findings findings;
  bool is_convex =
      examine(linear, function->domain, &findings) &&
      (findings.is_convex || refuse("'Q' has a negative eigenvalue, so the function is not convex"));
  return with_hessian(function, !is_convex              ? NULL
                                : findings.is_symmetric ? retain(linear)
                                                        : symmetric_part(linear));
}

/* ---- Least squares ---- */

static Node *squares_value(const Mapping *self, Node *x) {
  return mul(0.5, square(norm(system_misfit(self, x))));
}

static Node *squares_gradient(const Mapping *self, Node *x) {
  return apply_adjoint(inner(self, SYSTEM_A), system_misfit(self, x));
}

static Node *squares_prox(const Mapping *self, Node *x, Node *mu) {
  const Mapping *linear = inner(self, SYSTEM_A);
  Node *pull = apply_adjoint(linear, system_side(self, x));
  return apply_resolvent(derived(self), add(x, mul(mu, pull)), mu);
}

static Value *make_least_squares(const Arguments *arguments) {
  static const MappingClass type = {.name = "least_squares",
                                    .kind = OPIAL_FUNCTION,
                                    .value = squares_value,
                                    .apply = squares_gradient,
                                    .resolvent = squares_prox,
                                    .bounds = bound_hessian,
                                    .destroy = release_derived};
  Mapping *function = system_from(&type, arguments);
  if (!function) return NULL;
  Mapping *adjoint = mapping_adjoint(inner(function, SYSTEM_A)),
          *gram = mapping_composed(adjoint, inner(function, SYSTEM_A));
  release(adjoint);
  return with_hessian(function, gram);
}

const Entry quadratic_entries[] = {
    {.name = "functions.quadratic",
     .summary = "A convex quadratic function. It is smooth, and only the self-adjoint part of Q matters.",
     .formula = "<Qx, x> / 2 + <c, x>",
     .conditions = "<Qx, x> >= 0, which is checked up to size 1500",
     .returns = "opial.Function",
     .positional = 2,
     .parameters =
         PARAMETERS(REQUIRED("Q", takes_linear, "a linear mapping of a space to itself, or a list of rows"),
                    OPTION("c", takes_datum, "0", "the linear term")),
     .make = make_quadratic},
    {.name = "functions.least_squares",
     .summary = "Half the squared misfit of a linear system, in the norm of the range of A. It is smooth.",
     .formula = "|Ax - b|^2 / 2",
     .returns = "opial.Function",
     .positional = 2,
     .parameters = PARAMETERS(REQUIRED("A", takes_linear, "a linear mapping, or a list of rows"),
                              OPTION("b", takes_datum, "0", "the data")),
     .make = make_least_squares},
    {0},
};
