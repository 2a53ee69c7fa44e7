#include "kernels/parts.h"

#include <omp.h>

/* Some five microseconds. Waking a thread and waiting for it was measured at up to four. */
static const double LEAST_WORK_OF_A_PART = 350e3;

size_t parts_for(double work, size_t pieces) {
  double worthwhile = work / LEAST_WORK_OF_A_PART;
  if (worthwhile < 2) return 1;
  size_t parts = (size_t)omp_get_max_threads();
  if (worthwhile < (double)parts) parts = (size_t)worthwhile;
  return parts < pieces ? parts : pieces;
}

/* The team keeps its full size even for fewer parts, because resizing it ends and restarts threads. */
void run_on_threads(size_t parts, PartRunner *run, const void *job) {
#pragma omp parallel for schedule(static)
  for (size_t part = 0; part < parts; part++) run(job, part);
}
