/* op.method: a method whose step is a user's function. */
#include "methods/own.h"

#include <string.h>

static bool is_reserved(const char *name) {
  static const char *const reserved[] = {"x",    "y",     "previous", "previous_y", "n",    "iterations",
                                         "step", "error", "residual", "residuals",  "time", "evaluations"};
  for (size_t i = 0; i < sizeof reserved / sizeof *reserved; i++)
    if (strcmp(name, reserved[i]) == 0) return true;
  return name[0] == '_';
}

static bool carry_first(Step *step, const Item *item, bool is_pair) {
  if (!item->name) return refuse("expected names for the values, as in { lambda = 1 }");
  if (is_reserved(item->name) && (is_pair || strcmp(item->name, "y") != 0))
    return refuse("the name '%s' is taken by the state; choose another", item->name);
  Value *value = item->value;
  if (!is_number(value) && !is_vector(value))
    return refuse("'%s': expected a number or a vector, got %s", item->name, brief(value).text);
  Node *node = constant(step->graph, value);
  if (is_kind(value, OPIAL_ARRAY) && opial_size(value) == node_size(step->x))
    node = in_space(node, step->x->space);
  return carry(step, item->name, node);
}

static bool begin(Step *step) {
  const Setup *setup = step->setup;
  if (!defined(setup, "init")) return true;
  Value *n = opial_number(setup->first_n), *start = evaluate(step->x);
  Value *arguments =
      opial_list(3, start, setting_fields_in_full(setup->setting), n ? own_parameters(setup, n) : NULL);
  Value *first = callback_result(defined(setup, "init"), OPIAL_RUN, arguments);
  bool ok = first && (is_absent(first) || is_kind(first, OPIAL_TABLE) ||
                      refuse("expected a table of values to carry, got %s", brief(first).text));
  for (size_t i = 0; ok && i < opial_size(first); i++)
    ok = carry_first(step, &((const Table *)first)->items[i], step->y);
  if (!ok) error_prefix("init");
  release(first);
  release(n);
  return ok;
}

static bool add_placeholder(Table *values, const char *name, const Node *node) {
  return node &&
         table_put(values, name, placeholder((Shape){.is_number = !node->space, .space = node->space}));
}

static Node *lower_results(Step *step, const Table *values, const Table *results) {
  Scope *scope = scope_begin(step->graph, (const Formula *)values->items[0].value, step->x->space);
  scope_bind(scope, (const Formula *)table_get(values, "x"), step->whole);
  scope_bind(scope, (const Formula *)table_get(values, "previous"), step->whole_previous);
  for (size_t i = 0; i < step->carried->count; i++)
    scope_bind(scope, (const Formula *)table_get(values, step->carried->slots[i].name),
               step->carried->slots[i].now);
  Node *next = lower(step->graph, table_get(results, "x"));
  if (step->y) next = join_pair(step->setup->setting, next, lower(step->graph, table_get(results, "y")));
  for (size_t i = 0; i < step->carried->count; i++) {
    const char *name = step->carried->slots[i].name;
    if (table_get(results, name)) carry(step, name, lower(step->graph, table_get(results, name)));
  }
  scope_end(scope);
  return next;
}

static Node *traced_step(Step *step) {
  Table *values = table_new();
  bool ok = add_placeholder(values, "x", step->whole) &&
            add_placeholder(values, "previous", step->whole_previous) && table_put(values, "n", step_index());
  for (size_t i = 0; ok && i < step->carried->count; i++)
    ok = add_placeholder(values, step->carried->slots[i].name, step->carried->slots[i].now);
  Table *results = ok ? own_step(step->setup, OPIAL_TRACE, values) : NULL;
  Node *next = results ? lower_results(step, values, results) : NULL;
  release(results);
  release(values);
  return next;
}

static Node *advance(Step *step) {
  bool compiled = step->setup->compile && opial_as_number(defined(step->setup, "compile")) != 0;
  return compiled ? traced_step(step) : uncompiled_step(step);
}

/* ---- The definition ---- */

static const Takes *kind_of_default(const Value *value) {
  if (takes_schedule.fits(value) && !is_kind(value, OPIAL_CALLBACK)) return &takes_schedule;
  if (is_mapping(value)) return ((const Mapping *)value)->is.set ? &takes_set : &takes_mapping;
  return is_vector(value) ? &takes_point : is_operator(value) ? &takes_operator : &takes_any;
}

static bool describe_parameters(Definition *definition, const Table *defaults) {
  if (defaults->count > MOST_PARAMETERS) return refuse("'params': at most %d are allowed", MOST_PARAMETERS);
  for (size_t i = 0; i < defaults->count; i++) {
    const Item *item = &defaults->items[i];
    if (!item->name)
      return refuse("'params': expected name = default, got %s with no name", brief(item->value).text);
    if (is_kind(item->value, OPIAL_CALLBACK))
      return refuse("'params': cannot tell whether the function '%s' is a schedule or a mapping; call its "
                    "argument n or x",
                    item->name);
    definition->parameters[i] =
        (Parameter){.name = item->name, .takes = kind_of_default(item->value), .fallback = "its default"};
  }
  return true;
}

static void destroy_definition(Value *value) {
  release(((Definition *)value)->given);
}

static Value *make_own(const Arguments *arguments) {
  static const ValueClass type = {
      .kind = OPIAL_OPAQUE, .noun = "a method's definition", .destroy = destroy_definition};
  static const MethodType own_type = {.begin = begin, .step = advance};
  Definition *definition = value_new(&type, sizeof *definition);
  if (!definition) return NULL;
  const Value *name = argument(arguments, "name"), *params = argument(arguments, "params");
  Table *defaults = params ? retain(params) : table_new();
  definition->entry = (Entry){.name = name ? opial_as_text(name) : "method",
                              .parameters = definition->parameters,
                              .detail = &own_type};
  bool ok = defaults && (definition->given = arguments_table(arguments)) &&
            describe_parameters(definition, defaults);
  Method *method = method_new(&definition->entry, (Table *)table_finish(defaults, ok), &definition->head);
  release(definition);
  return (Value *)method;
}

const Entry own_method_entries[] = {
    {.name = "method",
     .summary = "A method of your own. Its step is read once, as a formula, and runs like a built-in one. "
                "Call the result with a table to "
                "change parameters.",
     .returns = "opial.Method",
     .parameters = PARAMETERS(
         REQUIRED("step", takes_callback,
                  "function(s, P, p): from the state (s.x, s.previous, s.n and what is carried), the "
                  "problem's fields and the parameters at n, "
                  "it returns the next x, then the next y if the problem has one, and then a table of "
                  "carried values that change"),
         OPTION("name", takes_text, "\"method\"", "its name in results and reports"),
         OPTION("params", takes_table, "none",
                "defaults by name; each one's kind (schedule, mapping, vector) is the parameter's"),
         OPTION("init", takes_callback, "nothing is carried",
                "function(x, P, p), called once: it returns the numbers and vectors to carry, by name"),
         OPTION("compile", takes_boolean, "true", "false calls the step as plain Lua each time")),
     .make = make_own},
    {0},
};
