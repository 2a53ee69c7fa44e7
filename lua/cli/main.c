/* The opial program. */
#include "binding.h"

#include <lualib.h>
#include <stdio.h>

static int add_traceback(lua_State *L) {
  luaL_traceback(L, L, luaL_tolstring(L, 1, NULL), 1);
  return 1;
}

int main(int argc, char **argv) {
  if (argc < 2) return fputs("usage: opial script [arguments]\n", stderr), 1;
  lua_State *L = luaL_newstate();
  if (!L) return 1;
  luaL_openlibs(L);
  luaL_requiref(L, "opial", luaopen_opial, false);
  lua_setglobal(L, "op");
  lua_newtable(L);
  for (int i = 0; i < argc; i++) {
    lua_pushstring(L, argv[i]);
    lua_rawseti(L, -2, i - 1);
  }
  lua_setglobal(L, "arg");
  lua_pushcfunction(L, add_traceback);
  int status = luaL_loadfile(L, argv[1]);
  if (status == LUA_OK && lua_checkstack(L, argc)) {
    for (int i = 2; i < argc; i++) lua_pushstring(L, argv[i]);
    status = lua_pcall(L, argc - 2, 0, 1);
  }
  if (status != LUA_OK) fprintf(stderr, "opial: %s\n", lua_tostring(L, -1));
  lua_close(L);
  return status != LUA_OK;
}
