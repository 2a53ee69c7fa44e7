/* The system's C compiler, started directly and never through a shell. */
#pragma once
#include "core/writer.h"
#include "exec/native/files.h"
#include "kernels/set.h"

/* Why there is no native code. */
typedef struct Reason {
  char text[200];
} Reason;

/* Sets the reason, and gives false. */
PRINTF_LIKE(2, 3) bool give_reason(Reason *reason, const char *format, ...);

typedef struct Compiler {
  Path path;
  const KernelSet *kernels; /* whose instructions it may use */
} Compiler;

/* OPIAL_CC, or else cc, looked up in PATH unless it has a slash. */
bool compiler_find(Compiler *compiler, const KernelSet *kernels, Reason *reason);
/* All that decides the code apart from the source: the compiler's file, the options and the processor. */
void compiler_describe(const Compiler *compiler, Writer *writer);
/* Makes a shared library. */
bool compiler_run(const Compiler *compiler, const char *source, Bytes *code, Reason *reason);
