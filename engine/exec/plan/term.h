/* The planner's form of a graph: only what is needed, with copies seen through, and free to be rewritten.
 *
 * The step is treated as a loop like any other, whose carried values are the states. Around it lies the
 * setup, which holds whatever is computed once. */
#pragma once
#include "graph/node.h"
#include "kernels/set.h"

typedef struct Term Term;
typedef struct Region Region;

typedef enum TermKind {
  TERM_NUMBER,   /* a literal or an argument */
  TERM_CONSTANT, /* a vector */
  TERM_INPUT,    /* always a vector, perhaps of one entry */
  TERM_BLANK,    /* where a state lies before the first step; the caller fills it */
  TERM_CARRIED,  /* `start` in the first pass of its region, and then `next` */

  TERM_SCALAR, /* an operation on numbers, or a copy of a vector's only entry */
  TERM_ENTRYWISE,
  TERM_REDUCE,
  TERM_VIEW, /* operand 0 from `offset` on */
  TERM_JOIN, /* its operands are written straight into it */
  TERM_PRODUCT,
  TERM_SWEEP, /* A^T phi(A x) in one read of A: operand 0 is x, and the others are what phi reads */
  TERM_ROWS,  /* the A x that the sweep, operand 0, made on its way */
  TERM_CALL,
  TERM_ALARM,
  TERM_LOOP,  /* operand 0 says whether to enter; the others are all that the body starts from or hands on */
  TERM_RESULT /* of the loop, operand 0 */
} TermKind;

typedef struct Sweep {
  Term *rows;
  Term **phi; /* in order; the last is what the transpose multiplies, or `rows` is if there are none */
  size_t length;
} Sweep;

struct Term {
  TermKind kind;
  uint32_t size;    /* 0 for a number */
  uint32_t variant; /* the Operation or Reduction, or whether a product is transposed */
  uint32_t offset;  /* of a view in its operand, or of a piece in its whole */
  uint32_t count;
  uint32_t edges; /* `count`, or one more if the last "operand" is only an effect that must come first */
  Term **operands;
  const Node *node; /* where it came from, for its number, subject, routine or text; may be NULL */
  const char *name; /* for explanations; may be NULL */
  Region *region;   /* where it is computed */
  Region *level;    /* the outermost region where it could be */
  Term *whole;      /* the join that it is a piece of */
  union {
    struct {
      Term *start, *next, *result; /* carried; no start if the first value is never read */
    };
    Term *carried; /* result */
    Region *body;  /* loop */
    Sweep *sweep;
  };
  bool is_read;   /* it has been some term's operand */
  bool handed_on; /* its memory becomes a carried value's */
  bool no_blas;   /* a product whose bits must not depend on whether it joins a sweep */
  bool stored;    /* a vector that is held whole, and not just block by block */
  bool urgent;    /* it is stored to let go of what it reads */
  uint8_t pinned; /* about how many passing vectors it keeps alive until it is computed */

  uint32_t order; /* in planner->terms, where operands come before their users */
  uint32_t uses;
  int32_t round, not_before, deadline;
  uint32_t last_use;
  uint32_t slot; /* among the numbers, the scratch blocks or the vectors */
  uint32_t mark; /* these two are for each stage's own use */
  Term *chain;
};

typedef struct Move {
  uint32_t to, from;
} Move;

/* Moves that happen all at once. */
typedef struct Moves {
  Move *list;
  uint32_t count;
} Moves;

/* The setup, the step, or the body of an inner loop. */
struct Region {
  Region *outer;
  Region *floor; /* work that varies moves no further out than this, since a conditional may be skipped */
  Region *older; /* a list of them all */
  uint32_t depth, index;
  int64_t limit;
  Term *loop;
  Term *again; /* for the step: its halt, or NULL */
  Term **carried;
  size_t carried_count;
  Term *last_effect;

  struct Round *rounds;
  int32_t last_round, open_round; /* long vectors are made by routines and products from the open round on */
  int32_t crowded_round,
      crowd; /* the latest round that makes any, and how many have been made since it began */
  uint32_t enter_task, repeat_task;
  Moves number_moves, vector_moves; /* after each pass */
  double gain;                      /* the seconds that native code would save in a pass, roughly */
};

typedef struct Planner {
  Arena *arena;
  Term **terms;
  size_t count, capacity;
  Region *setup, *step, *regions;
  Term **buckets; /* for finding equal terms */
  size_t bucket_mask;
  uint32_t stamp; /* the latest value used for marks */
  bool has_foreign, looks_ahead, has_transpose;
} Planner;

/* Adds a copy of the draft as it is, in draft.region. Like the functions below, it passes NULLs on. */
Term *term_append(Planner *planner, Term draft);
/* Finds or adds a pure term, in draft.region or as far outside it as pays. */
Term *term_pure(Planner *planner, Term draft);
/* The same, but gives NULL rather than add one. */
Term *term_existing(Planner *planner, Term draft);
/* A copy that is made in this very region, and is a vector if `size` is not zero. */
Term *term_copy(Planner *planner, Term *term, uint32_t size, Region *region);
/* The outermost region in which a pure term with these operands may be computed. */
Region *term_level(const Planner *planner, const Term *draft);
/* Whether a pass can compute the entrywise term again with at most this much arithmetic and reading. */
bool term_is_within(const Term *term, unsigned most_cost, unsigned most_vectors);
/* Counts uses, and drops the terms that have neither a use nor an effect. */
void drop_unused_terms(Planner *planner);

static inline bool is_in_pass(const Term *term) {
  return term->kind == TERM_ENTRYWISE || term->kind == TERM_REDUCE;
}
static inline bool is_foreign(const Term *term) {
  return term->kind == TERM_CALL && term->node->routine->foreign;
}
static inline const Matrix *matrix_of(const Term *product) {
  return (const Matrix *)product->node->subject;
}
/* The term whose memory holds this one. */
static inline Term *owner_of(Term *term) {
  return term->kind == TERM_VIEW ? term->operands[0] : term->whole ? term->whole : term;
}
