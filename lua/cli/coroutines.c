/* Lua has no way to ask which coroutine is running, and a hook acts on one thread only. But it tells its
 * allocator when a block is for a thread, so the program keeps the set of them, and Ctrl-C hooks them all. */
#include "cli.h"

#include <search.h>
#include <signal.h>
#include <stdatomic.h>
#include <string.h>

static lua_Alloc plain_allocator;
static void *blocks; /* a tree of search.h */
static size_t thread_size;
static volatile sig_atomic_t is_changing, is_deferred;

static int compare_addresses(const void *a, const void *b) {
  return ((uintptr_t)a > (uintptr_t)b) - ((uintptr_t)a < (uintptr_t)b);
}

static void interrupt_block(const void *node, VISIT visit, int depth) {
  (void)depth;
  if (visit == postorder || visit == leaf)
    interrupt_thread((lua_State *)(*(char *const *)node + LUA_EXTRASPACE));
}

static void interrupt_all(void) {
  is_deferred = is_changing;
  if (!is_changing) twalk(blocks, interrupt_block);
}

static bool change_set(void *block, bool adds) {
  is_changing = true;
  atomic_signal_fence(memory_order_seq_cst);
  bool done = adds ? tsearch(block, &blocks, compare_addresses) : tdelete(block, &blocks, compare_addresses);
  atomic_signal_fence(memory_order_seq_cst);
  is_changing = false;
  if (is_deferred) interrupt_all();
  return done;
}

static void *allocate(void *context, void *old, size_t old_size, size_t size) {
  if (old && size == 0 && old_size == thread_size) change_set(old, false);
  void *block = plain_allocator(context, old, old_size, size);
  if (old || !block || old_size != LUA_TTHREAD) return block;
  thread_size = size;
  memset(block, 0, size); /* so that it may be hooked before Lua has filled it in */
  return change_set(block, true) ? block : plain_allocator(context, block, size, 0);
}

void track_coroutines(lua_State *L) {
  void *context;
  plain_allocator = lua_getallocf(L, &context);
  lua_setallocf(L, allocate, context);
  interrupt_coroutines = interrupt_all;
}
