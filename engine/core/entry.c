#include "core/entry.h"

#include <string.h>

const Parameter *find_parameter(const Parameter *parameters, const char *name) {
  for (; parameters && parameters->name; parameters++)
    if (strcmp(parameters->name, name) == 0) return parameters;
  return NULL;
}

const char *short_name(const Entry *entry) {
  const char *dot = strrchr(entry->name, '.');
  return dot ? dot + 1 : entry->name;
}

void *fail_unknown(const char *what, const Spelling *spelling) {
  if (!spelling->nearest) return fail("unknown %s '%.80s'; there are none here", what, spelling->given);
  return fail("unknown %s '%.80s'; did you mean '%s'?", what, spelling->given, spelling->nearest);
}

void spelling_offer_all(Spelling *spelling, const Table *table) {
  for (size_t i = 0; table && i < table->count; i++)
    if (table->items[i].name && table->items[i].name[0] != '_')
      spelling_offer(spelling, table->items[i].name);
}

static bool collect(Value **slot, const char *name, Value *value) {
  if (!*slot) *slot = (Value *)table_new();
  return table_put((Table *)*slot, name, value);
}

static const Parameter *parameters_of(const Entry *entry) {
  static const Parameter none[] = {{0}};
  return entry->parameters ? entry->parameters : none;
}

static bool bind_one(Arguments *arguments, size_t index, const Value *value) {
  const Parameter *parameter = &parameters_of(arguments->entry)[index];
  if (is_absent(value) && !parameter->repeats) return true;
  if (arguments->values[index] && !parameter->repeats) return refuse("'%s' is given twice", parameter->name);
  Value *accepted = accept(parameter->takes, value);
  if (!accepted) {
    error_prefix("'%s'", parameter->name);
    return false;
  }
  if (parameter->repeats) return collect(&arguments->values[index], NULL, accepted);
  arguments->values[index] = accepted;
  return true;
}

static bool bind_named(Arguments *arguments, const Item *item) {
  const Entry *entry = arguments->entry;
  const Parameter *parameter = find_parameter(parameters_of(entry), item->name);
  Value **others = entry->takes_others ? &arguments->values[arguments->count - 1] : NULL;
  if (parameter && &arguments->values[parameter - parameters_of(entry)] != others)
    return bind_one(arguments, (size_t)(parameter - parameters_of(entry)), item->value);
  if (others) return collect(others, item->name, retain(item->value));
  Spelling spelling = {.given = item->name};
  for (size_t i = 0; i < arguments->count; i++) spelling_offer(&spelling, parameters_of(entry)[i].name);
  return fail_unknown("key", &spelling);
}

static bool bind_options(Arguments *arguments, const Value *value) {
  if (is_absent(value)) return true;
  if (!is_kind(value, OPIAL_TABLE))
    return refuse("expected a table of named values, got %s", brief(value).text);
  const Table *options = (const Table *)value;
  for (size_t i = 0; i < options->count; i++) {
    if (!options->items[i].name)
      return refuse("expected name = value in the table, got %s with no name",
                    brief(options->items[i].value).text);
    if (!bind_named(arguments, &options->items[i])) return false;
  }
  return true;
}

static bool bind_positional(Arguments *arguments, size_t position, const Value *value) {
  size_t positional = arguments->entry->positional;
  if (position < positional) return bind_one(arguments, position, value);
  if (positional > 0 && parameters_of(arguments->entry)[positional - 1].repeats)
    return bind_one(arguments, positional - 1, value);
  bool has_options = arguments->count > positional || positional == 0;
  if (position == positional && has_options) return bind_options(arguments, value);
  return is_absent(value) ||
         refuse("too many arguments: argument %zu is %s", position + 1, brief(value).text);
}

bool arguments_bind(Arguments *arguments, const Entry *entry, const Table *items) {
  arguments->entry = entry;
  arguments->count = 0;
  while (parameters_of(entry)[arguments->count].name) arguments->values[arguments->count++] = NULL;
  for (size_t i = 0, position = 0; i < items->count; i++) {
    const Item *item = &items->items[i];
    if (!(item->name ? bind_named(arguments, item) : bind_positional(arguments, position++, item->value)))
      return false;
  }
  Value *const *value = arguments->values;
  for (const Parameter *parameter = parameters_of(entry); parameter->name; parameter++) {
    if (!*value++ && !parameter->fallback)
      return refuse("'%s' is missing: expected %s", parameter->name, parameter->takes->expected);
  }
  return true;
}

void arguments_release(Arguments *arguments) {
  while (arguments->count > 0) release(arguments->values[--arguments->count]);
}

Value *argument(const Arguments *arguments, const char *name) {
  const Parameter *parameter = find_parameter(arguments->entry->parameters, name);
  return parameter ? arguments->values[parameter - arguments->entry->parameters] : NULL;
}

double number_argument(const Arguments *arguments, const char *name, double fallback) {
  const Value *value = argument(arguments, name);
  return value ? opial_as_number(value) : fallback;
}

Table *arguments_table(const Arguments *arguments) {
  Table *table = table_new();
  bool ok = table;
  for (size_t i = 0; ok && i < arguments->count; i++)
    if (arguments->values[i])
      ok = table_put(table, arguments->entry->parameters[i].name, retain(arguments->values[i]));
  return (Table *)table_finish(table, ok);
}
