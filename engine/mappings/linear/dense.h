/* Any linear mapping as a dense matrix. */
#pragma once
#include "mappings/mapping.h"

/* The plain matrix M with Ax = M x, whatever the weights. It may be the mapping's own storage, so it must not
 * be written. `domain` may be NULL if the mapping has one. */
Matrix *dense_matrix_of(const Mapping *linear, const Space *domain);
/* A new matrix for the same mapping in orthonormal bases, so that its transpose is the adjoint. The caller
 * may write it. Entries that are not finite are refused. */
Matrix *orthonormal_matrix_of(const Mapping *linear, const Space *domain);
