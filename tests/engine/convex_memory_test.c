/* Building and using sets and convex functions fails cleanly, and leaks nothing, at each allocation in turn.
 */
#include "testing.h"

#include "core/memory.h"

#define CALL(name, count, ...) opial_call(name, opial_list(count, __VA_ARGS__))

static opial_value *number(double value) {
  return opial_number(value);
}

static opial_value *four(double a, double b, double c, double d) {
  return opial_array(4, (double[]){a, b, c, d});
}

static opial_value *rows(void) {
  return opial_list(2, four(1, 2, 0, 1), four(0, 1, -1, 3));
}

static opial_value *grid(void) {
  return CALL("grid", 2, number(2), number(2));
}

static opial_value *pair(void) {
  return CALL("product", 2, number(2), number(2));
}

static opial_value *at_a_point(opial_value *mapping, opial_value *space) {
  return CALL("()", 2, mapping, CALL("vector", 2, four(3, -1, 2, 5), space));
}

static opial_value *prox_in(opial_value *space, opial_value *function) {
  return at_a_point(CALL("function:prox", 1, function), space);
}

static opial_value *linear_constraints(void) {
  return at_a_point(CALL("sets.intersection", 3, CALL("sets.affine", 2, rows(), number(0)),
                         CALL("sets.polyhedron", 2, rows(), number(1)), CALL("sets.box", 1, number(-1))),
                    number(4));
}

static opial_value *cuts(void) {
  return at_a_point(CALL("sets.intersection", 2, CALL("sets.simplex", 2, number(1), number(0.5)),
                         CALL("sets.ball", 1, number(0.6))),
                    number(4));
}

static opial_value *matrices(void) {
  return at_a_point(CALL("sets.intersection", 2, opial_call("sets.psd_cone", opial_list(0)),
                         CALL("sets.nuclear_ball", 1, number(1))),
                    grid());
}

static opial_value *blocks(void) {
  opial_value *cone = CALL("mapping:translate", 2, CALL("sets.second_order_cone", 1, number(1)), number(1));
  return at_a_point(CALL("sets.product", 2, cone, CALL("sets.l1_ball", 1, number(1))), pair());
}

static opial_value *squares(void) {
  opial_value *identity = opial_call("I", opial_list(0));
  return prox_in(number(4), CALL("+", 2, CALL("functions.least_squares", 1, rows()),
                                 CALL("functions.quadratic", 1, identity)));
}

static opial_value *groups(void) {
  opial_value *listed = CALL("functions.group_l2", 2, number(1), opial_list(1, four(1, 2, 3, 4)));
  opial_value *scaled = CALL("*", 2, number(2), CALL("function:conjugate", 1, listed));
  return prox_in(pair(), CALL("+", 2, scaled, CALL("functions.group_l2", 1, number(1))));
}

static opial_value *variation(void) {
  opial_value *isotropic =
      CALL("functions.total_variation", 2, number(1), opial_record("isotropic", opial_boolean(true), NULL));
  return prox_in(grid(), CALL("+", 2, isotropic, CALL("functions.total_variation", 1, number(1))));
}

static opial_value *subgradients(void) {
  opial_value *sum = CALL("functions.separable_sum", 2, CALL("functions.total_variation", 1, number(1)),
                          CALL("functions.linf", 1, number(1)));
  return at_a_point(CALL("sets.subgradient_projection", 2, sum, number(1)), pair());
}

TEST(every_allocation_may_fail) {
  opial_value *(*const uses[])(void) = {linear_constraints, cuts,        matrices, blocks, squares, groups,
                                        variation,          subgradients};
  for (size_t k = 0; k < sizeof uses / sizeof *uses; k++) {
    opial_value *expected = uses[k]();
    if (!expected) print_error("%s\n", opial_error_message());
    assert_non_null(expected);
    size_t held = opial_memory_in_use(), before = memory_allocation_count();
    opial_release(uses[k]());
    for (size_t successes = 0, all = memory_allocation_count() - before; successes < all; successes++) {
      memory_fail_after((long)successes);
      opial_value *result = uses[k]();
      memory_fail_after(-1);
      if (result)
        assert_memory_equal(opial_entries(result), opial_entries(expected), 4 * sizeof(double));
      else
        assert_int_equal(opial_error_status(), OPIAL_NO_MEMORY);
      opial_release(result);
      assert_int_equal(opial_memory_in_use(), held);
    }
    opial_release(expected);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(every_allocation_may_fail)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
