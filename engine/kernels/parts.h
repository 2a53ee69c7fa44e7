/* Splits work among OpenMP's threads. The parts are fixed beforehand, so a result never depends on how many
 * threads turn up. */
#pragma once
#include <stddef.h>

/* How many parts repay their threads, for this much work (counted in additions) in this many pieces. */
size_t parts_for(double work, size_t pieces);

typedef void PartRunner(const void *job, size_t part);
void run_on_threads(size_t parts, PartRunner *run, const void *job);

static inline void run_parts(size_t parts, PartRunner *run, const void *job) {
  if (parts == 1)
    run(job, 0);
  else
    run_on_threads(parts, run, job);
}

/* Where a part begins when `count` items are shared evenly. */
static inline size_t part_start(size_t count, size_t parts, size_t part) {
  return part == 0 ? 0 : part == parts ? count : count * part / parts;
}
