/* What a graph is made of. Formulas are written with build.h; the executor reads this. */
#pragma once
#include "core/matrix.h"
#include "core/operation.h"
#include "core/vector.h"

typedef struct Graph Graph;
typedef struct Node Node;
typedef struct Loop Loop;

typedef enum NodeKind {
  /* Leaves. They belong to no loop. */
  NODE_LITERAL,  /* `number`, written in the engine's source: generated code may contain it */
  NODE_ARGUMENT, /* `number`, from a user: generated code takes it as an argument */
  NODE_CONSTANT, /* the entries of the vector `subject` */
  NODE_INPUT,    /* bound before each run */
  NODE_STATE,    /* takes the value of `next` after each step */

  NODE_ENTRYWISE, /* `operation`; numbers among the operands broadcast, even if all of them are numbers */
  NODE_REDUCE,    /* `reduction` of operand 0; a norm may have weights as operand 1 */
  NODE_PART,      /* operand 0 from entry `offset` on: a number, or a vector of this node's size */
  NODE_JOIN,      /* the operands, numbers or vectors, end to end */
  NODE_PRODUCT,   /* the Matrix `subject`, or its transpose, times operand 0 */
  NODE_CALL,      /* `routine` on the operands */

  NODE_CARRIED, /* inside a loop: operand 0 (a number broadcasts) in the first pass, and then `next` */
  NODE_LOOP,    /* runs the loop `body`; it has no value */
  NODE_RESULT,  /* what the carried operand 1 holds once the loop, operand 0, has ended */

  NODE_ALARM /* raises `text` if operand 0 is not zero; it has no value, and is never dropped */
} NodeKind;

typedef struct RoutineCall {
  const Value *subject;
  size_t count;
  Node *const *operands;       /* for their spaces */
  const double *const *inputs; /* the operands' values */
  const Space *space;          /* of the output; NULL for a number */
  double *output;              /* never overlaps an input */
  void *workspace;             /* aligned, zeroed at first, and kept between the calls of one node */
} RoutineCall;

/* Work that is not a formula, such as a sort or an FFT. Unless it is foreign, it allocates nothing and its
 * output depends on the subject and inputs alone, whatever the workspace holds. */
typedef struct Routine {
  const char *name;
  bool (*run)(const RoutineCall *call); /* false with an error set */
  bool foreign;                         /* a user's callback: never merged, hoisted, moved or repeated */
} Routine;

struct Node {
  Graph *graph;
  size_t index; /* in graph->nodes, where operands come before their users */
  NodeKind kind;
  Space *space; /* NULL for a number */
  Loop *loop;   /* the innermost loop whose passes compute it, or NULL */
  size_t count;
  Node **operands;
  union {
    Operation operation;
    Reduction reduction;
    size_t offset;
    bool transposed;
    bool fatal; /* an alarm that fails the run, and does not just warn */
  };
  double number;
  Value *subject;
  const Routine *routine;
  size_t workspace_bytes;
  Node *next;
  Loop *body;
  const char *text; /* of an alarm, or a name for explanations; it may be a user's, and may be NULL */
};

/* If `enter` is not zero, passes run until `again` is zero or `limit` have run. After every pass, the last
 * too, all carried nodes take their `next` at once. With a limit of 1 this is a conditional. */
struct Loop {
  Loop *outer;
  Node *enter, *again;
  int64_t limit;
  Node **carried;
  size_t carried_count;
  Node *node; /* its NODE_LOOP, which follows all the nodes of the loop; NULL while it is open */
};

/* How often a mapping was applied. */
typedef struct Counter {
  Value head;
  int64_t count;
} Counter;

/* If `result` is needed, then each step, or each pass of `loop`, adds one to the counter. */
typedef struct Tally {
  Counter *counter;
  Node *argument, *result;
  Loop *loop;
} Tally;

struct Graph {
  Node **nodes;
  size_t count, capacity;
  Tally *tallies;
  size_t tally_count, tally_capacity;
  Loop *open_loop;
  bool failed; /* the thread's error says why, and nothing more is built */

  Node *step_index;    /* what op.n means here; NULL outside a solve */
  struct Scope *scope; /* what the placeholders of the formula being lowered mean */

  Node **shared; /* a hash table for finding equal nodes */
  size_t shared_capacity;
  Arena arena;
};

Graph *graph_new(void);
void graph_free(Graph *graph);
/* Marks the graph as failed, for the reason already in the thread's error. Gives NULL. */
Node *graph_abandon(Graph *graph);
/* Adds a copy of `draft` to the open loop, or finds an equal node. Shapes are the caller's to check. */
Node *graph_add(Graph *graph, const Node *draft);
/* Whether a node may be used at this point: it is not inside a loop that has ended. */
bool node_in_reach(const Node *node);

static inline size_t node_size(const Node *node) {
  return node->space ? node->space->size : 1;
}
