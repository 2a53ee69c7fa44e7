/* Lets a sweep choose how many threads the caller's solves use. */
#include "core/entry.h"

#include <cblas.h>
#include <omp.h>

/* Returns the count that held before. OpenBLAS follows OpenMP, unless it was built with threads of its own.
 */
static Value *set_threads(const Arguments *arguments) {
  int before = omp_get_max_threads(), count = (int)opial_as_number(arguments->values[0]);
  omp_set_num_threads(count);
  if (openblas_get_parallel() == OPENBLAS_THREAD) openblas_set_num_threads(count);
  return opial_integer(before);
}

const Entry threads_entries[] = {
    {.name = "_threads",
     .positional = 1,
     .parameters = PARAMETERS(REQUIRED("count", takes_count, NULL)),
     .make = set_threads},
    {0},
};
