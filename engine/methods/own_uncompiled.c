/* A user's step under `compile = false`: one callback in the graph, whose output is the next iterate and the
 * carried values end to end. */
#include "methods/own.h"

#include <string.h>

enum { FIRST_CARRIED = 3 }; /* after x, previous and n */

typedef struct Uncompiled {
  Value head;
  const Setup *setup; /* it outlives the graph */
  const char *names[FIRST_CARRIED + MOST_CARRIED];
} Uncompiled;

static Table *present_values(const RoutineCall *call) {
  const Uncompiled *self = (const Uncompiled *)call->subject;
  Table *values = table_new();
  bool ok = values;
  for (size_t i = 0; ok && i < call->count; i++) {
    Value *value = i == FIRST_CARRIED - 1 ? opial_integer((int64_t)*call->inputs[i])
                                          : value_from(call->operands[i]->space, call->inputs[i]);
    ok = table_put(values, self->names[i], value);
  }
  return (Table *)table_finish(values, ok);
}

static bool store_next(const RoutineCall *call, const Table *next) {
  const Uncompiled *self = (const Uncompiled *)call->subject;
  const Setting *setting = self->setup->setting;
  double *output = call->output;
  if (!data_store(table_get(next, "x"), setting->sides[SIDE_X], output) ||
      (problem_type(setting->problem)->is_pair &&
       !data_store(table_get(next, "y"), setting->sides[SIDE_Y], output + setting->sides[SIDE_X]->size)))
    return false;
  output += setting->whole->size;
  for (size_t i = FIRST_CARRIED; i < call->count; output += node_size(call->operands[i++])) {
    const Value *value = table_get(next, self->names[i]);
    const Space *space = call->operands[i]->space;
    if (!value)
      memcpy(output, call->inputs[i], node_size(call->operands[i]) * sizeof(double));
    else if (!space)
      *output = opial_as_number(value);
    else if (!data_store(value, space, output))
      return false;
  }
  return true;
}

/* A step may use a schedule from outside, as a compiled one may. */
static bool evaluate_at(Table *next, Value *n) {
  for (size_t i = 0; i < next->count; i++)
    if (!table_put(next, next->items[i].name, schedule_at(next->items[i].value, n))) return false;
  return true;
}

static bool run_step(const RoutineCall *call) {
  Table *values = present_values(call);
  Table *next = values ? own_step(((const Uncompiled *)call->subject)->setup, OPIAL_RUN, values) : NULL;
  bool ok = next && evaluate_at(next, table_get(values, "n")) && store_next(call, next);
  release(next);
  release(values);
  return ok;
}

Node *uncompiled_step(Step *step) {
  static const ValueClass type = {.kind = OPIAL_OPAQUE, .noun = "a step"};
  static const Routine routine = {"step", run_step, true};
  Uncompiled *self = value_new(&type, sizeof *self);
  if (!self) return NULL;
  self->setup = step->setup;
  memcpy(self->names, (const char *[]){"x", "previous", "n"}, FIRST_CARRIED * sizeof(char *));
  Node *operands[FIRST_CARRIED + MOST_CARRIED] = {step->whole, step->whole_previous, step->n};
  const Space *whole = step->setup->setting->whole;
  size_t size = whole->size, count = FIRST_CARRIED;
  for (const struct Slot *slot = step->carried->slots; slot < step->carried->slots + step->carried->count;
       slot++) {
    self->names[count] = slot->name;
    operands[count++] = slot->now;
    size += node_size(slot->now);
  }
  Space *packed_space = space_euclidean(size);
  Node *packed = packed_space ? call_routine(&routine, self, packed_space, 0, count, operands) : NULL;
  release(packed_space);
  release(self);
  for (size_t i = FIRST_CARRIED, offset = whole->size; packed && i < count;
       offset += node_size(operands[i++]))
    carry(step, step->carried->slots[i - FIRST_CARRIED].name, part_of(packed, offset, operands[i]->space));
  return part_of(packed, 0, whole);
}
