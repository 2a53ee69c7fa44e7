#include "core/random.h"

#include <math.h>

/* SplitMix64. */
uint64_t random_bits(Random *random) {
  uint64_t bits = random->state += UINT64_C(0x9E3779B97F4A7C15);
  bits = (bits ^ (bits >> 30)) * UINT64_C(0xBF58476D1CE4E5B9);
  bits = (bits ^ (bits >> 27)) * UINT64_C(0x94D049BB133111EB);
  return bits ^ (bits >> 31);
}

Random random_seeded(uint64_t seed) {
  Random scrambler = {seed};
  return (Random){random_bits(&scrambler)};
}

double random_uniform(Random *random) {
  return (double)(random_bits(random) >> 11) * 0x1p-53;
}

/* The C library's log may round differently from one machine to the next; this series cannot. */
static double portable_log(double x) {
  int exponent;
  double mantissa = frexp(x, &exponent);
  if (mantissa < M_SQRT1_2) {
    mantissa *= 2;
    exponent--;
  }
  double s = (mantissa - 1) / (mantissa + 1), series = 0;
  for (int k = 23; k >= 1; k -= 2) series = series * (s * s) + 1.0 / k;
  return 2 * s * series + exponent * M_LN2;
}

/* Marsaglia's polar method. */
double random_normal(Random *random) {
  for (;;) {
    double u = 2 * random_uniform(random) - 1, v = 2 * random_uniform(random) - 1, s = u * u + v * v;
    if (s > 0 && s < 1) return u * sqrt(-2 * portable_log(s) / s);
  }
}
