/* Lists of indices, as users give them. */
#pragma once
#include "core/entry.h"

extern const Takes takes_indices; /* the list may be empty */

/* Writes the indices of the argument of that name, counted from 0. Each must be an integer from 1 to `limit`.
 */
bool read_indices(const Arguments *arguments, const char *name, size_t limit, int32_t *indices);
