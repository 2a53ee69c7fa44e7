/* Runs a Lua script with a global `probe`, which counts allocations and makes them fail. */
#include "binding.h"
#include "core/memory.h"

#include <lualib.h>
#include <stdio.h>
#include <stdlib.h>

static long lua_successes_left = -1;
static lua_Integer lua_allocations;

/* Lua collects and tries again after a failure, so that second request fails too. */
static void *allocate_for_lua(void *unused, void *block, size_t old_size, size_t size) {
  static bool is_retry;
  (void)unused;
  if (size == 0) {
    free(block);
    return NULL;
  }
  if (block && size <= old_size) return realloc(block, size);
  lua_allocations++;
  bool fails = is_retry || (lua_successes_left >= 0 && lua_successes_left-- == 0);
  is_retry = fails && !is_retry;
  return fails ? NULL : realloc(block, size);
}

/* probe.failing("engine" or "lua", k, fn) is pcall(fn) with allocation k + 1 failing. */
static int failing(lua_State *L) {
  static const char *const owners[] = {"engine", "lua", NULL};
  long successes = (long)luaL_checkinteger(L, 2);
  if (luaL_checkoption(L, 1, NULL, owners) == 0)
    memory_fail_after(successes);
  else
    lua_successes_left = successes;
  int status = lua_pcall(L, 0, 1, 0);
  memory_fail_after(lua_successes_left = -1);
  lua_pushboolean(L, status == LUA_OK);
  lua_insert(L, -2);
  return 2;
}

/* probe.allocations() gives the counts so far of the engine and of Lua. */
static int allocations(lua_State *L) {
  lua_pushinteger(L, (lua_Integer)memory_allocation_count());
  lua_pushinteger(L, lua_allocations);
  return 2;
}

/* probe.peak() gives the most bytes that the engine has held since the last call. */
static int peak(lua_State *L) {
  lua_pushinteger(L, (lua_Integer)memory_take_peak());
  return 1;
}

int main(int argc, char **argv) {
  static const luaL_Reg probes[] = {
      {"failing", failing}, {"allocations", allocations}, {"peak", peak}, {NULL, NULL}};
  lua_State *L = argc > 1 ? lua_newstate(allocate_for_lua, NULL) : NULL;
  if (!L) return 2;
  luaL_openlibs(L);
  luaL_requiref(L, "opial", luaopen_opial, false);
  luaL_newlib(L, probes);
  lua_setglobal(L, "probe");
  int status = luaL_loadfile(L, argv[1]);
  for (int i = 2; status == LUA_OK && i < argc; i++) lua_pushstring(L, argv[i]);
  if (status == LUA_OK) status = lua_pcall(L, argc - 2, 0, 0);
  if (status != LUA_OK) fprintf(stderr, "%s\n", luaL_tolstring(L, -1, NULL));
  lua_close(L);
  return status != LUA_OK;
}
