/* The native tier: its bits, when it compiles, its cache, and life without a compiler. */
#include "testing.h"

#include "exec/native/cache.h"
#include "exec/native/module.h"
#include "graph/control.h"
#include "random_graph.h"

#include <fcntl.h>
#include <ftw.h>
#include <glob.h>
#include <omp.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#define COMPILER "my cc; $x" /* a name that would trouble a shell */

/* Each test works in a new folder, with the cache in ./cache and temporary files in ./tmp. */
static char folder[PATH_MAX];

static void save(const char *path, const char *text) {
  FILE *file = fopen(path, "w");
  assert_true(file && fputs(text, file) >= 0 && fclose(file) == 0 && chmod(path, S_IRWXU) == 0);
}

static void set_path(const char *variable, const char *name) {
  Path path;
  assert_true(path_join(&path, folder, name));
  setenv(variable, path.text, 1);
}

/* The compiler keeps each source that it is given. */
static int set_up(void **fixture) {
  (void)fixture;
  snprintf(folder, sizeof folder, "%s", P_tmpdir "/opial-test-XXXXXX");
  if (!mkdtemp(folder) || chdir(folder) != 0 || mkdir("tmp", S_IRWXU) != 0) return 1;
  save(COMPILER, "#!/bin/sh\nfor a; do case $a in *.c) cp \"$a\" source.$$;; esac; done\nexec cc \"$@\"\n");
  set_path("OPIAL_CC", COMPILER);
  set_path("OPIAL_CACHE", "cache");
  set_path("TMPDIR", "tmp");
  setenv("OPIAL_NATIVE", "always", 1);
  omp_set_num_threads(1);
  kernels_force(NULL);
  modules_forget();
  return 0;
}

static int remove_one(const char *path, const struct stat *status, int type, struct FTW *walk) {
  (void)status, (void)type, (void)walk;
  return remove(path);
}

static size_t count_files(const char *pattern, Path *first) {
  glob_t found;
  size_t count = glob(pattern, 0, NULL, &found) == 0 ? found.gl_pathc : 0;
  if (count && first) snprintf(first->text, sizeof first->text, "%s", found.gl_pathv[0]);
  globfree(&found);
  return count;
}

static size_t compiles(void) {
  return count_files("source.*", NULL);
}

static int tear_down(void **fixture) {
  (void)fixture;
  bool left_something = count_files("tmp/*", NULL) > 0 || opial_memory_in_use() > 0;
  return nftw(folder, remove_one, 8, FTW_DEPTH | FTW_PHYS) != 0 || left_something;
}

typedef struct Run {
  double target, expected; /* an argument, and the steps announced */
  int64_t steps;
  int shape; /* a literal, so it changes the source */
  bool explain, solved;
  char tier[400];
} Run;

/* x halves its distance to the target in each step. */
static void *halve(void *context) {
  Run *run = context;
  Graph *graph = graph_new();
  Space *space = space_euclidean(3);
  Node *x = named(state(graph, space, 0), "user's name");
  warn_if(less(1e9 + run->shape, norm(x)), "user's warning");
  set_next(x, mix(literal(graph, 0.5), x, given(graph, run->target)));
  Program *program = program_new(graph, (ProgramGoals){0});
  program_expect(program, run->expected);
  run->solved = program_run(program, run->steps ? run->steps : 100, &(int64_t){0}) &&
                program_read(program, x)[2] == run->target;
  Writer writer = {0};
  if (run->explain) program_explain(program, &writer);
  if (run->explain) snprintf(run->tier, sizeof run->tier, "%s", strstr(writer.text, "tier: "));
  writer_free(&writer);
  program_free(program);
  graph_free(graph);
  release(space);
  return run;
}

static void solve(Run run) {
  halve(&run);
  assert_true(run.solved);
}

static void check_tier(const char *text) {
  Run run = {.target = 1, .explain = true};
  halve(&run);
  assert_true(run.solved);
  if (!strstr(run.tier, text)) assert_string_equal(run.tier, text);
}

/* The interpreter is held to the same twin, so the two tiers agree. */
TEST(native_code_gives_the_bits_of_the_twin) {
  static const size_t sizes[] = {2, 3, 8, 9, 37, 512, 513, 1100, 70000};
  static const char *const sets[] = {"avx512", "avx2", "portable"};
  unsetenv("OPIAL_CC");
  omp_set_num_threads(2);
  for (uint64_t seed = 0; seed < 14; seed++) {
    if (!kernels_force(sets[(seed + seed / 9) % 3])) kernels_force(NULL);
    Value *explanation = check_random_graph(seed, sizes[seed % 9], 45);
    assert_non_null(strstr(opial_as_text(explanation), "tier: native code"));
    release(explanation);
  }
}

