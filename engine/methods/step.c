/* What methods use to write their defaults and steps. */
#include "methods/method.h"

#include <string.h>

bool has_parameter(const Setup *setup, const char *name) {
  return table_get(setup->parameters, name);
}

bool default_to(Setup *setup, const char *name, void *value) {
  if (!value || !has_parameter(setup, name)) return table_put(setup->parameters, name, value);
  release(value);
  return true;
}

bool default_number(Setup *setup, const char *name, double number) {
  return has_parameter(setup, name) || table_put(setup->parameters, name, opial_number(number));
}

const Vector *nearest_point(Setup *setup) {
  setup->seeks_nearest = true;
  return (const Vector *)table_get(setup->setting->fields, "nearest");
}

Mapping *default_contraction(Setup *setup) {
  const Vector *nearest = nearest_point(setup);
  Mapping *half = scaled_identity(0.5);
  if (!nearest) return half;
  Value *shift = operate_on(OP_MUL, opial_number(0.5), retain(nearest));
  Mapping *contraction = mapping_shifted(half, shift);
  release(half);
  release(shift);
  return contraction;
}

Step step_at(Setup *setup, Node *whole, Node *whole_previous, Carried *carried_values) {
  Graph *graph = graph_of(whole);
  Step step = {.setup = setup,
               .fields = setup->fields,
               .graph = graph,
               .n = graph ? graph->step_index : NULL,
               .whole = whole,
               .whole_previous = whole_previous,
               .carried = carried_values};
  split_iterate(setup->setting, whole, &step.x, &step.y);
  split_iterate(setup->setting, whole_previous, &step.previous, &step.previous_y);
  return step;
}

static const Value *given_parameter(const Step *step, const char *name) {
  const Value *value = table_get(step->setup->parameters, name);
  return value || !step->graph || step->graph->failed ? value : fail("'%s' is missing", name);
}

Node *parameter(const Step *step, const char *name) {
  return named(lower(step->graph, given_parameter(step, name)), name);
}

Node *apply_parameter(const Step *step, const char *name, Node *x) {
  return apply((const Mapping *)given_parameter(step, name), x);
}

static struct Slot *find_slot(const Step *step, const char *name) {
  for (size_t i = 0; i < step->carried->count; i++)
    if (strcmp(step->carried->slots[i].name, name) == 0) return &step->carried->slots[i];
  return NULL;
}

bool carry(Step *step, const char *name, Node *value) {
  struct Slot *slot = find_slot(step, name);
  if (value && !slot && step->carried->count == MOST_CARRIED)
    value = fail("a method carries at most %d values", MOST_CARRIED);
  if (!value) return graph_abandon(step->graph);
  if (!slot) {
    char *copy = arena_allocate(&step->graph->arena, strlen(name) + 1, 1);
    if (!copy) return graph_abandon(step->graph);
    slot = &step->carried->slots[step->carried->count++];
    *slot = (struct Slot){.name = memcpy(copy, name, strlen(name) + 1), .now = value};
  }
  slot->next = value;
  return true;
}

Node *carried(const Step *step, const char *name) {
  const struct Slot *slot = find_slot(step, name);
  if (slot) return slot->now;
  if (step->graph && !step->graph->failed)
    error_set(OPIAL_INVALID, "nothing named '%s' is carried; was this run begun by another method?", name);
  return graph_abandon(step->graph);
}

Node *inertia(const Step *step, Node *cap, Node *budget) {
  Node *move = sub(step->x, step->previous);
  return add(step->x, mul(minimum(cap, ratio(budget, norm(move))), move));
}
