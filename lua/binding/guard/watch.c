#include "watch.h"
#include "births.h"
#include "bytecode.h"

#include <dlfcn.h>
#include <stdio.h>
#include <string.h>

typedef struct Hook {
  lua_Hook function;
  int mask, count;
  bool running; /* it was called and has not returned */
} Hook;

/* One reading of one function. */
typedef struct Watch {
  struct Watch *outer;
  lua_State *thread, *main;
  lua_Hook main_hook;
  Hook *program_hook; /* the one that ours stands in for: `displaced`, or that of an outer reading */
  Hook displaced;
  const char *trusted_prefix;
  uint64_t start; /* on the clock of Births */
  int layout;
  bool bare;    /* not a reading: a bare function is running that may hold traced values */
  bool hooked;  /* the hook has been called */
  bool trusted; /* Opial's own code is running */
  int line;     /* with `file`, the user's latest instruction */
  char file[LUA_IDSIZE];
  char refusal[1024];
} Watch;

typedef struct Session {
  Births births; /* first, so that the allocator's context leads here */
  Watch *innermost;
} Session;

static const char listener_key = 0, offspring_key = 0; /* their addresses are keys of the registry */

static void hook(lua_State *L, lua_Debug *frame);

static Watch *current_watch(lua_State *L) {
  Session *session = (Session *)births_of(L);
  return session ? session->innermost : NULL;
}

static bool is_new(lua_State *L, int index) {
  return born_since(births_of(L), lua_topointer(L, index), current_watch(L)->start);
}

static void push_registered(lua_State *L, const char *key) {
  lua_pushlightuserdata(L, (void *)key);
  lua_rawget(L, LUA_REGISTRYINDEX);
}

static void set_registered(lua_State *L, const char *key, int index) {
  lua_pushlightuserdata(L, (void *)key);
  lua_pushvalue(L, index);
  lua_rawset(L, LUA_REGISTRYINDEX);
}

static int raise_text(lua_State *L, const char *text) {
  lua_pushstring(L, text);
  return lua_error(L);
}

/* ---- The program's own hook ---- */

static void stand_in_for_hook(lua_State *L, Hook *program) {
  *program = (Hook){lua_gethook(L), lua_gethookmask(L), lua_gethookcount(L), false};
  if (program->function == hook) *program = (Hook){0};
  lua_sethook(L, hook, program->mask | LUA_MASKCALL | LUA_MASKCOUNT, 1);
}

static bool wants_event(const Hook *program, int event) {
  /* Kept between readings, or a loop of short ones would never reach the count. */
  static _Thread_local int instructions;
  if (event == LUA_HOOKCOUNT) {
    if (!(program->mask & LUA_MASKCOUNT) || ++instructions < program->count) return false;
    instructions = 0;
    return true;
  }
  return program->mask & (event > LUA_HOOKCOUNT ? LUA_MASKCALL : 1 << event);
}

static void forward_event(lua_State *L, lua_Debug *frame, Hook *program) {
  if (!wants_event(program, frame->event)) return;
  int top = lua_gettop(L);
  program->running = true;
  program->function(L, frame);
  program->running = false;
  lua_settop(L, top);
  if (lua_gethook(L) != hook) stand_in_for_hook(L, program);
}

/* A hook that a signal handler set meanwhile stays, and so does the absence of one that removed itself. */
static void restore_hook(lua_State *L, const Hook *program) {
  lua_Hook now = lua_gethook(L);
  if (now == hook || (!now && !program->running))
    lua_sethook(L, program->function, program->mask, program->count);
}

/* ---- Our hook ---- */

/* Calls the listener with the event's name and everything above `base`. It leaves two results. */
static void tell_listener(lua_State *L, Watch *watch, const char *event, int base) {
  push_registered(L, &listener_key);
  lua_getfield(L, -1, event);
  lua_insert(L, base + 1);
  lua_pop(L, 1);
  lua_call(L, lua_gettop(L) - base - 1, 2);
  if (watch->refusal[0]) raise_text(L, watch->refusal);
}

static bool has_metatable(lua_State *L, int index) {
  if (!lua_getmetatable(L, index)) return false;
  lua_pop(L, 1);
  return true;
}

/* Spares the listener what is plainly ordinary Lua. */
static bool needs_judging(lua_State *L, Action action, int base) {
  if (action == ACTION_ASSIGN) return !is_new(L, base + 1);
  if (action == ACTION_INDEX) return lua_type(L, base + 2) == LUA_TUSERDATA;
  if (action == ACTION_STORE && (!is_new(L, base + 1) || has_metatable(L, base + 1))) return true;
  for (int i = base + 1; i <= lua_gettop(L); i++) {
    if (lua_type(L, i) == LUA_TUSERDATA) return true;
    if (action <= ACTION_ORDER && lua_istable(L, i) && has_metatable(L, i)) return true;
  }
  return false;
}

