#include "graph/build.h"

#include <string.h>

Node *literal(Graph *graph, double number) {
  return graph_add(graph, &(Node){.kind = NODE_LITERAL, .number = number});
}

Node *given(Graph *graph, double number) {
  return graph_add(graph, &(Node){.kind = NODE_ARGUMENT, .number = number});
}

static Node *constant_in(Graph *graph, const Value *vector, const Space *space) {
  return graph_add(graph,
                   &(Node){.kind = NODE_CONSTANT, .subject = (Value *)vector, .space = (Space *)space});
}

Node *constant(Graph *graph, const void *value) {
  if (is_vector(value)) return constant_in(graph, value, space_of(value));
  if (is_number(value) || is_kind(value, OPIAL_BOOLEAN)) return given(graph, opial_as_number(value));
  if (value) error_set(OPIAL_INVALID, "expected a number or a vector, got %s", brief(value).text);
  return graph_abandon(graph);
}

Node *input(Graph *graph, const Space *space) {
  return graph_add(graph, &(Node){.kind = NODE_INPUT, .space = (Space *)space});
}

Node *state(Graph *graph, const Space *space, double first) {
  Node *node = graph_add(graph, &(Node){.kind = NODE_STATE, .space = (Space *)space, .number = first});
  if (node) node->next = node;
  return node;
}

bool set_next(Node *state_node, Node *next) {
  if (!state_node) return false;
  if (next && state_node->space) next = in_space(next, state_node->space);
  if (next && !state_node->space && next->space) next = fail("expected a number, got a vector");
  if (next && !node_in_reach(next)) next = fail("a value from inside an inner loop is used outside it");
  if (!next) return graph_abandon(state_node->graph);
  state_node->next = next;
  return true;
}

Node *named(Node *node, const char *name) {
  if (!node || node->text) return node;
  size_t size = strlen(name) + 1;
  char *copy = arena_allocate(&node->graph->arena, size, 1);
  if (!copy) return graph_abandon(node->graph);
  node->text = memcpy(copy, name, size);
  return node;
}

static Node *entrywise_in(const Space *space, Operation operation, size_t count, Node *const *operands) {
  Node draft = {.kind = NODE_ENTRYWISE, .operation = operation, .space = (Space *)space, .count = count};
  draft.operands = (Node **)operands;
  return graph_add(operands[0]->graph, &draft);
}

static Node *combine(Operation operation, size_t count, Node *const *operands) {
  Space *space = NULL;
  for (size_t i = 0; i < count; i++) {
    if (!operands[i] || operands[i]->graph->failed) return NULL;
    if (!space_narrow(&space, operands[i]->space)) return graph_abandon(operands[i]->graph);
  }
  return entrywise_in(space, operation, count, operands);
}

Node *entrywise(Operation operation, Node *const *operands) {
  return combine(operation, (size_t)operation_operands(operation), operands);
}

static Node *combine_operands(Operation operation, size_t count, const Operand *operands) {
  Graph *graph = NULL;
  for (size_t i = 0; i < count; i++)
    if (operands[i].node) graph = operands[i].node->graph;
  Node *nodes[3] = {0};
  for (size_t i = 0; i < count; i++)
    nodes[i] = operands[i].is_number ? literal(graph, operands[i].number) : operands[i].node;
  return combine(operation, count, nodes);
}

Node *unary(Operation operation, Node *a) {
  return combine(operation, 1, &a);
}

Node *binary(Operation operation, Operand a, Operand b) {
  return combine_operands(operation, 2, (Operand[]){a, b});
}

Node *ternary(Operation operation, Operand a, Operand b, Operand c) {
  return combine_operands(operation, 3, (Operand[]){a, b, c});
}

Node *square(Node *a) {
  return mul(a, a);
}

Node *mix(Node *t, Node *a, Node *b) {
  Node *kept = mul(sub(1, t), a);
  return add(kept, mul(t, b));
}

Node *is_finite(Node *a) {
  return less(absolute(a), INFINITY);
}

Node *recast(Node *vector, const Space *space) {
  if (!vector || vector->graph->failed) return NULL;
  if (!space) return graph_abandon(vector->graph);
  if (vector->space == space) return vector;
  if (vector->space && vector->space->size != space->size) {
    space_join(vector->space, space);
    return graph_abandon(vector->graph);
  }
  if (vector->kind == NODE_CONSTANT) return constant_in(vector->graph, vector->subject, space);
  return entrywise_in(space, OP_COPY, 1, &vector);
}

Node *in_space(Node *node, const Space *space) {
  if (!node || node->graph->failed) return NULL;
  return recast(node, node->space && space ? space_join(node->space, space) : space);
}

