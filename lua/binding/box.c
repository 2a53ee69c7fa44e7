/* Engine values as Lua userdata, and their operators. */
#include "binding.h"

#include <math.h>

static const char BOX[] = "opial.value";

Box *box_push(lua_State *L) {
  Box *box = lua_newuserdata(L, sizeof *box);
  *box = (Box){0};
  luaL_setmetatable(L, BOX);
  return box;
}

Box *box_test(lua_State *L, int index) {
  return lua_type(L, index) == LUA_TUSERDATA ? luaL_testudata(L, index, BOX) : NULL;
}

void box_clear(Box *box) {
  opial_value *value = box->value;
  box->value = NULL;
  opial_release(value);
}

opial_value *box_snapshot(const Box *box) {
  opial_value *snapshot = opial_retain(box->value);
  if (!box->lent || opial_edit_entries(&snapshot)) return snapshot;
  opial_release(snapshot);
  return NULL;
}

const char *kind_name(opial_kind kind) {
  static const char *const names[] = {
      [OPIAL_SPACE] = "space",     [OPIAL_VECTOR] = "vector",     [OPIAL_FORMULA] = "formula",
      [OPIAL_MAPPING] = "mapping", [OPIAL_FUNCTION] = "function", [OPIAL_BIFUNCTION] = "bifunction",
      [OPIAL_PROBLEM] = "problem", [OPIAL_METHOD] = "method",     [OPIAL_OPAQUE] = NULL};
  return names[kind] ? names[kind] : "opaque";
}

/* Lua sees only the few bytes of a box. So collect whenever the engine has grown by as much as everything
 * that was alive before, which bounds both the waste and the share of time spent collecting. */
void weigh_engine_memory(lua_State *L) {
  enum { SLACK = 16 << 20 };
  static _Thread_local size_t low_mark;
  size_t used = opial_memory_in_use();
  if (used < low_mark) low_mark = used;
  if (used - low_mark < SLACK || used - low_mark < low_mark / 2 || lua_gc(L, LUA_GCISRUNNING, 0) != 1) return;
  if (used - low_mark < (size_t)lua_gc(L, LUA_GCCOUNT, 0) * 1024) return;
  lua_gc(L, LUA_GCCOLLECT, 0);
  low_mark = opial_memory_in_use();
}

static int finalise(lua_State *L) {
  Box *box = box_test(L, 1);
  if (box) box_clear(box);
  return 0;
}

/* The position, from 0, of the entry that the key at index 2 names; false if it names none. */
static bool entry_position(lua_State *L, const Box *box, size_t *position) {
  if (!box || opial_kind_of(box->value) != OPIAL_VECTOR || lua_type(L, 2) != LUA_TNUMBER) return false;
  double key = lua_tonumber(L, 2);
  if (!(key >= 1 && key <= (double)opial_size(box->value) && key == floor(key))) return false;
  *position = (size_t)key - 1;
  return true;
}

static int get(lua_State *L) {
  const Box *box = box_test(L, 1);
  size_t position;
  if (entry_position(L, box, &position)) {
    lua_pushnumber(L, opial_entries(box->value)[position]);
    return 1;
  }
  if (box && lua_type(L, 2) == LUA_TSTRING) {
    opial_kind kind = opial_kind_of(box->value);
    lua_getfield(L, lua_upvalueindex(1), kind_name(kind == OPIAL_FORMULA ? OPIAL_VECTOR : kind));
    if (lua_istable(L, -1)) {
      lua_pushvalue(L, 2);
      lua_rawget(L, -2);
      if (!lua_isnil(L, -1)) return 1;
    }
  }
  lua_settop(L, 2);
  return call_entry(L, "[]");
}

