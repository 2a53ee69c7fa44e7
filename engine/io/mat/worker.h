/* matio and HDF5 are not thread-safe, and damaged files can crash them or send them into a loop. So they only
 * ever run in a child process, with limits, which sends its findings through a pipe. */
#pragma once
#include "io/array.h"

#include <matio.h>
#include <sys/types.h>

/* clang-format off */
#define MATIO_FUNCTIONS(X)                                                                               \
  X(Close) X(CreateVer) X(LogInitFunc) X(Open) X(VarCreate) X(VarCreateStruct) X(VarFree)                \
  X(VarGetNumberOfFields) X(VarGetStructFieldnames) X(VarReadDataAll) X(VarReadNextInfo) X(VarSetCell)   \
  X(VarSetStructFieldByIndex) X(VarWrite)
/* clang-format on */

/* Loading matio takes longer than all the rest of starting up, so it waits for the first MAT-file. */
typedef struct Matio {
  void *library;
#define AS_MEMBER(name) __typeof__(Mat_##name) *name; // NOLINT(bugprone-macro-parentheses): a declarator
  MATIO_FUNCTIONS(AS_MEMBER)
#undef AS_MEMBER
} Matio;

extern Matio matio;

typedef enum PieceKind {
  PIECE_FAILURE, /* the text is the message */
  PIECE_BOOLEAN,
  PIECE_TEXT,
  PIECE_DENSE,  /* the entries follow, column by column */
  PIECE_SPARSE, /* columns + 1 offsets, and `count` row indices, all uint32_t, follow, and then the entries */
  PIECE_TRIPLETS, /* `count` row indices from 1 and the rows; the same for columns; the entries and a 0 */
  PIECE_TABLE,    /* `count` pieces follow */
  PIECE_RECORD    /* `count` pairs of a text and a piece follow */
} PieceKind;

typedef struct Piece {
  PieceKind kind;
  Element element;
  size_t rows, columns;
  size_t count;     /* also the truth of a boolean, and the status of a failure */
  size_t text_size; /* of the text that comes first */
} Piece;

/* Runs in the child, sends one value, and need free nothing. If it gives false, the error is sent. */
typedef bool Job(const void *context);

/* What the job sent. `file_size` bounds the time and memory of a job that reads; 0 sets no bounds. */
Value *run_with_matio(Job *job, const void *context, size_t file_size);

/* ---- For jobs ---- */

void send_piece(Piece piece, const char *text);
void send_bytes(const void *bytes, size_t size);
/* False, with matio's message, if it has reported an error since the last call. */
bool matio_is_content(void);

/* ---- For run_with_matio ---- */

Value *receive_value(Input *pipe);
