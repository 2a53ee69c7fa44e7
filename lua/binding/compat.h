/* The Lua C API, as version 5.4 has it. LuaJIT lacks the few parts below. */
#pragma once
#include <lauxlib.h>
#include <lua.h>

#if LUA_VERSION_NUM == 501
#include <math.h>

#define LUA_PRELOAD_TABLE "_PRELOAD"

/* Every number is a double here, so a whole one stands for an integer, unless that would lose the sign of 0.
 */
static inline int lua_isinteger(lua_State *L, int index) {
  double number = lua_tonumber(L, index);
  return lua_type(L, index) == LUA_TNUMBER && fabs(number) <= 0x1p53 && number == floor(number) &&
         (number != 0 || !signbit(number));
}

/* A userdata's environment serves as its user value. It starts as that of the function that made it. */
static inline void lua_getuservalue(lua_State *L, int index) {
  lua_getfenv(L, index);
  if (!lua_rawequal(L, -1, LUA_ENVIRONINDEX)) return;
  lua_pop(L, 1);
  lua_pushnil(L);
}

static inline void lua_setuservalue(lua_State *L, int index) {
  lua_setfenv(L, index);
}

/* The index is a positive one or the registry's. */
static inline void luaL_getsubtable(lua_State *L, int index, const char *name) {
  luaL_findtable(L, index, name, 0);
}

static inline const char *luaL_tolstring(lua_State *L, int index, size_t *length) {
  if (luaL_callmeta(L, index, "__tostring")) {
    if (!lua_isstring(L, -1)) luaL_error(L, "'__tostring' must return a string");
  } else if (lua_isstring(L, index)) {
    lua_pushvalue(L, index);
  } else if (lua_isnoneornil(L, index) || lua_isboolean(L, index)) {
    lua_pushstring(L, lua_isnoneornil(L, index) ? "nil" : lua_toboolean(L, index) ? "true" : "false");
  } else {
    lua_pushfstring(L, "%s: %p", luaL_typename(L, index), lua_topointer(L, index));
  }
  return lua_tolstring(L, -1, length);
}
#endif
