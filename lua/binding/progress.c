/* The line on standard error that shows how a long solve is going. */
#include "interrupt.h"

#include <math.h>
#include <stdio_ext.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

static const char ERASE[] = "\r\033[K";

static double next_time;
static bool is_shown, erases_before_output;

/* The columns of the terminal; 0 if there is none, or if this is a background job. */
static size_t room(void) {
  if (!isatty(STDERR_FILENO)) return 0;
  pid_t foreground = tcgetpgrp(STDERR_FILENO);
  if (foreground > 0 && foreground != getpgrp()) return 0;
  struct winsize size;
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

static void add_measure(char *line, size_t size, const char *name, double value) {
  size_t used = strlen(line);
  if (!isnan(value)) snprintf(line + used, size - used, ", %s %.2e", name, value);
}

/* A callback may print at any time. An erasure that waits in the buffer of standard output goes ahead of it.
 */
static void erase_before_output(void) {
  if (__fpending(stdout) > 0 || !isatty(STDOUT_FILENO) || (__fbufsize(stdout) > 0 && !__flbf(stdout))) return;
  fputs(ERASE, stdout);
  erases_before_output = true;
}

void progress_show(const opial_progress *progress) {
  double now = seconds_now();
  if (now < next_time) return;
  next_time = now + 0.1;
  size_t columns = room();
  if (columns == 0) return;
  char line[160];
  snprintf(line, sizeof line, "%.40s: %.1f s, %lld iterations", progress->method, progress->seconds,
           (long long)progress->iterations);
  add_measure(line, sizeof line, "residual", progress->residual);
  add_measure(line, sizeof line, "step", progress->step);
  if (columns <= sizeof line) line[columns - 1] = '\0'; /* a line that wraps could not be erased */
  for (char *c = line; *c; c++)
    if ((unsigned char)*c < ' ') *c = '?';
  fprintf(stderr, "%s%s", ERASE, line);
  is_shown = true;
  erase_before_output();
}

void progress_erase(void) {
  if (is_shown) fputs(ERASE, stderr);
  if (erases_before_output) fflush(stdout);
  is_shown = erases_before_output = false;
}
