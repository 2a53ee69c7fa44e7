/* cmocka, with the headers that it needs first, and the assertions that it lacks. */
#pragma once
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>
#undef fail /* the engine has its own */

#include "opial/opial.h"

#define TEST(name) static void name(__attribute__((unused)) void **fixture)

#define assert_near(got, want, slack) check_near(got, want, slack, __FILE__, __LINE__)
/* The latest error contains this text. */
#define assert_error(text) check_error(text, __FILE__, __LINE__)

void check_near(double got, double want, double slack, const char *file, int line);
void check_error(const char *text, const char *file, int line);
