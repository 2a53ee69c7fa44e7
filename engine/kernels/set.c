#include "kernels/set.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

static _Atomic(const KernelSet *) chosen;

static bool answers_to(const KernelSet *set, const char *name) {
  return !name || strcmp(set->name, name) == 0;
}

/* The best set of that name, or of any name for NULL, that this processor can run. */
static const KernelSet *find_set(const char *name) {
#ifdef __x86_64__
  if (answers_to(&avx512_kernels, name) && __builtin_cpu_supports("avx512f") &&
      __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl"))
    return &avx512_kernels;
  if (answers_to(&avx2_kernels, name) && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
    return &avx2_kernels;
#endif
  return answers_to(&portable_kernels, name) ? &portable_kernels : NULL;
}

const KernelSet *kernels_in_use(void) {
  const KernelSet *set = chosen;
  if (set) return set;
  set = find_set(getenv("OPIAL_KERNELS"));
  if (!set) set = find_set(NULL);
  chosen = set;
  return set;
}

bool kernels_force(const char *name) {
  const KernelSet *set = name ? find_set(name) : NULL;
  if (name && !set) return false;
  chosen = set;
  return true;
}
