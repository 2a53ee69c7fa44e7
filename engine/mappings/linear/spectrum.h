/* The singular values and eigenvalues of a linear mapping that matter, in its spaces' inner products. */
#pragma once
#include "mappings/linear/lanczos.h"
#include "mappings/mapping.h"

typedef enum Accuracy {
  ACCURACY_SAFE, /* `limit` is within about 1% for a large mapping, which is enough for a step size */
  ACCURACY_BEST
} Accuracy;

/* The least and the largest value of |Ax| / |x|. */
bool singular_values_of(const Mapping *linear, const Space *domain, Accuracy accuracy, Spectrum *spectrum);
