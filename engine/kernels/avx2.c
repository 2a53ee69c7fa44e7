#ifdef __x86_64__
#include <sleef.h>

#define SET avx2_kernels
#define SET_NAME "avx2"
#define SET_FLAGS "-mavx2", NULL
#define WIDTH 4
#define SLEEF(function) Sleef_finz_##function##d4_u10avx2
#include "kernels/loops.h"
#endif
