/* The failure of the calling thread. The helpers return what the failing function should return. */
#pragma once
#include "opial/opial.h"

#define PRINTF_LIKE(text, first) __attribute__((format(printf, text, first)))

PRINTF_LIKE(2, 3) void error_set(opial_status status, const char *format, ...);
/* Puts "context: " before the current message. */
PRINTF_LIKE(1, 2) void error_prefix(const char *format, ...);

/* Rises with each failure on this thread. */
unsigned long error_count(void);

static inline void *no_result(void) {
  return NULL;
}
static inline bool not_done(void) {
  return false;
}

/* Bad input, in a function that returns a pointer or a bool. */
#define fail(...) (error_set(OPIAL_INVALID, __VA_ARGS__), no_result())
#define refuse(...) (error_set(OPIAL_INVALID, __VA_ARGS__), not_done())

/* False, with an error, when the C stack is nearly used up. Recursion over users' data checks it. */
bool stack_has_room(void);
