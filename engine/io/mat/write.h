#pragma once
#include "core/value.h"

/* Writes a plain_form straight to the path, in version 5 or 7.3. */
bool mat_write_version(const char *path, const Value *value, bool hdf5);
