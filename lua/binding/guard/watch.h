/* The module "opial.guard.watch": runs a function under a hook, and tells opial.guard what the function is
 * about to do. */
#pragma once
#include <lua.h>
#include <stdbool.h>

/* A function that was made inside a formula may hold traced values. If the engine takes it as a callback and
 * runs it after the reading has ended, it must be watched then too. The indices are positive. */
void note_callback(lua_State *L, int index);
bool callback_needs_watching(lua_State *L, int index);

int luaopen_opial_guard_watch(lua_State *L);
