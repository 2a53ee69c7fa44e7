#ifdef __x86_64__
#include <sleef.h>

#define SET avx512_kernels
#define SET_NAME "avx512"
#define SET_FLAGS "-mavx512f", "-mavx512dq", "-mavx512vl", "-mprefer-vector-width=512", NULL
#define WIDTH 8
/* The "finz" functions give the same bits at every width, whatever the other lanes hold. */
#define SLEEF(function) Sleef_finz_##function##d8_u10avx512f
#include "kernels/loops.h"
#endif
