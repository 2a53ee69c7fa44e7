/* Calls from Lua into the engine, and from the engine back into Lua. */
#include "binding.h"
#include "guard/watch.h"
#include "interrupt.h"

#include <string.h>

static _Thread_local Frame *innermost;

int raise_at_user(lua_State *L, const char *message) {
  lua_pushstring(L, message);
  lua_Debug call;
  for (int level = 0; lua_getstack(L, level, &call) && lua_getinfo(L, "Sl", &call); level++) {
    if (call.currentline <= 0 || strncmp(call.source, "=opial", strlen("=opial")) == 0) continue;
    lua_pushfstring(L, "%s:%d: %s", call.short_src, call.currentline, lua_tostring(L, -1));
    break;
  }
  return lua_error(L);
}

int call_entry(lua_State *L, const char *name) {
  int count = lua_gettop(L);
  luaL_checkstack(L, LUA_MINSTACK, NULL);
  weigh_engine_memory(L);
  lua_settop(L, count + 2);
  Frame frame = {.L = L, .anchors = count + 1, .error = count + 2, .outer = innermost};
  /* One box holds the arguments and then the result, so a Lua error at any point leaks neither. */
  Box *box = box_push(L);
  box->value = opial_list(0);
  convert_arguments(L, 1, count, frame.anchors, box->value);
  opial_value *arguments = box->value;
  box->value = NULL;
  innermost = &frame;
  box->value = strcmp(name, "solve") == 0 ? solve_watched(L, arguments) : opial_call(name, arguments);
  innermost = frame.outer;
  if (!box->value) {
    if (!frame.callback_failed || opial_error_status() != OPIAL_CALLBACK_FAILED)
      return raise_at_user(L, opial_error_message());
    lua_pushvalue(L, frame.error);
    return lua_error(L);
  }
  if (is_boxed(box->value)) {
    anchor_box(L, box->value, frame.anchors);
  } else {
    push_value(L, box->value, frame.anchors);
    box_clear(box);
  }
  return 1;
}

void push_function_table(lua_State *L) {
  static const char NAME[] = "opial.functions";
  if (!luaL_newmetatable(L, NAME)) return;
  lua_pushliteral(L, "v");
  lua_setfield(L, -2, "__mode");
  lua_pushvalue(L, -1);
  lua_setmetatable(L, -2);
}

void push_function_at(lua_State *L, void *address) {
  push_function_table(L);
  lua_pushlightuserdata(L, address);
  lua_rawget(L, -2);
  lua_remove(L, -2);
  if (lua_isnil(L, -1)) raise_at_user(L, "a function was already collected, with the value that held it");
}

typedef struct Request {
  void *function;
  opial_purpose purpose;
  const opial_value *arguments;
  opial_value *results;
} Request;

/* Runs under lua_pcall, with the request and the anchors as its arguments. */
static int answer(lua_State *L) {
  enum { REQUEST = 1, ANCHORS, RESULTS };
  Request *request = lua_touserdata(L, REQUEST);
  weigh_engine_memory(L);
  Box *results = box_push(L);
  push_function_at(L, request->function);
  if (request->purpose != OPIAL_RUN || callback_needs_watching(L, RESULTS + 1)) {
    static const char *const readers[] = {
        [OPIAL_RUN] = "run", [OPIAL_TRACE] = "read", [OPIAL_FREEZE] = "freeze"};
    lua_getfield(L, LUA_REGISTRYINDEX, READERS);
    lua_getfield(L, -1, readers[request->purpose]);
    lua_insert(L, RESULTS + 1);
    lua_pop(L, 1);
  }
  for (size_t i = 0; i < opial_size(request->arguments); i++)
    push_value(L, opial_item(request->arguments, i, NULL), ANCHORS);
  lua_call(L, lua_gettop(L) - RESULTS - 1, LUA_MULTRET);
  results->value = opial_list(0);
  convert_arguments(L, RESULTS + 1, lua_gettop(L), ANCHORS, results->value);
  request->results = results->value;
  results->value = NULL;
  return 0;
}

/* Pushing a C function allocates in some Luas, which must not happen outside a protected call. */
void register_answer(lua_State *L) {
  lua_pushcfunction(L, answer);
  lua_setfield(L, LUA_REGISTRYINDEX, "opial.answer");
}

bool call_protected(const char *name, void *request) {
  Frame *frame = innermost;
  if (!frame) return opial_fail("a Lua function was called from outside Lua");
  lua_State *L = frame->L;
  lua_getfield(L, LUA_REGISTRYINDEX, name);
  lua_pushlightuserdata(L, request);
  lua_pushvalue(L, frame->anchors);
  int status = lua_pcall(L, 2, 0, 0);
  innermost = frame;
  if (status == LUA_OK) return true;
  opial_fail(lua_type(L, -1) == LUA_TSTRING ? lua_tostring(L, -1) : "a Lua function raised an error");
  lua_replace(L, frame->error);
  frame->callback_failed = true;
  return false;
}

opial_value *call_lua(void *context, opial_purpose purpose, const opial_value *arguments) {
  Request request = {context, purpose, arguments, NULL};
  if (call_protected("opial.answer", &request)) return request.results;
  opial_release(request.results);
  return NULL;
}
