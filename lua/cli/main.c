/* The opial program: lua, with Opial loaded and a better prompt. */
#include "cli.h"

#include <lualib.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* An error object that can print itself needs no traceback. */
static int add_traceback(lua_State *L) {
  const char *message = lua_tostring(L, 1);
  if (!message && luaL_callmeta(L, 1, "__tostring") && lua_type(L, -1) == LUA_TSTRING) return 1;
  if (!message) message = lua_pushfstring(L, "(error object is a %s value)", luaL_typename(L, 1));
  luaL_traceback(L, L, message, 1);
  return 1;
}

/* Calls the function below its arguments, and leaves its first result. An error goes on to main. */
static void call(lua_State *L, int arguments) {
  int handler = lua_gettop(L) - arguments;
  lua_pushcfunction(L, add_traceback);
  lua_insert(L, handler);
  if (pcall_interruptible(L, arguments, handler) != LUA_OK) lua_error(L);
  lua_remove(L, handler);
  lua_settop(L, handler);
}

static void run_text(lua_State *L, const char *text, const char *name) {
  if (luaL_loadbuffer(L, text, strlen(text), name) != LUA_OK) lua_error(L);
  call(L, 0);
  lua_pop(L, 1);
}

/* A NULL path is standard input. A script's arguments are what `arg` holds by now. */
static void run_file(lua_State *L, const char *path, bool is_script) {
  if (luaL_loadfile(L, path) != LUA_OK) lua_error(L);
  int count = 0;
  if (is_script) {
    if (lua_getglobal(L, "arg") != LUA_TTABLE) luaL_error(L, "'arg' is not a table");
    int list = lua_gettop(L);
    count = (int)luaL_len(L, list);
    luaL_checkstack(L, count + LUA_MINSTACK, "too many arguments to the script");
    for (int i = 1; i <= count; i++) lua_rawgeti(L, list, i);
    lua_remove(L, list);
  }
  call(L, count);
  lua_pop(L, 1);
}

static void run_init(lua_State *L) {
  const char *name = getenv("LUA_INIT_5_4") ? "=LUA_INIT_5_4" : "=LUA_INIT", *init = getenv(name + 1);
  if (init && init[0] == '@')
    run_file(L, init + 1, false);
  else if (init)
    run_text(L, init, name);
}

/* "module", or "global=module". */
static void require_into_global(lua_State *L, const char *text) {
  const char *equals = strchr(text, '=');
  const char *global = lua_pushlstring(L, text, strcspn(text, "="));
  lua_getglobal(L, "require");
  lua_pushstring(L, equals ? equals + 1 : text);
  call(L, 1);
  lua_setglobal(L, global);
  lua_pop(L, 1);
}

static void run_action(lua_State *L, const Action *action) {
  switch (action->letter) {
  case 'e': run_text(L, action->text, "=(command line)"); break;
  case 'l': require_into_global(L, action->text); break;
  default: lua_warning(L, "@on", false);
  }
}

static void open_libraries(lua_State *L, const Options *options) {
  lua_pushboolean(L, options->ignores_environment);
  lua_setfield(L, LUA_REGISTRYINDEX, "LUA_NOENV");
  luaL_openlibs(L);
  luaL_getsubtable(L, LUA_REGISTRYINDEX, LUA_PRELOAD_TABLE);
  lua_pushcfunction(L, luaopen_opial_editor);
  lua_setfield(L, -2, "opial.editor");
  luaL_requiref(L, "opial", luaopen_opial, false);
  lua_setglobal(L, "op");
  lua_pop(L, 1);
}

static void set_arguments(lua_State *L, char **argv, int script) {
  lua_newtable(L);
  for (int i = 0; argv[i]; i++) {
    lua_pushstring(L, argv[i]);
    lua_rawseti(L, -2, i - script);
  }
  lua_setglobal(L, "arg");
}

static void run_prompt(lua_State *L) {
  run_text(L, "return require('opial.repl').main()", "=opial");
}

static void print_version(const char *ending) {
  printf("Opial %s (%s)%s\n", OPIAL_VERSION, LUA_RELEASE, ending);
  fflush(stdout);
}

/* Runs under lua_pcall, with the options and argv as its arguments. */
static int run(lua_State *L) {
  const Options *options = lua_touserdata(L, 1);
  char **argv = lua_touserdata(L, 2);
  track_coroutines(L);
  open_libraries(L, options);
  set_arguments(L, argv, options->script);
  if (options->version) print_version("");
  if (!options->ignores_environment) run_init(L);
  for (size_t i = 0; i < options->count; i++) run_action(L, &options->actions[i]);
  if (options->script) run_file(L, options->reads_stdin ? NULL : argv[options->script], true);
  bool had_no_task = !options->script && !options->has_statement && !options->version;
  if (options->interactive) {
    run_prompt(L);
  } else if (had_no_task && isatty(STDIN_FILENO)) {
    print_version(". op.help() gives an overview, Tab completes, Ctrl-D quits.");
    run_prompt(L);
  } else if (had_no_task) {
    run_file(L, NULL, false);
  }
  return 0;
}

static bool run_in_new_state(Options *options, char **argv) {
  lua_State *L = luaL_newstate();
  if (!L) return fputs("opial: not enough memory\n", stderr), false;
  lua_pushcfunction(L, run);
  lua_pushlightuserdata(L, options);
  lua_pushlightuserdata(L, argv);
  bool ok = lua_pcall(L, 2, 0, 0) == LUA_OK;
  if (!ok)
    fprintf(stderr, "opial: %s\n", lua_isstring(L, -1) ? lua_tostring(L, -1) : "an error with no message");
  lua_close(L);
  return ok;
}

int main(int argc, char **argv) {
  Options options = {.actions = calloc((size_t)argc + 1, sizeof(Action))};
  bool ok = options.actions && read_command_line(&options, argc, argv);
  if (ok) ok = options.help ? fputs(USAGE, stdout) >= 0 : run_in_new_state(&options, argv);
  free(options.actions);
  return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
