/* Ctrl-C. The signal handler notes a request and sets a hook on the Lua threads that may be running.
 *
 * In a solve the request ends the run after the current step, or breaks into a callback once the grace is
 * over. Elsewhere it raises an error at once. Code that catches the error has the grace to clean up, and then
 * every instruction raises again, until the script or the prompt's turn has ended. */
#include "interrupt.h"

#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <unistd.h>

static const double GRACE_SECONDS = 0.3, QUIET_SECONDS = 1;
static const char MESSAGE[] = "interrupted!";

typedef enum Activity { SCRIPT, PROMPT, SOLVE } Activity;

typedef struct Scope {
  struct Scope *outer;
  lua_State *L;
  Activity activity;
  double started;
  opial_progress progress; /* the latest, once it has a method */
  bool stopped;            /* the solve was told to stop */
} Scope;

static volatile struct {
  sig_atomic_t presses; /* 0 if there is no request */
  sig_atomic_t noticed, warned, raised;
  sig_atomic_t insists; /* the user wants more than the end of one solve */
  double since;
  double latest, before_latest; /* of any presses, answered or not */
} request;

void (*interrupt_coroutines)(void);

static Scope *volatile innermost;
static struct sigaction hosts_action;
static atomic_flag claimed = ATOMIC_FLAG_INIT;
static pthread_t owner;
static _Thread_local bool is_owner;

static void forget_request(void) {
  request.presses = request.warned = request.raised = request.insists = 0;
}

static void start_afresh(void) {
  forget_request();
  request.latest = request.before_latest = 0;
}

bool interrupt_is_pending(void) {
  return is_owner && request.presses > 0;
}

static bool is_overdue(void) {
  return request.presses > 1 || (request.presses > 0 && seconds_now() - request.since > GRACE_SECONDS);
}

/* ---- The hook and the signal handler ---- */

static void hook(lua_State *L, lua_Debug *frame) {
  enum { INSTRUCTIONS_IN_GRACE = 200 };
  (void)frame;
  if (!interrupt_is_pending()) {
    lua_sethook(L, NULL, 0, 0);
    if (!interrupt_is_pending()) return; /* or a signal came just then */
  }
  request.noticed = true;
  bool waits = (request.raised || innermost->activity == SOLVE) && !is_overdue();
  lua_sethook(L, hook, LUA_MASKCOUNT, waits ? INSTRUCTIONS_IN_GRACE : 1);
  if (waits) return;
  request.raised = true;
  raise_at_user(L, MESSAGE);
}

void interrupt_thread(lua_State *L) {
  lua_sethook(L, hook, LUA_MASKCOUNT, 1);
}

/* C code cannot be left safely, so only the end of the process gets out of it. */
static void give_up(void) {
  static const char warning[] = "\nopial: busy in C code; press Ctrl-C again to quit\n";
  bool at_prompt = false;
  for (const Scope *scope = innermost; scope; scope = scope->outer) at_prompt |= scope->activity == PROMPT;
  if (at_prompt && !request.warned) {
    request.warned = write(STDERR_FILENO, warning, sizeof warning - 1) != 0;
    return;
  }
  signal(SIGINT, SIG_DFL);
  raise(SIGINT);
}

static void note_request(void) {
  double now = seconds_now();
  if (request.presses == 0)
    request.since = now;
  else if (!request.noticed && now - request.since > GRACE_SECONDS)
    give_up();
  request.insists = request.before_latest > 0 && now - request.before_latest < 1;
  request.before_latest = request.latest;
  request.latest = now;
  request.noticed = false;
  request.presses++;
  for (const Scope *scope = innermost; scope; scope = scope->outer) interrupt_thread(scope->L);
  if (interrupt_coroutines) interrupt_coroutines();
}

static void on_signal(int number) {
  int saved = errno;
  if (pthread_equal(pthread_self(), owner))
    note_request();
  else
    pthread_kill(owner, number);
  errno = saved;
}

/* ---- Scopes ---- */

static bool enter(Scope *scope, lua_State *L, Activity activity) {
  if (!is_owner) {
    if (atomic_flag_test_and_set(&claimed)) return false;
    is_owner = true;
    owner = pthread_self();
  }
  *scope = (Scope){.outer = innermost, .L = L, .activity = activity, .started = seconds_now()};
  atomic_signal_fence(memory_order_release);
  innermost = scope;
  /* No SA_RESTART, so that a blocked read ends too. */
  if (!scope->outer) sigaction(SIGINT, &(struct sigaction){.sa_handler = on_signal}, &hosts_action);
  return true;
}

