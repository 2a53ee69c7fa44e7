/* The module "opial.pointers": what opial.ffi needs to work on the engine's memory. */
#include "binding.h"

#include <dlfcn.h>
#include <stdlib.h>

/* entries(vector): the address of its entries, which from now on are its alone and do not move. */
static int entries(lua_State *L) {
  Box *box = box_test(L, 1);
  luaL_argcheck(L, box && opial_kind_of(box->value) == OPIAL_VECTOR, 1, "vector expected");
  double *address = opial_edit_entries(&box->value);
  if (!address) return raise_at_user(L, opial_error_message());
  box->lent = true;
  lua_pushlightuserdata(L, address);
  return 1;
}

/* ---- A loop in Lua ---- */

typedef struct Pass {
  void *function;
  const double *x;
  double *y;
  size_t size;
} Pass;

static const char RUN_PASS[] = "opial.pass";

static int run_pass(lua_State *L) {
  const Pass *pass = lua_touserdata(L, 1);
  push_function_at(L, pass->function);
  lua_pushlightuserdata(L, (void *)pass->x);
  lua_pushlightuserdata(L, pass->y);
  lua_pushinteger(L, (lua_Integer)pass->size);
  lua_call(L, 3, 0);
  return 0;
}

static bool call_lua_loop(void *function, const double *x, double *y, size_t size) {
  return call_protected(RUN_PASS, &(Pass){function, x, y, size});
}

/* lua_loop(fn): a loop that calls fn with two addresses and a size. */
static int lua_loop(lua_State *L) {
  enum { FUNCTION = 1, ANCHORS };
  luaL_checktype(L, FUNCTION, LUA_TFUNCTION);
  lua_settop(L, FUNCTION);
  lua_newtable(L);
  void *address = remember_function(L, FUNCTION, ANCHORS);
  Box *box = box_push(L);
  lua_pushvalue(L, ANCHORS);
  lua_setuservalue(L, -2);
  box->value = opial_loop(call_lua_loop, address, NULL);
  return box->value ? 1 : raise_at_user(L, opial_error_message());
}

/* ---- A loop in a shared library ---- */

typedef struct Import {
  void (*function)(const double *x, double *y, size_t size);
  void *library; /* our own hold on it: LuaJIT unloads a library when it collects its namespace */
} Import;

static bool call_import(void *context, const double *x, double *y, size_t size) {
  ((const Import *)context)->function(x, y, size);
  return true;
}

static void free_import(void *context) {
  Import *import = context;
  if (import->library) dlclose(import->library);
  free(import);
}

/* c_loop(pointer): a loop that calls the C function in a cdata pointer, or nil if no library holds that. */
static int c_loop(lua_State *L) {
  enum { CDATA = LUA_TTHREAD + 2 };
  luaL_argcheck(L, lua_type(L, 1) == CDATA, 1, "cdata expected");
  void *address = *(void *const *)lua_topointer(L, 1);
  Dl_info place;
  if (!dladdr(address, &place)) return 0;
  Box *box = box_push(L);
  Import *import = malloc(sizeof *import);
  if (!import) return raise_at_user(L, "not enough memory");
  import->function = (void (*)(const double *, double *, size_t))address;
  import->library = dlopen(place.dli_fname, RTLD_LAZY | RTLD_NOLOAD); /* NULL for the program itself */
  box->value = opial_loop(call_import, import, free_import);
  return box->value ? 1 : raise_at_user(L, opial_error_message());
}

int luaopen_opial_pointers(lua_State *L) {
  static const luaL_Reg functions[] = {
      {"entries", entries}, {"lua_loop", lua_loop}, {"c_loop", c_loop}, {NULL, NULL}};
  lua_pushcfunction(L, run_pass);
  lua_setfield(L, LUA_REGISTRYINDEX, RUN_PASS);
  lua_newtable(L);
  luaL_setfuncs(L, functions, 0);
  return 1;
}