static bool has_weights(const Node *x) {
  return x && x->space && x->space->weights;
}

Node *weights_of(Node *x) {
  return has_weights(x) ? constant_in(x->graph, &x->space->weights->head, x->space) : literal(graph_of(x), 1);
}

Node *weigh(Node *x) {
  return has_weights(x) ? mul(weights_of(x), x) : x;
}

Node *unweigh(Node *x) {
  return has_weights(x) ? divide(x, weights_of(x)) : x;
}

Node *part_of(Node *vector, size_t offset, const Space *space) {
  if (!vector || vector->graph->failed) return NULL;
  size_t end = offset + (space ? space->size : 1);
  if (!vector->space)
    error_set(OPIAL_INVALID, "a number has no entries to index");
  else if (end > vector->space->size)
    error_set(OPIAL_INVALID, "index %zu is outside a vector of size %zu", end, vector->space->size);
  else
    return graph_add(
        vector->graph,
        &(Node){
            .kind = NODE_PART, .space = (Space *)space, .offset = offset, .count = 1, .operands = &vector});
  return graph_abandon(vector->graph);
}

Node *entry_of(Node *vector, size_t index) {
  return part_of(vector, index, NULL);
}

Node *join(const Space *space, size_t count, Node *const *parts) {
  size_t size = 0;
  for (size_t i = 0; i < count; i++) {
    if (!parts[i] || parts[i]->graph->failed) return NULL;
    size += node_size(parts[i]);
  }
  if (count == 0) return fail("a vector needs at least one entry");
  if (space && size != space->size)
    error_set(OPIAL_INVALID, "expected %zu entries for %s, got %zu", space->size, brief(space).text, size);
  if (!space || size != space->size) return graph_abandon(parts[0]->graph);
  Node draft = {.kind = NODE_JOIN, .space = (Space *)space, .count = count, .operands = (Node **)parts};
  return graph_add(parts[0]->graph, &draft);
}

Node *join_blocks(size_t count, Node *const *blocks) {
  Table *spaces = table_new();
  bool ok = spaces;
  for (size_t i = 0; ok && i < count; i++)
    ok = blocks[i] && table_put(spaces, NULL, retain(blocks[i]->space));
  Space *product = ok ? space_product(spaces) : NULL;
  Node *joined = join(product, count, blocks);
  release(product);
  release(spaces);
  return joined;
}

Node *zeros_of_size(Graph *graph, size_t size) {
  Space *space = space_euclidean(size);
  Node *zeros = in_space(literal(graph, 0), space);
  release(space);
  return zeros;
}

static Node *reduce(Reduction reduction, Node *x, Node *weights) {
  if (!x || !x->space) return x;
  Node *operands[] = {x, weights};
  Node draft = {.kind = NODE_REDUCE, .reduction = reduction, .count = weights ? 2 : 1, .operands = operands};
  return graph_add(x->graph, &draft);
}

Node *sum(Node *x) {
  return reduce(REDUCE_SUM, x, NULL);
}

Node *largest(Node *x) {
  return reduce(REDUCE_LARGEST, x, NULL);
}

Node *integral(Node *x) {
  return sum(weigh(x));
}

Node *dot(Node *x, Node *y) {
  return integral(mul(x, y));
}

Node *norm(Node *x) {
  if (x && !x->space) return absolute(x);
  return reduce(REDUCE_NORM, x, has_weights(x) ? weights_of(x) : NULL);
}

Node *matrix_product(const Matrix *matrix, bool transposed, Node *x, const Space *space) {
  if (!x || x->graph->failed) return NULL;
  size_t taken = transposed ? matrix->rows : matrix->columns,
         made = transposed ? matrix->columns : matrix->rows;
  if (!x->space || x->space->size != taken || space->size != made) {
    error_set(OPIAL_INVALID, "a %zu x %zu matrix cannot map size %zu to size %zu", made, taken, node_size(x),
              space->size);
    return graph_abandon(x->graph);
  }
  Node draft = {
      .kind = NODE_PRODUCT, .space = (Space *)space, .transposed = transposed, .count = 1, .operands = &x};
  draft.subject = (Value *)matrix;
  return graph_add(x->graph, &draft);
}

Node *call_routine(const Routine *routine, const void *subject, const Space *space, size_t workspace_bytes,
                   size_t count, Node *const *operands) {
  Node draft = {.kind = NODE_CALL, .routine = routine, .subject = (Value *)subject, .space = (Space *)space};
  draft.workspace_bytes = workspace_bytes;
  draft.count = count;
  draft.operands = (Node **)operands;
  return graph_add(graph_of(operands[0]), &draft);
}
