/* What this process knows of each source that it has met lately: its loaded code, or the time lost for want
 * of it. The table is bounded, and the code that has lain idle longest is unloaded. Any thread may use it. */
#pragma once
#include "exec/native/compiler.h"
#include "exec/native/source.h"

enum { MOST_MODULES = 64 };

typedef struct Module Module;

typedef struct ModuleState {
  const NativeCode *code; /* NULL until it is loaded */
  double lost;            /* seconds since the last attempt to compile it */
  int failures;
  Reason reason; /* of the last failure */
} ModuleState;

/* NULL if every entry is held. */
Module *module_hold(Digest key);
void module_release(Module *module);
/* Adds to the time lost. */
ModuleState module_report(Module *module, double lost);
void module_note_failure(Module *module, const Reason *reason);
const NativeCode *module_load(Module *module, Bytes library, Reason *reason);
/* For tests: forgets all that is not held, as if the process were new. */
void modules_forget(void);
