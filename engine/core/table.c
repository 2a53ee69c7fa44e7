#include "core/table.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static void destroy_table(Value *value) {
  Table *table = (Table *)value;
  for (size_t i = 0; i < table->count; i++) {
    deallocate(table->items[i].name);
    release(table->items[i].value);
  }
  deallocate(table->items);
}

static void print_table(const Value *value, Writer *writer) {
  const Table *table = (const Table *)value;
  write_text(writer, "{");
  for (size_t i = 0; i < table->count && !writer->full; i++) {
    write_text(writer, "%s", i ? ", " : " ");
    if (table->items[i].name) write_text(writer, "%s = ", table->items[i].name);
    print_value(table->items[i].value, writer);
  }
  write_text(writer, "%s", table->count ? " }" : "}");
}

static const Table *own_items(const Value *value) {
  return (const Table *)value;
}

Table *table_new(void) {
  static const ValueClass type = {OPIAL_TABLE, "a table", destroy_table, print_table, own_items};
  return value_new(&type, sizeof(Table));
}

Value *table_finish(Table *table, bool filled) {
  if (filled) return (Value *)table;
  release(table);
  return NULL;
}

Table *table_copy(const Table *table) {
  Table *copy = table_new();
  bool ok = copy;
  for (size_t i = 0; ok && i < table->count; i++)
    ok = table_put(copy, table->items[i].name, retain(table->items[i].value));
  return (Table *)table_finish(copy, ok);
}

static Item *find_item(const Table *table, const char *name) {
  for (size_t i = 0; table && name && i < table->count; i++)
    if (table->items[i].name && strcmp(table->items[i].name, name) == 0) return &table->items[i];
  return NULL;
}

bool table_put(Table *table, const char *name, void *value) {
  if (!value) return false;
  Item *item = find_item(table, name);
  if (item) {
    release(item->value);
    item->value = value;
    return true;
  }
  char *own_name = NULL;
  if (!table || !reserve(&table->items, &table->capacity, table->count + 1, sizeof(Item)) ||
      (name && !(own_name = copy_string(name)))) {
    release(value);
    return false;
  }
  table->items[table->count++] = (Item){own_name, value};
  return true;
}

Value *table_get(const Table *table, const char *name) {
  Item *item = find_item(table, name);
  return item ? item->value : NULL;
}

double table_number(const Table *table, const char *name, double fallback) {
  const Value *value = table_get(table, name);
  return is_number(value) ? opial_as_number(value) : fallback;
}

bool table_note(Table *list, const char *format, ...) {
  char line[1024];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(line, sizeof line, format, arguments);
  va_end(arguments);
  for (size_t i = 0; list && i < list->count; i++)
    if (strcmp(opial_as_text(list->items[i].value), line) == 0) return true;
  return table_put(list, NULL, opial_text(line));
}

bool is_list(const Value *value) {
  if (!is_kind(value, OPIAL_TABLE)) return false;
  const Table *table = (const Table *)value;
  for (size_t i = 0; i < table->count; i++)
    if (table->items[i].name) return false;
  return true;
}

Value *opial_list(size_t count, ...) {
  Table *table = table_new();
  bool ok = table;
  va_list values;
  va_start(values, count);
  for (size_t i = 0; i < count; i++) ok &= table_put(table, NULL, va_arg(values, Value *));
  va_end(values);
  return table_finish(table, ok);
}

Value *opial_record(const char *name, ...) {
  Table *table = table_new();
  bool ok = table;
  va_list pairs;
  va_start(pairs, name);
  for (; name; name = va_arg(pairs, const char *)) ok &= table_put(table, name, va_arg(pairs, Value *));
  va_end(pairs);
  return table_finish(table, ok);
}

bool opial_put(Value *table, const char *name, Value *value) {
  if (!table || (is_kind(table, OPIAL_TABLE) && table->references == 1))
    return table_put((Table *)table, name, value);
  release(value);
  return refuse("opial_put: expected a table that is not shared");
}

const Value *opial_get(const Value *value, const char *name) {
  return value && value->type->fields ? table_get(value->type->fields(value), name) : NULL;
}

const Value *opial_item(const Value *table, size_t index, const char **name) {
  const Table *self = (const Table *)table;
  const Item *item = is_kind(table, OPIAL_TABLE) && index < self->count ? &self->items[index] : NULL;
  if (name) *name = item ? item->name : NULL;
  return item ? item->value : NULL;
}
