/* matio reads a truncated or inconsistent file without complaint and makes up the rest, so the structure of
 * versions 4 and 5 is checked before it sees them. */
#pragma once
#include "io/array.h"

typedef struct Listed {
  char *name; /* "" for MATLAB's own hidden data */
  /* A sparse matrix of version 4 is a table of indices and values, whose last row gives the size. matio
   * misreads one that is not sorted by column, as SciPy's are not, so this says where to find it. */
  size_t offset, rows, columns; /* all 0 for any other variable */
  Element element;
} Listed;

typedef struct Outline {
  Listed *variables; /* in order; none in version 7.3 */
  size_t count, capacity;
  bool is_hdf5;
} Outline;

/* All variables must lie within the file, and those that name_is_wanted picks are checked in full, packed or
 * not. The outline starts zeroed; free it whether or not this succeeds. */
bool outline_read(Outline *outline, const Input *input, const char *wanted);
bool outline_add(Outline *outline, const char *name, Listed details);
void outline_free(Outline *outline);
