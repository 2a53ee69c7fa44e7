#include "testing.h"

typedef struct Uses {
  int calls, disposals;
} Uses;

static bool reverse(void *context, const double *x, double *y, size_t size) {
  ((Uses *)context)->calls++;
  for (size_t i = 0; i < size; i++) y[i] += x[size - 1 - i];
  return x[0] >= 0 || opial_fail("a negative start");
}

static void dispose(void *context) {
  ((Uses *)context)->disposals++;
}

static opial_value *image_of(const opial_value *mapping, double first) {
  return opial_call("()", opial_list(2, opial_retain(mapping), opial_array(3, (double[]){first, 2, 3})));
}

TEST(a_loop_is_a_mapping_that_may_fail) {
  Uses uses = {0};
  opial_value *mapping = opial_call("loop", opial_list(1, opial_loop(reverse, &uses, dispose)));
  opial_value *image = image_of(mapping, 1);
  assert_non_null(image);
  assert_memory_equal(opial_entries(image), ((double[]){3, 2, 1}), 3 * sizeof(double));
  assert_null(image_of(mapping, -1));
  assert_error("a negative start");
  assert_int_equal(uses.calls, 2);
  assert_int_equal(uses.disposals, 0);
  opial_release(image);
  opial_release(mapping);
  assert_int_equal(uses.disposals, 1);
}

TEST(a_loop_needs_a_body) {
  Uses uses = {0};
  assert_null(opial_loop(NULL, &uses, dispose));
  assert_int_equal(uses.disposals, 1);
  assert_null(opial_call("loop", opial_list(1, opial_integer(5))));
  assert_error("expected a loop over pointers");
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(a_loop_is_a_mapping_that_may_fail),
                                     cmocka_unit_test(a_loop_needs_a_body)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
