#include "exec/native/module.h"

#include <dlfcn.h>
#include <errno.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

struct Module {
  Digest key;
  uint64_t last_held; /* 0 in an empty entry */
  size_t holders;
  void *library;
  int file;
  ModuleState state;
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static Module modules[MOST_MODULES];
static uint64_t holds;

static void forget(Module *module) {
  if (module->library) {
    dlclose(module->library);
    close(module->file);
  }
  *module = (Module){0};
}

static Module *entry_for(Digest key) {
  Module *idlest = NULL;
  for (Module *module = modules; module < modules + MOST_MODULES; module++) {
    if (module->last_held && same_digest(module->key, key)) return module;
    if (module->holders == 0 && (!idlest || module->last_held < idlest->last_held)) idlest = module;
  }
  if (!idlest) return NULL;
  forget(idlest);
  idlest->key = key;
  return idlest;
}

Module *module_hold(Digest key) {
  pthread_mutex_lock(&lock);
  Module *module = entry_for(key);
  if (module) {
    module->holders++;
    module->last_held = ++holds;
  }
  pthread_mutex_unlock(&lock);
  return module;
}

void module_release(Module *module) {
  pthread_mutex_lock(&lock);
  module->holders--;
  pthread_mutex_unlock(&lock);
}

ModuleState module_report(Module *module, double lost) {
  pthread_mutex_lock(&lock);
  module->state.lost += lost;
  ModuleState state = module->state;
  pthread_mutex_unlock(&lock);
  return state;
}

void module_note_failure(Module *module, const Reason *reason) {
  pthread_mutex_lock(&lock);
  module->state.lost = 0;
  module->state.failures++;
  module->state.reason = *reason;
  pthread_mutex_unlock(&lock);
}

/* The code is loaded from a copy in memory, so nothing that happens to a file later can harm it. That copy
 * stays open, because the loader knows a library by its path and would take the next one there for this one.
 */
static bool open_library(Module *module, int file, Reason *reason) {
  char path[64];
  snprintf(path, sizeof path, "/proc/self/fd/%d", file);
  void *library = dlopen(path, RTLD_NOW | RTLD_NOLOAD);
  if (library)
    give_reason(reason, "the compiled code could not be loaded: %s names another library", path);
  else if (!(library = dlopen(path, RTLD_NOW | RTLD_LOCAL)) ||
           !(module->state.code = dlsym(library, NATIVE_SYMBOL)))
    give_reason(reason, "the compiled code could not be loaded: %s", dlerror());
  if (module->state.code) {
    module->library = library;
    module->file = file;
  } else if (library) {
    dlclose(library);
  }
  return module->state.code;
}

static void load(Module *module, Bytes library, Reason *reason) {
  int file = memfd_create("opial-step", MFD_CLOEXEC);
  if (file < 0 || !write_all(file, library.data, library.size))
    give_reason(reason, "the compiled code could not be held in memory: %s", strerror(errno));
  else if (open_library(module, file, reason))
    return;
  if (file >= 0) close(file);
}

const NativeCode *module_load(Module *module, Bytes library, Reason *reason) {
  pthread_mutex_lock(&lock);
  if (!module->state.code) load(module, library, reason);
  const NativeCode *code = module->state.code;
  pthread_mutex_unlock(&lock);
  return code;
}

void modules_forget(void) {
  pthread_mutex_lock(&lock);
  for (Module *module = modules; module < modules + MOST_MODULES; module++)
    if (module->holders == 0) forget(module);
  pthread_mutex_unlock(&lock);
}
