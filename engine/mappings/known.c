/* What is known of a mapping: from its class, and for a linear one from its spectrum. */
#include "mappings/algebra.h"
#include "mappings/algebra_bounds.h"
#include "mappings/linear/matrix.h"
#include "mappings/linear/spectrum.h"

enum {
  DEEPEST_BOUNDED = 500, /* nothing is claimed of a deeper mapping, which spares the stack */
  TINY_MATRIX = 144      /* so few entries that LAPACK takes microseconds */
};

static bool changes_space(const Mapping *mapping) {
  return mapping->domain && mapping->range && !space_common(mapping->domain, mapping->range);
}

static bool is_of_algebra(const Mapping *mapping) {
  return mapping->type->bounds == bound_combination || mapping->type->bounds == bound_composition;
}

/* The spectrum of a large mapping takes real work, so it is sought only where its parts would tell much less.
 */
static bool needs_spectrum(const Mapping *mapping, Effort effort, double closed_norm) {
  if (!mapping->is.linear || !mapping->domain || mapping->type == &identity_class) return false;
  const Matrix *stored = stored_matrix(mapping);
  if (effort == EFFORT_CHEAP) return stored && stored->rows * stored->columns <= TINY_MATRIX;
  if (mapping->is.entrywise || is_small_linear(mapping)) return true;
  if (is_of_algebra(mapping)) return !follows_from_one_part(mapping);
  return isnan(closed_norm) && (mapping->type->norm || !mapping->type->bounds);
}

static bool find_bounds(const Mapping *mapping, Effort effort, Bounds *bounds) {
  double closed_norm = mapping->type->norm ? mapping->type->norm(mapping) : NAN;
  bool by_spectrum = needs_spectrum(mapping, effort, closed_norm);
  if (mapping->type->bounds && !mapping->type->bounds(mapping, by_spectrum ? EFFORT_CHEAP : effort, bounds))
    return false;
  bounds->lipschitz = fmin(bounds->lipschitz, closed_norm);
  bounds->symmetric |= mapping->is.entrywise; /* a function of one variable is a derivative */
  Bounds spectral = bounds_unknown();
  if (by_spectrum && !spectral_bounds(mapping, !changes_space(mapping), &spectral)) return false;
  *bounds = changes_space(mapping) ? bounds_of_lipschitz(fmin(bounds->lipschitz, spectral.lipschitz))
                                   : bounds_both(*bounds, spectral);
  return true;
}

bool mapping_bounds(const Mapping *mapping, Effort effort, Bounds *bounds) {
  mapping = uncounted(mapping);
  Bounds *known = mapping->known[effort], *none = NULL;
  *bounds = known ? *known : mapping->is.set ? bounds_of_gradient(0, 1) : bounds_unknown();
  if (known || mapping->oldest != NO_PLACEHOLDER || mapping->depth > DEEPEST_BOUNDED) return true;
  if (!stack_has_room() || !find_bounds(mapping, effort, bounds) || !(known = allocate(1, sizeof *known)))
    return false;
  *known = *bounds;
  if (!atomic_compare_exchange_strong(&((Mapping *)mapping)->known[effort], &none, known)) deallocate(known);
  return true;
}

static bool put_if(Table *table, bool holds, const char *name, double constant) {
  return !holds || table_put(table, name, isnan(constant) ? opial_boolean(true) : opial_number(constant));
}

static Value *make_known(const Arguments *arguments) {
  const Mapping *mapping = (const Mapping *)arguments->values[0];
  Bounds b;
  Table *known = mapping_bounds(mapping, EFFORT_FULL, &b) ? table_new() : NULL;
  bool ok = known && put_if(known, isfinite(b.lipschitz), "lipschitz", b.lipschitz) &&
            put_if(known, b.lipschitz <= 1, "nonexpansive", NAN) &&
            put_if(known, b.monotone >= 0, "monotone", NAN) &&
            put_if(known, b.monotone > 0, "strongly_monotone", b.monotone) &&
            put_if(known, b.cocoercive > 0, "cocoercive", b.cocoercive) &&
            put_if(known, b.averaged < 1, "averaged", b.averaged) &&
            put_if(known, b.demimetric < 1, "demimetric", b.demimetric) &&
            put_if(known, mapping->is.set, "projection", NAN) &&
            put_if(known, mapping->is.linear, "linear", NAN);
  return table_finish(known, ok);
}

const Entry known_entries[] = {
    MEMBER("mapping.known",
           "What is certain about it, from its structure and from declared constants: a table with any of "
           "lipschitz, strongly_monotone, cocoercive, averaged and demimetric (numbers, as in op.map), and "
           "nonexpansive, monotone, projection and linear (true). A missing key is not known, and may still "
           "hold.",
           "table<string, number|boolean>", PARAMETERS(REQUIRED("self", takes_mapping, NULL)), make_known),
    {0},
};
