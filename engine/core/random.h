/* Seeded random numbers that are the same on every machine. The streams are part of the interface. */
#pragma once
#include <stdint.h>

typedef struct Random {
  uint64_t state;
} Random;

Random random_seeded(uint64_t seed);
uint64_t random_bits(Random *random);
double random_uniform(Random *random); /* in [0, 1) */
double random_normal(Random *random);
