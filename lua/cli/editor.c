/* The module "opial.editor": reading a line from the terminal through libedit. */
#include "cli.h"

#include <errno.h>
#include <histedit.h>
#include <langinfo.h>
#include <locale.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { PROMPT_ARGUMENT = 1, COMPLETER_ARGUMENT };

static EditLine *editor;
static History *past;
static lua_State *reader; /* the thread whose call of read_line is running */
static volatile sig_atomic_t was_resized, was_continued;

static char *prompt(EditLine *unused) {
  (void)unused;
  return (char *)lua_tostring(reader, PROMPT_ARGUMENT);
}

/* ---- Keys ---- */

static void note_signal(int number) {
  *(number == SIGWINCH ? &was_resized : &was_continued) = true;
}

static void follow_terminal(void) {
  if (was_resized) el_resize(editor);
  if (was_continued) { /* the shell has had the terminal meanwhile */
    el_set(editor, EL_PREP_TERM, 0);
    el_set(editor, EL_PREP_TERM, 1);
    el_set(editor, EL_REFRESH);
  }
  was_resized = was_continued = false;
}

/* libedit would miss a Ctrl-C that came between two of its reads. False after one. */
static bool wait_for_input(void) {
  sigset_t only_interrupt, usual;
  sigemptyset(&only_interrupt);
  sigaddset(&only_interrupt, SIGINT);
  pthread_sigmask(SIG_BLOCK, &only_interrupt, &usual);
  struct pollfd input = {.fd = STDIN_FILENO, .events = POLLIN};
  while (!interrupt_is_pending() && ppoll(&input, 1, NULL, &usual) < 0 && errno == EINTR) follow_terminal();
  pthread_sigmask(SIG_SETMASK, &usual, NULL);
  return !interrupt_is_pending();
}

static int read_key(EditLine *unused, wchar_t *key) {
  (void)unused;
  mbstate_t state = {0};
  char byte;
  while (wait_for_input() && read(STDIN_FILENO, &byte, 1) == 1) {
    size_t used = mbrtowc(key, &byte, 1, &state);
    if (used <= 1) return 1;
    if (used == (size_t)-1) state = (mbstate_t){0};
  }
  *key = L'\0';
  return 0;
}

/* ---- Completion ---- */

static int call_completer(lua_State *L) {
  const LineInfo *line = el_line(editor);
  struct winsize size;
  lua_pushlstring(L, line->buffer, (size_t)(line->cursor - line->buffer));
  lua_pushinteger(L, ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80);
  lua_call(L, 2, 2);
  return 2;
}

static unsigned char complete(EditLine *unused, int key) {
  (void)unused, (void)key;
  int top = lua_gettop(reader);
  unsigned char outcome = CC_ERROR;
  lua_pushcfunction(reader, call_completer);
  lua_pushvalue(reader, COMPLETER_ARGUMENT);
  if (lua_pcall(reader, 1, 2, 0) == LUA_OK && lua_type(reader, -2) == LUA_TSTRING) {
    if (el_insertstr(editor, lua_tostring(reader, -2)) == 0) outcome = CC_REFRESH;
    if (lua_type(reader, -1) == LUA_TSTRING) {
      printf("\n%s\n", lua_tostring(reader, -1));
      outcome = CC_REDISPLAY;
    }
  }
  lua_settop(reader, top);
  return outcome;
}

/* ---- The module ---- */

/* In the C locale libedit would drop every letter beyond ASCII. */
static void choose_encoding(void) {
  if (!setlocale(LC_CTYPE, "") || strcmp(nl_langinfo(CODESET), "ANSI_X3.4-1968") == 0)
    setlocale(LC_CTYPE, "C.UTF-8");
}

static bool open_editor(void) {
  choose_encoding();
  if (!past) past = history_recall();
  if (!past || !(editor = el_init("opial", stdin, stdout, stderr))) return false;
  el_set(editor, EL_EDITOR, "emacs");
  el_set(editor, EL_PROMPT, prompt);
  el_set(editor, EL_GETCFN, read_key);
  el_set(editor, EL_HIST, history, past);
  el_set(editor, EL_ADDFN, "opial-complete", "Complete a name", complete);
  static const char *const bindings[][2] = {{"^R", "em-inc-search-prev"},      {"^W", "ed-delete-prev-word"},
                                            {"\\e[3~", "ed-delete-next-char"}, {"\\e[1~", "ed-move-to-beg"},
                                            {"\\e[4~", "ed-move-to-end"},      {"\\e[1;5C", "em-next-word"},
                                            {"\\e[1;5D", "ed-prev-word"}};
  for (size_t i = 0; i < sizeof bindings / sizeof *bindings; i++)
    el_set(editor, EL_BIND, bindings[i][0], bindings[i][1], NULL);
  el_source(editor, NULL);
  el_set(editor, EL_BIND, "^I", "opial-complete", NULL); /* last, since a change of editor resets the keys */
  return true;
}

static const char *edit(void) {
  struct sigaction noting = {.sa_handler = note_signal}, on_resize, on_continue;
  sigaction(SIGWINCH, &noting, &on_resize);
  sigaction(SIGCONT, &noting, &on_continue);
  el_resize(editor);
  el_set(editor, EL_PREP_TERM,
         1); /* before the prompt shows, so that no key meets the terminal's own editing */
  int count;
  const char *line = el_gets(editor, &count);
  sigaction(SIGWINCH, &on_resize, NULL);
  sigaction(SIGCONT, &on_continue, NULL);
  return count > 0 ? line : NULL;
}

/* read_line(prompt, completer) gives a line, or nil at the end of input or after Ctrl-C. completer(text,
 * columns) gets the text before the cursor, and returns what to insert and optionally a list to show. */
static int read_line(lua_State *L) {
  luaL_checkstring(L, PROMPT_ARGUMENT);
  luaL_checktype(L, COMPLETER_ARGUMENT, LUA_TFUNCTION);
  if (reader) return luaL_error(L, "a line is already being read");
  if (!editor && !open_editor()) return luaL_error(L, "not enough memory for the line editor");
  reader = L;
  const char *line = edit();
  reader = NULL;
  if (!line || interrupt_is_pending()) return 0;
  size_t length = strlen(line);
  line = lua_pushlstring(L, line, length - (length > 0 && line[length - 1] == '\n'));
  if (line[strspn(line, " \t")]) history_remember(past, line);
  return 1;
}

/* Without a terminal the module is false. */
int luaopen_opial_editor(lua_State *L) {
  if (isatty(STDIN_FILENO) && isatty(STDOUT_FILENO))
    lua_pushcfunction(L, read_line);
  else
    lua_pushboolean(L, false);
  return 1;
}
