/* Two threads solve at once, through the public interface, with the same mappings. */
#include "testing.h"

#include <pthread.h>
#include <stdlib.h>

enum { SIZE = 40, THREADS = 2, ROUNDS = 10 };

typedef struct Job {
  opial_value *F, *C; /* shared */
  pthread_barrier_t *barrier;
  double shift;
  const char *misspelling;
  double worst_error;
  int converged, own_messages;
} Job;

static double diagonal(size_t i) {
  return 1 + (double)i / SIZE;
}

static opial_value *diagonal_matrix(void) {
  opial_value *rows = opial_list(0);
  for (size_t i = 0; i < SIZE; i++) {
    double row[SIZE] = {0};
    row[i] = diagonal(i);
    opial_put(rows, NULL, opial_array(SIZE, row));
  }
  return opial_call("matrix", opial_list(1, rows));
}

/* Either thread may be the first to ask for the norm of F. */
static opial_value *solve(const Job *job) {
  opial_value *norm = opial_call("mapping:norm", opial_list(1, opial_retain(job->F)));
  opial_value *step = opial_call("/", opial_list(2, opial_number(0.7), norm));
  opial_value *method = opial_call("methods.extragradient", opial_record("lambda", step, NULL));
  opial_value *F = opial_call("-", opial_list(2, opial_retain(job->F), opial_number(job->shift)));
  opial_value *problem =
      opial_call("problems.variational_inequality", opial_record("F", F, "C", opial_retain(job->C), NULL));
  return opial_call("solve",
                    opial_record("problem", problem, "method", method, "tol", opial_number(1e-10), NULL));
}

static void *work(void *context) {
  Job *job = context;
  for (int round = 0; round < ROUNDS; round++) {
    pthread_barrier_wait(job->barrier);
    opial_value *result = solve(job);
    job->converged += result && strcmp(opial_as_text(opial_get(result, "status")), "converged") == 0;
    for (size_t i = 0; result && i < SIZE; i++) {
      double exact = fmax(-1, fmin(1, job->shift / diagonal(i)));
      job->worst_error = fmax(job->worst_error, fabs(opial_entries(opial_get(result, "x"))[i] - exact));
    }
    opial_release(result);

    opial_call(job->misspelling, opial_list(0));
    pthread_barrier_wait(job->barrier);
    job->own_messages += strstr(opial_error_message(), job->misspelling) != NULL;
  }
  return NULL;
}

static void solve_in_two_threads(void) {
  opial_value *F = diagonal_matrix();
  opial_value *C = opial_call("sets.box", opial_list(2, opial_number(-1), opial_number(1)));
  pthread_barrier_t barrier;
  pthread_barrier_init(&barrier, NULL, THREADS);
  Job jobs[THREADS] = {{.F = F, .C = C, .barrier = &barrier, .shift = 1.5, .misspelling = "slove"},
                       {.F = F, .C = C, .barrier = &barrier, .shift = -1.25, .misspelling = "sovle"}};
  pthread_t threads[THREADS];
  for (int i = 0; i < THREADS; i++) assert_int_equal(pthread_create(&threads[i], NULL, work, &jobs[i]), 0);
  for (int i = 0; i < THREADS; i++) pthread_join(threads[i], NULL);
  pthread_barrier_destroy(&barrier);
  opial_release(F);
  opial_release(C);
  for (int i = 0; i < THREADS; i++) {
    assert_int_equal(jobs[i].converged, ROUNDS);
    assert_near(jobs[i].worst_error, 0, 1e-8);
    assert_int_equal(jobs[i].own_messages, ROUNDS);
  }
}

TEST(threads_share_mappings_and_keep_their_own_errors) {
  solve_in_two_threads();
}

TEST(threads_compile_the_same_step_at_once) {
  setenv("OPIAL_NATIVE", "always", true);
  solve_in_two_threads();
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(threads_share_mappings_and_keep_their_own_errors),
                                     cmocka_unit_test(threads_compile_the_same_step_at_once)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
