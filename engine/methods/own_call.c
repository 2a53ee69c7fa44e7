/* Calling a user's step: what it is given, and what it may return. */
#include "methods/own.h"

#include <string.h>

/* The context is a list of what the table is, and a copy of the table. */
static Value *refuse_name(void *context, opial_purpose purpose, const Value *arguments) {
  (void)purpose;
  const char *name = opial_as_text(opial_item(arguments, 0, NULL));
  Spelling spelling = {.given = name ? name : "?"};
  spelling_offer_all(&spelling, (const Table *)opial_item(context, 1, NULL));
  return fail_unknown(opial_as_text(opial_item(context, 0, NULL)), &spelling);
}

/* The table, made to refuse a name that it lacks. Consumes the table. */
static Value *strict(Table *table, const char *what) {
  Value *context = table ? opial_list(2, opial_text(what), table_copy(table)) : NULL;
  return table_finish(table, context && table_put(table, "__index", callback_holding(refuse_name, context)));
}

static Value *own_parameter(const Setup *setup, const Item *item, Value *n) {
  const Space *space = setup->setting->sides[SIDE_X];
  const Takes *takes = find_parameter(setup->method->entry->parameters, item->name)->takes;
  if (takes == &takes_schedule && n) return schedule_at(item->value, n);
  if (takes == &takes_point && is_kind(item->value, OPIAL_ARRAY) && opial_size(item->value) != space->size)
    return retain(item->value);
  if (takes == &takes_point && !is_kind(item->value, OPIAL_VECTOR))
    return (Value *)data_in(item->value, space);
  return retain(item->value);
}

Value *own_parameters(const Setup *setup, Value *n) {
  Table *table = table_new();
  bool ok = table;
  for (size_t i = 0; ok && i < setup->parameters->count; i++)
    ok = table_put(table, setup->parameters->items[i].name,
                   own_parameter(setup, &setup->parameters->items[i], n));
  return strict((Table *)table_finish(table, ok), "parameter");
}

static Value *own_state(const Setting *setting, const Table *values) {
  Table *table = table_copy(values);
  bool ok = put_iterate(table, setting, "x", "y", table_get(values, "x")) &&
            put_iterate(table, setting, "previous", "previous_y", table_get(values, "previous"));
  return strict((Table *)table_finish(table, ok), "part of the state");
}

static bool put_next(Table *next, const char *name, const Value *value, Shape expected) {
  Value *operand = is_list(value) && opial_size(value) > 0
                       ? put_together((const Table *)value, shape_space(expected))
                       : accept(&takes_operand, value ? value : opial_nothing());
  Shape shape = shape_of(operand);
  bool is_iterate = strcmp(name, "x") == 0 || strcmp(name, "y") == 0;
  if (operand && is_iterate && shape.is_number && shape_space(expected) && shape_space(expected)->size > 1) {
    release(operand);
    operand = fail("expected a vector, got a number (op.backtrack returns the step's length first)");
  }
  bool ok =
      operand &&
      (expected.is_number ? shape.is_number || refuse("init made it a number, but the step returned a vector")
                          : shape_narrow(&shape, shape_space(expected)));
  if (ok) return table_put(next, name, operand);
  release(operand);
  error_prefix("the next '%s'", name);
  return false;
}

static bool put_carried(Table *next, const Setting *setting, const Table *values, const Value *returned) {
  if (is_absent(returned)) return true;
  if (!is_kind(returned, OPIAL_TABLE) || (is_list(returned) && opial_size(returned) > 0))
    return refuse("after the iterate, expected a table of carried values by name, got %s",
                  brief(returned).text);
  for (size_t i = 0; i < opial_size(returned); i++) {
    const char *name;
    const Value *value = opial_item(returned, i, &name);
    if (!name) return refuse("a carried value has no name");
    bool is_y = problem_type(setting->problem)->is_pair && strcmp(name, "y") == 0;
    bool is_iterate = is_y || strcmp(name, "x") == 0;
    if (is_iterate && table_get(next, name)) return refuse("the next '%s' is returned twice", name);
    if (!is_iterate &&
        (!table_get(values, name) || strcmp(name, "n") == 0 || strcmp(name, "previous") == 0)) {
      Spelling spelling = {.given = name};
      for (size_t k = 3; k < values->count; k++) spelling_offer(&spelling, values->items[k].name);
      if (!spelling.nearest) return refuse("it returns '%s', which init must give a first value", name);
      return fail_unknown("carried value (init names them all)", &spelling);
    }
    Shape expected = is_iterate ? (Shape){.space = setting->sides[is_y ? SIDE_Y : SIDE_X]}
                                : shape_of(table_get(values, name));
    if (!put_next(next, name, value, expected)) return false;
  }
  return true;
}

static Table *read_results(const Setting *setting, const Table *values, const Value *results) {
  bool is_pair = problem_type(setting->problem)->is_pair;
  Table *next = table_new();
  bool ok = next;
  size_t at = 0;
  for (int side = SIDE_X; ok && side <= (is_pair ? SIDE_Y : SIDE_X); side++) {
    const Value *value = opial_item(results, at, NULL);
    if (is_kind(value, OPIAL_TABLE) && !is_list(value)) break;
    ok = put_next(next, side == SIDE_X ? "x" : "y", value, (Shape){.space = setting->sides[side]});
    at++;
  }
  for (; ok && at < opial_size(results); at++)
    ok = put_carried(next, setting, values, opial_item(results, at, NULL));
  if (ok && !(table_get(next, "x") && (!is_pair || table_get(next, "y"))))
    ok = refuse("it must return the next %s", is_pair ? "x and y" : "x");
  return (Table *)table_finish(next, ok);
}

Table *own_step(const Setup *setup, opial_purpose purpose, const Table *values) {
  Value *n = purpose == OPIAL_RUN ? table_get(values, "n") : NULL;
  Value *arguments = opial_list(3, own_state(setup->setting, values), setting_fields_in_full(setup->setting),
                                own_parameters(setup, n));
  const Space *outer = set_ambient_space(purpose == OPIAL_RUN ? setup->setting->sides[SIDE_X] : NULL);
  Table *results = callback_results(defined(setup, "step"), purpose, arguments);
  set_ambient_space(outer);
  Table *next = results ? read_results(setup->setting, values, &results->head) : NULL;
  if (!next) error_prefix("the step of %s", opial_as_text(setup->method->name));
  release(results);
  return next;
}