static void watch_instruction(lua_State *L, lua_Debug *frame, Watch *watch) {
  static const char *const events[] = {
      [ACTION_EQUAL] = "equal", [ACTION_ORDER] = "order", [ACTION_TRUTH] = "truth",
      [ACTION_INDEX] = "index", [ACTION_LOOP] = "loop",   [ACTION_CONCAT] = "concat",
      [ACTION_BITS] = "bits",   [ACTION_STORE] = "store", [ACTION_ASSIGN] = "assign"};
  lua_getinfo(L, "Sl", frame);
  watch->trusted = strncmp(frame->source, watch->trusted_prefix, strlen(watch->trusted_prefix)) == 0;
  if (watch->trusted) return;
  if (watch->refusal[0]) raise_text(L, watch->refusal); /* pcall caught it; go no further */
  if (frame->currentline > 0) {
    watch->line = frame->currentline;
    memcpy(watch->file, frame->short_src, sizeof watch->file);
  }
  int base = lua_gettop(L);
  Action action = push_operands(L, frame, &watch->layout);
  if (action != ACTION_OTHER && needs_judging(L, action, base)) tell_listener(L, watch, events[action], base);
  lua_settop(L, base);
}

/* The listener answers true if the function is Opial's, or gives an argument's replacement and position. */
static void watch_call(lua_State *L, lua_Debug *frame, Watch *watch) {
  enum { MOST_PARAMETERS = 5 }; /* of the library functions that LuaJIT writes in Lua */
  int base = lua_gettop(L);
  lua_getinfo(L, "f", frame);
  bool in_c = lua_iscfunction(L, -1);
  if (!in_c) keep_interpreted(L);
  if (!watch->trusted) {
    push_registers(L, ACTION_OTHER, 0, in_c || base < MOST_PARAMETERS ? base : MOST_PARAMETERS);
    tell_listener(L, watch, "call", base);
    int position = (int)lua_tointeger(L, -1);
    lua_pop(L, 1);
    watch->trusted = lua_isboolean(L, -1) && lua_toboolean(L, -1);
    if (position > 0 && position <= base) lua_replace(L, position);
  }
  lua_settop(L, base);
}

static void hook(lua_State *L, lua_Debug *frame) {
  Watch *watch = current_watch(L);
  if (!watch) { /* a coroutine that outlived its reading */
    lua_sethook(L, NULL, 0, 0);
    return;
  }
  watch->hooked = true;
  /* A signal handler's hook cannot reach into a coroutine. */
  if ((L != watch->thread && lua_gethook(watch->thread) != hook) ||
      (L != watch->main && lua_gethook(watch->main) != watch->main_hook))
    raise_text(L, "interrupted");
  forward_event(L, frame, watch->program_hook);
  if (frame->event == LUA_HOOKCOUNT)
    watch_instruction(L, frame, watch);
  else if (frame->event != LUA_HOOKLINE && frame->event != LUA_HOOKRET)
    watch_call(L, frame, watch);
}

/* ---- A reading ---- */

static int call_watched(lua_State *L) {
  Watch *watch = current_watch(L);
  if (!watch->hooked) return raise_text(L, "a formula cannot be read inside a debug hook or a finalizer");
  watch->trusted = false;
  lua_call(L, lua_gettop(L) - 1, LUA_MULTRET);
  return lua_gettop(L);
}

static int call_with_hook(lua_State *L, Watch *watch) {
  bool shared = watch->outer && lua_gethook(L) == hook;
  watch->program_hook = shared ? watch->outer->program_hook : &watch->displaced;
  if (!shared) stand_in_for_hook(L, watch->program_hook);
  watch->main_hook = lua_gethook(watch->main);
  int status = lua_pcall(L, lua_gettop(L) - 1, LUA_MULTRET, 0);
  /* Without our hook the function went on unwatched, so its results are worthless. */
  if (status == 0 && lua_gethook(L) != hook && !watch->refusal[0])
    snprintf(watch->refusal, sizeof watch->refusal, "interrupted");
  if (!shared) restore_hook(L, watch->program_hook);
  return status;
}

/* run(fn, ...) returns fn's results, or raises its error or its refusal. */
static int run(lua_State *L) {
  luaL_checkany(L, 1);
  lua_pushvalue(L, lua_upvalueindex(2));
  lua_insert(L, 1);
  Watch watch = {.outer = current_watch(L),
                 .thread = L,
                 .main = main_thread(L),
                 .trusted_prefix = lua_tostring(L, lua_upvalueindex(1)),
                 .bare = lua_toboolean(L, lua_upvalueindex(3)),
                 .trusted = true};
  Session first;
  if (!watch.outer) births_start(&first.births, L);
  Session *session = (Session *)births_of(L);
  session->innermost = &watch;
  watch.start = session->births.clock;
  int status = call_with_hook(L, &watch);
  session->innermost = watch.outer;
  if (!watch.outer) births_stop(&first.births, L);
  if (!watch.refusal[0]) return status == 0 ? lua_gettop(L) : lua_error(L);
  if (watch.outer) memcpy(watch.outer->refusal, watch.refusal, sizeof watch.refusal);
  lua_settop(L, 0);
  return raise_text(L, watch.refusal);
}

