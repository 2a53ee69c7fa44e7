#include "core/error.h"

#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { MESSAGE_SIZE = 2048 };

static _Thread_local opial_status current_status;
static _Thread_local char current_message[MESSAGE_SIZE];
static _Thread_local unsigned long failures;

unsigned long error_count(void) {
  return failures;
}

opial_status opial_error_status(void) {
  return current_status;
}

const char *opial_error_message(void) {
  return current_message;
}

void error_set(opial_status status, const char *format, ...) {
  char message[MESSAGE_SIZE]; /* an argument may be the current message */
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(message, sizeof message, format, arguments);
  va_end(arguments);
  memcpy(current_message, message, strlen(message) + 1);
  current_status = status;
  failures++;
}

void error_prefix(const char *format, ...) {
  char context[256];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(context, sizeof context, format, arguments);
  va_end(arguments);
  /* The cause comes last and matters most, so deep nesting must not push it out. */
  if (strlen(current_message) < MESSAGE_SIZE / 2)
    error_set(current_status, "%s: %s", context, current_message);
}

opial_value *opial_fail(const char *message) {
  error_set(OPIAL_CALLBACK_FAILED, "%s", message ? message : "a callback failed");
  return NULL;
}

static uintptr_t lowest_safe_address(void) {
  pthread_attr_t attributes;
  void *bottom = NULL;
  size_t size = 0;
  if (pthread_getattr_np(pthread_self(), &attributes) != 0) return 1;
  pthread_attr_getstack(&attributes, &bottom, &size);
  pthread_attr_destroy(&attributes);
  size_t reserve = size / 4 < (512U << 10) ? size / 4 : (512U << 10); /* for BLAS and callbacks */
  return (uintptr_t)bottom + reserve;
}

bool stack_has_room(void) {
  static _Thread_local uintptr_t highest, limit;
  uintptr_t here = (uintptr_t)__builtin_frame_address(0);
  if (here > highest) highest = here;
  if (highest - here < (32U << 10)) return true; /* asking for the bounds is slow, so shallow calls don't */
  if (!limit) limit = lowest_safe_address();
  return here > limit || refuse("mappings, formulas or calls are nested too deeply for this thread's stack");
}
