/* Numbers as text, against the C library's strtod. */
#include "testing.h"

#include "core/random.h"
#include "io/text/number.h"

#include <stdio.h>
#include <stdlib.h>

static void assert_reads_as_strtod(const char *text) {
  double got, expected = strtod(text, NULL);
  Span span = span_of(text);
  bool taken = take_number(&span, '.', &got);
  assert_int_equal(taken, isfinite(expected) != 0);
  if (!taken) return;
  assert_ptr_equal(span.at, span.end);
  if (got != expected) print_error("%s\n", text);
  assert_memory_equal(&got, &expected, sizeof got);
}

static double any_double(Random *random) {
  uint64_t bits = random_bits(random);
  double value;
  memcpy(&value, &bits, sizeof value);
  return value;
}

TEST(hard_cases_round_correctly) {
  const char *cases[] = {"9007199254740993",
                         "9007199254740993.0000000000000000001",
                         "9007199254740995",
                         "18446744073709551615",
                         "18446744073709551616",
                         "1e23",
                         "8.5e22",
                         "-0.0",
                         "0e999999",
                         "2.4703282292062327e-324",
                         "2.4703282292062328e-324",
                         "2.2250738585072011e-308",
                         "1.7976931348623158e308",
                         "1.7976931348623159e308",
                         "9999999999999999999e300",
                         "0.00000000000000000000000000001234",
                         "1e-99999999999999999999999",
                         "1e99999999999999999999999",
                         "5.",
                         ".5"};
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) assert_reads_as_strtod(cases[i]);
}

/* The midpoint of two neighbours, cut to each length, is as near a tie as that many digits can be. */
TEST(numbers_near_a_tie_round_correctly) {
  Random random = random_seeded(1);
  char text[1200];
  for (int trial = 0; trial < 10000; trial++) {
    double value = trial % 2 ? any_double(&random) : random_normal(&random);
    if (!isfinite(value)) continue;
    long double middle = ((long double)value + nextafter(value, 0)) / 2;
    for (int digits = 14; digits <= 21; digits++) {
      snprintf(text, sizeof text, "%.*Le", digits, middle);
      assert_reads_as_strtod(text);
    }
    if (trial % 25) continue;
    snprintf(text, sizeof text, "%.1000Le", middle);
    assert_reads_as_strtod(text);
    strchr(text, 'e')[-1] = '1';
    assert_reads_as_strtod(text);
  }
}

TEST(every_double_survives_as_text) {
  Random random = random_seeded(2);
  for (int trial = 0; trial < 50000; trial++) {
    char text[NUMBER_SIZE];
    double value = any_double(&random), back;
    Span span = {text, text + format_number(text, value)};
    assert_true(take_number(&span, '.', &back));
    assert_memory_equal(&back, &value, sizeof value);
    if (isfinite(value)) assert_true(strtod(text, NULL) == value);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(hard_cases_round_correctly),
                                     cmocka_unit_test(numbers_near_a_tie_round_correctly),
                                     cmocka_unit_test(every_double_survives_as_text)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
