#include "exec/plan/plan.h"

bool plan_build(Plan *plan, const Graph *graph, ProgramGoals goals) {
  Planner planner = {.arena = &plan->arena};
  plan->kernels = kernels_in_use();
  bool built = lower_graph(&planner, plan, graph, goals) && fuse_sweeps(&planner) &&
               schedule_terms(&planner) && list_tasks(&planner, plan) &&
               assign_places(&planner, plan, graph, goals);
  plan->setup = planner.setup;
  plan->step = planner.step;
  plan->regions = planner.regions;
  plan->looks_ahead = planner.looks_ahead;
  deallocate(planner.terms);
  return built;
}

void plan_free(Plan *plan) {
  deallocate(plan->tasks);
  deallocate(plan->code);
  arena_free(&plan->arena);
}
