/* The module "opial.guard.watch": runs a function under a hook, and tells opial.guard what the function is
 * about to do. */
#pragma once
#include <lua.h>

int luaopen_opial_guard_watch(lua_State *L);
