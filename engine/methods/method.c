#include "methods/method.h"

#include <stdio.h>
#include <string.h>

static void destroy_method(Value *value) {
  Method *method = (Method *)value;
  release(method->name);
  release(method->parameters);
  release(method->definition);
}

static void print_method(const Value *value, Writer *writer) {
  const Method *method = (const Method *)value;
  write_text(writer, "%s ", opial_as_text(method->name));
  print_value(method->parameters, writer);
}

static const Table *method_parameters(const Value *value) {
  return ((const Method *)value)->parameters;
}

Method *method_new(const Entry *entry, Table *parameters, const Value *definition) {
  static const ValueClass type = {OPIAL_METHOD, "a method", destroy_method, print_method, method_parameters};
  Method *method = parameters ? value_new(&type, sizeof *method) : NULL;
  if (!method) return (Method *)table_finish(parameters, false);
  method->entry = entry;
  method->parameters = parameters;
  method->definition = retain(definition);
  if ((method->name = opial_text(definition ? entry->name : short_name(entry)))) return method;
  release(method);
  return NULL;
}

Value *make_method(const Arguments *arguments) {
  return (Value *)method_new(arguments->entry, arguments_table(arguments), NULL);
}

Method *method_with(const Method *method, const Value *changes) {
  Table *items = (Table *)(changes ? opial_list(1, retain(changes)) : opial_list(0));
  if (!items) return NULL;
  Arguments arguments;
  Table *parameters =
      arguments_bind(&arguments, method->entry, items) ? table_copy(method->parameters) : NULL;
  bool ok = parameters;
  for (size_t i = 0; ok && i < arguments.count; i++)
    if (arguments.values[i])
      ok = table_put(parameters, method->entry->parameters[i].name, retain(arguments.values[i]));
  arguments_release(&arguments);
  release(items);
  if (!ok) error_prefix("%s", opial_as_text(method->name));
  return method_new(method->entry, (Table *)table_finish(parameters, ok), method->definition);
}

static bool fits_method(const Value *value) {
  return is_kind(value, OPIAL_METHOD) || is_kind(value, OPIAL_TEXT) || is_kind(value, OPIAL_CALLBACK);
}

static Value *convert_method(const Value *value) {
  if (is_kind(value, OPIAL_METHOD)) return retain(value);
  if (is_kind(value, OPIAL_CALLBACK)) { /* op.methods.mann stands for op.methods.mann {} */
    Value *made = callback_result(value, OPIAL_RUN, opial_list(0));
    if (is_kind(made, OPIAL_METHOD)) return made;
    release(made);
    return made || opial_error_status() == OPIAL_CALLBACK_FAILED
               ? fail("expected a method, got a function; op.method { step = ... } makes one")
               : NULL;
  }
  char name[96];
  snprintf(name, sizeof name, "methods.%s", opial_as_text(value));
  return opial_call(name, opial_list(0));
}

const Takes takes_method = {"a method, such as op.methods.mann {}", "opial.Method|string", fits_method,
                            convert_method};

static bool find_view(Setup *setup) {
  const char *kinds = method_type(setup->method)->solves;
  if (!kinds) return (setup->fields = retain(setup->setting->fields));
  for (const char *kind = kinds; *kind && !setup->fields; kind += strspn(kind, " ")) {
    size_t length = strcspn(kind, " ");
    if (!setting_view(setup->setting, kind, length, &setup->fields)) return false;
    kind += length;
  }
  return setup->fields ||
         refuse("the method %s is for %.*s problems, and this %s problem cannot be read as one",
                opial_as_text(setup->method->name), (int)strcspn(kinds, " "), kinds,
                short_name(setup->setting->problem->entry));
}

bool setup_init(Setup *setup) {
  const MethodType *type = method_type(setup->method);
  if (!find_view(setup) || !(setup->parameters = table_copy(setup->method->parameters))) return false;
  if (!type->defaults || type->defaults(setup)) return true;
  error_prefix("%s", opial_as_text(setup->method->name));
  return false;
}

void setup_release(Setup *setup) {
  if (setup->wrapped) setup_release(setup->wrapped);
  deallocate(setup->wrapped);
  release(setup->fields);
  release(setup->parameters);
}

static Value *make_name(const Arguments *arguments) {
  return retain(((const Method *)arguments->values[0])->name);
}

static Value *make_parameter_names(const Arguments *arguments) {
  Table *names = table_new();
  bool ok = names;
  for (const Parameter *p = ((const Method *)arguments->values[0])->entry->parameters; ok && p && p->name;
       p++)
    ok = table_put(names, NULL, opial_text(p->name));
  return table_finish(names, ok);
}

static const Parameter only_self[] = {REQUIRED("self", takes_method, NULL), {0}};

const Entry method_members_entries[] = {
    MEMBER("method.name",
           "The method's name. Its given parameters are fields too, and method { ... } is a copy with some "
           "changed.",
           "string", only_self, make_name),
    MEMBER("_parameter_names", NULL, NULL, only_self, make_parameter_names),
    {0},
};
