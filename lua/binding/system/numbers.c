/* The module "opial.system.numbers": lists of numbers as JSON has them, whatever the locale. They are most of
 * a journal, and of what ranks send each other. */
#include "system/system.h"

#include <errno.h>
#include <locale.h>
#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST = 32 };

static locale_t plain_locale;

static void make_plain_locale(void) {
  plain_locale = newlocale(LC_ALL_MASK, "C", NULL);
}

/* A float keeps a point or an exponent, since Lua tells 1.0 from 1. */
static void write_number(lua_State *L, char text[LONGEST]) {
  if (lua_isinteger(L, -1)) {
    (void)snprintf(text, LONGEST, "%lld", (long long)lua_tointeger(L, -1));
    return;
  }
  locale_t before = uselocale(plain_locale);
  int length = snprintf(text, LONGEST, "%.17g", lua_tonumber(L, -1));
  uselocale(before);
  if (!strpbrk(text, ".e")) memcpy(text + length, ".0", sizeof ".0");
}

/* numbers.join(list): its items with commas between them, or nil unless all are finite numbers. */
static int join(lua_State *L) {
  luaL_checktype(L, 1, LUA_TTABLE);
  luaL_Buffer joined;
  luaL_buffinit(L, &joined);
  for (int i = 1; lua_rawgeti(L, 1, i), !lua_isnil(L, -1); i++) {
    if (lua_type(L, -1) != LUA_TNUMBER || !isfinite(lua_tonumber(L, -1))) return 0;
    char text[LONGEST];
    write_number(L, text);
    lua_pop(L, 1);
    if (i > 1) luaL_addchar(&joined, ',');
    luaL_addstring(&joined, text);
  }
  lua_pop(L, 1);
  luaL_pushresult(&joined);
  return 1;
}

/* Returns the end of the number, or NULL and pushes nothing if there is none. */
static const char *push_number(lua_State *L, const char *text) {
  size_t length = strspn(text, "0123456789+-.eE");
  char *end = NULL;
  if (length == 0) return NULL;
  if (strspn(text, "0123456789-") == length) {
    errno = 0;
    long long whole = strtoll(text, &end, 10);
    if (end == text + length && errno == 0) return lua_pushinteger(L, (lua_Integer)whole), end;
  }
  double number = strtod_l(text, &end, plain_locale);
  return end == text + length ? lua_pushnumber(L, number), end : NULL;
}

/* numbers.split(text, position): the numbers that stand there with commas between them, which may be none,
 * and the position after the last. */
static int split(lua_State *L) {
  size_t size;
  const char *text = luaL_checklstring(L, 1, &size);
  lua_Integer position = luaL_checkinteger(L, 2);
  luaL_argcheck(L, position >= 1 && (size_t)position <= size + 1, 2, "outside the text");
  const char *done = text + position - 1, *end;
  lua_newtable(L);
  for (int i = 1; (i == 1 || *done == ',') && (end = push_number(L, done + (i > 1))); i++) {
    lua_rawseti(L, -2, i);
    done = end;
  }
  lua_pushinteger(L, done - text + 1);
  return 2;
}

int luaopen_opial_system_numbers(lua_State *L) {
  static const luaL_Reg functions[] = {{"join", join}, {"split", split}, {NULL, NULL}};
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, make_plain_locale);
  if (!plain_locale) return luaL_error(L, "not enough memory");
  lua_newtable(L);
  luaL_setfuncs(L, functions, 0);
  return 1;
}
