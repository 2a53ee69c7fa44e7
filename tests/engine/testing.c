#include "testing.h"

void check_near(double got, double want, double slack, const char *file, int line) {
  if (got == want || fabs(got - want) <= slack) return;
  print_error("got %.17g, expected %.17g within %g\n", got, want, slack);
  _fail(file, line);
}

void check_error(const char *text, const char *file, int line) {
  if (strstr(opial_error_message(), text)) return;
  print_error("the error \"%s\" lacks \"%s\"\n", opial_error_message(), text);
  _fail(file, line);
}
