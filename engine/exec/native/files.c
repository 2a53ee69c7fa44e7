#include "exec/native/files.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { LARGEST_FILE = 16 << 20 };

bool path_join(Path *path, const char *folder, const char *name) {
  if ((size_t)snprintf(path->text, sizeof path->text, "%s/%s", folder, name) < sizeof path->text) return true;
  errno = ENAMETOOLONG;
  return false;
}

static bool read_all(int file, Bytes *bytes) {
  struct stat status;
  if (fstat(file, &status) != 0) return false;
  errno = EPERM;
  if (!S_ISREG(status.st_mode) || status.st_uid != geteuid() || status.st_size > LARGEST_FILE ||
      !(bytes->data = allocate((size_t)status.st_size + 1, 1)))
    return false;
  for (size_t size = (size_t)status.st_size; bytes->size < size;) {
    ssize_t count = read(file, bytes->data + bytes->size, size - bytes->size);
    if (count > 0)
      bytes->size += (size_t)count;
    else if (count == 0 || errno != EINTR)
      return false;
  }
  return true;
}

bool read_own_file(const char *path, Bytes *bytes) {
  *bytes = (Bytes){0};
  int file = open(path, O_RDONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK);
  if (file < 0) return false;
  bool whole = read_all(file, bytes);
  close(file);
  if (whole) return true;
  deallocate(bytes->data);
  *bytes = (Bytes){0};
  return false;
}

bool write_all(int file, const void *data, size_t size) {
  for (size_t written = 0; written < size;) {
    ssize_t count = write(file, (const char *)data + written, size - written);
    if (count > 0)
      written += (size_t)count;
    else if (count == 0 || errno != EINTR)
      return false;
  }
  return true;
}

static uint64_t absorb(uint64_t hash, uint64_t word, uint64_t odd) {
  hash = (hash ^ word) * odd;
  hash = (hash ^ (hash >> 32)) * odd;
  return hash ^ (hash >> 29);
}

Digest digest_of(const void *data, size_t size) {
  Digest digest = {{size, ~size}};
  for (size_t at = 0; at < size; at += sizeof(uint64_t)) {
    uint64_t word = 0;
    memcpy(&word, (const char *)data + at, size - at < sizeof word ? size - at : sizeof word);
    digest.words[0] = absorb(digest.words[0], word, UINT64_C(0x9E3779B97F4A7C15));
    digest.words[1] = absorb(digest.words[1], word, UINT64_C(0xD6E8FEB86659FD93));
  }
  return digest;
}
