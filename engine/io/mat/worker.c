#include "io/mat/worker.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

Matio matio;

/* Guards the loading, and keeps one child from inheriting the open end of another's pipe. */
static pthread_mutex_t starting = PTHREAD_MUTEX_INITIALIZER;

static bool load_matio(void) {
  if (matio.library) return true;
  void *library = dlopen(MATIO_SONAME, RTLD_NOW | RTLD_LOCAL), *symbol = library;
#define LOOK_UP(name)                                                                                        \
  if (symbol && (symbol = dlsym(library, "Mat_" #name))) memcpy(&matio.name, &symbol, sizeof symbol);
  MATIO_FUNCTIONS(LOOK_UP)
#undef LOOK_UP
  if (symbol) matio.library = library;
  return symbol || refuse("MAT-files need the matio library, " MATIO_SONAME ": %s", dlerror());
}

/* ---- In the child, which has one thread ---- */

static FILE *to_parent;
static char complaint[200];

static void note_complaint(int level, char *message) {
  if (complaint[0] || !(level & (MATIO_LOG_LEVEL_ERROR | MATIO_LOG_LEVEL_CRITICAL))) return;
  const char *cause = message ? strstr(message, "minor: ") : NULL; /* the gist of an HDF5 error */
  snprintf(complaint, sizeof complaint, "%s",
           cause     ? cause + strlen("minor: ")
           : message ? message
                     : "an error");
}

bool matio_is_content(void) {
  bool content = !complaint[0] || refuse("matio reports: %s", complaint);
  complaint[0] = 0;
  return content;
}

void send_bytes(const void *bytes, size_t size) {
  if (size > 0 && fwrite(bytes, 1, size, to_parent) != size) _exit(1);
}

void send_piece(Piece piece, const char *text) {
  piece.text_size = text ? strlen(text) : 0;
  send_bytes(&piece, sizeof piece);
  send_bytes(text, piece.text_size);
}

static void lower_limit(int resource, rlim_t most) {
  struct rlimit limit;
  if (getrlimit(resource, &limit) != 0 || limit.rlim_cur <= most) return;
  setrlimit(resource, &(struct rlimit){most, most});
}

/* Both are far beyond what a sound file needs, even one that unpacks to bytes that each become a double. */
static void bound_by(size_t file_size) {
  lower_limit(RLIMIT_CPU, 5 + (file_size >> 16));
  FILE *usage = fopen("/proc/self/statm", "re");
  char pages[32];
  if (usage && fgets(pages, sizeof pages, usage))
    lower_limit(RLIMIT_AS, strtoull(pages, NULL, 10) * (rlim_t)sysconf(_SC_PAGESIZE) + (256U << 20) +
                               file_size * MOST_INFLATION * 2 * sizeof(double));
  if (usage) fclose(usage);
}

/* The host's signal handlers, buffered output and exit handlers are not the child's to run. */
static _Noreturn void work(Job *job, const void *context, size_t file_size, int pipe) {
  for (int number = 1; number < NSIG; number++)
    if (signal(number, SIG_DFL) == SIG_IGN || number == SIGXFSZ) signal(number, SIG_IGN);
  sigset_t none;
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, NULL);
  to_parent = fdopen(fcntl(pipe, F_DUPFD, STDERR_FILENO + 1), "w");
  int nowhere = open("/dev/null", O_WRONLY);
  if (!to_parent || dup2(nowhere, STDOUT_FILENO) < 0 || dup2(nowhere, STDERR_FILENO) < 0) _exit(1);
  lower_limit(RLIMIT_CORE, 0);
  if (file_size) bound_by(file_size);
  setenv("HDF5_USE_FILE_LOCKING", "FALSE", 1); /* locks fail on many network disks */
  matio.LogInitFunc("opial", note_complaint);
  if (!job(context)) send_piece((Piece){PIECE_FAILURE, .count = opial_error_status()}, opial_error_message());
  _exit(fflush(to_parent) != 0);
}

/* ---- In the parent ---- */

static pid_t start(Job *job, const void *context, size_t file_size, Input *from_child) {
  int ends[2];
  if (!load_matio() || (pipe2(ends, O_CLOEXEC) != 0 && !refuse_as_system())) return -1;
  pid_t child = fork();
  if (child == 0) {
    close(ends[0]);
    work(job, context, file_size, ends[1]);
  }
  if (child < 0) {
    refuse_as_system();
    error_prefix("cannot start the process that runs matio");
    close(ends[0]);
  }
  close(ends[1]);
  *from_child = (Input){.descriptor = ends[0]};
  return child;
}

Value *run_with_matio(Job *job, const void *context, size_t file_size) {
  Input from_child;
  pthread_mutex_lock(&starting);
  pid_t child = start(job, context, file_size, &from_child);
  pthread_mutex_unlock(&starting);
  if (child < 0) return NULL;
  Value *value = receive_value(&from_child);
  input_close(&from_child); /* a child that is still sending ends on the broken pipe */
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
  if (value || !WIFSIGNALED(status) || WTERMSIG(status) == SIGPIPE) return value;
  if (WTERMSIG(status) == SIGINT) return fail("interrupted");
  return fail("%smatio was stopped: %s", file_size ? "the file is damaged, or too large; " : "",
              strsignal(WTERMSIG(status)));
}
