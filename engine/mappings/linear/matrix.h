/* Dense and sparse matrices as linear mappings. */
#pragma once
#include "mappings/mapping.h"

/* NULL spaces are Euclidean. A NULL matrix gives NULL. */
Mapping *matrix_mapping(const Matrix *matrix, const Space *domain, const Space *range);
Mapping *matrix_from_rows(const Table *rows, const Space *domain, const Space *range);
/* The storage behind a mapping that is a plain matrix, borrowed; otherwise NULL. */
const Matrix *stored_matrix(const Mapping *mapping);
