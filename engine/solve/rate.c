/* The observed rate of convergence: a line fitted to the logarithm of the last part of a series. */
#include "solve/run.h"

#include <string.h>

void samples_add(Samples *samples, int64_t iterations, double value) {
  samples->due = iterations + 1 + iterations / 8;
  if (!(value > 0 && isfinite(value))) return;
  if (samples->count == MOST_SAMPLES) {
    samples->count--;
    memmove(samples->steps, samples->steps + 1, samples->count * sizeof(double));
    memmove(samples->values, samples->values + 1, samples->count * sizeof(double));
  }
  samples->steps[samples->count] = (double)iterations;
  samples->values[samples->count++] = value;
}

typedef struct Fit {
  double slope, unexplained; /* the share of the variance that the line leaves */
} Fit;

static Fit fit_line(const Samples *samples, size_t first, size_t end, bool against_log) {
  double count = (double)(end - first), mean_t = 0, mean_v = 0, tt = 0, tv = 0, vv = 0;
  for (int pass = 0; pass < 2; pass++) {
    for (size_t i = first; i < end; i++) {
      double t = against_log ? log(samples->steps[i]) : samples->steps[i], v = log(samples->values[i]);
      if (pass == 0) {
        mean_t += t / count;
        mean_v += v / count;
      } else {
        tt += (t - mean_t) * (t - mean_t);
        tv += (t - mean_t) * (v - mean_v);
        vv += (v - mean_v) * (v - mean_v);
      }
    }
  }
  return (Fit){tv / tt, vv > 0 ? 1 - tv * tv / (tt * vv) : 1};
}

Value *samples_rate(const Samples *samples, const char *measure) {
  enum { FEWEST = 6 };
  double largest_value = 0;
  size_t end = 0, first = 0;
  /* What follows a fall to the level of rounding says nothing about the method. */
  for (; end < samples->count && samples->values[end] > 1e-14 * largest_value; end++)
    largest_value = fmax(largest_value, samples->values[end]);
  if (end < FEWEST) return opial_nothing();
  while (end - first > FEWEST && 5 * samples->steps[first] < samples->steps[end - 1]) first++;
  Fit linear = fit_line(samples, first, end, false), sublinear = fit_line(samples, first, end, true);
  bool is_linear = linear.unexplained < sublinear.unexplained;
  Fit best = is_linear ? linear : sublinear;
  if (!(best.slope < 0 && best.unexplained < 0.1)) return opial_nothing();
  return opial_record("of", opial_text(measure), "kind", opial_text(is_linear ? "linear" : "power"),
                      is_linear ? "factor" : "exponent",
                      opial_number(is_linear ? exp(best.slope) : best.slope), NULL);
}
