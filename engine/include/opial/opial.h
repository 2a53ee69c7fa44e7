/* Opial: iterative methods in Hilbert spaces. This is the whole C interface.
 *
 * Every object is an opial_value: opaque, reference-counted, and unchanged once shared, so threads may
 * share it. The functions that Lua knows as op.NAME are reached by opial_call("NAME", arguments).
 *
 * Ownership: a returned pointer is the caller's to release unless it is called "borrowed", and a parameter
 * is only read unless it is called "consumed".
 *
 * Errors: a function that fails returns NULL or false and leaves a status and a message for its thread.
 * A NULL passed on as a value fails the next call and keeps the message, so calls nest and the outermost
 * one is checked. The library never prints and never exits. */
#ifndef OPIAL_OPIAL_H
#define OPIAL_OPIAL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define OPIAL_VERSION "0.1.0"
#define OPIAL_API __attribute__((visibility("default")))

/* ---- Errors ---- */

typedef enum opial_status {
  OPIAL_OK,
  OPIAL_INVALID,        /* bad input; the message names it */
  OPIAL_NO_MEMORY,      /* an allocation failed, or would not fit in this machine */
  OPIAL_CALLBACK_FAILED /* a callback returned NULL */
} opial_status;

/* The latest failure on this thread. The message is borrowed until the next failure. */
OPIAL_API opial_status opial_error_status(void);
OPIAL_API const char *opial_error_message(void);

/* ---- Values ---- */

typedef struct opial_value opial_value;

typedef enum opial_kind {
  OPIAL_NOTHING, /* an argument left out */
  OPIAL_BOOLEAN,
  OPIAL_INTEGER,
  OPIAL_NUMBER,
  OPIAL_TEXT,
  OPIAL_TABLE, /* items in order, each with or without a name */
  OPIAL_CALLBACK,
  OPIAL_SPACE,
  OPIAL_ARRAY, /* numbers that take the space of what they meet */
  OPIAL_VECTOR,
  OPIAL_FORMULA, /* a schedule, or a value inside a formula that is being read */
  OPIAL_MAPPING,
  OPIAL_FUNCTION,
  OPIAL_BIFUNCTION,
  OPIAL_PROBLEM,
  OPIAL_METHOD,
  OPIAL_OPAQUE /* only good for handing back, as the state of a result is */
} opial_kind;

/* These three accept NULL. */
OPIAL_API opial_value *opial_retain(const opial_value *value);
OPIAL_API void opial_release(opial_value *value);
OPIAL_API opial_kind opial_kind_of(const opial_value *value);

OPIAL_API opial_value *opial_nothing(void);
OPIAL_API opial_value *opial_boolean(bool truth);
OPIAL_API opial_value *opial_integer(int64_t number);
OPIAL_API opial_value *opial_number(double number);
OPIAL_API opial_value *opial_text(const char *text);
/* Copies the entries; NULL entries give zeros. */
OPIAL_API opial_value *opial_array(size_t size, const double *entries);

/* A boolean, integer or number as a double; NaN for anything else. */
OPIAL_API double opial_as_number(const opial_value *value);
/* Borrowed; NULL unless the value is text. */
OPIAL_API const char *opial_as_text(const opial_value *value);
/* The entries of a vector or array, borrowed; NULL for anything else. */
OPIAL_API const double *opial_entries(const opial_value *vector);
/* The entries for writing. If others share *vector, it is first replaced by a copy. */
OPIAL_API double *opial_edit_entries(opial_value **vector);
/* The entries of a vector, array or space, or the items of a table; 0 for anything else. */
OPIAL_API size_t opial_size(const opial_value *value);

/* ---- Tables ---- */

/* A table of `count` values, which are consumed. */
OPIAL_API opial_value *opial_list(size_t count, ...);
/* A table from pairs of a name and a value, ended by a NULL name. The values are consumed. */
OPIAL_API opial_value *opial_record(const char *name, ...);
/* Adds an item, or replaces the one of that name, in a table that is not shared yet. The name may be NULL.
 * The value is consumed. */
OPIAL_API bool opial_put(opial_value *table, const char *name, opial_value *value);
/* The item of a table, or the field of a problem or method, with this name. Borrowed; NULL if absent. */
OPIAL_API const opial_value *opial_get(const opial_value *value, const char *name);
/* Item `index`, from 0, and its name or NULL. Both are borrowed; `name` may be NULL. */
OPIAL_API const opial_value *opial_item(const opial_value *table, size_t index, const char **name);

/* ---- Calls ---- */

/* Calls "sets.box", "solve", "mapping:adjoint", "+" and so on. `arguments` is a table, and is consumed. Its
 * unnamed items fill the parameters in order, and its named items fill them by name. */
OPIAL_API opial_value *opial_call(const char *name, opial_value *arguments);
/* The description of one name as a table, or with NULL the list of all names. */
OPIAL_API opial_value *opial_describe(const char *name);
/* A short readable text for any value. */
OPIAL_API opial_value *opial_format(const opial_value *value);

/* ---- Callbacks ---- */

typedef enum opial_purpose {
  OPIAL_RUN,   /* the arguments are real numbers and vectors */
  OPIAL_TRACE, /* the function is being read as a formula, and the arguments hold formulas */
  OPIAL_FREEZE /* it will be read later: return a callback that later changes cannot affect, or nothing */
} opial_purpose;

/* Gets a table of arguments and returns a table of results, or one result that is not a table. On failure
 * it returns NULL, best through opial_fail. It must not jump out. A table among the arguments may have a
 * callback named "__index", which opial_call("()", ...) asks for a name that the table lacks. */
typedef opial_value *opial_handler(void *context, opial_purpose purpose, const opial_value *arguments);
/* Accepted wherever a Lua function is. `dispose` may be NULL, and is also called if this fails. */
OPIAL_API opial_value *opial_callback(opial_handler *handler, void *context, void (*dispose)(void *));
/* Sets this thread's message and returns NULL. */
OPIAL_API opial_value *opial_fail(const char *message);

/* Writes the image of x, which has `size` entries, into y, which starts as zeros and never overlaps x. On
 * failure it returns false, best after opial_fail. It must not jump out. */
typedef bool opial_loop_body(void *context, const double *x, double *y, size_t size);
/* The argument from which "loop" makes a mapping that copies and allocates nothing. `dispose` is as above. */
OPIAL_API opial_value *opial_loop(opial_loop_body *body, void *context, void (*dispose)(void *));

/* ---- For hosts of a scripting language ---- */

typedef struct opial_progress {
  const char *method;
  int64_t iterations;
  double seconds, step, residual; /* NaN until known */
  bool finished;                  /* the last call for this solve */
} opial_progress;

/* Called many times a second during this thread's solves, and after a callback fails. Returning false ends
 * the solve with the status "interrupted". */
typedef bool opial_observer(void *context, const opial_progress *progress);
OPIAL_API void opial_observe(opial_observer *observer, void *context);
/* The context of a callback that has this handler; NULL for any other value. */
OPIAL_API void *opial_context_of(const opial_value *callback, opial_handler *handler);
/* Bytes that the library holds, for a garbage collector to weigh. */
OPIAL_API size_t opial_memory_in_use(void);

#ifdef __cplusplus
}
#endif
#endif
