/* Finding a problem's spaces, and readying its fields for a solve. */
#include "problems/problem.h"

#include <stdio.h>
#include <string.h>

static bool narrow_between(Space **from, Space **to, const Mapping *mapping) {
  if (!space_narrow(from, mapping->domain)) return false;
  if (mapping->range) return space_narrow(to, mapping->range);
  return space_narrow(to, *from) && space_narrow(from, *to);
}

bool narrow_sides(Space **sides, const Parameter *parameters, const Table *values) {
  /* Twice, since a mapping such as 2 * I only passes on what is learnt elsewhere. */
  for (int pass = 0; pass < 2; pass++) {
    for (const Parameter *parameter = parameters; parameter && parameter->name; parameter++) {
      const Value *value = table_get(values, parameter->name);
      if (!parameter->from) continue;
      Space **from = &sides[parameter->from], **to = &sides[parameter->to];
      bool fits = !parameter->to ? narrow_by(from, value)
                  : value        ? narrow_between(from, to, (const Mapping *)value)
                                 : space_narrow(to, *from) && space_narrow(from, *to);
      if (fits) continue;
      error_prefix("'%s' does not fit the other data", parameter->name);
      return false;
    }
  }
  return true;
}

bool narrow_by_iterate(Space **sides, const Problem *problem, const char *name, const Value *iterate) {
  bool is_pair = problem_type(problem)->is_pair, has_two = is_kind(iterate, OPIAL_TABLE);
  if (is_pair && is_vector(iterate))
    return refuse("'%s': this problem has two unknowns, so give { x = ..., y = ... }", name);
  if (!is_pair && has_two) return refuse("'%s': expected a vector, got a table with names", name);
  bool fits = has_two ? narrow_by(&sides[SIDE_X], opial_get(iterate, "x")) &&
                            narrow_by(&sides[SIDE_Y], opial_get(iterate, "y"))
                      : narrow_by(&sides[SIDE_X], iterate);
  if (!fits) error_prefix("'%s' does not fit the problem", name);
  return fits;
}

static Counter *counter_named(Setting *setting, const char *name, const char *suffix) {
  char full[128];
  snprintf(full, sizeof full, "%.120s%s", name, suffix);
  if (!table_get(setting->counters, full)) table_put(setting->counters, full, counter_new());
  return (Counter *)table_get(setting->counters, full);
}

static Value *with_counters(Setting *setting, const char *name, const Value *value, bool counts_adjoint) {
  if (is_operator(value)) {
    const Mapping *mapping = (const Mapping *)value;
    Counter *uses = counter_named(setting, name, "");
    Counter *adjoint_uses = counts_adjoint && mapping->is.linear ? counter_named(setting, name, "*") : uses;
    return uses && adjoint_uses ? (Value *)mapping_counted(mapping, uses, adjoint_uses) : NULL;
  }
  if (!is_list(value) || !is_operator(opial_item(value, 0, NULL))) return retain(value);
  Table *list = table_new();
  bool ok = list;
  for (size_t i = 0; ok && i < opial_size(value); i++)
    ok = table_put(list, NULL, with_counters(setting, name, opial_item(value, i, NULL), false));
  return table_finish(list, ok);
}

static Value *ready_field(Setting *setting, const Item *item) {
  const Parameter *parameter = find_parameter(setting->problem->entry->parameters, item->name);
  if (parameter && parameter->takes == &takes_iterate) {
    Value *iterate = setting_iterate(setting, item->value);
    Vector *vector = iterate ? data_in(iterate, setting->whole) : NULL;
    release(iterate);
    return (Value *)vector;
  }
  if (!parameter && is_kind(item->value, OPIAL_ARRAY) && opial_size(item->value) == setting->whole->size)
    return (Value *)data_in(item->value, setting->whole);
  return with_counters(setting, item->name, item->value, !parameter || parameter->to);
}

