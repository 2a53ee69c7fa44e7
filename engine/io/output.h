/* A file that replaces its target only once it is whole and on the disk. */
#pragma once
#include "core/memory.h"

#include <limits.h>
#include <signal.h>
#include <sys/stat.h>
#include <zlib.h>

typedef struct Output {
  char target[PATH_MAX], temporary[PATH_MAX];
  int descriptor;
  gzFile stream;
  bool packed, replaces;
  struct stat old;
  sigset_t signals;
} Output;

/* If this succeeds, output_finish must follow. */
bool output_open(Output *output, const char *path, bool packed);
bool output_write(Output *output, const void *bytes, size_t size);
bool output_text(Output *output, const char *text);
/* Puts a complete file in place and removes any other. Tells whether the target was replaced. */
bool output_finish(Output *output, bool complete);
