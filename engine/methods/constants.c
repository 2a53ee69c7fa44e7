#include "methods/constants.h"

static const Table *holder(const Setup *setup, const char *name) {
  return table_get(setup->parameters, name) ? setup->parameters : setup->fields;
}

size_t named_count(const Setup *setup, const char *name) {
  return field_count(holder(setup, name), name);
}

const Mapping *named_mapping(const Setup *setup, const char *name, size_t index) {
  return uncounted(field_item(holder(setup, name), name, index));
}

bool known_constant(const Mapping *mapping, Constant constant, Effort effort, double *value) {
  Bounds b;
  if (!mapping_bounds(mapping, effort, &b)) return false;
  *value = (double[]){b.lipschitz, b.monotone, b.cocoercive, b.averaged, b.demimetric}[constant];
  return true;
}

bool sampled_constant(const Setup *setup, const char *name, const Mapping *mapping, Constant constant,
                      double *value) {
  (void)setup, (void)name, (void)mapping, (void)constant;
  *value = NAN;
  return true;
}
