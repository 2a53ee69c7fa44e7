/* What the planner promises beyond the right numbers: few passes, little memory, and clean failures. */
#include "testing.h"

#include "graph/control.h"
#include "kernels/kernels.h"
#include "random_graph.h"

#include <omp.h>
#include <stdlib.h>

enum { SIZE = 5000 };

static Node *random_constant(Graph *graph, const Space *space, uint64_t seed) {
  Random random = random_seeded(seed);
  Vector *vector = vector_new(space);
  if (vector) fill_randomly(&random, space->size, vector->entries, false);
  Node *node = constant(graph, vector);
  release(vector);
  return node;
}

/* The frame of a solve, around a step still to be written. */
typedef struct Solve {
  Graph *graph;
  Space *space;
  Node *x, *previous, *n, *step;
} Solve;

static Solve begin_solve(size_t size) {
  Solve s = {.graph = graph_new(), .space = space_euclidean(size)};
  s.x = named(state(s.graph, s.space, 1), "x");
  s.previous = named(state(s.graph, s.space, 0.5), "previous");
  s.n = named(state(s.graph, NULL, 1), "n");
  return s;
}

static ProgramGoals end_step(Solve *s, Node *next) {
  set_next(s->x, next);
  set_next(s->previous, s->x);
  set_next(s->n, add(s->n, 1));
  s->step = named(norm(sub(next, s->x)), "step");
  return (ProgramGoals){&s->step, 1, equal(less(s->step, INFINITY), 0)};
}

static void end_solve(const Solve *s) {
  graph_free(s->graph);
  release(s->space);
  assert_int_equal(opial_memory_in_use(), 0);
}

static Node *inertial_step(const Solve *s) {
  Node *change = sub(s->x, s->previous), *nu = power(add(s->n, 1), -0.2), *psi = divide(1, add(s->n, 1));
  Node *w = named(add(s->x, mul(minimum(0.5, ratio(square(psi), norm(change))), change)), "w");
  Node *gradient =
      add(mul(random_constant(s->graph, s->space, 1), w), random_constant(s->graph, s->space, 2));
  return mix(psi, mix(nu, clamp(w, -1, 1), sub(w, mul(0.4, gradient))), mul(0.5, s->x));
}

static Value *explain(Graph *graph, ProgramGoals goals) {
  Program *program = program_new(graph, goals);
  assert_non_null(program);
  Writer writer = {0};
  program_explain(program, &writer);
  program_free(program);
  return writer_finish(&writer);
}

/* Takes the explanation, and a list of what it must say. */
static void check_says(Value *explanation, const char *const *texts) {
  for (; *texts; texts++)
    if (!strstr(opial_as_text(explanation), *texts)) assert_string_equal(opial_as_text(explanation), *texts);
  release(explanation);
}
#define assert_says(explanation, ...) check_says(explanation, (const char *const[]){__VA_ARGS__, NULL})

TEST(an_inertial_step_is_one_pass_over_two_vectors) {
  Solve s = begin_solve(SIZE);
  assert_says(check_against_twin(s.graph, end_step(&s, inertial_step(&s)), 2), "passes over memory: 1\n",
              "vectors held: 2,", "calls back into Lua: 0\n", "w = x + min(0.5, ratio(",
              "next previous = x\n", "next n = ", "tier: interpreter (OPIAL_NATIVE is \"never\")");
  end_solve(&s);
}

TEST(running_allocates_nothing_and_the_result_is_not_copied) {
  omp_set_num_threads(2);
  Solve s = begin_solve(100000);
  ProgramGoals goals = end_step(&s, inertial_step(&s));
  size_t before = opial_memory_in_use();
  memory_take_peak();
  Program *program = program_new(s.graph, goals);
  size_t allocations = memory_allocation_count();
  int64_t taken;
  assert_true(program_run(program, 5, &taken));
  assert_int_equal(memory_allocation_count(), allocations);
  Vector *x = program_take(program, s.x);
  assert_in_range(memory_take_peak() - before, 0, 2.2 * 100000 * sizeof(double));
  release(x);
  program_free(program);
  end_solve(&s);
}

TEST(a_chain_of_states_moves_by_pointer) {
  Solve s = begin_solve(SIZE);
  Node *older = state(s.graph, s.space, 2), *oldest = state(s.graph, s.space, 3);
  set_next(older, s.previous);
  set_next(oldest, older);
  assert_says(check_against_twin(s.graph, end_step(&s, sub(s.x, mul(0.1, oldest))), 4),
              "passes over memory: 1\n", "vectors held: 4,");
  end_solve(&s);
}

TEST(a_cheap_value_is_computed_again_and_a_dear_one_is_stored) {
  for (int dear = 0; dear < 2; dear++) {
    Graph *graph = graph_new();
    Space *space = space_euclidean(SIZE);
    Node *x = input(graph, space), *y = dear ? unary(OP_EXP, x) : add(x, 1);
    Node *spread = norm(divide(y, sum(y)));
    assert_says(check_against_twin(graph, (ProgramGoals){&spread, 1, NULL}, 6), "passes over memory: 2\n",
                dear ? "vectors held: 1," : "vectors held: 0,");
    graph_free(graph);
    release(space);
  }
}

