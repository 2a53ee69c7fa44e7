#include "problems/fixed_points.h"

bool fixed_point_set(const Value *mappings, Mapping **set) {
  const Mapping *only = is_mapping(mappings) ? (const Mapping *)mappings : NULL;
  if (!mappings || (only && uncounted(only)->type == &identity_class)) return (*set = whole_space());
  *set = only && only->is.set ? retain(only) : NULL;
  return true;
}
