/* The builder: formulas over numbers and vectors, with shapes checked as they are written.
 *
 * A failure gives NULL, and every function here passes a NULL on, so a formula is written without checks
 * and its result is tested once. Nodes belong to their graph. Arithmetic is done exactly as written. */
#pragma once
#include "graph/node.h"

static inline Graph *graph_of(const Node *node) {
  return node ? node->graph : NULL;
}

/* ---- Leaves ---- */

/* A number from the engine's own source. Anything that depends on a user's data is a `given` number. */
Node *literal(Graph *graph, double number);
Node *given(Graph *graph, double number);
/* A number, boolean, vector or array. */
Node *constant(Graph *graph, const void *value);
/* With a NULL space these are numbers. */
Node *input(Graph *graph, const Space *space);
/* It starts at `first` in every entry, and keeps its value unless set_next gives it another. */
Node *state(Graph *graph, const Space *space, double first);
bool set_next(Node *state_node, Node *next);
/* Gives the node a name in explanations, unless it has one. The name is copied. */
Node *named(Node *node, const char *name);

/* ---- Entry by entry. An operand is a node or a C number, which becomes a literal. ---- */

typedef struct Operand {
  Node *node;
  double number;
  bool is_number;
} Operand;

static inline Operand node_operand(Node *node) {
  return (Operand){.node = node};
}
static inline Operand number_operand(double number) {
  return (Operand){.number = number, .is_number = true};
}
#define OPERAND(value) _Generic((value), Node * : node_operand, default : number_operand)(value)

Node *entrywise(Operation operation, Node *const *operands);
Node *unary(Operation operation, Node *a);
Node *binary(Operation operation, Operand a, Operand b);
Node *ternary(Operation operation, Operand a, Operand b, Operand c);

#define add(a, b) binary(OP_ADD, OPERAND(a), OPERAND(b))
#define sub(a, b) binary(OP_SUB, OPERAND(a), OPERAND(b))
#define mul(a, b) binary(OP_MUL, OPERAND(a), OPERAND(b))
#define divide(a, b) binary(OP_DIV, OPERAND(a), OPERAND(b))
#define ratio(a, b) binary(OP_RATIO, OPERAND(a), OPERAND(b)) /* 0 where b is 0 */
#define power(a, b) binary(OP_POW, OPERAND(a), OPERAND(b))
#define minimum(a, b) binary(OP_MIN, OPERAND(a), OPERAND(b)) /* also "and" of tests */
#define maximum(a, b) binary(OP_MAX, OPERAND(a), OPERAND(b)) /* also "or" of tests */
#define less(a, b) binary(OP_LESS, OPERAND(a), OPERAND(b))
#define less_equal(a, b) binary(OP_LESS_EQUAL, OPERAND(a), OPERAND(b))
#define equal(a, b) binary(OP_EQUAL, OPERAND(a), OPERAND(b))
#define not_equal(a, b) binary(OP_NOT_EQUAL, OPERAND(a), OPERAND(b))
#define where(test, a, b) ternary(OP_WHERE, OPERAND(test), OPERAND(a), OPERAND(b))
#define clamp(x, lo, hi) ternary(OP_CLAMP, OPERAND(x), OPERAND(lo), OPERAND(hi))
#define negate(a) unary(OP_NEGATE, a)
#define absolute(a) unary(OP_ABS, a)
#define square_root(a) unary(OP_SQRT, a)

Node *square(Node *a);
/* (1 - t) a + t b */
Node *mix(Node *t, Node *a, Node *b);
Node *is_finite(Node *a);

/* ---- Spaces ---- */

/* The node as a vector of `space`: a number fills it, and a vector must be able to join it. */
Node *in_space(Node *node, const Space *space);
/* A vector's entries in another space of the same size. */
Node *recast(Node *vector, const Space *space);
/* x's weights as a vector; the literal 1 in a Euclidean space. */
Node *weights_of(Node *x);
/* w * x and x / w, entry by entry, or x itself in a Euclidean space. */
Node *weigh(Node *x);
Node *unweigh(Node *x);
/* Indices count from 0. */
Node *entry_of(Node *vector, size_t index);
Node *part_of(Node *vector, size_t offset, const Space *space);
Node *join(const Space *space, size_t count, Node *const *parts);

/* Vectors end to end, in the product of their spaces. */
Node *join_blocks(size_t count, Node *const *blocks);
/* The zero vector of R^size. */
Node *zeros_of_size(Graph *graph, size_t size);

/* ---- Reductions. A number counts as a vector of one entry. ---- */

Node *sum(Node *x);     /* without weights */
Node *largest(Node *x); /* the largest entry */
Node *integral(Node *x);
Node *dot(Node *x, Node *y);
/* Safe at any scale, which dot(x, x) is not: prefer square(ratio(norm(a), norm(b))) to a ratio of dots. */
Node *norm(Node *x);

/* ---- Other work ---- */

/* The plain product, with no weights, as a vector of `space`. */
Node *matrix_product(const Matrix *matrix, bool transposed, Node *x, const Space *space);
/* At least one operand. The graph holds the subject, which may be NULL. A NULL space gives a number. */
Node *call_routine(const Routine *routine, const void *subject, const Space *space, size_t workspace_bytes,
                   size_t count, Node *const *operands);
