#include "mappings/linear/indices.h"

#include <math.h>

static bool fits_indices(const Value *value) {
  return is_vector(value) || (is_list(value) && opial_size(value) == 0);
}

const Takes takes_indices = {"a list of indices", "integer[]|opial.Vector", fits_indices, NULL};

bool read_indices(const Arguments *arguments, const char *name, size_t limit, int32_t *indices) {
  const Value *list = argument(arguments, name);
  for (size_t k = 0, count = opial_size(list); k < count; k++) {
    double index = opial_entries(list)[k];
    if (!(index >= 1 && index <= (double)limit && index == floor(index)))
      return refuse("'%s': expected integers from 1 to %zu, but entry %zu is %.15g", name, limit, k + 1,
                    index);
    indices[k] = (int32_t)(index - 1);
  }
  return true;
}
