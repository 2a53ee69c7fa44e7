/* What reports, plots and journals need of the operating system. A function of these modules that fails
 * returns nil, the reason and the error number. */
#pragma once
#include "compat.h"

#include <stdbool.h>

int luaopen_opial_system_files(lua_State *L);
int luaopen_opial_system_numbers(lua_State *L);
int luaopen_opial_system_process(lua_State *L);

/* Writes everything, in spite of signals. Sets errno on failure. */
bool write_fully(int descriptor, const char *bytes, size_t size);
/* Pushes what a function returns when it fails. */
int push_failure(lua_State *L, int error);

/* An open file that the collector closes, so that a Lua error cannot leak it. */
typedef struct File {
  int descriptor; /* -1 while closed */
  long flushed;   /* the second in which it last went to the disk */
} File;

File *file_push(lua_State *L);
File *file_check(lua_State *L, int index);
void file_close(File *file);
/* Pushes all that the file holds, or else nothing, and then sets errno. */
bool file_push_contents(lua_State *L, const File *file);
/* What this has written outlives the process. It does not touch Lua, so any thread may call it. */
bool file_append(File *file, const char *bytes, size_t size);
