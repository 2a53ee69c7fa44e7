#include "mappings/action.h"
#include "mappings/algebra.h"

bool is_settled(const Mapping *mapping) {
  return mapping->oldest == NO_PLACEHOLDER ||
         refuse("this mapping depends on op.n or on a value inside a formula, so it has no single value");
}

const Space *domain_for(const Mapping *mapping, const Space *offered) {
  Space *domain = mapping->domain;
  if (!space_narrow(&domain, offered)) return NULL;
  return domain ? domain : fail("this mapping acts on any space, so one must be given");
}

bool action_open(Action *action, const Mapping *mapping, const Space *space, bool adjoint) {
  *action = (Action){0};
  if (!is_settled(mapping) || !(action->graph = graph_new())) return false;
  Space *settled = space_settled(space);
  Node *x = settled ? input(action->graph, settled) : NULL;
  release(settled);
  action->result = (adjoint ? apply_adjoint : apply)(uncounted(mapping), x);
  if (!x || !action->result || !(action->argument = allocate_doubles(space->size))) return false;
  action->program = program_new(action->graph, (ProgramGoals){.outputs = &action->result, .output_count = 1});
  if (!action->program) return false;
  program_bind(action->program, x, action->argument);
  action->from = x->space;
  action->to = action->result->space;
  return true;
}

const double *action_run(Action *action) {
  int64_t taken;
  program_reset(action->program);
  if (!program_run(action->program, 1, &taken)) return NULL;
  const char *shortfall = program_first_warning(action->program);
  return shortfall ? fail("%s", shortfall) : program_read(action->program, action->result);
}

void action_close(Action *action) {
  program_free(action->program);
  graph_free(action->graph);
  deallocate(action->argument);
  *action = (Action){0};
}