static bool settle_spaces(Setting *setting, Space **sides) {
  bool is_pair = problem_type(setting->problem)->is_pair;
  if (!sides[SIDE_X] || (is_pair && !sides[SIDE_Y]))
    return refuse(
        "nothing shows the size of the unknown: give a 'start' vector, or give the problem a 'space'");
  for (int side = SIDE_X; side < SIDE_COUNT; side++)
    if (sides[side] && !(setting->sides[side] = space_settled(sides[side]))) return false;
  if (!is_pair) return (setting->whole = retain(setting->sides[SIDE_X]));
  Value *blocks = opial_list(2, retain(setting->sides[SIDE_X]), retain(setting->sides[SIDE_Y]));
  setting->whole = blocks ? space_product((const Table *)blocks) : NULL;
  release(blocks);
  return setting->whole;
}

bool setting_init(Setting *setting, const Problem *problem, Space **sides) {
  *setting = (Setting){.problem = problem};
  const Table *given_fields = problem->fields;
  if (!narrow_by_iterate(sides, problem, "solution", table_get(given_fields, "solution")) ||
      !narrow_by_iterate(sides, problem, "nearest", table_get(given_fields, "nearest")) ||
      !narrow_sides(sides, problem->entry->parameters, given_fields) || !settle_spaces(setting, sides) ||
      !(setting->fields = table_new()) || !(setting->counters = table_new()))
    return false;
  for (size_t i = 0; i < given_fields->count; i++)
    if (!table_put(setting->fields, given_fields->items[i].name,
                   ready_field(setting, &given_fields->items[i])))
      return false;
  return true;
}

void setting_release(Setting *setting) {
  for (int side = 0; side < SIDE_COUNT; side++) release(setting->sides[side]);
  release(setting->whole);
  release(setting->fields);
  release(setting->counters);
}

Value *setting_iterate(const Setting *setting, const Value *iterate) {
  if (!iterate) return opial_number(0);
  if (!is_kind(iterate, OPIAL_TABLE)) return retain(iterate);
  const Value *x = opial_get(iterate, "x"), *y = opial_get(iterate, "y");
  Vector *pair = vector_filled(setting->whole, 0);
  if (pair && (!x || data_store(x, setting->sides[SIDE_X], pair->entries)) &&
      (!y || data_store(y, setting->sides[SIDE_Y], pair->entries + setting->sides[SIDE_X]->size)))
    return &pair->head;
  release(pair);
  return NULL;
}

Table *setting_fields_in_full(const Setting *setting) {
  Table *fields = table_copy(setting->fields);
  bool ok = table_put(fields, "space", retain(setting->sides[SIDE_X]));
  for (const Parameter *parameter = setting->problem->entry->parameters; ok && parameter->name; parameter++) {
    if (table_get(fields, parameter->name) || !parameter->fallback) continue;
    if (strcmp(parameter->fallback, ZERO) == 0)
      ok = table_put(fields, parameter->name, scaled_identity(0));
    else if (strcmp(parameter->fallback, IDENTITY) == 0)
      ok = table_put(fields, parameter->name, mapping_identity());
    else if (strcmp(parameter->fallback, WHOLE_SPACE) == 0)
      ok = table_put(fields, parameter->name, whole_space());
  }
  return (Table *)table_finish(fields, ok);
}

void split_iterate(const Setting *setting, Node *whole, Node **x, Node **y) {
  bool is_pair = problem_type(setting->problem)->is_pair;
  *x = is_pair ? part_of(whole, 0, setting->sides[SIDE_X]) : whole;
  *y = is_pair ? part_of(whole, setting->sides[SIDE_X]->size, setting->sides[SIDE_Y]) : NULL;
}

Node *join_pair(const Setting *setting, Node *x, Node *y) {
  return join(setting->whole, 2,
              (Node *[]){in_space(x, setting->sides[SIDE_X]), in_space(y, setting->sides[SIDE_Y])});
}

bool put_iterate(Table *table, const Setting *setting, const char *x_name, const char *y_name, Value *whole) {
  if (!whole || !problem_type(setting->problem)->is_pair) return table_put(table, x_name, retain(whole));
  return table_put(table, x_name, take_part(whole, 0, setting->sides[SIDE_X])) &&
         table_put(table, y_name, take_part(whole, setting->sides[SIDE_X]->size, setting->sides[SIDE_Y]));
}
