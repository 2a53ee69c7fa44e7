/* What Lua cannot reach in the linear mappings: failing allocations, and plans made on two threads. */
#include "testing.h"

#include "core/memory.h"

#include <pthread.h>

#define CALL(name, ...)                                                                                      \
  opial_call(name, opial_list(sizeof((opial_value *[]){__VA_ARGS__}) / sizeof(opial_value *), __VA_ARGS__))

static opial_value *kernel(void) {
  return opial_array(3, (double[]){1, -2, 4});
}

static opial_value *blur(int64_t size) {
  return CALL("convolution", opial_integer(size), kernel());
}

static opial_value *stack_norm(void) {
  opial_value *grid = CALL("grid", opial_integer(3), opial_integer(4));
  opial_value *blocks =
      opial_list(4, CALL("difference", opial_retain(grid)), CALL("wavelet", opial_retain(grid)),
                 CALL("radon", opial_retain(grid), opial_integer(2)),
                 CALL("restriction", opial_retain(grid), opial_array(1, (double[]){2})));
  opial_release(grid);
  return CALL("mapping:norm", CALL("vstack", blocks));
}

static opial_value *sparse(int64_t size) {
  const double indices[] = {1, 2, 2, 1};
  return CALL("sparse", opial_integer(size), opial_integer(size), opial_array(3, indices),
              opial_array(3, indices + 1), kernel());
}

static opial_value *small_bounds(void) {
  return CALL("mapping.known",
              CALL("+", blur(3), CALL("*", opial_number(9), opial_call("I", opial_list(0)))));
}

static opial_value *large_bounds(void) {
  return CALL("mapping.known", sparse(210));
}

static opial_value *tested_pair(void) {
  return CALL("mapping:totable",
              opial_call("linear", opial_record("apply", sparse(2), "adjoint",
                                                CALL("mapping:adjoint", sparse(2)), NULL)));
}

static opial_value *estimate(void) {
  return CALL("estimate", sparse(2), opial_text("demimetric"));
}

TEST(each_failed_allocation_is_a_clean_error) {
  opial_value *(*const jobs[])(void) = {stack_norm, small_bounds, large_bounds, tested_pair, estimate};
  for (size_t k = 0; k < sizeof jobs / sizeof *jobs; k++) {
    size_t held = opial_memory_in_use(), before = memory_allocation_count();
    opial_value *whole = jobs[k]();
    assert_non_null(whole);
    opial_release(whole);
    for (size_t n = memory_allocation_count() - before; n-- > 0;) {
      memory_fail_after((long)n);
      opial_value *result = jobs[k]();
      memory_fail_after(-1);
      assert_null(result);
      assert_int_equal(opial_error_status(), OPIAL_NO_MEMORY);
      assert_int_equal(opial_memory_in_use(), held);
    }
  }
}

/* The kernel's entries add up to 3, so it triples a constant. */
static void *convolve_constants(void *worst) {
  for (int64_t size = 3; size < 200; size++) {
    opial_value *image = CALL("*", blur(size), CALL("ones", opial_integer(size)));
    *(double *)worst = fmax(*(double *)worst, image ? fabs(opial_entries(image)[size - 1] - 3) : 1);
    opial_release(image);
  }
  return NULL;
}

TEST(two_threads_may_make_convolutions) {
  double worst[2] = {0};
  pthread_t other;
  assert_int_equal(pthread_create(&other, NULL, convolve_constants, &worst[1]), 0);
  convolve_constants(&worst[0]);
  pthread_join(other, NULL);
  assert_near(fmax(worst[0], worst[1]), 0, 1e-13);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(each_failed_allocation_is_a_clean_error),
                                     cmocka_unit_test(two_threads_may_make_convolutions)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