TEST(a_sweep_over_numbers_compiles_once_and_no_users_text_is_in_the_source) {
  for (int k = 0; k < 5; k++) solve((Run){.target = 7654321 + k});
  Path path;
  Bytes source;
  assert_int_equal(count_files("source.*", &path), 1);
  assert_true(read_own_file(path.text, &source));
  assert_non_null(strstr(source.data, NATIVE_SYMBOL));
  assert_null(strstr(source.data, "user's"));
  deallocate(source.data);
}

TEST(only_work_that_repays_it_is_compiled) {
  unsetenv("OPIAL_NATIVE");
  solve((Run){.target = 1, .expected = 100});
  solve((Run){.target = 1, .steps = 30000});
  assert_int_equal(compiles(), 0);
  assert_int_equal(access("cache", F_OK), -1);
  solve((Run){.target = 1, .expected = 1e9});
  assert_int_equal(compiles(), 1);
  solve((Run){.target = 1, .steps = 5000000, .shape = 1}); /* unannounced */
  assert_int_equal(compiles(), 2);
  for (int k = 0; k < 100; k++) solve((Run){.target = k, .steps = 50000, .shape = 2});
  assert_int_equal(compiles(), 3);
}

TEST(the_cache_is_private_and_serves_the_next_process) {
  solve((Run){.target = 1});
  Path entry;
  struct stat status;
  assert_int_equal(count_files("cache/*", &entry), 1);
  assert_true(stat("cache", &status) == 0 && (status.st_mode & 077) == 0);
  assert_true(stat(entry.text, &status) == 0 && (status.st_mode & 077) == 0);
  modules_forget();
  check_tier("native code");
  assert_int_equal(compiles(), 1);
  modules_forget();
  chmod("cache", 0777);
  check_tier("native code");
  assert_int_equal(compiles(), 2);
}

TEST(the_key_holds_the_compiler_and_the_instructions) {
  solve((Run){.target = 1});
  utimensat(AT_FDCWD, COMPILER, (struct timespec[]){{1, 0}, {1, 0}}, 0);
  solve((Run){.target = 1});
  assert_int_equal(compiles(), 2);
  size_t expected = kernels_in_use() == &portable_kernels ? 2 : 3;
  kernels_force("portable");
  solve((Run){.target = 1});
  assert_int_equal(compiles(), expected);
}

TEST(a_damaged_entry_is_compiled_again) {
  solve((Run){.target = 1});
  Path entry;
  count_files("cache/*", &entry);
  for (size_t damage = 0; damage < 3; damage++) {
    FILE *file = fopen(entry.text, "r+");
    if (damage == 0) assert_true(fseek(file, 4200, SEEK_SET) == 0 && fputs("damage", file) >= 0);
    fclose(file);
    if (damage > 0) assert_int_equal(truncate(entry.text, damage == 1 ? 5000 : 0), 0);
    check_tier("native code"); /* what is loaded does not depend on the file */
    modules_forget();
    check_tier("native code");
    assert_int_equal(compiles(), 2 + damage);
  }
}

TEST(the_cache_is_bounded_and_spares_other_files) {
  char key[32], *large = allocate(MOST_CACHE_BYTES / 4, 1);
  Bytes code;
  mkdir("cache", S_IRWXU);
  save("cache/notes.txt", "mine");
  for (int k = 0; k < MOST_CACHE_ENTRIES + 20; k++) {
    snprintf(key, sizeof key, "key %d", k);
    cache_store(key, (Bytes){key, 5});
  }
  assert_int_equal(count_files("cache/*", NULL), MOST_CACHE_ENTRIES + 1);
  assert_true(cache_fetch(key, &code) && code.size == 5);
  deallocate(code.data);
  assert_false(cache_fetch("another key", &code));
  for (int k = 0; k < 5; k++) {
    snprintf(key, sizeof key, "large %d", k);
    cache_store(key, (Bytes){large, MOST_CACHE_BYTES / 4});
  }
  assert_in_range(count_files("cache/*", NULL), 2, 4);
  assert_int_equal(access("cache/notes.txt", F_OK), 0);
  deallocate(large);
}

TEST(loaded_code_is_bounded) {
  solve((Run){.target = 1});
  size_t open_files = count_files("/proc/self/fd/*", NULL);
  for (uint64_t k = 0; k < MOST_MODULES; k++) module_release(module_hold((Digest){{k, k}}));
  assert_int_equal(count_files("/proc/self/fd/*", NULL), open_files - 1);
  solve((Run){.target = 2, .shape = 1});
  check_tier("native code");
}

