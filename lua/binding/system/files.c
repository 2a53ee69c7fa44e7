/* The module "opial.system.files": files that are replaced whole, and files that only grow. */
#include "system/system.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

static const char FILE_TYPE[] = "opial.file";

bool write_fully(int descriptor, const char *bytes, size_t size) {
  for (size_t done = 0; done < size;) {
    ssize_t written = write(descriptor, bytes + done, size - done);
    if (written < 0 && errno != EINTR) return false;
    if (written > 0) done += (size_t)written;
  }
  return true;
}

int push_failure(lua_State *L, int error) {
  lua_pushnil(L);
  lua_pushstring(L, strerror(error));
  lua_pushinteger(L, error);
  return 3;
}

static int push_outcome(lua_State *L, bool ok) {
  if (!ok) return push_failure(L, errno);
  lua_pushboolean(L, true);
  return 1;
}

/* ---- Replacing ---- */

/* Ranks on other machines may share the folder and the process number, so a name can be taken. */
static int create_beside(const char *target, char temporary[PATH_MAX]) {
  const char *slash = strrchr(target, '/');
  int folder = slash ? (int)(slash - target) + 1 : 0, descriptor = -1;
  errno = EEXIST;
  for (int attempt = 0; descriptor < 0 && errno == EEXIST && attempt < 1000; attempt++) {
    if (snprintf(temporary, PATH_MAX, "%.*s.opial-%d-%d", folder, target, (int)getpid(), attempt) >= PATH_MAX)
      errno = ENAMETOOLONG;
    else
      descriptor = open(temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  }
  return descriptor;
}

static bool close_after(int descriptor, bool ok) {
  int error = errno;
  if (close(descriptor) != 0 && ok) return false;
  errno = error;
  return ok;
}

static bool replace_file(const char *path, const char *bytes, size_t size) {
  char resolved[PATH_MAX], temporary[PATH_MAX];
  struct stat old;
  bool exists = stat(path, &old) == 0;
  if (exists && !S_ISREG(old.st_mode)) { /* a pipe or a device must stay what it is */
    int descriptor = open(path, O_WRONLY | O_CLOEXEC);
    return descriptor >= 0 && close_after(descriptor, write_fully(descriptor, bytes, size));
  }
  if (exists && (access(path, W_OK) != 0 || !realpath(path, resolved))) return false;
  const char *target = exists ? resolved : path;
  int descriptor = create_beside(target, temporary);
  if (descriptor < 0) return false;
  if (exists) (void)fchmod(descriptor, old.st_mode & 0777); /* not every file system has modes */
  if (close_after(descriptor, write_fully(descriptor, bytes, size) && fsync(descriptor) == 0) &&
      rename(temporary, target) == 0)
    return true;
  int error = errno;
  unlink(temporary);
  errno = error;
  return false;
}

/* files.replace(path, bytes): the path holds either all of the bytes or what it held before. */
static int replace(lua_State *L) {
  size_t size;
  const char *path = luaL_checkstring(L, 1), *bytes = luaL_checklstring(L, 2, &size);
  return push_outcome(L, replace_file(path, bytes, size));
}

/* ---- Open files ---- */

File *file_check(lua_State *L, int index) {
  return luaL_checkudata(L, index, FILE_TYPE);
}

void file_close(File *file) {
  if (file->descriptor >= 0) close(file->descriptor);
  file->descriptor = -1;
}

bool file_push_contents(lua_State *L, const File *file) {
  luaL_Buffer contents;
  luaL_buffinit(L, &contents);
  ssize_t count = 1;
  for (off_t done = 0; count > 0; done += count) {
    count = pread(file->descriptor, luaL_prepbuffer(&contents), LUAL_BUFFERSIZE, done);
    if (count > 0) luaL_addsize(&contents, (size_t)count);
  }
  int error = errno;
  luaL_pushresult(&contents);
  if (count < 0) lua_pop(L, 1);
  errno = error;
  return count == 0;
}

/* Waiting for the disk takes milliseconds, which a sweep of short points can afford once a second. */
bool file_append(File *file, const char *bytes, size_t size) {
  if (!write_fully(file->descriptor, bytes, size)) return false;
  long now = time(NULL);
  if (now == file->flushed) return true;
  file->flushed = now;
  return fdatasync(file->descriptor) == 0;
}

static int read_whole(lua_State *L) {
  return file_push_contents(L, file_check(L, 1)) ? 1 : push_failure(L, errno);
}

static int append(lua_State *L) {
  size_t size;
  const char *bytes = luaL_checklstring(L, 2, &size);
  return push_outcome(L, file_append(file_check(L, 1), bytes, size));
}

static int cut(lua_State *L) {
  return push_outcome(L, ftruncate(file_check(L, 1)->descriptor, (off_t)luaL_checkinteger(L, 2)) == 0);
}

static int close_file(lua_State *L) {
  file_close(file_check(L, 1));
  return 0;
}

File *file_push(lua_State *L) {
  static const luaL_Reg methods[] = {{"read", read_whole},  {"append", append},   {"cut", cut},
                                     {"close", close_file}, {"__gc", close_file}, {NULL, NULL}};
  File *file = lua_newuserdata(L, sizeof *file);
  *file = (File){.descriptor = -1};
  if (luaL_newmetatable(L, FILE_TYPE)) {
    luaL_setfuncs(L, methods, 0);
    lua_pushvalue(L, -1);
    lua_setfield(L, -2, "__index");
  }
  lua_setmetatable(L, -2);
  return file;
}

/* A process that was just killed may hold its lock for a moment longer. Some file systems have no locks. */
static bool is_held_by_another(int descriptor) {
  for (int attempt = 0; attempt < 200; attempt++) {
    if (flock(descriptor, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK) return false;
    usleep(10000);
  }
  return true;
}

/* files.hold(path): the file, made if need be, for this process alone to read and append to. */
static int hold(lua_State *L) {
  const char *path = luaL_checkstring(L, 1);
  File *file = file_push(L);
  struct stat status;
  file->descriptor = open(path, O_RDWR | O_APPEND | O_CREAT | O_CLOEXEC, 0666);
  if (file->descriptor < 0 || fstat(file->descriptor, &status) != 0) return push_failure(L, errno);
  if (S_ISREG(status.st_mode) && !is_held_by_another(file->descriptor)) return 1;
  file_close(file);
  lua_pushnil(L);
  lua_pushstring(L, S_ISREG(status.st_mode) ? "another sweep is using it" : "it is not a plain file");
  return 2;
}

int luaopen_opial_system_files(lua_State *L) {
  static const luaL_Reg functions[] = {{"replace", replace}, {"hold", hold}, {NULL, NULL}};
  lua_newtable(L);
  luaL_setfuncs(L, functions, 0);
  return 1;
}
