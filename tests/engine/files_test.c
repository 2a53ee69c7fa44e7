/* Loading and saving where Lua cannot reach: bits, memory, limits, locales, threads and version 7.3. */
#include "testing.h"

#include "core/random.h"
#include "io/mat/worker.h"
#include "io/mat/write.h"
#include "io/sheet.h"
#include "mappings/linear/matrix.h"

#include <dirent.h>
#include <locale.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *const paths[] = {"a.mat", "a.npy", "a.mtx", "a.csv", "a.mtx.gz", "a.png"};
enum { FORMATS = sizeof paths / sizeof *paths, EXACT_FORMATS = FORMATS - 1 };

static char folder[64];

static int enter_scratch(void **fixture) {
  (void)fixture;
  snprintf(folder, sizeof folder, "/tmp/opial-files-XXXXXX");
  return !mkdtemp(folder) || chdir(folder) != 0;
}

static int leave_scratch(void **fixture) {
  (void)fixture;
  char command[96];
  snprintf(command, sizeof command, "rm -r %s", folder);
  return chdir("/") != 0 || system(command) != 0;
}

static size_t files_here(void) {
  DIR *listing = opendir(".");
  size_t count = 0;
  while (listing && readdir(listing)) count++;
  if (listing) closedir(listing);
  return count - 2;
}

static bool save(const char *path, const Value *value) {
  return opial_call("save", opial_list(2, opial_text(path), retain(value)));
}

static Value *load(const char *path) {
  return opial_call("load", opial_list(1, opial_text(path)));
}

/* Consumes the matrix. */
static Value *as_mapping(Matrix *matrix) {
  Mapping *mapping = matrix_mapping(matrix, NULL, NULL);
  release(matrix);
  return (Value *)mapping;
}

/* Its entries suit an image too. */
static Value *uniform_matrix(size_t rows, size_t columns, uint64_t seed) {
  Random random = random_seeded(seed);
  Matrix *matrix = matrix_dense(rows, columns);
  for (size_t i = 0; i < rows * columns; i++) matrix->values[i] = random_uniform(&random);
  return as_mapping(matrix);
}

static Value *sparse_matrix(void) {
  return as_mapping(
      matrix_from_triplets(3, 2, 2, (int32_t[]){2, 0}, (int32_t[]){0, 1}, (double[]){-0.0, 0.5}));
}

static bool same_matrix(const Value *a, const Value *b) {
  if (!is_mapping(a) || !is_mapping(b)) return false;
  const Matrix *left = stored_matrix((const Mapping *)a), *right = stored_matrix((const Mapping *)b);
  size_t count = matrix_stored(left);
  return left->rows == right->rows && count == matrix_stored(right) &&
         memcmp((const char *)left->values, right->values, count * sizeof(double)) == 0 &&
         (!left->column || memcmp(left->column, right->column, count * sizeof(int32_t)) == 0);
}

static bool holds(const char *path, const Value *matrix) {
  Value *loaded = load(path);
  bool same = same_matrix(loaded, matrix);
  release(loaded);
  return same;
}

static void write_bytes(const char *path, const void *data, size_t size) {
  FILE *file = fopen(path, "wb");
  assert_int_equal(fwrite(data, 1, size, file), size);
  fclose(file);
}

static Value *mixed_table(void) {
  return opial_record(
      "A*", uniform_matrix(3, 2, 1), "S", sparse_matrix(), "text", opial_text("\xCE\xBB \xF0\x9F\x99\x82"),
      "inner",
      opial_record("yes", opial_boolean(true), "list", opial_list(2, opial_text(""), opial_list(0)), NULL),
      "counts", opial_list(2, opial_integer(1), opial_integer(2)), "rate", opial_nothing(), NULL);
}

