/* Text that grows. A zeroed Writer is empty; after a failed allocation it ignores writes. */
#pragma once
#include "core/error.h"

typedef struct Writer {
  char *text;
  size_t length, capacity;
  size_t limit; /* 0 for none; longer text is cut and ends in "..." */
  bool full, failed;
} Writer;

PRINTF_LIKE(2, 3) void write_text(Writer *writer, const char *format, ...);
/* Hands over the text as a value, or NULL if a write failed, and empties the writer. */
opial_value *writer_finish(Writer *writer);
void writer_free(Writer *writer);

/* Collects the known name that is nearest to a misspelt one. */
typedef struct Spelling {
  const char *given, *nearest;
  size_t distance;
} Spelling;

void spelling_offer(Spelling *spelling, const char *known);
