/* C source for a plan's step. It holds the plan's shape and the engine's own literals, and nothing of a
 * user's: numbers, vectors and matrices are read from the slots. */
#pragma once
#include "exec/plan/plan.h"

/* What the engine and generated code both know, written once. */
#define NATIVE_INTERFACE(WITH)                                                                               \
  WITH(                                                                                                      \
      typedef struct Host {                                                                                  \
        double **slots;                                                                                      \
        int64_t *passes;                                                                                     \
        void *program;                                                                                       \
        int (*run_task)(void *program, size_t index);                                                        \
        double (*operate)(int operation, double a, double b);                                                \
        void (*const *entrywise)(size_t, unsigned, const double *, const double *, const double *,           \
                                 double *);                                                                  \
        double (*rescue)(size_t, const double *, const double *, double);                                    \
      } Host;                                                                                                \
      typedef enum Outcome{RAN_TO_LIMIT, HALTED, FAILED} Outcome;                                            \
      typedef void NativePass(const Host *host, size_t size, size_t first_block, size_t end_block,           \
                              double *scratch, double *partials);                                            \
      typedef struct NativeCode {                                                                            \
        Outcome (*run)(const Host *host, int64_t limit);                                                     \
        NativePass *const *passes;                                                                           \
      } NativeCode;)
#define AS_CODE(...) __VA_ARGS__
NATIVE_INTERFACE(AS_CODE)

/* The one name that generated code exports, a NativeCode. Its passes are listed by task, counting from the
 * step's first, and the interpreter calls them for vectors of more than one block. */
#define NATIVE_SYMBOL "opial_native_code"

/* Vectors of up to this size are held entry by entry in variables. */
enum { LONGEST_UNROLLED = 8 };

/* About how many statements the source would have. */
size_t source_statements(const Plan *plan);
void write_source(const Plan *plan, Writer *out);

/* ---- Between source.c and passes.c ---- */

typedef struct Name {
  char text[80];
} Name;

/* The variable or literal that is a number. */
Name number_name(const Plan *plan, uint32_t index);
const char *operation_name(Operation operation);
/* A NativePass called pass<index>. */
void write_pass_function(const Plan *plan, const Task *task, size_t index, Writer *out);
