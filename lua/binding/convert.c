/* Lua values to engine values, and back. */
#include "binding.h"
#include "guard/watch.h"

#include <stdlib.h>
#include <string.h>

enum { DEEPEST_TABLE = 24, MOST_NAMES = 4096, MOST_TABLES = 20000000 };

typedef struct Conversion {
  lua_State *L;
  int anchors;
  size_t tables;
} Conversion;

/* Keeps the value on top of the stack alive as long as the anchors are, and pops it. */
static void anchor(lua_State *L, int anchors) {
  if (lua_isnil(L, anchors)) {
    lua_newtable(L);
    lua_replace(L, anchors);
  }
  lua_pushboolean(L, true);
  lua_rawset(L, anchors);
}

static void put(lua_State *L, opial_value *table, const char *name, opial_value *value) {
  if (!opial_put(table, name, value)) raise_at_user(L, opial_error_message());
}

static opial_value *convert_number(lua_State *L, int index) {
  return lua_isinteger(L, index) ? opial_integer(lua_tointeger(L, index))
                                 : opial_number(lua_tonumber(L, index));
}

void *remember_function(lua_State *L, int index, int anchors) {
  void *address = (void *)lua_topointer(L, index);
  push_function_table(L);
  lua_pushlightuserdata(L, address);
  lua_pushvalue(L, index);
  lua_rawset(L, -3);
  lua_pop(L, 1);
  lua_pushvalue(L, index);
  anchor(L, anchors);
  return address;
}

/* Any other Lua value passes through the engine as a callback, and comes back as itself. */
static opial_value *convert_function(const Conversion *c, int index) {
  note_callback(c->L, index);
  return opial_callback(call_lua, remember_function(c->L, index, c->anchors), NULL);
}

static opial_value *convert_box(const Conversion *c, int index, const Box *box) {
  lua_getuservalue(c->L, index);
  if (lua_istable(c->L, -1) && !lua_rawequal(c->L, -1, c->anchors))
    anchor(c->L, c->anchors);
  else
    lua_pop(c->L, 1);
  return box->value ? box_snapshot(box) : opial_fail("this value was already finalised");
}

static opial_value *convert_text(lua_State *L, int index) {
  size_t length;
  const char *text = lua_tolstring(L, index, &length);
  return strlen(text) == length ? opial_text(text) : opial_fail("a string may not contain a zero byte");
}

/* Counts the items of a table: 1 to *length, and the names. Tells whether all are numbers. */
static bool survey(lua_State *L, int index, size_t *length, size_t *names) {
  bool all_numbers = true;
  double highest = 0;
  *length = *names = 0;
  for (lua_pushnil(L); lua_next(L, index); lua_pop(L, 1)) {
    all_numbers &= lua_type(L, -1) == LUA_TNUMBER;
    double key = lua_type(L, -2) == LUA_TNUMBER ? lua_tonumber(L, -2) : 0;
    if (lua_type(L, -2) == LUA_TSTRING) {
      ++*names;
    } else if (key >= 1 && key < 0x1p53 && key == (double)(int64_t)key) {
      ++*length;
      highest = key > highest ? key : highest;
    } else {
      raise_at_user(L, lua_pushfstring(L, "a table's keys must be names, or indices from 1; got the key %s",
                                       luaL_tolstring(L, -2, NULL)));
    }
  }
  if (highest != (double)*length) {
    int gap = 1;
    for (; lua_rawgeti(L, index, gap), !lua_isnil(L, -1); lua_pop(L, 1)) gap++;
    raise_at_user(L, lua_pushfstring(L, "a list has nothing (nil) at index %d", gap));
  }
  if (*names > MOST_NAMES)
    raise_at_user(L, lua_pushfstring(L, "a table may have at most %d names", MOST_NAMES));
  return all_numbers && *names == 0 && *length > 0;
}

static opial_value *convert_array(lua_State *L, int index, size_t length) {
  opial_value *array = opial_array(length, NULL);
  double *entries = opial_edit_entries(&array);
  for (size_t i = 0; entries && i < length; i++) {
    lua_rawgeti(L, index, (int)i + 1);
    entries[i] = lua_tonumber(L, -1);
    lua_pop(L, 1);
  }
  return array;
}

static void convert_into(Conversion *c, int index, opial_value *table, const char *name, int depth);