TEST(no_usable_cache_folder_is_no_obstacle) {
  unsetenv("OPIAL_CACHE");
  unsetenv("XDG_CACHE_HOME");
  set_path("HOME", COMPILER); /* a file */
  check_tier("native code");
  set_path("HOME", "missing");
  modules_forget();
  check_tier("native code");
  assert_int_equal(access("missing", F_OK), -1);
  set_path("XDG_CACHE_HOME", "deep/er");
  modules_forget();
  check_tier("native code");
  assert_int_equal(count_files("deep/er/opial/*", NULL), 1);
}

TEST(threads_may_compile_the_same_step_at_once) {
  pthread_t threads[3];
  Run runs[3] = {
      {.target = 1, .explain = true}, {.target = 2, .explain = true}, {.target = 3, .explain = true}};
  for (int k = 0; k < 3; k++) pthread_create(&threads[k], NULL, halve, &runs[k]);
  for (int k = 0; k < 3; k++) pthread_join(threads[k], NULL);
  for (int k = 0; k < 3; k++) assert_true(runs[k].solved && strstr(runs[k].tier, "native code"));
  assert_int_equal(count_files("cache/*", NULL), 1);
}

TEST(processes_may_fill_the_same_entry_at_once) {
  pid_t child = fork();
  Run run = {.target = 1, .explain = true};
  halve(&run);
  bool native = run.solved && strstr(run.tier, "native code");
  if (child == 0) _exit(!native);
  int status = 1;
  assert_true(native && waitpid(child, &status, 0) == child && status == 0);
  size_t compiled = compiles();
  modules_forget();
  check_tier("native code");
  assert_int_equal(compiles(), compiled);
  assert_int_equal(count_files("cache/*", NULL), 1);
}

TEST(without_a_working_compiler_the_interpreter_runs_and_says_why) {
  static const char *const cases[][2] = {
      {"#!/bin/sh\necho out of cheese; exit 3\n",
       "interpreter (the C compiler failed with status 3: out of cheese)"},
      {"#!/bin/sh\nkill -KILL $$\n", "interpreter (the C compiler was stopped by signal 9)"},
      {"#!/bin/sh\nexit 0\n", "interpreter (the C compiler left no library)"},
      {"#!/bin/sh\nwhile [ $1 != -o ]; do shift; done; echo text > $2\n", "could not be loaded"}};
  for (size_t k = 0; k < 4; k++) {
    save(COMPILER, cases[k][0]);
    check_tier(cases[k][1]);
  }
  assert_int_equal(count_files("cache/*", NULL), 0);
  setenv("OPIAL_CC", "no-such-compiler", 1);
  unsetenv("OPIAL_NATIVE");
  check_tier("interpreter (no C compiler: \"no-such-compiler\" was not found");
}

TEST(a_failed_allocation_on_the_way_to_native_code_fails_no_run) {
  Graph *graph = graph_new();
  Node *n = state(graph, NULL, 0);
  set_next(n, add(n, 1));
  for (long successes = 0; successes < 14; successes++) {
    Program *program = program_new(graph, (ProgramGoals){0});
    modules_forget();
    memory_fail_after(successes);
    assert_true(program_run(program, 7, &(int64_t){0}));
    memory_fail_after(-1);
    assert_near(*program_read(program, n), 7, 0);
    program_free(program);
  }
  assert_int_equal(count_files("cache/*", NULL), 1);
  graph_free(graph);
}

#define IN_A_FOLDER(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void) {
  const struct CMUnitTest tests[] = {
      IN_A_FOLDER(native_code_gives_the_bits_of_the_twin),
      IN_A_FOLDER(a_sweep_over_numbers_compiles_once_and_no_users_text_is_in_the_source),
      IN_A_FOLDER(only_work_that_repays_it_is_compiled),
      IN_A_FOLDER(the_cache_is_private_and_serves_the_next_process),
      IN_A_FOLDER(the_key_holds_the_compiler_and_the_instructions),
      IN_A_FOLDER(a_damaged_entry_is_compiled_again),
      IN_A_FOLDER(the_cache_is_bounded_and_spares_other_files),
      IN_A_FOLDER(loaded_code_is_bounded),
      IN_A_FOLDER(threads_may_compile_the_same_step_at_once),
      IN_A_FOLDER(processes_may_fill_the_same_entry_at_once),
      IN_A_FOLDER(without_a_working_compiler_the_interpreter_runs_and_says_why),
      IN_A_FOLDER(a_failed_allocation_on_the_way_to_native_code_fails_no_run),
      IN_A_FOLDER(no_usable_cache_folder_is_no_obstacle),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
