#include "exec/native/compiler.h"
#include "core/clock.h"
#include "exec/native/cache.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/utsname.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __x86_64__
#include <cpuid.h>
#endif

enum { LONGEST_COMPILE_SECONDS = 30, MOST_ARGUMENTS = 32 };

/* Arithmetic stays as written. Joining scalar statements would bring in fused multiply-adds in some
 * compilers. */
static const char *const options[] = {"-std=c11",
                                      "-O2",
                                      "-fPIC",
                                      "-shared",
                                      "-pipe",
                                      "-w",
                                      "-ffp-contract=off",
                                      "-fno-math-errno",
                                      "-fno-trapping-math",
                                      "-fno-tree-slp-vectorize",
                                      "-fopenmp-simd",
                                      NULL};

bool give_reason(Reason *reason, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(reason->text, sizeof reason->text, format, arguments);
  va_end(arguments);
  return false;
}

static bool is_program(const char *path) {
  struct stat status;
  return stat(path, &status) == 0 && S_ISREG(status.st_mode) && access(path, X_OK) == 0;
}

/* Relative folders are passed over, so that a solve never runs a file just because it lies nearby. */
static bool search_path(Path *path, const char *name) {
  const char *folders = secure_getenv("PATH");
  for (const char *at = folders ? folders : "/usr/bin:/bin"; *at; at += *at == ':') {
    int length = (int)strcspn(at, ":");
    if (*at == '/' &&
        (size_t)snprintf(path->text, sizeof path->text, "%.*s/%s", length, at, name) < sizeof path->text &&
        is_program(path->text))
      return true;
    at += length;
  }
  return false;
}

bool compiler_find(Compiler *compiler, const KernelSet *kernels, Reason *reason) {
  const char *name = secure_getenv("OPIAL_CC");
  if (!name || !*name) name = "cc";
  compiler->kernels = kernels;
  snprintf(compiler->path.text, sizeof compiler->path.text, "%s", name);
  return (strchr(name, '/') ? is_program(compiler->path.text) : search_path(&compiler->path, name)) ||
         give_reason(reason, "no C compiler: \"%.100s\" was not found (install one, or set OPIAL_CC)", name);
}

static size_t list_options(const Compiler *compiler, const char **list) {
  size_t count = 0;
  for (const char *const *option = options; *option; option++) list[count++] = *option;
  for (const char *const *option = compiler->kernels->compiler_flags; *option; option++)
    list[count++] = *option;
  return count;
}

/* The model, where the processor tells it. A virtual machine is slow to answer, so it is asked once. */
static unsigned processor_model(void) {
  static _Atomic unsigned model;
#ifdef __x86_64__
  unsigned words[4];
  if (!model && __get_cpuid(1, &words[0], &words[1], &words[2], &words[3])) model = words[0];
#endif
  return model;
}

void compiler_describe(const Compiler *compiler, Writer *writer) {
  struct stat file = {0};
  struct utsname system = {0};
  stat(compiler->path.text, &file);
  uname(&system);
  write_text(writer, "%s, %lld bytes of %lld.%09ld; %s %x;", compiler->path.text, (long long)file.st_size,
             (long long)file.st_mtim.tv_sec, file.st_mtim.tv_nsec, system.machine, processor_model());
  const char *list[MOST_ARGUMENTS];
  for (size_t i = 0, count = list_options(compiler, list); i < count; i++) write_text(writer, " %s", list[i]);
  write_text(writer, "\n");
}

/* A private folder for one compile. */
typedef struct Workshop {
  Path folder, source, library, log;
} Workshop;

static bool open_workshop_in(Workshop *shop, const char *parent) {
  return parent && *parent == '/' && strlen(parent) < PATH_MAX / 2 &&
         path_join(&shop->folder, parent, "opial-XXXXXX") && mkdtemp(shop->folder.text) &&
         path_join(&shop->source, shop->folder.text, "step.c") &&
         path_join(&shop->library, shop->folder.text, "step.so") &&
         path_join(&shop->log, shop->folder.text, "log");
}

static bool open_workshop(Workshop *shop) {
  Path cache;
  return open_workshop_in(shop, secure_getenv("TMPDIR")) || open_workshop_in(shop, "/tmp") ||
         (cache_folder(&cache, true) && open_workshop_in(shop, cache.text));
}

static void close_workshop(const Workshop *shop) {
  unlink(shop->source.text);
  unlink(shop->library.text);
  unlink(shop->log.text);
  rmdir(shop->folder.text);
}

static bool save_source(const Workshop *shop, const char *source) {
  int file = open(shop->source.text, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, S_IRUSR | S_IWUSR);
  if (file < 0) return false;
  bool written = write_all(file, source, strlen(source));
  return close(file) == 0 && written;
}

/* Gives an error number. */
static int start(const Compiler *compiler, const Workshop *shop, pid_t *child) {
  const char *arguments[MOST_ARGUMENTS] = {compiler->path.text};
  const char *files[] = {"-o", shop->library.text, shop->source.text, "-lm"};
  memcpy(arguments + 1 + list_options(compiler, arguments + 1), files, sizeof files);
  posix_spawn_file_actions_t actions;
  int error = posix_spawn_file_actions_init(&actions);
  if (error) return error;
  if (!(error = posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0)) &&
      !(error = posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, shop->log.text, O_WRONLY | O_CREAT,
                                                 S_IRUSR | S_IWUSR)) &&
      !(error = posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO)))
    error = posix_spawn(child, arguments[0], &actions, NULL, (char *const *)arguments, environ);
  posix_spawn_file_actions_destroy(&actions);
  return error;
}

/* The wait status. If the host program reaps its children itself, that is lost and the library must tell. */
static int wait_for(pid_t child) {
  double deadline = clock_seconds() + LONGEST_COMPILE_SECONDS;
  int status = 0;
  while (waitpid(child, &status, WNOHANG) == 0) {
    if (clock_seconds() > deadline) kill(child, SIGKILL);
    nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
  }
  return status;
}

static bool report_failure(const Workshop *shop, int status, Reason *reason) {
  if (WIFSIGNALED(status))
    return give_reason(reason, "the C compiler was stopped by signal %d", WTERMSIG(status));
  Bytes log;
  int shown = 0;
  if (read_own_file(shop->log.text, &log))
    while (shown < 140 && log.data[shown] >= ' ' && log.data[shown] <= '~') shown++;
  give_reason(reason, "the C compiler failed with status %d%s%.*s", WEXITSTATUS(status), shown ? ": " : "",
              shown, shown ? log.data : "");
  deallocate(log.data);
  return false;
}

static bool compile_in(const Workshop *shop, const Compiler *compiler, Bytes *code, Reason *reason) {
  pid_t child;
  int error = start(compiler, shop, &child);
  if (error) return give_reason(reason, "the C compiler could not be started: %s", strerror(error));
  int status = wait_for(child);
  if (status != 0) return report_failure(shop, status, reason);
  return read_own_file(shop->library.text, code) || give_reason(reason, "the C compiler left no library");
}

bool compiler_run(const Compiler *compiler, const char *source, Bytes *code, Reason *reason) {
  Workshop shop;
  if (!open_workshop(&shop))
    return give_reason(reason, "there is no folder to compile in: %s", strerror(errno));
  bool compiled =
      save_source(&shop, source)
          ? compile_in(&shop, compiler, code, reason)
          : give_reason(reason, "the source could not be saved for the C compiler: %s", strerror(errno));
  close_workshop(&shop);
  return compiled;
}
