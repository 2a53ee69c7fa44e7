/* Whole files as bytes. These give false with errno set. */
#pragma once
#include "core/memory.h"

#include <limits.h>

typedef struct Bytes {
  char *data; /* for deallocate */
  size_t size;
} Bytes;

typedef struct Path {
  char text[PATH_MAX];
} Path;

/* False if it would be too long. */
bool path_join(Path *path, const char *folder, const char *name);
/* A regular file that this user owns, and not a link. A zero follows its bytes. */
bool read_own_file(const char *path, Bytes *bytes);
bool write_all(int file, const void *data, size_t size);

/* Names content, and shows damage to it. It is no defence against forgery. */
typedef struct Digest {
  uint64_t words[2];
} Digest;

Digest digest_of(const void *data, size_t size);

static inline bool same_digest(Digest a, Digest b) {
  return a.words[0] == b.words[0] && a.words[1] == b.words[1];
}
