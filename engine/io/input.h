/* The bytes of a file, unpacked on the way if it is gzip. */
#pragma once
#include "core/memory.h"

#include <zlib.h>

enum { MOST_INFLATION = 1032 }; /* deflate packs no tighter than this */

typedef struct Input {
  int descriptor;
  size_t size;   /* on disk */
  gzFile packed; /* NULL unless it is gzip */
} Input;

/* Refuses all but a regular file with something in it. Close it only if this succeeds. */
bool input_open(Input *input, const char *path);
void input_close(Input *input);
bool input_rewind(Input *input);

/* Gives fewer bytes than were asked for only at the end of the file. */
bool input_read_some(Input *input, void *bytes, size_t size, size_t *count);
/* The same, but a file that ends first is truncated. */
bool input_read(Input *input, void *bytes, size_t size);
/* Refuses a header's claim to more bytes than the file can hold. */
bool input_can_hold(const Input *input, double bytes);

/* Sets the system's message for errno, and gives false. */
bool refuse_as_system(void);
/* The same for the mode of anything but a regular file. */
bool require_regular(mode_t mode);
