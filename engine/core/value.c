#include "core/value.h"
#include "core/table.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

void *value_new(const ValueClass *type, size_t size) {
  Value *value = allocate(1, size);
  if (!value) return NULL;
  value->type = type;
  atomic_init(&value->references, 1);
  return value;
}

void *retain(const void *value) {
  Value *head = (Value *)value;
  if (head && head->references > 0) atomic_fetch_add_explicit(&head->references, 1, memory_order_relaxed);
  return head;
}

void release(const void *value) {
  /* Dead values queue up, so that freeing a long chain needs no deep recursion. */
  static _Thread_local Value *queue;
  static _Thread_local bool freeing;
  Value *head = (Value *)value;
  if (!head || head->references == 0 || atomic_fetch_sub(&head->references, 1) > 1) return;
  head->next_to_free = queue;
  queue = head;
  if (freeing) return;
  freeing = true;
  while (queue) {
    Value *dead = queue;
    queue = dead->next_to_free;
    if (dead->type->destroy) dead->type->destroy(dead);
    deallocate(dead);
  }
  freeing = false;
}

Value *opial_retain(const Value *value) {
  return retain(value);
}

void opial_release(Value *value) {
  release(value);
}

opial_kind opial_kind_of(const Value *value) {
  return value ? value->type->kind : OPIAL_NOTHING;
}

void print_value(const void *value, Writer *writer) {
  enum { DEEPEST = 24 };
  static _Thread_local int depth;
  const Value *head = value;
  if (writer->full) return;
  depth++;
  if (depth > DEEPEST)
    write_text(writer, "...");
  else if (head && head->type->print)
    head->type->print(head, writer);
  else
    write_text(writer, "%s", head ? head->type->noun : "nothing");
  depth--;
}

Value *opial_format(const Value *value) {
  if (!value) return NULL;
  Writer writer = {.limit = 800};
  print_value(value, &writer);
  return writer_finish(&writer);
}

Brief brief(const void *value) {
  const Value *head = value;
  opial_kind kind = opial_kind_of(head);
  Brief result;
  if (is_number(head) || kind == OPIAL_BOOLEAN || kind == OPIAL_SPACE) {
    Writer writer = {0};
    print_value(head, &writer);
    snprintf(result.text, sizeof result.text, "%s", writer.text ? writer.text : head->type->noun);
    writer_free(&writer);
  } else if (kind == OPIAL_TEXT) {
    snprintf(result.text, sizeof result.text, "the text \"%.60s\"", opial_as_text(head));
  } else if (is_vector(head) && opial_size(head) == 1) {
    snprintf(result.text, sizeof result.text, "%s of size 1 (its number is x[1])", head->type->noun);
  } else if (is_vector(head)) {
    snprintf(result.text, sizeof result.text, "%s of size %zu", head->type->noun, opial_size(head));
  } else if (kind == OPIAL_TABLE && opial_size(head) == 0) {
    snprintf(result.text, sizeof result.text, "an empty table");
  } else {
    snprintf(result.text, sizeof result.text, "%s", head ? head->type->noun : "nothing");
  }
  return result;
}

typedef struct Number {
  Value head;
  double number;
} Number;

static void print_number(const Value *value, Writer *writer) {
  double number = opial_as_number(value);
  if (is_kind(value, OPIAL_BOOLEAN))
    write_text(writer, "%s", number != 0 ? "true" : "false");
  else if (isnan(number))
    write_text(writer, "NaN");
  else
    write_text(writer, is_kind(value, OPIAL_INTEGER) ? "%.0f" : "%.8g", number);
}

static const ValueClass nothing_class = {.kind = OPIAL_NOTHING, .noun = "nothing"};
static const ValueClass boolean_class = {.kind = OPIAL_BOOLEAN, .noun = "a boolean", .print = print_number};
static const ValueClass integer_class = {.kind = OPIAL_INTEGER, .noun = "a number", .print = print_number};
static const ValueClass number_class = {.kind = OPIAL_NUMBER, .noun = "a number", .print = print_number};

