/* The instructions of Lua 5.4. The structures below are the heads of those in lstate.h and lobject.h, which
 * are the same in every 5.4 release. */
#include "bytecode.h"

#if LUA_VERSION_NUM == 504
#include <stdint.h>

typedef struct Call {
  void *function, *top, *previous, *next;
  const uint32_t *next_instruction;
} Call;

typedef struct Text {
  void *next;
  uint8_t type, marked, extra, length;
  unsigned hash;
  void *link;
  char contents[];
} Text;

typedef struct Constant {
  union {
    const Text *text;
    lua_Number number;
    lua_Integer integer;
  } value;
  uint8_t type;
} Constant;

typedef struct Prototype {
  void *next;
  uint8_t type, marked, parameters, vararg, registers;
  int upvalue_count, constant_count, code_sizes[2], child_count, debug_sizes[2], first_line, last_line;
  const Constant *constants;
  const uint32_t *code;
  const struct Prototype *const *children;
} Prototype;

typedef struct Closure {
  void *next;
  uint8_t type, marked, upvalues;
  void *gray;
  const Prototype *prototype;
} Closure;

enum {
  SETUPVAL = 10,
  GETTABLE = 12,
  SETTABUP = 15,
  SETTABLE,
  SETI,
  SETFIELD,
  BANDK = 29,
  SHLI = 33,
  BAND = 41,
  SHR = 45,
  BNOT = 50,
  NOT,
  CONCAT = 53,
  EQ = 57,
  LT,
  LE,
  EQK,
  EQI,
  LTI,
  GEI = 65,
  TEST,
  TESTSET,
  FORPREP = 74
};

/* Only the type of a number or boolean matters to the guard. */
static void push_constant(lua_State *L, lua_Debug *frame, int index) {
  lua_getinfo(L, "f", frame);
  const Constant *constant = &((const Closure *)lua_topointer(L, -1))->prototype->constants[index];
  lua_pop(L, 1);
  switch (constant->type & 15) {
  case LUA_TSTRING: lua_pushstring(L, constant->value.text->contents); break;
  case LUA_TNUMBER: lua_pushinteger(L, 0); break;
  case LUA_TBOOLEAN: lua_pushboolean(L, 1); break;
  default: lua_pushnil(L);
  }
}

static Action push_store(lua_State *L, lua_Debug *frame, int code, int a, int b, int value) {
  if (code == SETTABUP) {
    lua_getinfo(L, "f", frame);
    lua_getupvalue(L, -1, a + 1);
    lua_remove(L, -2);
  } else {
    lua_pushvalue(L, a + 1);
  }
  switch (code) {
  case SETTABLE: lua_pushvalue(L, b + 1); break;
  case SETI: lua_pushinteger(L, b); break;
  default: push_constant(L, frame, b);
  }
  if (value >= 0) return push_registers(L, ACTION_STORE, value, 1);
  lua_pushnil(L);
  return ACTION_STORE;
}

Action push_operands(lua_State *L, lua_Debug *frame, int *layout) {
  (void)layout;
  uint32_t word = ((const Call *)frame->i_ci)->next_instruction[-1];
  int code = (int)(word & 127), a = (int)(word >> 7 & 255), b = (int)(word >> 16 & 255),
      c = (int)(word >> 24);
  if (code >= SETTABUP && code <= SETFIELD) return push_store(L, frame, code, a, b, word >> 15 & 1 ? -1 : c);
  if ((code >= BANDK && code <= SHLI) || code == BNOT) return push_registers(L, ACTION_BITS, b, 1);
  if (code >= BAND && code <= SHR) return push_pair(L, ACTION_BITS, b, c);
  if (code >= EQI && code <= GEI) {
    lua_pushvalue(L, a + 1);
    lua_pushinteger(L, 0);
    return code == EQI ? ACTION_EQUAL : ACTION_ORDER;
  }
  switch (code) {
  case EQK:
    lua_pushvalue(L, a + 1);
    push_constant(L, frame, b);
    return ACTION_EQUAL;
  case EQ: return push_pair(L, ACTION_EQUAL, a, b);
  case LT:
  case LE: return push_pair(L, ACTION_ORDER, a, b);
  case TEST: return push_registers(L, ACTION_TRUTH, a, 1);
  case NOT:
  case TESTSET: return push_registers(L, ACTION_TRUTH, b, 1);
  case GETTABLE: return push_pair(L, ACTION_INDEX, b, c);
  case FORPREP: return push_registers(L, ACTION_LOOP, a, 3);
  case CONCAT: return push_registers(L, ACTION_CONCAT, a, b);
  case SETUPVAL: return push_upvalue_identity(L, frame, b);
  default: return ACTION_OTHER;
  }
}

static void add_strings(lua_State *L, const Prototype *prototype) {
  for (int i = 0; i < prototype->constant_count; i++) {
    if ((prototype->constants[i].type & 15) != LUA_TSTRING) continue;
    lua_pushboolean(L, 1);
    lua_setfield(L, -2, prototype->constants[i].value.text->contents);
  }
  for (int i = 0; i < prototype->child_count; i++) add_strings(L, prototype->children[i]);
}

void push_string_constants(lua_State *L, int function) {
  lua_newtable(L);
  add_strings(L, ((const Closure *)lua_topointer(L, function))->prototype);
}

void check_machine(lua_State *L) {
  luaL_checkversion(L);
}

void keep_interpreted(lua_State *L) {
  (void)L;
}

lua_State *main_thread(lua_State *L) {
  lua_rawgeti(L, LUA_REGISTRYINDEX, LUA_RIDX_MAINTHREAD);
  lua_State *thread = lua_tothread(L, -1);
  lua_pop(L, 1);
  return thread;
}
#endif