TEST(every_pattern_of_bits_survives) {
  const uint64_t bits[] = {0x8000000000000000, 1,
                           0x7ff0000000000000, 0xfff0000000000000,
                           0x7ff8000000000000, 0xfff8000000000000,
                           0x7ff00000000007a2, 0xffffffffffffffff,
                           0x000fffffffffffff, 0x7fefffffffffffff};
  Matrix *matrix = matrix_dense(2, 5);
  memcpy(matrix->values, bits, sizeof bits);
  Value *dense = as_mapping(matrix), *sparse = sparse_matrix();
  for (size_t i = 0; i < EXACT_FORMATS; i++) assert_true(save(paths[i], dense) && holds(paths[i], dense));
  assert_true(save("s.mat", sparse) && holds("s.mat", sparse));
  assert_true(save("s.mtx", sparse) && holds("s.mtx", sparse));
  release(dense);
  release(sparse);
}

/* Fails each allocation of a call in turn, until the call succeeds. Consumes the arguments. */
static void starve(const char *name, Value *arguments) {
  size_t held = opial_memory_in_use(), files = files_here();
  for (long successes = 0;; successes++) {
    memory_fail_after(successes);
    Value *result = opial_call(name, retain(arguments));
    memory_fail_after(-1);
    release(result);
    assert_int_equal(opial_memory_in_use(), held);
    if (result) break;
    if (opial_error_status() != OPIAL_NO_MEMORY) print_error("%s\n", opial_error_message());
    assert_int_equal(opial_error_status(), OPIAL_NO_MEMORY);
    assert_int_equal(files_here(), files);
  }
  release(arguments);
}

static void starve_both(const char *path, Value *value) {
  starve("save", opial_list(2, opial_text(path), value));
  starve("load", opial_list(1, opial_text(path)));
}

TEST(any_allocation_may_fail) {
  for (size_t i = 0; i < FORMATS; i++) {
    starve_both(paths[i], uniform_matrix(2, 3, i));
    starve_both(paths[i], sparse_matrix());
    starve_both(paths[i], opial_call("mapping:adjoint", opial_list(1, uniform_matrix(3, 1, i))));
  }
  starve_both("t.mat", mixed_table());
  starve_both("t.csv", opial_record("a", opial_number(1), "b", opial_number(2), NULL));
  starve("load", opial_list(2, opial_text("t.csv"), opial_text("b")));
  starve("load",
         opial_list(2, opial_text("t.csv"), opial_record("columns", opial_list(1, opial_text("a")), NULL)));
}

TEST(a_dense_matrix_is_held_once) {
  Value *matrix = uniform_matrix(500, 400, 1);
  size_t bytes = sizeof(double) * 500 * 400;
  for (size_t i = 1; i < 4; i++) {
    size_t held = opial_memory_in_use();
    memory_take_peak();
    assert_true(save(paths[i], matrix));
    assert_in_range(memory_take_peak() - held, 0, bytes / 10);
    assert_true(holds(paths[i], matrix));
    assert_in_range(memory_take_peak() - held, bytes, bytes + bytes / 5);
  }
  release(matrix);
}

TEST(a_save_that_runs_out_of_room_leaves_the_old_file) {
  Value *small = uniform_matrix(2, 2, 1), *large = uniform_matrix(200, 100, 2);
  struct rlimit unlimited;
  getrlimit(RLIMIT_FSIZE, &unlimited);
  for (size_t i = 0; i < FORMATS; i++) {
    struct stat whole = {0}, before = {0}, after = {0};
    assert_true(save(paths[i], large) && stat(paths[i], &whole) == 0);
    assert_true(save(paths[i], small) && stat(paths[i], &before) == 0);
    const rlim_t limits[] = {1024, 20000, (rlim_t)whole.st_size - 1};
    for (size_t k = 0; k < sizeof limits / sizeof *limits; k++) {
      setrlimit(RLIMIT_FSIZE, &(struct rlimit){limits[k], unlimited.rlim_max});
      bool saved = save(paths[i], large);
      setrlimit(RLIMIT_FSIZE, &unlimited);
      assert_false(saved);
      assert_error("File too large");
      assert_int_equal(files_here(), i + 1);
      assert_true(stat(paths[i], &after) == 0 && after.st_ino == before.st_ino &&
                  after.st_size == before.st_size);
    }
  }
  setrlimit(RLIMIT_FSIZE, &(struct rlimit){20000, unlimited.rlim_max});
  bool saved = mat_write_version("hdf5.mat", large, true);
  setrlimit(RLIMIT_FSIZE, &unlimited);
  assert_false(saved);
  release(small);
  release(large);
}

