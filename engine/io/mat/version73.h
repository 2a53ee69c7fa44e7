/* In version 7.3, matio can neither name nor step over a variable that it does not understand, such as a
 * function handle. These get round that with HDF5 itself. They run in the child, and hdf5_list first. */
#pragma once
#include "io/mat/outline.h"
#include "io/mat/worker.h"

/* Adds the names of the variables, in matio's order. */
bool hdf5_list(Outline *outline, const char *path);
/* Refuses a struct of which matio has left fields out. `place` is its name. */
bool hdf5_has_all_fields(const char *place, matvar_t *variable);
/* Opens a stand-in for the file, in which this is the only variable. */
mat_t *hdf5_open_alone(const char *path, const char *name);
