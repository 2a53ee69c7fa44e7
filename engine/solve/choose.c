/* The method for a problem that was given none. */
#include "methods/modern/rescaled.h"
#include "problems/constraints.h"
#include "solve/run.h"

#include <string.h>

static Method *accelerated(const char *inner_name) {
  return (Method *)opial_call("methods.anderson",
                              opial_record("method", opial_call(inner_name, opial_list(0)), NULL));
}

Method *nearest_by_multipliers(void) {
  return accelerated("methods.dual_projection");
}

static Method *for_any_solution(const Setting *setting) {
  const Mapping *f = field(setting->fields, "f");
  bool is_composite =
      strcmp(short_name(setting->problem->entry), "inclusion") == 0 && field(setting->fields, "G");
  Bounds bounds = bounds_of_gradient(0, 0);
  if (is_composite && f && !mapping_bounds(f, EFFORT_FULL, &bounds)) return NULL;
  if (!is_composite || !(bounds.cocoercive > 0)) return accelerated("methods.cyclic");
  /* On an image, Anderson's history no longer fits in the cache, and costs more than the steps that it saves.
   */
  enum { IMAGE_SIZED = 100000 };
  if (setting->whole->size >= IMAGE_SIZED) return (Method *)opial_call("methods.primal_dual", opial_list(0));
  return accelerated("methods.primal_dual");
}

Method *choose_method(const Judge *judge) {
  /* Acceleration may land on any fixed point. So where one solution is asked for, it acts on multipliers, or
   * in cyclic on a mapping with a single fixed point. */
  if (judge_constraints(judge)) return nearest_by_multipliers();
  if (judge_wants_nearest(judge)) return accelerated("methods.cyclic");
  return rescaled_if_uneven(judge_setting(judge), for_any_solution);
}
