#include "core/memory.h"

#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

typedef struct Header {
  void *start;
  size_t bytes;
} Header;

enum { VECTOR_ALIGNMENT = 64, PAGE = 4096, LARGE = 4 << 20 };

static atomic_size_t bytes_in_use, peak_bytes, allocation_count;
static atomic_long successes_left = -1;

size_t opial_memory_in_use(void) {
  return bytes_in_use;
}

size_t memory_allocation_count(void) {
  return allocation_count;
}

size_t memory_take_peak(void) {
  return atomic_exchange(&peak_bytes, opial_memory_in_use());
}

void memory_fail_after(long successes) {
  successes_left = successes;
}

static size_t lower_to_limit_in(const char *path, size_t bytes) {
  FILE *file = fopen(path, "re");
  if (!file) return bytes;
  char line[32];
  size_t limit = fgets(line, sizeof line, file) ? strtoull(line, NULL, 10) : 0;
  fclose(file);
  return limit > 0 && limit < bytes ? limit : bytes;
}

/* Linux promises more than it has and kills the process later, so the engine keeps its own account. */
static size_t machine_memory(void) {
  static atomic_size_t known;
  if (!known) {
    size_t bytes = (size_t)sysconf(_SC_PHYS_PAGES) * (size_t)sysconf(_SC_PAGESIZE);
    bytes = lower_to_limit_in("/sys/fs/cgroup/memory.max", bytes);
    known = lower_to_limit_in("/sys/fs/cgroup/memory/memory.limit_in_bytes", bytes) / 10 * 9;
  }
  return known;
}

static void *out_of_memory(double bytes) {
  error_set(OPIAL_NO_MEMORY, "not enough memory for %.3g more bytes", bytes);
  return NULL;
}

bool memory_allows(size_t count, size_t size) {
  double bytes = (double)count * (double)size, total = bytes + (double)bytes_in_use;
  return total < 16.0 * LARGE || total <= (double)machine_memory() || out_of_memory(bytes);
}

static void *acquire(size_t count, size_t size, size_t alignment, bool zeroed) {
  if (!memory_allows(count, size)) return NULL;
  size_t bytes = count * size, padded = bytes + sizeof(Header) + alignment;
  atomic_fetch_add_explicit(&allocation_count, 1, memory_order_relaxed);
  if (successes_left >= 0 && successes_left-- == 0) return out_of_memory((double)bytes);
  char *start = zeroed ? calloc(1, padded) : malloc(padded);
  if (!start) return out_of_memory((double)bytes);
  char *block = start + sizeof(Header);
  if (alignment) block += -(uintptr_t)block & (alignment - 1);
  ((Header *)block)[-1] = (Header){start, padded};
  size_t total = atomic_fetch_add_explicit(&bytes_in_use, padded, memory_order_relaxed) + padded;
  if (total > peak_bytes) atomic_store_explicit(&peak_bytes, total, memory_order_relaxed);
  /* Large pages spare a stream over a long vector most of its page faults and TLB misses. */
  if (bytes >= LARGE) madvise(block + (-(uintptr_t)block & (PAGE - 1)), bytes - PAGE, MADV_HUGEPAGE);
  return block;
}

void *allocate(size_t count, size_t size) {
  return acquire(count, size, 0, true);
}

double *allocate_doubles(size_t count) {
  return acquire(count, sizeof(double), VECTOR_ALIGNMENT, false);
}

void deallocate(void *block) {
  if (!block) return;
  Header header = ((Header *)block)[-1];
  atomic_fetch_sub_explicit(&bytes_in_use, header.bytes, memory_order_relaxed);
  free(header.start);
}

bool reserve(void *array, size_t *capacity, size_t needed, size_t size) {
  if (needed <= *capacity) return true;
  size_t grown = *capacity ? 2 * *capacity : 4;
  if (grown < needed) grown = needed;
  void *old, *larger = allocate(grown, size);
  if (!larger) return false;
  memcpy(&old, array, sizeof old);
  if (old) memcpy(larger, old, *capacity * size);
  deallocate(old);
  memcpy(array, &larger, sizeof larger);
  *capacity = grown;
  return true;
}

char *copy_string(const char *text) {
  size_t size = strlen(text) + 1;
  char *copy = allocate(size, 1);
  return copy ? memcpy(copy, text, size) : NULL;
}

struct ArenaPage {
  struct ArenaPage *older;
  max_align_t bytes[];
};

void *arena_allocate(Arena *arena, size_t count, size_t size) {
  if (!memory_allows(count, size)) return NULL;
  size_t unit = _Alignof(max_align_t), bytes = (count * size + unit - 1) / unit * unit;
  if (!arena->page || bytes > arena->capacity - arena->used) {
    size_t capacity = arena->capacity < PAGE ? PAGE : arena->capacity < LARGE ? 2 * arena->capacity : LARGE;
    if (capacity < bytes) capacity = bytes;
    struct ArenaPage *page = acquire(1, sizeof *page + capacity, 0, false);
    if (!page) return NULL;
    page->older = arena->page;
    *arena = (Arena){page, 0, capacity};
  }
  arena->used += bytes;
  /* Zeroed only now, since a page that is never touched costs no fault. */
  return memset((char *)arena->page->bytes + arena->used - bytes, 0, bytes);
}

void arena_free(Arena *arena) {
  while (arena->page) {
    struct ArenaPage *older = arena->page->older;
    deallocate(arena->page);
    arena->page = older;
  }
  *arena = (Arena){0};
}
