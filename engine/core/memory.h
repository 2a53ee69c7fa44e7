/* All of the engine's memory comes from here, so that it can be counted, capped and made to fail. On
 * failure these set the error and return NULL or false. */
#pragma once
#include "core/error.h"

/* Zeroed. */
void *allocate(size_t count, size_t size);
/* Not zeroed, and aligned for the widest vector instructions. */
double *allocate_doubles(size_t count);
void deallocate(void *block);

/* Makes *array (a pointer to any pointer) hold at least `needed` items, keeping its contents and zeroing the
 * rest. Capacity doubles. */
bool reserve(void *array, size_t *capacity, size_t needed, size_t size);
char *copy_string(const char *text);

/* Whether this much more would fit in the machine: ask before a library allocates on our behalf. */
bool memory_allows(size_t count, size_t size);

/* For tests: the allocations so far, the most bytes held since the last call, and a failure of the allocation
 * after `successes` more (negative for none). */
size_t memory_allocation_count(void);
size_t memory_take_peak(void);
void memory_fail_after(long successes);

/* Many small blocks that are freed together. A zeroed Arena is empty. */
typedef struct Arena {
  struct ArenaPage *page;
  size_t used, capacity;
} Arena;

void *arena_allocate(Arena *arena, size_t count, size_t size); /* zeroed */
void arena_free(Arena *arena);
