/* The module "opial.system.process": runs a program, with no shell. */
#include "system/system.h"

#include <errno.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

enum { STREAMS = 3 };

/* Returns an error number, or 0 and the wait status. */
static int spawn_and_wait(char *const *arguments, File *const *streams, int *status) {
  posix_spawn_file_actions_t actions;
  pid_t child;
  int error = posix_spawn_file_actions_init(&actions);
  if (error) return error;
  for (int i = 0; i < STREAMS && !error; i++)
    error = posix_spawn_file_actions_adddup2(&actions, streams[i]->descriptor, i);
  if (!error) error = posix_spawnp(&child, arguments[0], &actions, NULL, arguments, environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error) return error;
  while (waitpid(child, status, 0) < 0)
    if (errno != EINTR) return errno;
  return 0;
}

/* process.run(input, program, ...): whether it succeeded, its output and its error output. The streams are
 * files in memory, which unlike pipes cannot fill up or break. */
static int run(lua_State *L) {
  size_t size;
  const char *input = luaL_checklstring(L, 1, &size);
  int count = lua_gettop(L) - 1, status = 0;
  luaL_checkstring(L, 2);
  char **arguments = lua_newuserdata(L, ((size_t)count + 1) * sizeof *arguments);
  for (int i = 0; i < count; i++) arguments[i] = (char *)luaL_checkstring(L, i + 2);
  arguments[count] = NULL;
  File *streams[STREAMS];
  bool ok = true;
  for (int i = 0; i < STREAMS; i++) streams[i] = file_push(L);
  for (int i = 0; i < STREAMS && ok; i++)
    ok = (streams[i]->descriptor = memfd_create("opial", MFD_CLOEXEC)) >= 0;
  ok = ok && write_fully(streams[0]->descriptor, input, size) &&
       lseek(streams[0]->descriptor, 0, SEEK_SET) == 0;
  int error = ok ? spawn_and_wait(arguments, streams, &status) : errno;
  lua_pushboolean(L, status == 0);
  if (!error && !(file_push_contents(L, streams[1]) && file_push_contents(L, streams[2]))) error = errno;
  for (int i = 0; i < STREAMS; i++) file_close(streams[i]);
  return error ? push_failure(L, error) : 3;
}

int luaopen_opial_system_process(lua_State *L) {
  lua_newtable(L);
  lua_pushcfunction(L, run);
  lua_setfield(L, -2, "run");
  return 1;
}
