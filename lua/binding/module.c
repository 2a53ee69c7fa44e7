/* The modules "opial" and "opial.core", and the Lua modules that are built into them. */
#include "binding.h"
#include "guard/watch.h"
#include "interrupt.h"
#include "ranks/ranks.h"
#include "system/system.h"

#include <string.h>

typedef struct Embedded {
  const char *name, *chunk_name;
  const unsigned char *source;
  size_t size;
} Embedded;

#include "embedded.inc"

static int call_named(lua_State *L) {
  return call_entry(L, lua_tostring(L, lua_upvalueindex(1)));
}

/* core.entry(name): the engine's entry as a Lua function. */
static int entry(lua_State *L) {
  luaL_checkstring(L, 1);
  lua_settop(L, 1);
  lua_pushcclosure(L, call_named, 1);
  return 1;
}

/* core.describe([name]) */
static int describe(lua_State *L) {
  const char *name = luaL_optstring(L, 1, NULL);
  lua_settop(L, 2);
  Box *box = box_push(L);
  if (!(box->value = opial_describe(name))) return raise_at_user(L, opial_error_message());
  push_value(L, box->value, 2);
  box_clear(box);
  return 1;
}

static const opial_value *boxed_value(lua_State *L) {
  const Box *box = box_test(L, 1);
  return box ? box->value : NULL;
}

/* core.kind(value): "vector", "mapping" and so on, or nil for what is not the engine's. */
static int kind(lua_State *L) {
  const opial_value *value = boxed_value(L);
  lua_pushstring(L, value ? kind_name(opial_kind_of(value)) : NULL);
  return 1;
}

/* core.is_traced(value): whether it is a formula, whether that is a test, and whether it is a vector. */
static int is_traced(lua_State *L) {
  bool traced = opial_kind_of(boxed_value(L)) == OPIAL_FORMULA;
  lua_settop(L, 1);
  if (traced) call_entry(L, "_stands_for");
  const char *what = traced ? lua_tostring(L, -1) : "";
  lua_pushboolean(L, traced);
  lua_pushboolean(L, strcmp(what, "test") == 0);
  lua_pushboolean(L, strcmp(what, "vector") == 0);
  return 3;
}

/* core.copy(vector): a snapshot, which shares the entries until either is written. */
static int copy(lua_State *L) {
  lua_settop(L, 1);
  if (opial_kind_of(boxed_value(L)) != OPIAL_VECTOR) return 1;
  Box *box = box_push(L);
  box->value = box_snapshot(box_test(L, 1));
  return box->value ? 1 : raise_at_user(L, opial_error_message());
}

/* core.raise(message) */
static int raise_message(lua_State *L) {
  return raise_at_user(L, luaL_checkstring(L, 1));
}

static int call_exposed(lua_State *L) {
  lua_pushvalue(L, lua_upvalueindex(1));
  lua_insert(L, 1);
  lua_call(L, lua_gettop(L) - 1, LUA_MULTRET);
  return lua_gettop(L);
}

/* core.expose(fn): fn behind a C function. A tail call of a Lua function would erase the user's line. */
static int expose(lua_State *L) {
  lua_settop(L, 1);
  lua_pushcclosure(L, call_exposed, 1);
  return 1;
}

/* core.memory(): the bytes that the engine holds. */
static int memory(lua_State *L) {
  lua_pushinteger(L, (lua_Integer)opial_memory_in_use());
  return 1;
}

static int open_core(lua_State *L) {
  static const luaL_Reg functions[] = {
      {"entry", entry},         {"describe", describe}, {"kind", kind},
      {"is_traced", is_traced}, {"copy", copy},         {"raise", raise_message},
      {"expose", expose},       {"memory", memory},     {NULL, NULL}};
  register_answer(L);
  lua_newtable(L);
  luaL_setfuncs(L, functions, 0);
  box_register(L);
  lua_setfield(L, -2, "methods");
  luaL_newmetatable(L, READERS);
  lua_setfield(L, -2, "readers");
  lua_pushliteral(L, OPIAL_VERSION);
  lua_setfield(L, -2, "version");
  return 1;
}

static int run_embedded(lua_State *L, const Embedded *module) {
  if (luaL_loadbuffer(L, (const char *)module->source, module->size, module->chunk_name) != LUA_OK)
    return lua_error(L);
  lua_pushstring(L, module->name);
  lua_call(L, 1, 1);
  return 1;
}

static int open_embedded(lua_State *L) {
  return run_embedded(L, lua_touserdata(L, lua_upvalueindex(1)));
}

int luaopen_opial(lua_State *L) {
  static const luaL_Reg system_modules[] = {{"opial.system.files", luaopen_opial_system_files},
                                            {"opial.system.numbers", luaopen_opial_system_numbers},
                                            {"opial.system.process", luaopen_opial_system_process},
                                            {"opial.ranks.job", luaopen_opial_ranks_job},
                                            {NULL, NULL}};
  luaL_getsubtable(L, LUA_REGISTRYINDEX, LUA_PRELOAD_TABLE);
  lua_pushcfunction(L, open_core);
  lua_setfield(L, -2, "opial.core");
  lua_pushcfunction(L, luaopen_opial_interrupt);
  lua_setfield(L, -2, "opial.interrupt");
  lua_pushcfunction(L, luaopen_opial_guard_watch);
  lua_setfield(L, -2, "opial.guard.watch");
  lua_pushcfunction(L, luaopen_opial_pointers);
  lua_setfield(L, -2, "opial.pointers");
  luaL_setfuncs(L, system_modules, 0);
  for (const Embedded *module = embedded; module->name; module++) {
    lua_pushlightuserdata(L, (void *)module);
    lua_pushcclosure(L, open_embedded, 1);
    lua_setfield(L, -2, module->name);
  }
  lua_getfield(L, -1, "opial.init");
  lua_call(L, 0, 1);
  return 1;
}