/* ---- For the binding ---- */

void note_callback(lua_State *L, int index) {
  const Watch *watch = current_watch(L);
  if (!watch || !born_since(births_of(L), lua_topointer(L, index), 0)) return;
  push_registered(L, &offspring_key);
  lua_pushvalue(L, index);
  lua_pushboolean(L, true);
  lua_rawset(L, -3);
  lua_pop(L, 1);
}

bool callback_needs_watching(lua_State *L, int index) {
  if (current_watch(L)) return false;
  int top = lua_gettop(L);
  push_registered(L, &offspring_key);
  if (lua_istable(L, -1)) {
    lua_pushvalue(L, index);
    lua_rawget(L, -2);
  }
  bool noted = lua_toboolean(L, -1);
  lua_settop(L, top);
  return noted;
}

/* ---- For the listener ---- */

static Watch *check_watch(lua_State *L) {
  Watch *watch = current_watch(L);
  if (!watch) luaL_error(L, "no formula is being read");
  return watch;
}

/* start(listener, trusted_prefix, offspring) returns run, and its twin for bare functions. Chunks whose names
 * have the prefix are not watched. The weak table `offspring` is for note_callback. */
static int start(lua_State *L) {
  enum { LISTENER = 1, PREFIX, OFFSPRING };
  luaL_checktype(L, LISTENER, LUA_TTABLE);
  luaL_checktype(L, PREFIX, LUA_TSTRING);
  luaL_checktype(L, OFFSPRING, LUA_TTABLE);
  check_machine(L);
  set_registered(L, &listener_key, LISTENER);
  set_registered(L, &offspring_key, OFFSPRING);
  for (int bare = 0; bare <= 1; bare++) {
    lua_pushvalue(L, PREFIX);
    lua_pushcfunction(L, call_watched);
    lua_pushboolean(L, bare);
    lua_pushcclosure(L, run, 3);
  }
  return 2;
}

/* is_bare() tells whether what runs is a bare function, and not a reading. */
static int is_bare(lua_State *L) {
  lua_pushboolean(L, check_watch(L)->bare);
  return 1;
}

/* refuse(message) dooms the reading. The first message stands. */
static int refuse(lua_State *L) {
  Watch *watch = check_watch(L);
  const char *message = luaL_checkstring(L, 1);
  if (!watch->refusal[0]) snprintf(watch->refusal, sizeof watch->refusal, "%s", message);
  return 0;
}

/* position() returns the reading's thread, then the file and line that it has reached if they are known.
 * It returns nothing between readings. */
static int position(lua_State *L) {
  const Watch *watch = current_watch(L);
  if (!watch || !lua_checkstack(watch->thread, 1)) return 0;
  lua_pushthread(watch->thread);
  lua_xmove(watch->thread, L, 1);
  if (watch->line == 0) return 1;
  lua_pushstring(L, watch->file);
  lua_pushinteger(L, watch->line);
  return 3;
}

/* made_inside(object) tells whether the object was made during the innermost reading. */
static int made_inside(lua_State *L) {
  check_watch(L);
  lua_pushboolean(L, is_new(L, 1));
  return 1;
}

/* is_binding(value) tells whether the value is a C function from the same binary as this one. */
static int is_binding(lua_State *L) {
  lua_CFunction function = lua_tocfunction(L, 1);
  Dl_info theirs, ours;
  lua_pushboolean(L, function && dladdr((void *)function, &theirs) && dladdr((void *)run, &ours) &&
                         theirs.dli_fbase == ours.dli_fbase);
  return 1;
}

/* starts_reading(fn) tells whether a frame of this function is the bottom of a reading. */
static int starts_reading(lua_State *L) {
  lua_pushboolean(L, lua_tocfunction(L, 1) == call_watched);
  return 1;
}

/* strings_in(fn) returns the set of a Lua function's string constants, which has the globals that it names.
 */
static int strings_in(lua_State *L) {
  luaL_argcheck(L, lua_isfunction(L, 1) && !lua_iscfunction(L, 1), 1, "Lua function expected");
  push_string_constants(L, 1);
  return 1;
}

int luaopen_opial_guard_watch(lua_State *L) {
  static const luaL_Reg functions[] = {{"start", start},
                                       {"starts_reading", starts_reading},
                                       {"refuse", refuse},
                                       {"is_bare", is_bare},
                                       {"position", position},
                                       {"made_inside", made_inside},
                                       {"is_binding", is_binding},
                                       {"strings_in", strings_in},
                                       {NULL, NULL}};
  lua_newtable(L);
  luaL_setfuncs(L, functions, 0);
  return 1;
}
