/* An entry is one file, named by the digest of its key: the code, the whole key, and the digest of the code.
 * It is written under another name and then renamed, so nobody sees half of one. */
#include "exec/native/cache.h"

#include <dirent.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define SUFFIX ".opial-code"
enum { NAME_DIGITS = 16, NAME_SIZE = 48 };

static bool choose_folder(Path *folder) {
  const char *own = secure_getenv("OPIAL_CACHE"), *shared = secure_getenv("XDG_CACHE_HOME");
  const char *home = secure_getenv("HOME");
  struct stat status;
  if (own) return *own && path_join(folder, own, ".");
  if (shared && *shared == '/') return path_join(folder, shared, "opial/.");
  /* A home that is missing, or is another's as under sudo, is no place to make folders in. */
  return home && *home == '/' && stat(home, &status) == 0 && status.st_uid == geteuid() &&
         path_join(folder, home, ".cache/opial/.");
}

bool cache_folder(Path *folder, bool create) {
  if (!choose_folder(folder)) return false;
  for (char *slash = strchr(folder->text + 1, '/'); create && slash; slash = strchr(slash + 1, '/')) {
    *slash = '\0';
    mkdir(folder->text, S_IRWXU);
    *slash = '/';
  }
  struct stat status;
  return stat(folder->text, &status) == 0 && status.st_uid == geteuid() &&
         !(status.st_mode & (S_IWGRP | S_IWOTH));
}

static bool entry_path(Path *path, const Path *folder, const char *key, const char *ending) {
  char name[NAME_SIZE];
  snprintf(name, sizeof name, "%016" PRIx64 SUFFIX "%s", digest_of(key, strlen(key)).words[0], ending);
  return path_join(path, folder->text, name);
}

/* Cuts an entry down to its code, if it is whole and has this key. */
static bool unwrap(Bytes *entry, const char *key) {
  size_t key_size = strlen(key);
  if (entry->size <= key_size + sizeof(Digest)) return false;
  entry->size -= key_size + sizeof(Digest);
  Digest digest = digest_of(entry->data, entry->size);
  const char *trailer = entry->data + entry->size;
  return memcmp(trailer, key, key_size) == 0 && memcmp(trailer + key_size, &digest, sizeof digest) == 0;
}

bool cache_fetch(const char *key, Bytes *code) {
  Path folder, path;
  if (!cache_folder(&folder, false) || !entry_path(&path, &folder, key, "") ||
      !read_own_file(path.text, code))
    return false;
  if (!unwrap(code, key)) {
    deallocate(code->data);
    return false;
  }
  utimensat(AT_FDCWD, path.text, NULL, AT_SYMLINK_NOFOLLOW); /* the least recently used go first */
  return true;
}

typedef struct Entry {
  char name[NAME_SIZE];
  double used;
  size_t size;
} Entry;

/* The folder may hold a user's own files too. A draft left by a process that died counts as an entry. */
static bool is_entry_name(const char *name) {
  return strspn(name, "0123456789abcdef") == NAME_DIGITS &&
         strncmp(name + NAME_DIGITS, SUFFIX, strlen(SUFFIX)) == 0 && strlen(name) < NAME_SIZE;
}

static int newest_first(const void *a, const void *b) {
  double first = ((const Entry *)a)->used, second = ((const Entry *)b)->used;
  return (first < second) - (first > second);
}

static size_t list_entries(DIR *listing, Entry **entries) {
  size_t count = 0, capacity = 0;
  for (const struct dirent *found; (found = readdir(listing));) {
    struct stat status;
    if (!is_entry_name(found->d_name) ||
        fstatat(dirfd(listing), found->d_name, &status, AT_SYMLINK_NOFOLLOW) != 0)
      continue;
    if (!reserve(entries, &capacity, count + 1, sizeof(Entry))) break;
    Entry *entry = &(*entries)[count++];
    memcpy(entry->name, found->d_name, strlen(found->d_name) + 1);
    entry->used = (double)status.st_mtim.tv_sec + 1e-9 * (double)status.st_mtim.tv_nsec;
    entry->size = (size_t)status.st_size;
  }
  return count;
}

static void trim(const Path *folder) {
  DIR *listing = opendir(folder->text);
  if (!listing) return;
  Entry *entries = NULL;
  size_t count = list_entries(listing, &entries), bytes = 0;
  if (entries) qsort(entries, count, sizeof *entries, newest_first);
  for (size_t i = 0; entries && i < count; i++) {
    bytes += entries[i].size;
    if (i >= MOST_CACHE_ENTRIES || bytes > MOST_CACHE_BYTES) unlinkat(dirfd(listing), entries[i].name, 0);
  }
  deallocate(entries);
  closedir(listing);
}

void cache_store(const char *key, Bytes code) {
  Path folder, path, draft;
  if (!cache_folder(&folder, true) || !entry_path(&path, &folder, key, "") ||
      !entry_path(&draft, &folder, key, ".XXXXXX"))
    return;
  int file = mkostemp(draft.text, O_CLOEXEC);
  if (file < 0) return;
  Digest digest = digest_of(code.data, code.size);
  bool written = write_all(file, code.data, code.size) && write_all(file, key, strlen(key)) &&
                 write_all(file, &digest, sizeof digest);
  if (close(file) != 0 || !written || rename(draft.text, path.text) != 0) unlink(draft.text);
  trim(&folder);
}
