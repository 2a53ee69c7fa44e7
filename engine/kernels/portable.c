#define SET portable_kernels
#define SET_NAME "portable"
#define SET_FLAGS NULL
#define WIDTH 2
#include "kernels/loops.h"