static int compare_names(const void *a, const void *b) {
  return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/* In sorted order, since Lua's own order changes from run to run. */
static void convert_names(Conversion *c, int index, opial_value *table, size_t count, int depth) {
  lua_State *L = c->L;
  const char **names = lua_newuserdata(L, count * sizeof *names);
  lua_createtable(L, (int)count, 0); /* holds the keys, in case a finaliser changes the table meanwhile */
  size_t found = 0;
  for (lua_pushnil(L); lua_next(L, index); lua_pop(L, 1)) {
    if (lua_type(L, -2) != LUA_TSTRING || found == count) continue;
    names[found++] = lua_tostring(L, -2);
    lua_pushvalue(L, -2);
    lua_rawseti(L, -4, (int)found);
  }
  qsort(names, found, sizeof *names, compare_names);
  for (size_t i = 0; i < found; i++) {
    lua_pushstring(L, names[i]);
    lua_rawget(L, index);
    convert_into(c, lua_gettop(L), table, names[i], depth + 1);
    lua_pop(L, 1);
  }
  lua_pop(L, 2);
}

static void convert_table(Conversion *c, int index, opial_value *parent, const char *name, int depth) {
  lua_State *L = c->L;
  if (depth > DEEPEST_TABLE || ++c->tables > MOST_TABLES)
    raise_at_user(L, "a table is nested too deeply, or contains itself");
  luaL_checkstack(L, 12, NULL);
  size_t length, names;
  if (survey(L, index, &length, &names)) {
    put(L, parent, name, convert_array(L, index, length));
    return;
  }
  opial_value *table = opial_list(0);
  put(L, parent, name, table); /* the parent owns it from now on, whatever is raised below */
  for (size_t i = 0; i < length; i++) {
    lua_rawgeti(L, index, (int)i + 1);
    convert_into(c, lua_gettop(L), table, NULL, depth + 1);
    lua_pop(L, 1);
  }
  if (names > 0) convert_names(c, index, table, names, depth);
}

static bool is_callable_table(lua_State *L, int index) {
  if (!luaL_getmetafield(L, index, "__call")) return false;
  lua_pop(L, 1);
  return true;
}

static void convert_into(Conversion *c, int index, opial_value *table, const char *name, int depth) {
  lua_State *L = c->L;
  const Box *box = box_test(L, index);
  int type = lua_type(L, index);
  if (type == LUA_TTABLE && !is_callable_table(L, index)) {
    convert_table(c, index, table, name, depth);
    return;
  }
  put(L, table, name,
      box                    ? convert_box(c, index, box)
      : type == LUA_TNUMBER  ? convert_number(L, index)
      : type == LUA_TNIL     ? opial_nothing()
      : type == LUA_TBOOLEAN ? opial_boolean(lua_toboolean(L, index))
      : type == LUA_TSTRING  ? convert_text(L, index)
                             : convert_function(c, index));
}

void convert_arguments(lua_State *L, int first, int last, int anchors, opial_value *table) {
  Conversion conversion = {L, anchors, 0};
  if (!table) raise_at_user(L, opial_error_message());
  luaL_checkstack(L, 8, NULL);
  for (int index = first; index <= last; index++) convert_into(&conversion, index, table, NULL, 0);
}

/* ---- To Lua ---- */

bool is_boxed(const opial_value *value) {
  opial_kind kind = opial_kind_of(value);
  return kind == OPIAL_SPACE || kind >= OPIAL_VECTOR ||
         (kind == OPIAL_CALLBACK && !opial_context_of(value, call_lua));
}

void anchor_box(lua_State *L, const opial_value *value, int anchors) {
  opial_kind kind = opial_kind_of(value);
  if (lua_isnil(L, anchors) || kind == OPIAL_SPACE || kind == OPIAL_VECTOR || kind == OPIAL_OPAQUE) return;
  lua_pushvalue(L, anchors);
  lua_setuservalue(L, -2);
}

/* __index(table, key) for a table whose upvalue answers for missing keys. */
static int ask_for_key(lua_State *L) {
  lua_settop(L, 2);
  lua_pushvalue(L, lua_upvalueindex(1));
  lua_replace(L, 1);
  return call_entry(L, "()");
}

static void push_table(lua_State *L, const opial_value *table, int anchors) {
  lua_newtable(L);
  int position = 0;
  for (size_t i = 0; i < opial_size(table); i++) {
    const char *name;
    const opial_value *item = opial_item(table, i, &name);
    bool answers = name && strcmp(name, "__index") == 0 && opial_kind_of(item) == OPIAL_CALLBACK;
    if (name) lua_pushstring(L, name);
    push_value(L, item, anchors);
    if (answers) {
      lua_pushcclosure(L, ask_for_key, 1);
      lua_newtable(L);
      lua_insert(L, -3);
      lua_rawset(L, -3);
      lua_setmetatable(L, -2);
    } else if (name) {
      lua_rawset(L, -3);
    } else {
      lua_rawseti(L, -2, ++position);
    }
  }
}

static void push_array(lua_State *L, const opial_value *array) {
  int size = (int)opial_size(array);
  const double *entries = opial_entries(array);
  lua_createtable(L, size, 0);
  for (int i = 0; i < size; i++) {
    lua_pushnumber(L, entries[i]);
    lua_rawseti(L, -2, i + 1);
  }
}

void push_value(lua_State *L, const opial_value *value, int anchors) {
  luaL_checkstack(L, 6, NULL);
  if (is_boxed(value)) {
    Box *box = box_push(L);
    box->value = opial_retain(value);
    anchor_box(L, value, anchors);
    return;
  }
  switch (opial_kind_of(value)) {
  case OPIAL_BOOLEAN: lua_pushboolean(L, opial_as_number(value) != 0); break;
  case OPIAL_INTEGER: lua_pushinteger(L, (lua_Integer)opial_as_number(value)); break;
  case OPIAL_NUMBER: lua_pushnumber(L, opial_as_number(value)); break;
  case OPIAL_TEXT: lua_pushstring(L, opial_as_text(value)); break;
  case OPIAL_TABLE: push_table(L, value, anchors); break;
  case OPIAL_ARRAY: push_array(L, value); break;
  case OPIAL_CALLBACK: push_function_at(L, opial_context_of(value, call_lua)); break;
  default: lua_pushnil(L);
  }
}
