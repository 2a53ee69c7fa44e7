/* The lines of a text file, a buffer at a time. UTF-16 and UTF-32 become UTF-8, a byte-order mark is dropped,
 * and a line ends in LF, CRLF or CR. Other encodings pass as they are, since their numbers are ASCII. */
#pragma once
#include "io/input.h"
#include "io/text/span.h"

#include <iconv.h>

enum { RAW_SIZE = 1 << 14 };

typedef struct Lines {
  Input *input;
  Span line;     /* without its ending; valid until the next call */
  size_t number; /* of that line, from 1 */
  bool failed;

  char *buffer;
  size_t capacity, start, next, end; /* the line starts at `start`, and the one after it at `next` */
  bool exhausted;
  const char *encoding; /* NULL unless it needs decoding */
  iconv_t decoder;
  char raw[RAW_SIZE];
  size_t raw_size;
} Lines;

/* Close them whether or not this succeeds. */
bool lines_open(Lines *lines, Input *input);
void lines_close(Lines *lines);
bool lines_rewind(Lines *lines);
/* False at the end of the file, and on an error, which sets `failed`. */
bool lines_next(Lines *lines);
/* The same, but the next line is joined to this one. */
bool lines_extend(Lines *lines);
