#include "io/output.h"
#include "io/input.h"

#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { MOST_LINKS = 40, BUFFER_SIZE = 1 << 17 };

/* The path of `name` in the folder of `neighbour`, which may be the same array as `path`. */
static bool place_beside(char path[PATH_MAX], const char *neighbour, const char *name) {
  const char *slash = strrchr(neighbour, '/');
  size_t folder = slash && name[0] != '/' ? (size_t)(slash + 1 - neighbour) : 0, size = strlen(name) + 1;
  if (folder + size > PATH_MAX) return refuse("the path is too long");
  memmove(path, neighbour, folder);
  memcpy(path + folder, name, size);
  return true;
}

/* Follows symbolic links by hand, since the last may point at a file that is yet to be made. */
static bool find_target(Output *output, const char *path) {
  if (!place_beside(output->target, "", path)) return false;
  for (int links = 0; links < MOST_LINKS; links++) {
    if (lstat(output->target, &output->old) != 0) return errno == ENOENT || refuse_as_system();
    if (!S_ISLNK(output->old.st_mode)) {
      output->replaces = true;
      return require_regular(output->old.st_mode) &&
             (faccessat(AT_FDCWD, output->target, W_OK, AT_EACCESS) == 0 || refuse_as_system());
    }
    char next[PATH_MAX] = "";
    if (readlink(output->target, next, sizeof next - 1) < 0) return refuse_as_system();
    if (!place_beside(output->target, output->target, next)) return false;
  }
  return refuse("its symbolic links form a loop");
}

static bool create_temporary(Output *output) {
  static atomic_uint serial;
  do {
    char name[64];
    snprintf(name, sizeof name, ".opial-%ld-%u.tmp", (long)getpid(), serial++);
    if (!place_beside(output->temporary, output->target, name)) return false;
    output->descriptor =
        open(output->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, output->replaces ? 0600 : 0666);
  } while (output->descriptor < 0 && errno == EEXIST);
  if (output->descriptor >= 0) return true;
  refuse_as_system();
  error_prefix("cannot create a file in its folder");
  return false;
}

static sigset_t size_limit_signal(void) {
  sigset_t set;
  sigemptyset(&set);
  sigaddset(&set, SIGXFSZ);
  return set;
}

bool output_open(Output *output, const char *path, bool packed) {
  *output = (Output){.packed = packed};
  if (!find_target(output, path) || !create_temporary(output)) return false;
  /* Past the limit on file size, a write should fail and not end the process. */
  sigset_t blocked = size_limit_signal();
  pthread_sigmask(SIG_BLOCK, &blocked, &output->signals);
  int copy = fcntl(output->descriptor, F_DUPFD_CLOEXEC, 0);
  if (copy >= 0 && (output->stream = gzdopen(copy, packed ? "wb" : "wbT"))) {
    gzbuffer(output->stream, BUFFER_SIZE);
    return true;
  }
  refuse_as_system();
  if (copy >= 0) close(copy);
  return output_finish(output, false);
}

bool output_write(Output *output, const void *bytes, size_t size) {
  return gzfwrite(bytes, 1, size, output->stream) == size || refuse_as_system();
}

bool output_text(Output *output, const char *text) {
  return output_write(output, text, strlen(text));
}

/* Only root may give a file away, and a group that cannot be kept must not pass its rights to another. */
static bool keep_permissions(const Output *output) {
  const struct stat *old = &output->old;
  bool same_group = fchown(output->descriptor, old->st_uid, old->st_gid) == 0 ||
                    fchown(output->descriptor, (uid_t)-1, old->st_gid) == 0;
  mode_t mode = same_group ? old->st_mode & 0777 : (old->st_mode & 0707) | (old->st_mode & 07) << 3;
  return fchmod(output->descriptor, mode) == 0 || errno == EPERM || errno == ENOTSUP; /* as on FAT */
}

/* Makes the new name last through a power cut, where the folder allows it. */
static void sync_folder(const Output *output) {
  char path[PATH_MAX];
  int folder = place_beside(path, output->target, ".") ? open(path, O_RDONLY | O_CLOEXEC) : -1;
  if (folder < 0) return;
  fsync(folder);
  close(folder);
}

bool output_finish(Output *output, bool complete) {
  bool flushed = output->stream && gzclose(output->stream) == Z_OK;
  bool done =
      complete && ((flushed && (!output->replaces || keep_permissions(output)) &&
                    fsync(output->descriptor) == 0 && rename(output->temporary, output->target) == 0) ||
                   refuse_as_system());
  close(output->descriptor);
  if (done)
    sync_folder(output);
  else
    unlink(output->temporary);
  sigset_t blocked = size_limit_signal();
  sigtimedwait(&blocked, NULL, &(struct timespec){0});
  pthread_sigmask(SIG_SETMASK, &output->signals, NULL);
  return done;
}
