/* Formulas: expressions that belong to no graph. A schedule is a formula in op.n, and a traced function is a
 * formula in its placeholders. Lowering writes one into a graph, as often as needed.
 *
 * An "operand" is a number, boolean, vector or formula. The operations here compute at once if no operand
 * is a formula, so the same call serves eager and traced code. */
#pragma once
#include "core/entry.h"
#include "graph/control.h"

typedef struct Formula Formula;

/* What is known of a value while it is traced. Both pointers are borrowed. */
typedef struct Shape {
  bool is_number;
  Space *space;
  Formula *like; /* a placeholder whose space this shares; that space may be learnt later */
} Shape;

typedef struct Form {
  const char *name;
  Node *(*lower)(const Formula *self, Graph *graph, Node *const *operands);
  bool lowers_own_operands;
} Form;

#define NO_PLACEHOLDER UINT64_MAX

struct Formula {
  Value head;
  const Form *form;
  Value *subject;
  size_t index; /* an Operation, an offset: the form says */
  size_t count;
  Value **operands;
  Shape shape;
  bool is_test;    /* computed at once, it would be a boolean */
  uint64_t serial; /* order of creation; 0 for op.n */
  uint64_t oldest; /* the least serial among the placeholders that it needs, op.n included */
};

extern const Form form_step_index, form_entrywise, form_schedule_callback;

static inline bool is_formula(const Value *value) {
  return is_kind(value, OPIAL_FORMULA);
}

static inline bool is_operand(const Value *value) {
  return is_number(value) || is_vector(value) || is_formula(value) || is_kind(value, OPIAL_BOOLEAN);
}
/* A plain array with traced entries, such as { x[2], 1 }. Parameters accept it as the vector that it spells.
 */
bool is_traced_array(const Value *value);

/* A draft has its form, subject, index, operands and shape; `oldest` is for what the subject needs. */
#define DRAFT(...) (&(Formula){.oldest = NO_PLACEHOLDER, __VA_ARGS__})
Formula *formula_new(const Formula *draft);
/* The formula if it needs a placeholder, and otherwise its value. */
Value *formula_or_value(const Formula *draft);
Formula *placeholder(Shape shape);
uint64_t oldest_placeholder(const Value *operand);
/* op.n */
Value *step_index(void);

Shape shape_of(const Value *operand);
/* Borrowed; NULL for a number, or while unknown. */
Space *shape_space(Shape shape);
/* Requires a vector of this shape to lie in `space` (NULL for any), which a placeholder then remembers. */
bool shape_narrow(Shape *shape, const Space *space);

/* ---- Lowering ---- */

typedef struct Scope Scope;

/* Until scope_end, placeholders from `first` on may be given meanings. Loose vectors that are built inside
 * take the space `ambient` (it may be NULL) if their size is its size. */
Scope *scope_begin(Graph *graph, const Formula *first, const Space *ambient);
bool scope_bind(Scope *scope, const Formula *bound, Node *meaning);
void scope_end(Scope *scope);
/* A formula is lowered once in its scope, however often it is used. */
Node *lower(Graph *graph, const void *operand);

/* ---- Computing at once ---- */

/* Runs the node's graph for one step. A warning alarm fails it. */
Value *evaluate(Node *node);
/* A number or vector from the memory of a node. */
Value *value_from(const Space *space, const double *entries);

/* ---- Operations ---- */

Value *operate(Operation operation, Value *const *operands);
/* The same for two operands, which are consumed. */
Value *operate_on(Operation operation, Value *a, Value *b);
/* Entries from `offset` on, as a vector of `space`, or as one number if that is NULL. */
Value *take_part(Value *vector, size_t offset, const Space *space);
/* Numbers and vectors end to end, in `space` or, if that is NULL, in the space that suits their size. */
Value *put_together(const Table *parts, const Space *space);
/* While a function runs under `compile = false`, op.vector uses its argument's space, as it would in a
 * formula. Gives the setting to restore. */
const Space *set_ambient_space(const Space *space);
const Space *ambient_space(size_t size);

/* ---- Schedules: numbers, or formulas in op.n ---- */

extern const Takes takes_operand;
extern const Takes takes_schedule; /* a callback becomes a formula */
extern const Takes takes_datum;    /* what a mapping is built from: a finite number or vector, or a formula */

Value *schedule_at(const Value *schedule, Value *n);
/* scale / (n + shift)^exponent */
Value *decaying(double scale, double shift, double exponent);
