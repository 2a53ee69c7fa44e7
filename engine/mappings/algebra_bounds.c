#include "mappings/algebra_bounds.h"
#include "mappings/algebra.h"

/* How far down a pattern is looked for, which keeps the work for each piece constant. */
enum { DEEPEST_PATTERN = 4, MOST_FACTORS = 8 };

bool bound_identity(const Mapping *self, Effort effort, Bounds *bounds) {
  (void)self, (void)effort;
  *bounds = bounds_of_gradient(1, 1);
  return true;
}

bool bound_shifted(const Mapping *self, Effort effort, Bounds *bounds) {
  if (!mapping_bounds(inner(self, 0), effort, bounds)) return false;
  bounds->demimetric = INFINITY; /* the fixed points move */
  return true;
}

bool bound_adjoint(const Mapping *self, Effort effort, Bounds *bounds) {
  return mapping_bounds(inner(self, 0), effort, bounds);
}

/* The T of c * T or T / c for a number c, with its factor; otherwise NULL. */
static const Mapping *under_number(const Mapping *mapping, double *factor) {
  bool divides = mapping->type == &quotient_class;
  if ((!divides && mapping->type != &multiple_class) || !is_number(mapping->parts[divides])) return NULL;
  double number = opial_as_number(mapping->parts[divides]);
  *factor = divides ? 1 / number : number;
  return inner(mapping, !divides);
}

/* Two mappings that work entry by entry: their slopes multiply. */
static Bounds bounds_of_chain_rule(Bounds a, Bounds b) {
  double least = INFINITY, most = -INFINITY;
  for (int k = 0; k < 4; k++) {
    double outer = k & 1 ? a.monotone : a.steepest, first = k & 2 ? b.monotone : b.steepest;
    double slope = outer == 0 || first == 0 ? 0 : outer * first;
    least = fmin(least, slope);
    most = fmax(most, slope);
  }
  return bounds_of_gradient(least, most);
}

/* ---- shift I + factor T, however it was written ---- */

typedef struct Combination {
  double shift, factor;
  const Mapping *core; /* NULL for a multiple of I */
} Combination;

static Combination as_combination(const Mapping *mapping, int depth) {
  mapping = uncounted(mapping);
  Combination whole = {0, 1, mapping};
  if (mapping->type == &identity_class) return (Combination){1, 0, NULL};
  if (depth == 0) return whole;
  double factor;
  const Mapping *scaled = under_number(mapping, &factor);
  if (scaled) {
    Combination a = as_combination(scaled, depth - 1);
    return (Combination){factor * a.shift, factor * a.factor, a.core};
  }
  if (mapping->type != &sum_class && mapping->type != &difference_class) return whole;
  Combination a = as_combination(inner(mapping, 0), depth - 1),
              b = as_combination(inner(mapping, 1), depth - 1);
  if (a.core && b.core && a.core != b.core) return whole;
  double sign = mapping->type == &sum_class ? 1 : -1;
  return (Combination){a.shift + sign * b.shift, a.factor + sign * b.factor, a.core ? a.core : b.core};
}

static bool bound_diagonal_multiple(const Mapping *self, Effort effort, Bounds *bounds) {
  double least = INFINITY, most = -INFINITY;
  const double *entries = opial_entries(self->parts[0]);
  for (size_t i = 0, size = opial_size(self->parts[0]); i < size; i++) {
    least = entries[i] < least ? entries[i] : least;
    most = entries[i] > most ? entries[i] : most;
  }
  if (!mapping_bounds(inner(self, 1), effort, bounds)) return false;
  *bounds =
      (self->is.entrywise ? bounds_of_chain_rule : bounds_composed)(bounds_of_gradient(least, most), *bounds);
  return true;
}

bool bound_combination(const Mapping *self, Effort effort, Bounds *bounds) {
  Combination whole = as_combination(self, DEEPEST_PATTERN);
  if (whole.core != self) {
    if (whole.core && !mapping_bounds(whole.core, effort, bounds)) return false;
    *bounds = bounds_affine(whole.shift, whole.factor, *bounds);
    return true;
  }
  if (self->type == &multiple_class) return bound_diagonal_multiple(self, effort, bounds);
  Bounds second;
  if (!mapping_bounds(inner(self, 0), effort, bounds) || !mapping_bounds(inner(self, 1), effort, &second))
    return false;
  *bounds = bounds_sum(*bounds, self->type == &sum_class ? second : bounds_scaled(-1, second));
  return true;
}

