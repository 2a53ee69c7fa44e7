/* What the files of the opial program share. */
#pragma once
#include "interrupt.h"

/* ---- options.c ---- */

typedef struct Action {
  char letter; /* 'e', 'l' or 'W' */
  const char *text;
} Action;

typedef struct Options {
  int script; /* its position among the arguments; 0 if there is none */
  bool reads_stdin, has_statement;
  bool interactive, version, help, ignores_environment;
  size_t count;
  Action *actions; /* in order; the caller provides room for one for each argument */
} Options;

extern const char USAGE[];

/* Prints the reason if the command line is wrong. */
bool read_command_line(Options *options, int argc, char **argv);

/* ---- coroutines.c ---- */

/* From now on, Ctrl-C reaches every coroutine of this state. */
void track_coroutines(lua_State *L);

/* ---- editor.c ---- */

int luaopen_opial_editor(lua_State *L);

/* ---- history.c ---- */

struct history;

/* The lines of earlier sessions; NULL if memory ran out. */
struct history *history_recall(void);
/* Adds a line to the list and to the file. If the file cannot be written, the session goes on without it. */
void history_remember(struct history *list, const char *line);
