#include "graph/node.h"

#include <string.h>

enum { MOST_NODES = 1000000 };

Graph *graph_new(void) {
  return allocate(1, sizeof(Graph));
}

void graph_free(Graph *graph) {
  if (!graph) return;
  for (size_t i = 0; i < graph->count; i++) {
    release(graph->nodes[i]->space);
    release(graph->nodes[i]->subject);
  }
  for (size_t i = 0; i < graph->tally_count; i++) release(graph->tallies[i].counter);
  deallocate(graph->nodes);
  deallocate(graph->tallies);
  deallocate(graph->shared);
  arena_free(&graph->arena);
  deallocate(graph);
}

Node *graph_abandon(Graph *graph) {
  if (graph) graph->failed = true;
  return NULL;
}

bool node_in_reach(const Node *node) {
  return !node->loop || !node->loop->node;
}

static bool can_be_shared(const Node *node) {
  switch (node->kind) {
  case NODE_ARGUMENT:
  case NODE_INPUT:
  case NODE_STATE:
  case NODE_CARRIED:
  case NODE_LOOP:
  case NODE_ALARM: return false;
  case NODE_CALL: return !node->routine->foreign;
  default: return true;
  }
}

static uint64_t number_bits(double number) {
  uint64_t bits;
  memcpy(&bits, &number, sizeof bits);
  return bits;
}

/* Arguments are compared by value only as operands of the same operation on the same nodes. So 0.5 * x
 * written twice is one node, yet numbers that merely happen to be equal do not change the graph's shape. */
static uint64_t operand_key(const Node *operand) {
  return operand->kind == NODE_ARGUMENT ? number_bits(operand->number) : operand->index;
}

static size_t variant_of(const Node *node) {
  switch (node->kind) {
  case NODE_ENTRYWISE: return node->operation;
  case NODE_REDUCE: return node->reduction;
  case NODE_PART: return node->offset;
  case NODE_PRODUCT: return node->transposed;
  default: return 0;
  }
}

static uint64_t stir(uint64_t hash, uint64_t word) {
  hash = (hash ^ word) * UINT64_C(0x9E3779B97F4A7C15);
  return hash ^ (hash >> 32);
}

static size_t hash_node(const Node *node) {
  uint64_t hash = stir(stir(node->kind, variant_of(node) << 8), (uintptr_t)node->subject);
  hash = stir(hash, number_bits(node->number));
  for (size_t i = 0; i < node->count; i++) hash = stir(hash, operand_key(node->operands[i]));
  return stir(hash, node_size(node));
}

static bool same_space(const Space *a, const Space *b) {
  return a == b || (a && b && a->form == b->form && space_common(a, b));
}

static bool same_node(const Node *a, const Node *b) {
  if (a->kind != b->kind || a->count != b->count || variant_of(a) != variant_of(b) ||
      a->subject != b->subject || a->routine != b->routine ||
      number_bits(a->number) != number_bits(b->number))
    return false;
  for (size_t i = 0; i < a->count; i++)
    if (a->operands[i]->kind != b->operands[i]->kind ||
        operand_key(a->operands[i]) != operand_key(b->operands[i]))
      return false;
  return same_space(a->space, b->space);
}

static Node **shared_slot(const Graph *graph, const Node *node) {
  size_t mask = graph->shared_capacity - 1, at = hash_node(node) & mask;
  while (graph->shared[at] && !same_node(graph->shared[at], node)) at = (at + 1) & mask;
  return &graph->shared[at];
}

static bool make_room(Graph *graph) {
  if (graph->count >= MOST_NODES)
    return refuse("the formula is too large: it has over %d operations", MOST_NODES);
  if (!reserve(&graph->nodes, &graph->capacity, graph->count < 32 ? 32 : graph->count + 1, sizeof(Node *)))
    return false;
  if (2 * graph->count < graph->shared_capacity) return true;
  size_t old_capacity = graph->shared_capacity, capacity = old_capacity ? 4 * old_capacity : 64;
  Node **old = graph->shared, **larger = allocate(capacity, sizeof(Node *));
  if (!larger) return false;
  graph->shared = larger;
  graph->shared_capacity = capacity;
  for (size_t i = 0; i < old_capacity; i++)
    if (old[i]) *shared_slot(graph, old[i]) = old[i];
  deallocate(old);
  return true;
}

static bool operands_usable(const Node *draft) {
  for (size_t i = 0; i < draft->count; i++) {
    if (!draft->operands[i]) return false;
    if (draft->kind != NODE_RESULT && !node_in_reach(draft->operands[i]))
      return refuse("a value from inside a line search or inner loop is used outside it");
  }
  return true;
}

Node *graph_add(Graph *graph, const Node *draft) {
  if (!graph || graph->failed || !operands_usable(draft) || !make_room(graph)) return graph_abandon(graph);
  Node **slot = can_be_shared(draft) ? shared_slot(graph, draft) : NULL;
  if (slot && *slot && node_in_reach(*slot)) return *slot;
  Node *node = arena_allocate(&graph->arena, 1, sizeof(Node) + draft->count * sizeof(Node *));
  if (!node) return graph_abandon(graph);
  *node = *draft;
  node->graph = graph;
  node->index = graph->count;
  node->loop = draft->kind <= NODE_STATE ? NULL : graph->open_loop;
  node->operands = (Node **)(node + 1);
  for (size_t i = 0; i < draft->count; i++) node->operands[i] = draft->operands[i];
  retain(node->space);
  retain(node->subject);
  graph->nodes[graph->count++] = node;
  if (slot) *slot = node;
  return node;
}