static int set(lua_State *L) {
  Box *box = box_test(L, 1);
  size_t position;
  opial_kind kind = box ? opial_kind_of(box->value) : OPIAL_NOTHING;
  const Box *assigned = box_test(L, 3);
  if (kind == OPIAL_FORMULA ||
      (kind == OPIAL_VECTOR && assigned && opial_kind_of(assigned->value) == OPIAL_FORMULA))
    return raise_at_user(L, "a formula cannot assign to entries; build the vector with op.vector { ... }, or "
                            "pass compile = false");
  if (kind != OPIAL_VECTOR)
    return raise_at_user(L, lua_pushfstring(L, "a %s cannot be changed; build a new one", kind_name(kind)));
  if (!entry_position(L, box, &position))
    return raise_at_user(L, lua_pushfstring(L, "index %s is outside a vector of size %d",
                                            luaL_tolstring(L, 2, NULL), (int)opial_size(box->value)));
  if (lua_type(L, 3) != LUA_TNUMBER)
    return raise_at_user(L, lua_pushfstring(L, "an entry must be a number, got %s", luaL_typename(L, 3)));
  double *entries = opial_edit_entries(&box->value);
  if (!entries) return raise_at_user(L, opial_error_message());
  entries[position] = lua_tonumber(L, 3);
  return 0;
}

static int length(lua_State *L) {
  const Box *box = box_test(L, 1);
  lua_settop(L, 1);
  if (!box || opial_kind_of(box->value) != OPIAL_VECTOR) return call_entry(L, "#");
  lua_pushinteger(L, (lua_Integer)opial_size(box->value));
  return 1;
}

static int to_string(lua_State *L) {
  const Box *box = box_test(L, 1);
  Box *text = box_push(L);
  text->value = box && box->value ? opial_format(box->value) : opial_text("a finalised value");
  if (!text->value) return raise_at_user(L, opial_error_message());
  lua_pushstring(L, opial_as_text(text->value));
  return 1;
}

static bool is_formula_at(lua_State *L, int index) {
  const Box *box = box_test(L, index);
  return box && opial_kind_of(box->value) == OPIAL_FORMULA;
}

static int compare(lua_State *L) {
  if (is_formula_at(L, 1) || is_formula_at(L, 2))
    return raise_at_user(L, "a traced value cannot be compared with < <= > >=; use op.where(op.lt(a, b), "
                            "...), or pass compile = false");
  return raise_at_user(
      L,
      "only numbers can be compared with < <= > >=; op.lt(a, b) and the like compare vectors entry by entry");
}

static int equal(lua_State *L) {
  lua_settop(L, 2);
  const Box *a = box_test(L, 1), *b = box_test(L, 2);
  if (a && b && a->value && b->value) return call_entry(L, "==");
  lua_pushboolean(L, false);
  return 1;
}

/* The upvalues are the entry's name, and how many operands it has: Lua passes a unary operand twice. */
static int operate(lua_State *L) {
  if (lua_tointeger(L, lua_upvalueindex(2)) == 1) lua_settop(L, 1);
  return call_entry(L, lua_tostring(L, lua_upvalueindex(1)));
}

void box_register(lua_State *L) {
  static const luaL_Reg functions[] = {{"__gc", finalise}, {"__newindex", set}, {"__tostring", to_string},
                                       {"__lt", compare},  {"__le", compare},   {"__eq", equal},
                                       {"__len", length},  {NULL, NULL}};
  static const struct {
    const char *event, *entry;
    int operands;
  } operators[] = {{"__add", "+", 2},   {"__sub", "-", 2},  {"__mul", "*", 2},
                   {"__div", "/", 2},   {"__pow", "^", 2},  {"__mod", "%", 2},
                   {"__idiv", "//", 2}, {"__unm", "-x", 1}, {"__call", "()", 2}};
  lua_newtable(L);
  luaL_newmetatable(L, BOX);
  luaL_setfuncs(L, functions, 0);
  for (size_t i = 0; i < sizeof operators / sizeof *operators; i++) {
    lua_pushstring(L, operators[i].entry);
    lua_pushinteger(L, operators[i].operands);
    lua_pushcclosure(L, operate, 2);
    lua_setfield(L, -2, operators[i].event);
  }
  lua_pushvalue(L, -2);
  lua_pushcclosure(L, get, 1);
  lua_setfield(L, -2, "__index");
  lua_pop(L, 1);
}
