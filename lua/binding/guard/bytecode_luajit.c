/* The instructions of LuaJIT 2.1 with 64-bit references. The structures below are the heads of those in
 * lj_obj.h. */
#include "bytecode.h"

#if LUA_VERSION_NUM == 501
#include <luajit.h>
#include <stdint.h>

typedef struct Thread {
  uint64_t header[4];
  const uint64_t *base, *top;
  uint64_t stack_end, stack, open_upvalues, environment;
  uintptr_t c_frame; /* the low two bits are flags */
} Thread;

typedef struct Closure {
  uint64_t header[4];
  const uint32_t *code;
} Closure;

enum {
  ISGT = 3,
  ISEQV,
  ISNEV,
  ISEQN = 8,
  ISNEN,
  ISEQP,
  ISNEP,
  ISTC,
  ISF = 15,
  NOT = 19,
  CAT = 38,
  USETV = 46,
  USETP = 49,
  GSET = 55,
  TGETV,
  TSETV = 60,
  TSETS,
  TSETB,
  FORI = 77,
  JFORI
};

static const char constant_reader = 0; /* its address is the registry's key for jit.util.funck */

/* The interpreter saves its position in its C frame, at a place that depends on the processor. At the first
 * instruction of a function the position is known, so the place can be found. */
__attribute__((no_sanitize("address"))) static uint32_t instruction(lua_State *L, lua_Debug *frame,
                                                                    int *layout) {
  enum { LAST_PLACE = 48 };
  /* NOLINTNEXTLINE(performance-no-int-to-ptr) */
  const uint32_t *const *saved = (const uint32_t *const *)(((const Thread *)L)->c_frame & ~(uintptr_t)3);
  if (*layout == 0) {
    lua_getinfo(L, "f", frame);
    const uint32_t *expected = ((const Closure *)lua_topointer(L, -1))->code + 2;
    lua_pop(L, 1);
    int place = 0;
    while (place <= LAST_PLACE && saved[place] != expected) place++;
    if (place > LAST_PLACE) luaL_error(L, "this build of LuaJIT cannot read formulas; use compile = false");
    *layout = place + 1;
  }
  return saved[*layout - 1][-1];
}

/* Replaces the function or prototype on top of the stack by one of its constants, or by nil past the last. */
static void take_constant(lua_State *L, int index) {
  lua_pushlightuserdata(L, (void *)&constant_reader);
  lua_rawget(L, LUA_REGISTRYINDEX);
  lua_insert(L, -2);
  lua_pushinteger(L, -1 - index);
  lua_call(L, 2, 1);
}

static Action push_store(lua_State *L, lua_Debug *frame, int code, int value, int b, int key) {
  if (code == GSET) {
    lua_getinfo(L, "f", frame);
    lua_getfenv(L, -1);
    lua_remove(L, -2);
  } else {
    lua_pushvalue(L, b + 1);
  }
  switch (code) {
  case TSETV: lua_pushvalue(L, key + 1); break;
  case TSETB: lua_pushinteger(L, key); break;
  default: lua_getinfo(L, "f", frame); take_constant(L, key);
  }
  return push_registers(L, ACTION_STORE, value, 1);
}

Action push_operands(lua_State *L, lua_Debug *frame, int *layout) {
  uint32_t word = instruction(L, frame, layout);
  int code = (int)(word & 255), a = (int)(word >> 8 & 255), d = (int)(word >> 16), b = d >> 8, c = d & 255;
  if (code <= ISGT) return push_pair(L, ACTION_ORDER, a, d);
  if ((code >= ISTC && code <= ISF) || code == NOT) return push_registers(L, ACTION_TRUTH, d, 1);
  if (code >= USETV && code <= USETP) return push_upvalue_identity(L, frame, a);
  if (code >= TSETV && code <= TSETB) return push_store(L, frame, code, a, b, c);
  if (code >= ISEQN && code <= ISNEP) { /* only the type of the constant matters to the guard */
    lua_pushvalue(L, a + 1);
    if (code <= ISNEN)
      lua_pushinteger(L, 0);
    else if (d > 0)
      lua_pushboolean(L, 1);
    else
      lua_pushnil(L);
    return ACTION_EQUAL;
  }
  switch (code) {
  case ISEQV:
  case ISNEV: return push_pair(L, ACTION_EQUAL, a, d);
  case TGETV: return push_pair(L, ACTION_INDEX, b, c);
  case GSET: return push_store(L, frame, code, a, b, d);
  case FORI:
  case JFORI: return push_registers(L, ACTION_LOOP, a, 3);
  case CAT: return push_registers(L, ACTION_CONCAT, b, c - b + 1);
  default: return ACTION_OTHER;
  }
}

static void add_strings(lua_State *L, int set, int function) {
  enum { PROTOTYPE = LUA_TTHREAD + 1 };
  luaL_checkstack(L, 4, "nested functions");
  for (int i = 0, type = LUA_TNONE; type != LUA_TNIL; i++) {
    lua_pushvalue(L, function);
    take_constant(L, i);
    type = lua_type(L, -1);
    if (type == PROTOTYPE) add_strings(L, set, lua_gettop(L));
    if (type == LUA_TSTRING) {
      lua_pushboolean(L, 1);
      lua_setfield(L, set, lua_tostring(L, -2));
    }
    lua_pop(L, 1);
  }
}

void push_string_constants(lua_State *L, int function) {
  lua_newtable(L);
  add_strings(L, lua_gettop(L), function);
}

void check_machine(lua_State *L) {
  lua_pushlightuserdata(L, (void *)&constant_reader);
  const Thread *thread = (const Thread *)L;
  if (sizeof(void *) != 8 || thread->top != thread->base + lua_gettop(L))
    luaL_error(L, "Opial needs a LuaJIT 2.1 with 64-bit references (GC64), or Lua 5.4");
  lua_getglobal(L, "require");
  lua_pushliteral(L, "jit.util");
  lua_call(L, 1, 1);
  lua_getfield(L, -1, "funck");
  lua_remove(L, -2);
  lua_rawset(L, LUA_REGISTRYINDEX);
}

/* Compiled code calls no hooks. None is made while a count hook is set, and this drops what exists. */
void keep_interpreted(lua_State *L) {
  luaJIT_setmode(L, -1, LUAJIT_MODE_FUNC | LUAJIT_MODE_FLUSH);
}

/* All threads share one hook. */
lua_State *main_thread(lua_State *L) {
  return L;
}
#endif