/* ---- Compositions, and A* T A among them ---- */

/* factor * core + constant, or the same with the adjoint. */
typedef struct Factor {
  const Mapping *written, *core;
  double factor;
  bool is_adjoint;
} Factor;

typedef struct Chain {
  Factor factors[MOST_FACTORS];
  size_t count;
} Chain;

static Factor as_factor(const Mapping *mapping) {
  Factor factor = {mapping, uncounted(mapping), 1, false};
  for (int depth = 0; depth < DEEPEST_PATTERN; depth++) {
    double number = 1;
    const MappingClass *type = factor.core->type;
    const Mapping *below = type == &adjoint_class || type == &shifted_class
                               ? inner(factor.core, 0)
                               : under_number(factor.core, &number);
    if (!below) break;
    factor = (Factor){mapping, uncounted(below), factor.factor * number,
                      factor.is_adjoint != (type == &adjoint_class)};
  }
  return factor;
}

static bool are_adjoints(const Factor *a, const Factor *b) {
  return a->core == b->core && a->is_adjoint != b->is_adjoint;
}

/* False if there are too many. `whole` is a composition that is kept as one factor. */
static bool list_factors(const Mapping *mapping, const Mapping *whole, int depth, Chain *chain) {
  const Mapping *plain = uncounted(mapping);
  if (plain->type == &composition_class && plain != whole && depth > 0)
    return list_factors(inner(plain, 0), whole, depth - 1, chain) &&
           list_factors(inner(plain, 1), whole, depth - 1, chain);
  if (chain->count == MOST_FACTORS) return false;
  chain->factors[chain->count++] = as_factor(mapping);
  return true;
}

/* Whether a composition begins and ends with mappings that are adjoint to each other. */
static bool is_congruence(const Mapping *composition, Chain *chain) {
  const Mapping *ends[2] = {composition, composition};
  for (size_t side = 0; side < 2; side++)
    for (int depth = 0; depth < DEEPEST_PATTERN && ends[side]->type == &composition_class; depth++)
      ends[side] = uncounted(inner(ends[side], side));
  Factor first = as_factor(ends[0]), last = as_factor(ends[1]);
  chain->count = 0;
  return list_factors(composition, first.is_adjoint ? first.core : last.core, DEEPEST_PATTERN, chain) &&
         chain->count > 1 && are_adjoints(&chain->factors[0], &chain->factors[chain->count - 1]);
}

static bool bound_chain(const Factor *factors, size_t count, Effort effort, Bounds *bounds) {
  if (count == 0) return bound_identity(NULL, effort, bounds);
  const Factor *first = factors, *last = factors + count - 1;
  bool congruent = are_adjoints(first, last);
  Bounds outer;
  if (!bound_chain(factors + 1, count - (congruent ? 2 : 1), effort, bounds) ||
      !mapping_bounds(congruent ? first->core : first->written, effort, &outer))
    return false;
  bounds->demimetric = INFINITY;
  *bounds = congruent ? bounds_congruent(outer, bounds_scaled(first->factor * last->factor, *bounds))
                      : bounds_composed(outer, *bounds);
  return true;
}

bool bound_composition(const Mapping *self, Effort effort, Bounds *bounds) {
  Chain chain;
  if (is_congruence(self, &chain)) return bound_chain(chain.factors, chain.count, effort, bounds);
  Bounds first;
  if (!mapping_bounds(inner(self, 0), effort, bounds) || !mapping_bounds(inner(self, 1), effort, &first))
    return false;
  *bounds = (self->is.entrywise ? bounds_of_chain_rule : bounds_composed)(*bounds, first);
  return true;
}

bool follows_from_one_part(const Mapping *linear) {
  Chain chain;
  if (linear->type == &composition_class) return is_congruence(linear, &chain) && chain.count == 2;
  return linear->type == &adjoint_class || as_combination(linear, DEEPEST_PATTERN).core != linear;
}