static void leave(const Scope *scope) {
  if (scope->outer) {
    innermost = scope->outer;
    return;
  }
  sigaction(SIGINT, &hosts_action, NULL);
  opial_observe(NULL, NULL);
  bool is_unanswered = request.presses > 0 && !request.raised;
  forget_request();
  innermost = NULL;
  is_owner = false;
  atomic_flag_clear(&claimed);
  if (is_unanswered) raise(SIGINT);
}

static bool is_nested_solve(const Scope *scope) {
  return scope->outer && scope->outer->activity == SOLVE;
}

/* The line is about the outermost solve, as soon as that has something to tell. */
static void show_progress(const Scope *scope) {
  opial_progress shown = scope->progress;
  while (is_nested_solve(scope)) scope = scope->outer;
  if (scope->progress.method) shown = scope->progress;
  shown.seconds = seconds_now() - scope->started;
  if (shown.seconds > QUIET_SECONDS) progress_show(&shown);
}

static bool observe(void *context, const opial_progress *progress) {
  (void)context;
  Scope *scope = innermost;
  if (progress->finished) return true;
  scope->progress = *progress;
  show_progress(scope);
  if (request.presses == 0) return true;
  request.noticed = true;
  scope->stopped = !is_nested_solve(scope) || is_overdue();
  return !scope->stopped;
}

opial_value *solve_watched(lua_State *L, opial_value *arguments) {
  Scope scope;
  if (!enter(&scope, L, SOLVE)) return opial_call("solve", arguments);
  bool is_cleaning_up = request.raised;
  opial_observe(observe, NULL);
  opial_value *result = opial_call("solve", arguments);
  if (!is_nested_solve(&scope)) progress_erase();
  if (result && scope.stopped && (is_nested_solve(&scope) || request.insists)) {
    /* The outer solve would take half an answer for a whole one. */
    opial_release(result);
    result = opial_fail(MESSAGE);
    request.raised = true;
  } else if (result && scope.stopped && !is_cleaning_up) {
    forget_request();
  }
  leave(&scope);
  if (interrupt_is_pending()) interrupt_thread(L);
  return result;
}

int pcall_interruptible(lua_State *L, int arguments, int handler) {
  Scope scope;
  bool entered = enter(&scope, L, SCRIPT);
  int status = lua_pcall(L, arguments, LUA_MULTRET, handler);
  if (entered) start_afresh();
  if (entered) leave(&scope);
  return status;
}

/* ---- For Lua ---- */

/* take_turns(turn, handler) calls turn until it returns true. It gets what the handler made of the last
 * turn's error, if any. The loop is in C, so that there is no moment at which Ctrl-C could end it. */
static int take_turns(lua_State *L) {
  enum { TURN = 1, HANDLER };
  luaL_checktype(L, TURN, LUA_TFUNCTION);
  luaL_checktype(L, HANDLER, LUA_TFUNCTION);
  lua_settop(L, HANDLER);
  lua_pushnil(L);
  Scope scope;
  bool entered = enter(&scope, L, PROMPT);
  if (entered) progress_erase();
  for (bool is_over = false; !is_over;) {
    lua_pushvalue(L, TURN);
    lua_insert(L, -2);
    is_over = lua_pcall(L, 1, 1, HANDLER) == LUA_OK && lua_toboolean(L, -1);
    if (entered) start_afresh();
  }
  if (entered) leave(&scope);
  return 0;
}

/* pending() tells code that catches errors whether one was a Ctrl-C. */
static int pending(lua_State *L) {
  lua_pushboolean(L, interrupt_is_pending());
  return 1;
}

/* answer() is for code that has caught a Ctrl-C and ends its work with a partial result, as a solve does. The
 * script then goes on, unless the user insists or an outer solve has yet to stop. */
static int answer(lua_State *L) {
  (void)L;
  if (interrupt_is_pending() && request.raised && !request.insists && innermost->activity != SOLVE)
    forget_request();
  return 0;
}

int luaopen_opial_interrupt(lua_State *L) {
  static const luaL_Reg functions[] = {
      {"take_turns", take_turns}, {"pending", pending}, {"answer", answer}, {NULL, NULL}};
  lua_newtable(L);
  luaL_setfuncs(L, functions, 0);
  return 1;
}
