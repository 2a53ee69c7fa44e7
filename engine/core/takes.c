/* What parameters accept among the plain values. */
#include "core/entry.h"

#include <math.h>

/* A list that was surely meant as a vector: say which entry spoils it. */
static bool name_bad_entry(const Takes *takes, const Value *value) {
  if (!is_list(value) || !is_number(opial_item(value, 0, NULL))) return false;
  for (size_t i = 1; i < opial_size(value); i++) {
    const Value *item = opial_item(value, i, NULL);
    if (is_number(item)) continue;
    error_set(OPIAL_INVALID, "expected %s, got a table whose entry %zu is %s", takes->expected, i + 1,
              brief(item).text);
    return true;
  }
  return false;
}

Value *accept(const Takes *takes, const Value *value) {
  if (!value) return NULL;
  if (takes->fits(value)) return takes->convert ? takes->convert(value) : retain(value);
  return name_bad_entry(takes, value) ? NULL
                                      : fail("expected %s, got %s", takes->expected, brief(value).text);
}

Value *accept_each(const Takes *takes, const Value *list) {
  Table *accepted = table_new();
  bool ok = accepted;
  for (size_t i = 0; ok && i < opial_size(list); i++)
    if (!(ok = table_put(accepted, NULL, accept(takes, opial_item(list, i, NULL)))))
      error_prefix("item %zu", i + 1);
  return table_finish(accepted, ok);
}

static bool fits_any(const Value *value) {
  return value;
}

static bool fits_boolean(const Value *value) {
  return is_kind(value, OPIAL_BOOLEAN);
}

static bool fits_text(const Value *value) {
  return is_kind(value, OPIAL_TEXT);
}

static bool fits_table(const Value *value) {
  return is_kind(value, OPIAL_TABLE);
}

static bool fits_callback(const Value *value) {
  return is_kind(value, OPIAL_CALLBACK);
}

static bool fits_number(const Value *value) {
  return is_number(value) && !isnan(opial_as_number(value));
}

static bool fits_finite(const Value *value) {
  return is_number(value) && isfinite(opial_as_number(value));
}

static bool fits_positive(const Value *value) {
  return fits_finite(value) && opial_as_number(value) > 0;
}

static bool fits_nonnegative(const Value *value) {
  return fits_finite(value) && opial_as_number(value) >= 0;
}

static bool fits_integer(const Value *value) {
  double number = opial_as_number(value);
  return is_number(value) && number == floor(number) && fabs(number) <= 0x1p53;
}

static bool fits_count(const Value *value) {
  return fits_integer(value) && opial_as_number(value) >= 1 && opial_as_number(value) <= LARGEST_SIZE;
}

static bool fits_space(const Value *value) {
  return is_kind(value, OPIAL_SPACE) || fits_count(value);
}

static Value *convert_space(const Value *value) {
  return is_number(value) ? (Value *)space_euclidean((size_t)opial_as_number(value)) : retain(value);
}

static bool fits_point(const Value *value) {
  return fits_finite(value) || is_vector(value);
}

static Value *convert_finite(const Value *value) {
  size_t size = opial_size(value), bad = first_not_finite(opial_entries(value), size);
  if (bad == size) return retain(value);
  return fail("expected finite entries, but entry %zu is %s", bad + 1,
              isnan(opial_entries(value)[bad]) ? "NaN" : "infinite");
}

const Takes takes_any = {"a value", "any", fits_any, NULL};
const Takes takes_boolean = {"true or false", "boolean", fits_boolean, NULL};
const Takes takes_text = {"a string", "string", fits_text, NULL};
const Takes takes_table = {"a table", "table", fits_table, NULL};
const Takes takes_callback = {"a function", "function", fits_callback, NULL};
const Takes takes_number = {"a number", "number", fits_number, NULL};
const Takes takes_finite = {"a finite number", "number", fits_finite, NULL};
const Takes takes_positive = {"a positive finite number", "number", fits_positive, NULL};
const Takes takes_nonnegative = {"a finite number that is not negative", "number", fits_nonnegative, NULL};
const Takes takes_integer = {"an integer up to 2^53 in size", "integer", fits_integer, NULL};
const Takes takes_count = {"an integer from 1 to 2147483647", "integer", fits_count, NULL};
const Takes takes_space = {"a space, or a dimension from 1 to 2147483647", "opial.Space|integer", fits_space,
                           convert_space};
const Takes takes_vector = {"a vector", "opial.Vector|number[]", is_vector, convert_finite};
const Takes takes_point = {"a vector or a finite number", "opial.Vector|number[]|number", fits_point,
                           convert_finite};