static int calls;

static bool count_and_copy(const RoutineCall *call) {
  calls++;
  return memcpy(call->output, call->inputs[0], node_size(call->operands[0]) * sizeof(double));
}

TEST(what_depends_on_constants_alone_is_computed_once) {
  static const Routine routine = {"copy", count_and_copy, false};
  Solve s = begin_solve(SIZE);
  Node *c = unary(OP_SIN, random_constant(s.graph, s.space, 3));
  Node *fixed = call_routine(&routine, NULL, s.space, 0, 1, &c);
  ProgramGoals goals = end_step(&s, mix(ratio(1, norm(c)), s.x, fixed));
  assert_says(explain(s.graph, goals), "once:\n", "passes over memory: 1\n");
  Program *program = program_new(s.graph, goals);
  int64_t taken;
  calls = 0;
  assert_true(program_run(program, 3, &taken) && program_run(program, 3, &taken));
  assert_int_equal(calls, 1);
  program_free(program);
  end_solve(&s);
}

TEST(a_long_sum_of_routines_holds_few_of_their_results) {
  static const Routine routine = {"copy", count_and_copy, true};
  Solve s = begin_solve(SIZE);
  Node *total = s.x;
  for (int k = 1; k <= 100; k++)
    total = add(total, divide(call_routine(&routine, NULL, s.space, 0, 1, &s.x), k));
  assert_says(check_against_twin(s.graph, end_step(&s, total), 12), "vectors held: 9,",
              "calls back into Lua: 100\n");
  end_solve(&s);
}

typedef enum Between { ENTRYWISE, WITH_A_NORM_AFTER, THROUGH_A_NORM } Between;

static ProgramGoals split_step(Solve *s, const Matrix *a, const Space *range, Between between) {
  Node *ax = matrix_product(a, false, s->x, range),
       *r = sub(ax, clamp(ax, -1, random_constant(s->graph, range, 4)));
  Node *g = matrix_product(a, true, between == THROUGH_A_NORM ? divide(r, norm(r)) : weigh(r), s->space);
  Node *length = between == WITH_A_NORM_AFTER ? square(ratio(norm(r), norm(g))) : literal(s->graph, 1e-3);
  return end_step(s, sub(s->x, mul(length, g)));
}

TEST(a_matrix_is_read_once_around_an_entrywise_map) {
  Random random = random_seeded(5);
  for (size_t per_row = 0; per_row <= 9; per_row += 9) {
    for (Between between = ENTRYWISE; between <= THROUGH_A_NORM; between++) {
      Solve s = begin_solve(90);
      Space *range = space_l2(0, 1, 601);
      Matrix *a = random_matrix(&random, 601, 90, per_row);
      assert_says(check_against_twin(s.graph, split_step(&s, a, range, between), 8),
                  between == THROUGH_A_NORM ? "reads of a matrix: 2\n" : "reads of a matrix: 1\n");
      release(a);
      release(range);
      end_solve(&s);
    }
  }
}

TEST(threads_change_a_sweep_by_rounding_only) {
  Random random = random_seeded(6);
  for (size_t per_row = 0; per_row <= 40; per_row += 40) {
    Space *range = space_euclidean(1301);
    Matrix *a = random_matrix(&random, 1301, 203, per_row);
    Vector *x[2];
    for (int k = 0; k < 2; k++) {
      omp_set_num_threads(1 + 2 * k);
      Solve s = begin_solve(203);
      ProgramGoals goals = split_step(&s, a, range, WITH_A_NORM_AFTER);
      assert_says(explain(s.graph, goals), k ? "matrix, on 3 threads:" : "matrix:");
      Program *program = program_new(s.graph, goals);
      assert_true(program_run(program, 3, &(int64_t){0}));
      x[k] = program_take(program, s.x);
      program_free(program);
      graph_free(s.graph);
      release(s.space);
    }
    for (size_t i = 0; i < 203; i++) assert_near(x[0]->entries[i], x[1]->entries[i], 1e-12);
    release(x[0]);
    release(x[1]);
    release(a);
    release(range);
  }
}

TEST(a_product_that_the_next_step_repeats_is_carried_over) {
  Random random = random_seeded(7);
  Solve s = begin_solve(40);
  Matrix *a = random_matrix(&random, 40, 40, 0);
  Node *next = sub(s.x, mul(0.01, matrix_product(a, false, s.x, s.space)));
  Node *y = state(s.graph, s.space, 0);
  set_next(y, add(y, matrix_product(a, false, next, s.space)));
  assert_says(check_against_twin(s.graph, end_step(&s, next), 10), "reads of a matrix: 1\n");
  release(a);
  end_solve(&s);
}

