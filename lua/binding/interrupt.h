/* Ctrl-C, and the progress line. One thread at a time has them: the first to enter a scope. */
#pragma once
#include "binding.h"

#include <time.h>

static inline double seconds_now(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* ---- interrupt.c ---- */

/* Calls the engine's "solve" from L, with Ctrl-C and the progress line. It never raises. NULL means failure,
 * and `arguments` is consumed. */
opial_value *solve_watched(lua_State *L, opial_value *arguments);
/* lua_pcall, where Ctrl-C is an error that nothing inside can swallow. */
int pcall_interruptible(lua_State *L, int arguments, int handler);
/* Whether a Ctrl-C is waiting to be acted on. */
bool interrupt_is_pending(void);
/* Lets Ctrl-C reach one of Lua's threads. Safe in a signal handler. */
void interrupt_thread(lua_State *L);
/* Optional, for a host that knows all coroutines: a signal handler calls it to pass each to interrupt_thread.
 */
extern void (*interrupt_coroutines)(void);
int luaopen_opial_interrupt(lua_State *L);

/* ---- progress.c ---- */

/* Shows the line on a terminal, at most ten times a second. */
void progress_show(const opial_progress *progress);
void progress_erase(void);