TEST(what_is_read_only_stays) {
  Value *old = uniform_matrix(2, 2, 1), *other = uniform_matrix(2, 2, 2);
  assert_true(mkdir("locked", 0755) == 0 && save("locked/a.npy", old) && save("a.npy", old));
  assert_int_equal(
      chmod(".", 0777) | chmod("locked", 0555) | chmod("locked/a.npy", 0666) | chmod("a.npy", 0444), 0);
  uid_t user = geteuid();
  if (user == 0 && seteuid(65534) != 0) skip(); /* root may write anywhere */
  bool saved = save("a.npy", other) || save("locked/a.npy", other);
  assert_int_equal(seteuid(user) | chmod("locked", 0755), 0);
  assert_false(saved);
  assert_error("cannot create a file in its folder: Permission denied");
  assert_true(holds("a.npy", old) && holds("locked/a.npy", old));
  release(old);
  release(other);
}

/* Turkish has a decimal comma, and its I is not the capital of i. */
TEST(the_locale_does_not_matter) {
  assert_int_equal(system("localedef -i tr_TR -f ISO-8859-9 ./comma"), 0);
  setenv("LOCPATH", folder, 1);
  assert_non_null(setlocale(LC_ALL, "comma"));
  assert_string_equal(localeconv()->decimal_point, ",");
  Value *matrix = uniform_matrix(3, 3, 1);
  bool ok = true;
  for (size_t i = 0; i < EXACT_FORMATS; i++) ok = ok && save(paths[i], matrix) && holds(paths[i], matrix);
  const char text[] = "%%MATRIXMARKET MATRIX ARRAY REAL GENERAL\n2 1\nINF\n0.50000000000000000000001\n";
  write_bytes("b.mtx", text, strlen(text));
  Value *vector = load("b.mtx");
  assert_string_equal(localeconv()->decimal_point, ",");
  setlocale(LC_ALL, "C");
  assert_true(ok && holds("a.mtx", matrix) && holds("a.csv", matrix));
  assert_true(vector && isinf(opial_entries(vector)[0]) && opial_entries(vector)[1] == 0.5);
  release(matrix);
  release(vector);
}

/* Each thread also replaces a file that the others read, which must always be whole. */
static void *exchange(void *path) {
  Value *own = uniform_matrix(20, 30, (uintptr_t)path), *common = uniform_matrix(30, 20, 1);
  bool ok = true;
  for (int round = 0; ok && round < 4; round++)
    ok = save(path, own) && holds(path, own) && save("common.mat", common) && holds("common.mat", common);
  release(own);
  release(common);
  return ok ? path : NULL;
}

TEST(threads_may_load_and_save_at_once) {
  char *own_paths[] = {"1.mat", "2.mat", "3.csv"};
  pthread_t threads[3];
  void *results[3];
  for (int i = 0; i < 3; i++) assert_int_equal(pthread_create(&threads[i], NULL, exchange, own_paths[i]), 0);
  for (int i = 0; i < 3; i++) pthread_join(threads[i], &results[i]);
  assert_memory_equal(results, own_paths, sizeof results);
}

static void write_version_7_3(void) {
  Value *table = mixed_table(), *plain = plain_form(table);
  assert_true(mat_write_version("a.mat", plain, true));
  release(table);
  release(plain);
}

TEST(version_7_3_holds_the_same_values) {
  write_version_7_3();
  Value *expected = mixed_table(), *loaded = load("a.mat");
  assert_int_equal(opial_size(loaded), 5);
  assert_true(same_matrix(opial_get(loaded, "A*"), opial_get(expected, "A*")));
  assert_true(same_matrix(opial_get(loaded, "S"), opial_get(expected, "S")));
  assert_string_equal(opial_as_text(opial_get(loaded, "text")), opial_as_text(opial_get(expected, "text")));
  Value *inner_text = opial_format(opial_get(loaded, "inner"));
  assert_string_equal(opial_as_text(inner_text), "{ yes = true, list = { \"\", {} } }");
  release(inner_text);
  release(expected);
  release(loaded);
}

