/* Items in order, each with or without a name: arguments, lists, results. */
#pragma once
#include "core/value.h"

typedef struct Item {
  char *name;
  Value *value;
} Item;

typedef struct Table {
  Value head;
  Item *items;
  size_t count, capacity;
} Table;

Table *table_new(void);
Table *table_copy(const Table *table);
/* As opial_put: consumes the value, and fails if the table or the value is NULL. */
bool table_put(Table *table, const char *name, void *value);
/* Borrowed; NULL if the table is NULL or has no such item. */
Value *table_get(const Table *table, const char *name);
/* The number of that name, or the fallback if there is none. */
double table_number(const Table *table, const char *name, double fallback);
/* Adds a line of text to a list, unless it is there already. */
PRINTF_LIKE(2, 3) bool table_note(Table *list, const char *format, ...);
/* Whether the value is a table none of whose items has a name. */
bool is_list(const Value *value);
/* Passes a finished table on, or releases it and gives NULL if filling it failed. */
Value *table_finish(Table *table, bool filled);
