/* The ends of the spectrum of a large self-adjoint operator, by Lanczos's iteration from a seeded start. */
#pragma once
#include "core/space.h"

typedef struct SelfAdjoint {
  const Space *space;
  /* The image of x, good until the next call; NULL with an error. The operator's norm should be near 1. */
  const double *(*apply)(void *context, const double *x);
  void *context;
} SelfAdjoint;

/* An eigenvalue is at least as far out as `reached`. None is beyond `limit`, unless the start was orthogonal
 * to its eigenvector to within a chance of one in a million. */
typedef struct SpectrumEnd {
  double reached, limit;
} SpectrumEnd;

typedef struct Spectrum {
  SpectrumEnd least, most;
} Spectrum;

/* The iteration ends when `reached` and `limit` agree to rounding, or after `steps` once they agree to
 * `tolerance`, relative to the operator's norm. */
typedef struct Patience {
  double steps, tolerance;
  bool both_ends; /* otherwise only the upper end is waited for */
} Patience;

bool lanczos_spectrum(const SelfAdjoint *self_adjoint, Patience patience, Spectrum *spectrum);