TEST(a_huge_graph_is_planned_run_and_explained_briefly) {
  enum { BALLS = 20000 };
  Solve s = begin_solve(600);
  Node *y = s.x;
  for (int k = 0; k < BALLS; k++) y = mul(minimum(1, ratio(2, norm(y))), add(y, 0));
  ProgramGoals goals = end_step(&s, y);
  Value *explanation = explain(s.graph, goals);
  assert_in_range(strlen(opial_as_text(explanation)), 100, 20000);
  assert_says(explanation, "not shown", "vectors held: 2,");
  Program *program = program_new(s.graph, goals);
  assert_true(program_run(program, 1, &(int64_t){0}));
  assert_near(kernel_reduce(REDUCE_NORM, 600, program_read(program, s.x), NULL), 2, 1e-12);
  program_free(program);
  end_solve(&s);
}

/* Solves y = y / 2 + x with a program of its own. */
static bool solve_inside(const RoutineCall *call) {
  Graph *graph = graph_new();
  Node *x = input(graph, call->space), *y = state(graph, call->space, 0);
  set_next(y, add(mul(0.5, y), x));
  Program *program = program_new(graph, (ProgramGoals){0});
  program_bind(program, x, call->inputs[0]);
  bool ran = program_run(program, 60, &(int64_t){0});
  memcpy(call->output, program_read(program, y), call->space->size * sizeof(double));
  program_free(program);
  graph_free(graph);
  return ran;
}

TEST(a_callback_may_run_another_program) {
  static const Routine routine = {"solve", solve_inside, true};
  Solve s = begin_solve(SIZE);
  Program *program = program_new(s.graph, end_step(&s, call_routine(&routine, NULL, s.space, 0, 1, &s.x)));
  assert_true(program_run(program, 3, &(int64_t){0}));
  assert_near(program_read(program, s.x)[SIZE - 1], 8, 1e-14);
  program_free(program);
  end_solve(&s);
}

TEST(a_fatal_alarm_fails_the_run_before_the_routine_that_it_guards) {
  static const Routine routine = {"copy", count_and_copy, false};
  Solve s = begin_solve(SIZE);
  fail_if(less(2.0 * SIZE, sum(s.x)), "x is too large");
  Program *program =
      program_new(s.graph, end_step(&s, add(call_routine(&routine, NULL, s.space, 0, 1, &s.x), 1)));
  int64_t taken;
  calls = 0;
  assert_false(program_run(program, 10, &taken));
  assert_error("x is too large");
  assert_int_equal(taken, 2);
  assert_int_equal(calls, 2);
  program_free(program);
  end_solve(&s);
}

TEST(every_failed_allocation_is_a_clean_error) {
  static const Routine routine = {"copy", count_and_copy, false};
  Random random = random_seeded(8);
  Solve s = begin_solve(700);
  Matrix *a = random_matrix(&random, 700, 700, 8);
  Node *y = inertial_step(&s);
  for (int k = 0; k < 30; k++) {
    y = matrix_product(a, true, absolute(matrix_product(a, false, y, s.space)), s.space);
    Search search = search_begin(literal(s.graph, 1), literal(s.graph, 0.5));
    Node *trial = mul(search.trial, call_routine(&routine, NULL, s.space, 5000, 1, &y));
    Node *kept = loop_keep(search.loop, trial);
    search_end(search, less(norm(trial), 1));
    y = add(loop_result(kept), entry_of(y, 3));
  }
  ProgramGoals goals = end_step(&s, y);
  size_t before = opial_memory_in_use();
  long successes = 0;
  for (Value *text = NULL; !text; successes++) {
    memory_fail_after(successes);
    Program *program = program_new(s.graph, goals);
    Writer writer = {0};
    if (program) program_explain(program, &writer);
    text = program ? writer_finish(&writer) : NULL;
    memory_fail_after(-1);
    if (!text) assert_int_equal(opial_error_status(), OPIAL_NO_MEMORY);
    release(text);
    program_free(program);
    assert_int_equal(opial_memory_in_use(), before);
  }
  assert_true(successes > 20);
  release(a);
  end_solve(&s);
}

int main(void) {
  setenv("OPIAL_NATIVE", "never", 1);
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(an_inertial_step_is_one_pass_over_two_vectors),
      cmocka_unit_test(a_chain_of_states_moves_by_pointer),
      cmocka_unit_test(a_cheap_value_is_computed_again_and_a_dear_one_is_stored),
      cmocka_unit_test(what_depends_on_constants_alone_is_computed_once),
      cmocka_unit_test(a_long_sum_of_routines_holds_few_of_their_results),
      cmocka_unit_test(a_matrix_is_read_once_around_an_entrywise_map),
      cmocka_unit_test(a_product_that_the_next_step_repeats_is_carried_over),
      cmocka_unit_test(a_huge_graph_is_planned_run_and_explained_briefly),
      cmocka_unit_test(a_callback_may_run_another_program),
      cmocka_unit_test(a_fatal_alarm_fails_the_run_before_the_routine_that_it_guards),
      cmocka_unit_test(every_failed_allocation_is_a_clean_error),
      cmocka_unit_test(running_allocates_nothing_and_the_result_is_not_copied),
      cmocka_unit_test(threads_change_a_sweep_by_rounding_only),
  };
  omp_set_num_threads(1);
  return cmocka_run_group_tests(tests, NULL, NULL);
}
