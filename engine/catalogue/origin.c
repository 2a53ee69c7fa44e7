/* What help and completion ask about a value. */
#include "mappings/mapping.h"
#include "methods/method.h"

/* The name of the entry that made a problem or method, or the name of a mapping's class. */
static Value *make_origin(const Arguments *arguments) {
  const Value *value = arguments->values[0];
  if (is_operator(value)) return opial_text(((const Mapping *)value)->type->name);
  if (is_kind(value, OPIAL_PROBLEM)) return opial_text(((const Problem *)value)->entry->name);
  if (!is_kind(value, OPIAL_METHOD)) return opial_nothing();
  const Method *method = (const Method *)value;
  return opial_text(method->definition ? "method" : method->entry->name);
}

static Value *make_field_names(const Arguments *arguments) {
  const Value *value = arguments->values[0];
  const Table *fields = value->type->fields ? value->type->fields(value) : NULL;
  Table *names = table_new();
  bool ok = names;
  for (size_t i = 0; ok && fields && i < fields->count; i++)
    if (fields->items[i].name) ok = table_put(names, NULL, opial_text(fields->items[i].name));
  return table_finish(names, ok);
}

static const Parameter only_value[] = {REQUIRED("value", takes_any, NULL), {0}};

const Entry origin_entries[] = {
    MEMBER("_origin", NULL, NULL, only_value, make_origin),
    MEMBER("_field_names", NULL, NULL, only_value, make_field_names),
    {0},
};
