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

Node *spread_like(Node *node, Node *x) {
  return x && x->space ? in_space(node, x->space) : node;
}

Node *part_spread(const Mapping *mapping, size_t index, Node *x) {
  return spread_like(part_or(mapping, index, x, 1), x);
}

Node *part_size(const Mapping *mapping, size_t index, Node *x, const char *name) {
  Node *size = part_or(mapping, index, x, 1);
  if (is_formula(mapping->parts[index]))
    fail_if(less(size, 0), "%s: '%s' has become negative", mapping->type->name, name);
  return size;
}

double known_entry(const Value *value, size_t index, double otherwise) {
  return is_vector(value)   ? opial_entries(value)[index]
         : is_number(value) ? opial_as_number(value)
                            : otherwise;
}

double known_extreme(const Value *value, double sign) {
  if (!is_vector(value)) return value ? opial_as_number(value) : 1;
  const double *entries = opial_entries(value);
  double extreme = entries[0];
  for (size_t i = 1, size = opial_size(value); i < size; i++)
    if (sign * entries[i] > sign * extreme) extreme = entries[i];
  return extreme;
}

Mapping *with_derived(Mapping *mapping, void *value) {
  if (mapping && value && (mapping->extra = allocate(1, sizeof value))) {
    *(void **)mapping->extra = value;
    return mapping;
  }
  release(mapping);
  release(value);
  return NULL;
}

const void *derived(const Mapping *mapping) {
  return mapping->extra ? *(void **)mapping->extra : NULL;
}

void release_derived(Mapping *mapping) {
  release(derived(mapping));
}

Mapping *mapping_of_list(const MappingClass *type, const Space *domain, const Table *list) {
  Value **parts = list ? allocate(list->count, sizeof(Value *)) : NULL;
  if (!parts) return NULL;
  for (size_t i = 0; i < list->count; i++) parts[i] = list->items[i].value;
  Mapping *mapping = mapping_new(type, domain, NULL, list->count, parts);
  deallocate(parts);
  return mapping;
}

Table *listed_arguments(const Arguments *arguments, const Takes *takes) {
  const Value *listed = arguments->values[0], *first = opial_item(listed, 0, NULL);
  if (opial_size(listed) == 1 && is_list(first)) listed = first;
  if (opial_size(listed) == 0) return fail("the list is empty: expected %s in it", takes->expected);
  return (Table *)accept_each(takes, listed);
}
