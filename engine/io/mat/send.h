/* One variable of a MAT-file, from matio's form into pieces. All of this runs in the child. */
#pragma once
#include "io/mat/outline.h"
#include "io/mat/worker.h"

/* `variable` is what Mat_VarReadNextInfo gave. A path such as "aux.b" picks a field, and NULL the whole. */
bool read_and_send(mat_t *file, size_t file_size, matvar_t *variable, const char *path);
/* A sparse matrix of version 4. */
bool send_triplets(const Input *input, const Listed *listed);
/* The key of a field or variable, decoded. */
bool send_name(const char *name);
bool refuse_unreadable(void);
