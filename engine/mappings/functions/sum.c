/* h(x) = h_1(x) + h_2(x) + ..., and the separable sum h_1(x_1) + h_2(x_2) + ... */
#include "mappings/algebra.h"
#include "mappings/functions/arithmetic.h"
#include "mappings/functions/function.h"
#include "mappings/functions/total_variation.h"
#include "mappings/sets/iteration.h"
#include "mappings/sets/product.h"

static bool are_all_smooth(const Table *functions) {
  for (size_t i = 0; i < functions->count; i++)
    if (!is_smooth((const Mapping *)functions->items[i].value)) return false;
  return true;
}

/* ---- On one vector ---- */

static Node *total(const Mapping *self, Node *(*term)(const Mapping *, Node *), Node *x) {
  Node *result = term(inner(self, 0), x);
  for (size_t i = 1; i < self->count; i++) result = add(result, term(inner(self, i), x));
  return result;
}

static Node *value(const Mapping *self, Node *x) {
  return total(self, function_value, x);
}

static Node *slope(const Mapping *self, Node *x) {
  return total(self, subgradient, x);
}

static Node *prox(const Mapping *self, Node *x, Node *mu) {
  Splitting terms = {self, self->count, .tolerance = variation_error(self, x),
                     .shortfall = "the prox of a sum of functions fell short"};
  return dykstra(terms, x, mu);
}

static bool bound(const Mapping *self, Effort effort, Bounds *bounds) {
  Bounds term;
  *bounds = bounds_of_gradient(0, 0);
  for (size_t i = 0; i < self->count; i++) {
    if (!function_bounds(inner(self, i), effort, &term)) return false;
    *bounds = bounds_sum(*bounds, term);
  }
  return true;
}

static const MappingClass sum_classes[] = FUNCTION_CLASSES(
    slope, .name = "sum", .value = value, .resolvent = prox, .subgradient = slope, .bounds = bound);

/* Terms that are not smooth go first. The first term's prox gives the result, so its zeros and bounds are
 * exact. */
static bool add_terms(Table *terms, const Mapping *function, bool smooth) {
  if (function->type->value != value)
    return is_smooth(function) != smooth || table_put(terms, NULL, retain(function));
  bool ok = true;
  for (size_t i = 0; ok && i < function->count; i++) ok = add_terms(terms, inner(function, i), smooth);
  return ok;
}

Mapping *function_sum(const Mapping *f, const Mapping *g) {
  Space *domain = f->domain;
  Table *terms = space_narrow(&domain, g->domain) ? table_new() : NULL;
  bool ok = terms && add_terms(terms, f, false) && add_terms(terms, g, false) && add_terms(terms, f, true) &&
            add_terms(terms, g, true);
  Mapping *whole = ok ? mapping_of_list(&sum_classes[are_all_smooth(terms)], domain, terms) : NULL;
  release(terms);
  if (!whole) return NULL;
  whole->is.entrywise = f->is.entrywise && g->is.entrywise;
  whole->is.affine = f->is.affine && g->is.affine;
  return whole;
}

/* ---- Block by block ---- */

static Node *separable_value(const Mapping *self, Node *x) {
  return fold_blocks(self, x, function_value, OP_ADD);
}

static Node *block_slope(const Mapping *function, Node *block, Node *mu) {
  (void)mu;
  return subgradient(function, block);
}

static Node *separable_slope(const Mapping *self, Node *x) {
  return map_blocks(self, x, block_slope, NULL);
}

static Node *separable_prox(const Mapping *self, Node *x, Node *mu) {
  return map_blocks(self, x, apply_resolvent, mu);
}

static Node *separable_conjugate(const Mapping *self, Node *y) {
  return fold_blocks(self, y, conjugate_value, OP_ADD);
}

static bool separable_bound(const Mapping *self, Effort effort, Bounds *bounds) {
  double least = INFINITY, most = 0;
  for (size_t i = 0; i < self->count; i++) {
    if (!function_bounds(inner(self, i), effort, bounds)) return false;
    least = fmin(least, bounds->monotone);
    most = fmax(most, bounds->lipschitz);
  }
  *bounds = bounds_of_gradient(least, most);
  return true;
}

static Value *make_separable_sum(const Arguments *arguments) {
  static const MappingClass classes[] = FUNCTION_CLASSES(
      separable_slope, .name = "separable_sum", .value = separable_value, .resolvent = separable_prox,
      .subgradient = separable_slope, .conjugate = separable_conjugate, .bounds = separable_bound);
  Table *functions = listed_arguments(arguments, &takes_function);
  Mapping *whole = functions ? blockwise_mapping(&classes[are_all_smooth(functions)], functions) : NULL;
  release(functions);
  return (Value *)whole;
}

const Entry sum_entries[] = {
    {.name = "functions.separable_sum",
     .summary =
         "The sum of convex functions, one for each block of an op.product. It is smooth if they all are.",
     .formula = "h_1(x_1) + h_2(x_2) + ...",
     .returns = "opial.Function",
     .positional = 1,
     .parameters = SEVERAL("functions", "a function for each block, or one list of them"),
     .make = make_separable_sum},
    {0},
};
