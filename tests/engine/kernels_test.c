#include "testing.h"

#include "kernels/kernels.h"
#include "kernels/product.h"
#include "naive.h"
#include "random_graph.h"

#include <float.h>
#include <omp.h>

static const char *const sets[] = {"portable", "avx2", "avx512"};
#define FOR_EACH_SET(name)                                                                                   \
  for (const char *const *(name) = sets; (name) < sets + 3; (name)++)                                        \
    if (kernels_force(*(name)))

static const double edge_cases[] = {0,      -0.0,    1,       -1,        2,        0.5,      -2.5, 3,
                                    1e-310, 1e-200,  1e200,   -1e200,    DBL_MAX,  709.7827, -745, 1e15,
                                    20,     -0.9999, -1e-300, -INFINITY, INFINITY, NAN};
enum { EDGES = sizeof edge_cases / sizeof *edge_cases, CASES = EDGES * EDGES * EDGES };

static void check_entry(Operation operation, double got, double want) {
  bool is_approximate = operation >= OP_SIN && operation <= OP_POW && isfinite(want) && want != 0;
  if (is_approximate)
    assert_near(got, want, 2 * DBL_EPSILON * fabs(want) + DBL_TRUE_MIN);
  else
    assert_true(same_bits(1, &got, &want));
}

TEST(every_operation_means_what_the_table_says) {
  static double operands[3][CASES], output[CASES];
  for (size_t i = 0; i < CASES; i++)
    for (size_t k = 0, rest = i; k < 3; k++, rest /= EDGES) operands[k][i] = edge_cases[rest % EDGES];
  FOR_EACH_SET(name) for (Operation operation = 0; operation < OPERATION_COUNT; operation++) {
    int count = operation_operands(operation);
    for (unsigned numbers = 0; numbers < 1U << count; numbers++) {
      KernelOperand given[3];
      for (unsigned k = 0; k < 3; k++)
        given[k] = (KernelOperand){numbers >> k & 1 ? &edge_cases[4 + k] : operands[k], numbers >> k & 1};
      size_t size = count == 3 ? CASES - 1 : EDGES * EDGES + 3;
      kernel_entrywise(operation, size, given, output);
      for (size_t i = 0; i < size; i++) {
        double v[3];
        for (size_t k = 0; k < 3; k++) v[k] = given[k].entries[given[k].is_number ? 0 : i];
        check_entry(operation, output[i], operate_on_numbers(operation, v[0], v[1], v[2]));
      }
    }
  }
}

TEST(library_functions_ignore_their_neighbours_and_the_width) {
  enum { SIZE = 203 };
  double x[SIZE], y[SIZE], together[SIZE], alone[SIZE];
  Random random = random_seeded(1);
  for (size_t i = 0; i < SIZE; i++)
    x[i] = random_normal(&random) * (i % 5 ? 3 : 1e16), y[i] = (double)(i % 7) / 2;
  for (Operation operation = OP_SIN; operation <= OP_POW; operation++) {
    kernels_force(NULL);
    kernel_entrywise(operation, SIZE, (KernelOperand[]){{x, false}, {y, false}}, together);
    if (kernels_in_use() != &portable_kernels) kernels_force("avx2");
    for (size_t i = 0; i < SIZE; i++)
      kernel_entrywise(operation, 1, (KernelOperand[]){{&x[i], false}, {&y[i], true}}, &alone[i]);
    assert_true(same_bits(SIZE, together, alone));
  }
}

TEST(sums_keep_their_order_on_every_set_and_number_of_threads) {
  static const size_t sizes[] = {1, 2, 15, 16, 17, 511, 512, 513, 1030, 90001, 524288 + 513};
  Random random = random_seeded(2);
  for (size_t k = 0; k < sizeof sizes / sizeof *sizes; k++) {
    size_t size = sizes[k];
    double *x = allocate_doubles(3 * size), *w = x + size, *products = w + size;
    fill_randomly(&random, 2 * size, x, size < 2000);
    for (size_t i = 0; i < size; i++)
      w[i] = 0.5 + random_uniform(&random), products[i] = w[i] * (x[i] * w[i]);
    double want[] = {naive_reduce(REDUCE_SUM, size, x, NULL), naive_reduce(REDUCE_LARGEST, size, x, NULL),
                     naive_reduce(REDUCE_NORM, size, x, w), naive_reduce(REDUCE_SUM, size, products, NULL)};
    FOR_EACH_SET(name) {
      omp_set_num_threads((int)(name - sets) + 1);
      double got[] = {kernel_reduce(REDUCE_SUM, size, x, NULL), kernel_reduce(REDUCE_LARGEST, size, x, NULL),
                      kernel_reduce(REDUCE_NORM, size, x, w), kernel_dot(size, x, w, w)};
      assert_true(same_bits(4, got, want));
    }
    deallocate(x);
  }
}

