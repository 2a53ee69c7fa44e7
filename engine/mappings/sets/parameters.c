#include "mappings/sets/parameters.h"

static bool varies(const Value *value) {
  return !is_number(value) && takes_schedule.fits(value);
}

static bool fits_level(const Value *value) {
  return takes_finite.fits(value) || varies(value);
}

static bool fits_size(const Value *value) {
  return takes_nonnegative.fits(value) || varies(value);
}

static bool fits_rate(const Value *value) {
  return takes_positive.fits(value) || varies(value);
}

static Value *convert_varying(const Value *value) {
  return takes_schedule.convert(value);
}

static bool fits_weights(const Value *value) {
  return fits_size(value) || is_vector(value) || is_formula(value);
}

static Value *convert_weights(const Value *value) {
  if (!is_vector(value)) return convert_varying(value);
  const double *entries = opial_entries(value);
  for (size_t i = 0, size = opial_size(value); i < size; i++)
    if (entries[i] < 0) return fail("expected no negative entry, but entry %zu is %g", i + 1, entries[i]);
  return takes_vector.convert(value);
}

const Takes takes_level = {"a finite number", "opial.Schedule", fits_level, convert_varying};
const Takes takes_size = {"a finite number that is not negative", "opial.Schedule", fits_size,
                          convert_varying};
const Takes takes_rate = {"a positive finite number", "opial.Schedule", fits_rate, convert_varying};
const Takes takes_weights = {"a finite number or a vector, not negative", "opial.Operand", fits_weights,
                             convert_weights};

Node *part_spread(const Mapping *mapping, size_t index, Node *x) {
  Node *node = part_or(mapping, index, x, 1);
  return node && x->space ? in_space(node, x->space) : node;
}

Node *part_size(const Mapping *mapping, size_t index, Node *x, const char *name) {
  Node *size = part_or(mapping, index, x, 1);
  if (is_formula(mapping->parts[index]))
    fail_if(less(size, 0), "%s: '%s' has become negative", mapping->type->name, name);
  return size;
}
