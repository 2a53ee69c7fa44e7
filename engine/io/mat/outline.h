/* matio reads a truncated or inconsistent file without complaint and makes up the rest, so the structure of
 * versions 4 and 5 is checked before it sees them. */
#pragma once
#include "core/table.h"
#include "io/input.h"

/* The names of the variables in order, with "" for MATLAB's own hidden data. All must lie within the file.
 * Those that is_wanted picks are checked in full, packed or not. Version 7.3 gives an empty list. */
Table *mat_outline(const Input *input, const char *wanted, bool *is_hdf5);

/* Whether a variable's name, as it is in the file, is the wanted one or the start of a path such as
 * "Problem.A". NULL wants all. `rest` gets what follows the dot, or NULL. */
bool is_wanted(const char *name, const char *wanted, const char **rest);