static unsigned char bytes[1 << 16];

/* Reads a.mat into `bytes`. */
static size_t read_bytes(void) {
  FILE *file = fopen("a.mat", "rb");
  size_t size = fread(bytes, 1, sizeof bytes, file);
  fclose(file);
  return size;
}

/* Saves the table in version 7.3, and changes a letter of one occurrence of a word in the file. */
static void write_with_typo(const Value *table, const char *word, int occurrence) {
  assert_true(mat_write_version("a.mat", table, true));
  size_t size = read_bytes();
  unsigned char *at = bytes;
  for (int i = 0; at && i < occurrence; i++)
    at = memmem(at + 1, size - (size_t)(at + 1 - bytes), word, strlen(word));
  assert_non_null(at);
  bytes[at - bytes] = 'X';
  write_bytes("a.mat", bytes, size);
}

static Value *load_named(const char *name) {
  return opial_call("load", opial_list(2, opial_text("a.mat"), opial_text(name)));
}

/* A group of any class but struct is how version 7.3 stores an object or a function handle. */
TEST(an_object_in_version_7_3_hides_nothing) {
  Value *table =
      opial_record("a",
                   opial_record("x", opial_number(1), "y",
                                opial_record("p", opial_number(2), "q", opial_number(3), NULL), NULL),
                   "z", opial_list(2, opial_text("b"), opial_text("c")), NULL);
  for (int occurrence = 1; occurrence <= 2; occurrence++) {
    write_with_typo(table, "struct", occurrence);
    assert_null(load("a.mat"));
    assert_error("variable 'a'");
    assert_error("an object");
    Value *list = load_named("z");
    assert_string_equal(opial_as_text(opial_item(list, 1, NULL)), "c");
    release(list);
    write_with_typo(table, "MATLAB_fields", occurrence);
    Value *record = load_named("a");
    if (record)
      assert_int_equal(opial_size(record) + opial_size(opial_get(record, "y")), 4);
    else
      assert_error("only some fields");
    release(record);
  }
  release(table);
}

TEST(a_damaged_version_7_3_gives_an_error_and_no_crash) {
  write_version_7_3();
  size_t size = read_bytes(), refusals = 0;
  assert_memory_equal(bytes + 512, "\x89HDF", 4);
  for (size_t cut = 100; cut < size; cut += 499) {
    write_bytes("b.mat", bytes, cut);
    assert_null(load("b.mat"));
    assert_error("truncated");
  }
  Random random = random_seeded(3);
  for (int trial = 0; trial < 60; trial++) {
    size_t at = 512 + random_bits(&random) % (size - 512);
    bytes[at] ^= 0xFF;
    write_bytes("b.mat", bytes, size);
    bytes[at] ^= 0xFF;
    Value *value = load("b.mat");
    refusals += !value;
    release(value);
  }
  assert_true(refusals > 0);
}

static bool crash(const void *context) {
  (void)context;
  return raise(SIGSEGV) == 0;
}

TEST(a_crash_in_matio_is_an_error) {
  assert_null(run_with_matio(crash, NULL, 1));
  assert_error("the file is damaged");
}

int main(void) {
#define IN_SCRATCH(test) cmocka_unit_test_setup_teardown(test, enter_scratch, leave_scratch)
  const struct CMUnitTest tests[] = {IN_SCRATCH(every_pattern_of_bits_survives),
                                     IN_SCRATCH(any_allocation_may_fail),
                                     IN_SCRATCH(a_dense_matrix_is_held_once),
                                     IN_SCRATCH(a_save_that_runs_out_of_room_leaves_the_old_file),
                                     IN_SCRATCH(what_is_read_only_stays),
                                     IN_SCRATCH(the_locale_does_not_matter),
                                     IN_SCRATCH(threads_may_load_and_save_at_once),
                                     IN_SCRATCH(version_7_3_holds_the_same_values),
                                     IN_SCRATCH(an_object_in_version_7_3_hides_nothing),
                                     IN_SCRATCH(a_damaged_version_7_3_gives_an_error_and_no_crash),
                                     cmocka_unit_test(a_crash_in_matio_is_an_error)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
