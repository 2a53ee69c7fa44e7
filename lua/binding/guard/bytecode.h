/* What the Lua machine is about to do. Lua answers `traced == 0` and `t[traced]` without calling a
 * metamethod, and its debug interface does not say which instruction comes next, so one file for each machine
 * reads that from the machine's own structures. */
#pragma once
#include <lauxlib.h>
#include <lua.h>

/* The comments give the operands. */
typedef enum Action {
  ACTION_OTHER,
  ACTION_EQUAL,  /* a, b */
  ACTION_ORDER,  /* a, b */
  ACTION_TRUTH,  /* value */
  ACTION_INDEX,  /* container, key */
  ACTION_LOOP,   /* the bounds of a numeric for */
  ACTION_CONCAT, /* the pieces */
  ACTION_BITS,   /* one or two values */
  ACTION_STORE,  /* container, key, value (nil for a constant) */
  ACTION_ASSIGN, /* the upvalue's identity as a light userdata, its name */
} Action;

/* Raises an error unless the running machine is one that push_operands understands. */
void check_machine(lua_State *L);

/* For a count hook: pushes the operands of the instruction that is about to run. `layout` keeps what has been
 * learnt about the machine; it must be 0 at the first instruction of a function. */
Action push_operands(lua_State *L, lua_Debug *frame, int *layout);

/* For a call hook: makes the Lua function on top of the stack run where hooks see it. */
void keep_interpreted(lua_State *L);

/* Pushes a table whose keys are the string constants of a Lua function and of the functions inside it. */
void push_string_constants(lua_State *L, int function);

/* The thread on which a signal handler would set its hook. */
lua_State *main_thread(lua_State *L);

/* Inside a hook, a function's registers are the bottom of the stack. */
static inline Action push_registers(lua_State *L, Action action, int first, int count) {
  luaL_checkstack(L, count + LUA_MINSTACK, "operands");
  for (int i = 1; i <= count; i++) lua_pushvalue(L, first + i);
  return action;
}

static inline Action push_pair(lua_State *L, Action action, int first, int second) {
  lua_pushvalue(L, first + 1);
  lua_pushvalue(L, second + 1);
  return action;
}

static inline Action push_upvalue_identity(lua_State *L, lua_Debug *frame, int upvalue) {
  lua_getinfo(L, "f", frame);
  void *identity = lua_upvalueid(L, -1, upvalue + 1);
  const char *name = lua_getupvalue(L, -1, upvalue + 1);
  lua_pop(L, 2);
  lua_pushlightuserdata(L, identity);
  lua_pushstring(L, name);
  return ACTION_ASSIGN;
}
