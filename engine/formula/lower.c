#include "formula/lower.h"

typedef struct Memo {
  uint64_t serial;
  size_t index;
  Node *node;
} Memo;

struct Scope {
  Graph *graph;
  Scope *outer;
  uint64_t first_serial;
  const Space *ambient;
  Memo *memos; /* a hash table */
  size_t count, capacity;
};

static Scope *scope_push(Graph *graph, uint64_t first_serial, const Space *ambient) {
  Scope *scope = arena_allocate(&graph->arena, 1, sizeof *scope);
  if (!scope) return (Scope *)graph_abandon(graph);
  *scope = (Scope){.graph = graph, .outer = graph->scope, .first_serial = first_serial, .ambient = ambient};
  return graph->scope = scope;
}

static bool has_scope(Graph *graph) {
  return graph && !graph->failed && (graph->scope || scope_push(graph, 0, NULL));
}

Scope *scope_begin(Graph *graph, const Formula *first, const Space *ambient) {
  if (!first || !has_scope(graph)) return (Scope *)graph_abandon(graph);
  return scope_push(graph, first->serial, ambient ? ambient : graph->scope->ambient);
}

void scope_end(Scope *scope) {
  if (scope) scope->graph->scope = scope->outer;
}

const Space *scope_ambient(const Graph *graph, size_t size) {
  const Space *space = graph->scope ? graph->scope->ambient : NULL;
  return space && space->size == size ? space : NULL;
}

/* A formula made before a scope's first placeholder cannot depend on it, so it belongs further out. */
static Scope *home_of(const Graph *graph, const Formula *formula) {
  Scope *scope = graph->scope;
  while (formula->serial < scope->first_serial) scope = scope->outer;
  return scope;
}

static Memo *memo_slot(const Scope *scope, uint64_t serial, size_t index) {
  size_t mask = scope->capacity - 1,
         at = ((serial + 977 * index) * UINT64_C(0x9E3779B97F4A7C15) >> 32) & mask;
  while (scope->memos[at].node && (scope->memos[at].serial != serial || scope->memos[at].index != index))
    at = (at + 1) & mask;
  return &scope->memos[at];
}

static bool remember_in(Scope *scope, Memo memo) {
  if (!memo.node) return graph_abandon(scope->graph);
  if (2 * scope->count >= scope->capacity) {
    Scope old = *scope;
    size_t capacity = old.capacity ? 2 * old.capacity : 16;
    Memo *larger = arena_allocate(&scope->graph->arena, capacity, sizeof(Memo));
    if (!larger) return graph_abandon(scope->graph);
    scope->memos = larger;
    scope->capacity = capacity;
    for (size_t i = 0; i < old.capacity; i++)
      if (old.memos[i].node) *memo_slot(scope, old.memos[i].serial, old.memos[i].index) = old.memos[i];
  }
  *memo_slot(scope, memo.serial, memo.index) = memo;
  scope->count++;
  return true;
}

bool scope_bind(Scope *scope, const Formula *bound, Node *meaning) {
  return scope && bound && remember_in(scope, (Memo){bound->serial, 0, meaning});
}

bool scope_remember(Graph *graph, const Formula *formula, size_t index, Node *node) {
  return remember_in(home_of(graph, formula), (Memo){formula->serial, index, node});
}

Node *scope_recall(const Graph *graph, const Formula *formula, size_t index) {
  const Scope *scope = home_of(graph, formula);
  Node *node = scope->capacity ? memo_slot(scope, formula->serial, index)->node : NULL;
  return node && node_in_reach(node) ? node : NULL;
}

static Node *lower_afresh(Graph *graph, const Formula *formula) {
  if (!stack_has_room()) return NULL;
  if (formula->form->lowers_own_operands) return formula->form->lower(formula, graph, NULL);
  Node **operands = arena_allocate(&graph->arena, formula->count, sizeof(Node *));
  if (!operands) return NULL;
  for (size_t i = 0; i < formula->count; i++)
    if (!(operands[i] = lower(graph, formula->operands[i]))) return NULL;
  return formula->form->lower(formula, graph, operands);
}

Node *lower(Graph *graph, const void *operand) {
  if (!is_formula(operand)) return constant(graph, operand);
  if (!has_scope(graph)) return NULL;
  const Formula *formula = operand;
  Node *node = scope_recall(graph, formula, 0);
  if (node) return node;
  Scope *inner = graph->scope;
  graph->scope = home_of(graph, formula);
  node = lower_afresh(graph, formula);
  graph->scope = inner;
  return scope_remember(graph, formula, 0, node) ? node : NULL;
}
