#include "testing.h"

#include "kernels/set.h"
#include "random_graph.h"

#include <omp.h>
#include <stdlib.h>

static const char *const sets[] = {"portable", "avx2", "avx512"};

static void check_graphs(size_t size, uint64_t count, size_t operations) {
  for (uint64_t k = 0; k < count; k++) {
    if (!kernels_force(sets[k % 3])) kernels_force(NULL);
    release(check_random_graph(100000 * size + k, size, 1 + (size_t)k * 7 % operations + operations / 4));
  }
  assert_int_equal(opial_memory_in_use(), 0);
}

TEST(short_vectors_agree_with_the_twin) {
  static const size_t sizes[] = {1, 2, 3, 7, 8, 9, 15, 16, 17, 33, 100};
  for (size_t k = 0; k < sizeof sizes / sizeof *sizes; k++) check_graphs(sizes[k], 150, 80);
}

TEST(sizes_around_blocks_agree_with_the_twin) {
  for (size_t blocks = 1; blocks <= 2; blocks++)
    for (size_t size = blocks * BLOCK - 1; size <= blocks * BLOCK + 1; size++) check_graphs(size, 45, 60);
}

/* Whether a pass is shared depends on its length too, so these graphs fall on both sides of the boundary. */
TEST(threads_agree_with_the_twin) {
  for (size_t size = 100 * BLOCK - 1; size <= 100 * BLOCK + 1; size++) {
    omp_set_num_threads(2 + (int)(size % 2));
    check_graphs(size, 3, 40);
  }
}

int main(void) {
  setenv("OPIAL_NATIVE", "never", 1);
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(short_vectors_agree_with_the_twin),
      cmocka_unit_test(sizes_around_blocks_agree_with_the_twin),
      cmocka_unit_test(threads_agree_with_the_twin),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
