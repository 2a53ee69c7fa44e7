/* What the files of the Lua binding share. It uses the engine through its public header alone.
 *
 * A Lua error must never jump through engine frames, nor past a reference that only C holds. So a box is
 * made before anything is acquired, and callbacks run under lua_pcall. */
#pragma once
#include "compat.h"
#include "opial/opial.h"

/* One call from Lua into the engine. The indices are slots on that call's Lua stack. */
typedef struct Frame {
  lua_State *L;
  int anchors; /* nil, or a table that keeps alive the Lua functions that the call's values refer to */
  int error;   /* the error that a callback raised */
  bool callback_failed;
  struct Frame *outer;
} Frame;

/* ---- box.c: engine values as userdata ---- */

typedef struct Box {
  opial_value *value; /* NULL while empty, and after it is finalised */
  bool lent;          /* a pointer to its entries was given out, so nothing may share them */
} Box;

Box *box_push(lua_State *L);
/* NULL if the Lua value is not a box. */
Box *box_test(lua_State *L, int index);
void box_clear(Box *box);
/* A new reference to the value as it is now; NULL if memory ran out. */
opial_value *box_snapshot(const Box *box);
/* Creates the metatable, and leaves on the stack the table of methods by kind. */
void box_register(lua_State *L);
/* Runs the collector if the engine's memory has grown enough to be worth it. */
void weigh_engine_memory(lua_State *L);
/* "vector", "mapping" and so on. */
const char *kind_name(opial_kind kind);

/* ---- convert.c ---- */

/* Appends the Lua values from `first` to `last` to a table that a box owns. Raises on failure. */
void convert_arguments(lua_State *L, int first, int last, int anchors, opial_value *table);
/* Enters a Lua value in the table of functions and in the anchors, and gives its address. */
void *remember_function(lua_State *L, int index, int anchors);
/* Pushes a value that something else owns. May raise. */
void push_value(lua_State *L, const opial_value *value, int anchors);
/* Whether Lua holds this kind in a box. */
bool is_boxed(const opial_value *value);
/* Makes the box at the top of the stack keep the anchors alive, if its value can refer to a function. */
void anchor_box(lua_State *L, const opial_value *value, int anchors);

/* ---- call.c ---- */

/* Calls an entry with the whole Lua stack as its arguments, and returns its result to Lua. */
int call_entry(lua_State *L, const char *name);
/* Raises a message at the innermost line that is not Opial's own. */
int raise_at_user(lua_State *L, const char *message);
/* From inside the engine: calls the registry's C function of this name under lua_pcall, with the request and
 * the anchors. An error is kept for the call that entered the engine. */
bool call_protected(const char *name, void *request);
/* The handler of every callback that is a Lua function. Its context is the function's address. */
opial_value *call_lua(void *context, opial_purpose purpose, const opial_value *arguments);
/* Pushes the table of Lua functions by address. Its values are weak: boxes keep them alive. */
void push_function_table(lua_State *L);
void push_function_at(lua_State *L, void *address);
void register_answer(lua_State *L);
/* The registry's table of the Lua functions `read`, `run` and `freeze`, which stand guard over formulas. */
#define READERS "opial.readers"

/* ---- pointers.c ---- */

int luaopen_opial_pointers(lua_State *L);

/* ---- module.c ---- */

OPIAL_API int luaopen_opial(lua_State *L);
