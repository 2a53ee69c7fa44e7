/* Numbers are read as strtod reads them, and come back from their text with the same bits. */
#include "fuzz.h"
#include "io/text/number.h"

#include <math.h>
#include <stdlib.h>

static void require_same(double a, double b) {
  uint64_t bits[2];
  memcpy(&bits[0], &a, sizeof a);
  memcpy(&bits[1], &b, sizeof b);
  if (bits[0] != bits[1]) abort();
}

static void check_round_trip(double value) {
  char text[NUMBER_SIZE];
  double back;
  Span span = {text, text + format_number(text, value)};
  if (!take_number(&span, '.', &back) || span.at != span.end) abort();
  require_same(value, back);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  double value;
  if (size >= sizeof value) check_round_trip(*(double *)memcpy(&value, bytes, sizeof value));
  const char *start = (const char *)bytes;
  Span text = {start, start + size};
  if (!take_number(&text, '.', &value) || isnan(value)) return 0;
  char *copy = strndup(start, (size_t)(text.at - start)), *fortran = strpbrk(copy, "dD");
  if (fortran) *fortran = 'e';
  require_same(value, strtod(copy, NULL));
  free(copy);
  return 0;
}