Value *opial_nothing(void) {
  static Value nothing = {.type = &nothing_class};
  return &nothing;
}

Value *opial_boolean(bool truth) {
  static Number booleans[] = {{{.type = &boolean_class}, 0}, {{.type = &boolean_class}, 1}};
  return &booleans[truth].head;
}

static Value *number_new(const ValueClass *type, double number) {
  Number *value = value_new(type, sizeof *value);
  if (value) value->number = number;
  return (Value *)value;
}

Value *opial_integer(int64_t number) {
  const int64_t exact = INT64_C(1) << 53;
  return number_new(number >= -exact && number <= exact ? &integer_class : &number_class, (double)number);
}

Value *opial_number(double number) {
  return number_new(&number_class, number);
}

double opial_as_number(const Value *value) {
  return is_number(value) || is_kind(value, OPIAL_BOOLEAN) ? ((const Number *)value)->number : NAN;
}

typedef struct Text {
  Value head;
  char text[];
} Text;

static void print_text(const Value *value, Writer *writer) {
  write_text(writer, "\"%s\"", opial_as_text(value));
}

Value *opial_text(const char *text) {
  static const ValueClass text_class = {.kind = OPIAL_TEXT, .noun = "text", .print = print_text};
  if (!text) return fail("opial_text: expected a string, got NULL");
  size_t size = strlen(text) + 1;
  Text *value = value_new(&text_class, sizeof *value + size);
  if (value) memcpy(value->text, text, size);
  return (Value *)value;
}

const char *opial_as_text(const Value *value) {
  return is_kind(value, OPIAL_TEXT) ? ((const Text *)value)->text : NULL;
}

typedef struct Callback {
  Value head;
  opial_handler *handler;
  void *context;
  void (*dispose)(void *);
} Callback;

static void destroy_callback(Value *value) {
  Callback *callback = (Callback *)value;
  if (callback->dispose) callback->dispose(callback->context);
}

Value *opial_callback(opial_handler *handler, void *context, void (*dispose)(void *)) {
  static const ValueClass type = {.kind = OPIAL_CALLBACK, .noun = "a function", .destroy = destroy_callback};
  Callback *callback =
      handler ? value_new(&type, sizeof *callback) : fail("opial_callback: expected a handler, got NULL");
  if (!callback) {
    if (dispose) dispose(context);
    return NULL;
  }
  callback->handler = handler;
  callback->context = context;
  callback->dispose = dispose;
  return &callback->head;
}

static void release_context(void *context) {
  release(context);
}

Value *callback_holding(opial_handler *handler, void *context) {
  return opial_callback(handler, context, release_context);
}

void *opial_context_of(const Value *callback, opial_handler *handler) {
  const Callback *self = (const Callback *)callback;
  return is_kind(callback, OPIAL_CALLBACK) && self->handler == handler ? self->context : NULL;
}

static _Thread_local opial_purpose innermost_purpose;

bool is_tracing(void) {
  return innermost_purpose == OPIAL_TRACE;
}

Table *callback_results(const Value *callback, opial_purpose purpose, Value *arguments) {
  const Callback *self = (const Callback *)callback;
  Value *results = NULL;
  if (arguments && stack_has_room()) {
    opial_purpose outer = innermost_purpose;
    unsigned long failures = error_count();
    innermost_purpose = purpose;
    results = self->handler(self->context, purpose, arguments);
    innermost_purpose = outer;
    if (!results && failures == error_count()) opial_fail("a callback failed and gave no message");
  }
  release(arguments);
  return (Table *)(is_kind(results, OPIAL_TABLE) ? results : opial_list(1, results));
}

Value *callback_result(const Value *callback, opial_purpose purpose, Value *arguments) {
  Table *results = callback_results(callback, purpose, arguments);
  if (!results) return NULL;
  Value *first = results->count > 0 ? retain(results->items[0].value) : opial_nothing();
  release(results);
  return first;
}
