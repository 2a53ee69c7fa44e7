#include "kernels/parts.h"
#include "core/clock.h"

#include <math.h>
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

/* When other programs hold the cores, a team waits milliseconds for its last thread, and is a hundred times
 * slower than one thread alone. So each caller keeps an account, in seconds, of what its team has saved, and
 * works alone for a growing while each time that runs out. */
static const double MOST_SAVED = 0.03, MOST_LOST = 0.002, SHORTEST_PAUSE = 0.02, LONGEST_PAUSE = 1;
static _Thread_local struct { double saved, pause, paused_until; } account;

static void settle_account(double saving, double now) {
  account.saved = fmin(account.saved + saving, MOST_SAVED);
  if (account.saved == MOST_SAVED) account.pause = 0;
  if (account.saved > -MOST_LOST) return;
  account.pause = fmin(fmax(2 * account.pause, SHORTEST_PAUSE), LONGEST_PAUSE);
  account.paused_until = now + account.pause;
  account.saved = 0;
}

/* Gives the time that one thread would have taken. The team keeps its full size even for fewer parts, because
 * resizing it ends and restarts threads. */
static double run_as_team(size_t parts, PartRunner *run, const void *job) {
  double total = 0;
#pragma omp parallel for schedule(static) reduction(+ : total)
  for (size_t part = 0; part < parts; part++) {
    double start = clock_seconds();
    run(job, part);
    total += clock_seconds() - start;
  }
  return total;
}

void run_on_threads(size_t parts, PartRunner *run, const void *job) {
  double start = clock_seconds();
  if (start < account.paused_until) {
    for (size_t part = 0; part < parts; part++) run(job, part);
    return;
  }
  double alone = run_as_team(parts, run, job), now = clock_seconds();
  settle_account(alone - (now - start), now);
}
