#include "testing.h"

#include "exec/program.h"
#include "graph/control.h"

static double evaluate_number(Node *node) {
  Program *program = program_new(graph_of(node), (ProgramGoals){&node, 1, NULL});
  int64_t taken;
  assert_non_null(program);
  assert_true(program_run(program, 1, &taken));
  double number = *program_read(program, node);
  program_free(program);
  return number;
}

TEST(equal_formulas_share_a_node) {
  Graph *graph = graph_new();
  Node *x = input(graph, NULL), *y = input(graph, NULL);
  assert_ptr_equal(mul(given(graph, 0.5), x), mul(given(graph, 0.5), x));
  assert_ptr_not_equal(mul(given(graph, 0.5), x), mul(given(graph, 0.25), x));
  assert_ptr_not_equal(add(x, 0.0), add(x, -0.0));
  assert_ptr_not_equal(sub(x, y), sub(y, x));
  graph_free(graph);
}

TEST(the_first_wrong_shape_is_the_error) {
  Graph *graph = graph_new();
  Space *two = space_euclidean(2), *three = space_euclidean(3);
  Node *x = input(graph, two), *y = input(graph, three);
  assert_null(norm(mul(2, add(x, y))));
  assert_null(entry_of(x, 7));
  assert_error("the sizes differ: 2 in R^2 and 3 in R^3");
  graph_free(graph);
  release(two);
  release(three);
}

TEST(gauss_nodes_integrate_polynomials_exactly) {
  for (size_t nodes = 1; nodes < 200; nodes += 1 + nodes / 3) {
    Graph *graph = graph_new();
    Space *space = space_l2(0, 1, nodes);
    double degree = 2 * (double)nodes - 1;
    Node *t = in_space(constant(graph, space->nodes), space);
    assert_near(evaluate_number(integral(power(t, degree))) * (degree + 1), 1, 1e-12);
    graph_free(graph);
    release(space);
  }
}

TEST(a_search_gives_the_first_trial_that_passes) {
  Graph *graph = graph_new();
  Search search = search_begin(given(graph, 8), given(graph, 0.5));
  Node *kept = loop_keep(search.loop, square(search.trial));
  Node *t = search_end(search, less_equal(search.trial, 0.3));
  assert_near(evaluate_number(add(t, loop_result(kept))), 0.25 + 0.0625, 0);
  assert_null(add(search.trial, 1));
  assert_error("used outside");
  graph_free(graph);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(equal_formulas_share_a_node),
      cmocka_unit_test(the_first_wrong_shape_is_the_error),
      cmocka_unit_test(gauss_nodes_integrate_polynomials_exactly),
      cmocka_unit_test(a_search_gives_the_first_trial_that_passes),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