TEST(norms_are_right_at_any_scale) {
  enum { SIZE = 1600 };
  static double x[SIZE], w[SIZE];
  FOR_EACH_SET(name) for (int power = -305; power <= 305; power += 5) {
    double scale = pow(10, power), weight = pow(10, -power);
    for (size_t i = 0; i < SIZE; i++) x[i] = i % 2 ? scale : -scale, w[i] = weight;
    assert_near(kernel_reduce(REDUCE_NORM, SIZE, x, NULL) / scale, 40, 1e-12);
    assert_near(kernel_reduce(REDUCE_NORM, SIZE, x, w) / sqrt(scale), 40, 1e-12);
    for (size_t i = 0; i < SIZE; i++) x[i] = i == 7 ? 3 * scale : i == 1500 ? 4 * scale : 0;
    assert_near(kernel_reduce(REDUCE_NORM, SIZE, x, NULL) / scale, 5, 1e-14);
    x[600] = INFINITY;
    assert_true(kernel_reduce(REDUCE_NORM, SIZE, x, NULL) == INFINITY);
    x[1100] = NAN;
    assert_true(isnan(kernel_reduce(REDUCE_NORM, SIZE, x, NULL)));
  }
}

/* <A x, y> = <x, A^T y>, and each entry of A x against a sum in long double. */
static void check_products(const Matrix *a, const double *x, const double *y, const double *ax,
                           const double *aty) {
  for (size_t i = 0; i < a->rows; i++) {
    size_t begin = a->row_start ? a->row_start[i] : i * a->columns;
    size_t end = a->row_start ? a->row_start[i + 1] : begin + a->columns;
    long double sum = 0;
    for (size_t k = begin; k < end; k++)
      sum += a->values[k] * x[a->row_start ? (size_t)a->column[k] : k - begin];
    assert_near(ax[i], (double)sum, 1e-11);
  }
  assert_near(kernel_dot(a->rows, ax, y, NULL), kernel_dot(a->columns, x, aty, NULL), 1e-9);
}

TEST(products_hold_on_threads_and_through_blas) {
  static const size_t shapes[][3] = {{1, 1, 0},     {7, 15, 0},    {9, 27, 0},
                                     {701, 403, 0}, {3, 70001, 0}, {3001, 500, 17}};
  Random random = random_seeded(3);
  omp_set_num_threads(3);
  for (size_t k = 0; k < sizeof shapes / sizeof *shapes; k++) {
    size_t rows = shapes[k][0], columns = shapes[k][1];
    Matrix *a = random_matrix(&random, rows, columns, shapes[k][2]);
    double *x = allocate_doubles(4 * columns + 2 * rows), *y = x + columns, *ax = y + rows, *aty = ax + rows;
    fill_randomly(&random, columns + rows, x, false);
    FOR_EACH_SET(name) {
      Multiplier forward = multiplier_for(a, kernels_in_use(), false);
      Multiplier transposed = multiplier_for(a, kernels_in_use(), true);
      transposed.spare = aty + columns;
      multiply_forward(&forward, x, ax);
      multiply_transposed(&transposed, y, aty);
      check_products(a, x, y, ax, aty);
    }
    if (!a->row_start) {
      ax[0] = aty[0] = NAN;
      multiply_with_blas(a, false, x, ax);
      multiply_with_blas(a, true, y, aty);
      check_products(a, x, y, ax, aty);
    }
    deallocate(x);
    release(a);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_operation_means_what_the_table_says),
      cmocka_unit_test(library_functions_ignore_their_neighbours_and_the_width),
      cmocka_unit_test(sums_keep_their_order_on_every_set_and_number_of_threads),
      cmocka_unit_test(norms_are_right_at_any_scale),
      cmocka_unit_test(products_hold_on_threads_and_through_blas),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
