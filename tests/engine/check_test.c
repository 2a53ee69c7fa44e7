/* Defaults and checks when memory runs out. */
#include "testing.h"

#include "methods/defaults.h"

static Value *call_with(const char *name, Value *table) {
  return opial_call(name, opial_list(1, table));
}

/* x -> -x, as a callback, so that nothing is known of it. */
static Value *reflect(void *context, opial_purpose purpose, const Value *arguments) {
  (void)context, (void)purpose;
  return opial_call("-", opial_list(2, opial_number(0), retain(opial_item(arguments, 0, NULL))));
}

static Value *point(void) {
  return opial_array(2, (double[]){1, 2});
}

static Value *box(void) {
  return opial_call("sets.box", opial_list(2, opial_number(0), opial_number(3)));
}

/* The call ends cleanly whichever allocation fails. It consumes the problem and the method. */
static void fail_each_allocation(const char *name, Value *problem, Value *method) {
  Value *arguments = opial_list(3, problem, method, opial_record("max_iter", opial_integer(1), NULL));
  Value *expected = opial_call(name, retain(arguments));
  assert_non_null(expected);
  size_t before = opial_memory_in_use(), first = memory_allocation_count();
  release(opial_call(name, retain(arguments)));
  long total = (long)(memory_allocation_count() - first);
  assert_true(total > 20);
  /* The thousands that a search makes are all alike. */
  for (long successes = 0; successes < total; successes += successes < 600 ? 1 : total / 20) {
    memory_fail_after(successes);
    Value *result = opial_call(name, retain(arguments));
    memory_fail_after(-1);
    if (result)
      assert_int_equal(opial_size(result), opial_size(expected));
    else
      assert_int_equal(opial_error_status(), OPIAL_NO_MEMORY);
    release(result);
    assert_int_equal(opial_memory_in_use(), before);
  }
  release(expected);
  release(arguments);
}

static Value *inclusion(void) {
  return call_with("problems.split_inclusion",
                   opial_record("A", scaled_identity(2), "S", scaled_identity(-1), "T", box(), "W",
                                scaled_identity(-4), "nearest", point(), NULL));
}

TEST(a_check_of_schedules_leaks_nothing) {
  fail_each_allocation("check", inclusion(), call_with("methods.ugwunnadi", opial_list(0)));
  fail_each_allocation("check", inclusion(),
                       call_with("methods.ivia", opial_record("nu", decaying(1, 1, 0.3), NULL)));
}

TEST(a_solve_that_warns_leaks_nothing) {
  Value *method =
      call_with("methods.ugwunnadi", opial_record("beta", decaying(-1, 1, 1), "F", scaled_identity(2), NULL));
  fail_each_allocation("solve", inclusion(), method);
}

TEST(steering_a_pair_leaks_nothing) {
  Value *nearest = opial_record("x", point(), "y", point(), NULL);
  Value *problem =
      call_with("problems.split_equality",
                opial_record("A", scaled_identity(2), "B", scaled_identity(1), "nearest", nearest, NULL));
  fail_each_allocation("check", problem,
                       call_with("methods.zhao", opial_record("f1", scaled_identity(0.5), NULL)));
}

TEST(a_search_leaks_nothing) {
  Value *problem =
      call_with("problems.variational_inequality",
                opial_record("F", opial_callback(reflect, NULL, NULL), "solution", point(), NULL));
  fail_each_allocation("check", problem, call_with("methods.projected_gradient", opial_list(0)));
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(a_check_of_schedules_leaks_nothing),
                                     cmocka_unit_test(a_solve_that_warns_leaks_nothing),
                                     cmocka_unit_test(steering_a_pair_leaks_nothing),
                                     cmocka_unit_test(a_search_leaks_nothing)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
