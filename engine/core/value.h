/* The head of every object, and the plain values: numbers, text and callbacks.
 *
 * Inside the engine, as in the public interface, a returned value is a new reference and parameters are
 * borrowed, unless a comment says otherwise. */
#pragma once
#include "core/memory.h"
#include "core/writer.h"

#include <stdatomic.h>

typedef opial_value Value;

typedef struct ValueClass {
  opial_kind kind;
  const char *noun;                             /* "a mapping", for messages */
  void (*destroy)(Value *);                     /* frees what it holds, not the value itself; optional */
  void (*print)(const Value *, Writer *);       /* optional */
  const struct Table *(*fields)(const Value *); /* what opial_get reads; optional */
} ValueClass;

struct opial_value {
  const ValueClass *type;
  union {
    atomic_long references; /* 0 in a static value, which is never freed */
    Value *next_to_free;
  };
};

/* A zeroed object of `size` bytes that starts with a Value, holding one reference. */
void *value_new(const ValueClass *type, size_t size);
/* opial_retain and opial_release for pointers to any object. */
void *retain(const void *value);
void release(const void *value);
void print_value(const void *value, Writer *writer);

static inline bool is_kind(const Value *value, opial_kind kind) {
  return value && value->type->kind == kind;
}
static inline bool is_number(const Value *value) {
  return is_kind(value, OPIAL_NUMBER) || is_kind(value, OPIAL_INTEGER);
}
static inline bool is_vector(const Value *value) {
  return is_kind(value, OPIAL_VECTOR) || is_kind(value, OPIAL_ARRAY);
}
static inline bool is_absent(const Value *value) {
  return !value || is_kind(value, OPIAL_NOTHING);
}

/* A short text that needs no freeing: use it as brief(value).text within one expression. */
typedef struct Brief {
  char text[120];
} Brief;

/* What a value is, for "expected ..., got ...". */
Brief brief(const void *value);

/* A callback whose context is a value, which is consumed. */
Value *callback_holding(opial_handler *handler, void *context);
/* Calls a callback and gives its results as a table. `arguments` is consumed. */
struct Table *callback_results(const Value *callback, opial_purpose purpose, Value *arguments);
/* The same, giving the first result, or nothing. */
Value *callback_result(const Value *callback, opial_purpose purpose, Value *arguments);
/* Whether the innermost running callback is being read as a formula. */
bool is_tracing(void);
