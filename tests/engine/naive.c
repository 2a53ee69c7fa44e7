#include "naive.h"

#include "kernels/kernels.h"

#include <string.h>

struct Naive {
  Graph *graph;
  Node *halt;
  double **values, **pending;
  void **workspaces;
  const double **inputs;
  bool *needed, *raised;
  Arena arena;
};

static void mark_needed(Naive *p) {
  for (bool grew = true; grew;) {
    grew = false;
    for (size_t i = p->graph->count; i-- > 0;) {
      Node *node = p->graph->nodes[i];
      if (!p->needed[i]) continue;
      for (size_t k = 0; k < node->count; k++) p->needed[node->operands[k]->index] = true;
      Node *others[] = {node->next, node->body ? node->body->again : NULL,
                        node->loop ? node->loop->node : NULL};
      for (size_t k = 0; k < 3; k++)
        if (others[k] && !p->needed[others[k]->index]) grew = p->needed[others[k]->index] = true;
    }
  }
}

static bool prepare(Naive *p, ProgramGoals goals) {
  size_t count = p->graph->count, widest = 1;
  Arena *arena = &p->arena;
  if (!(p->values = arena_allocate(arena, count, sizeof(double *))) ||
      !(p->pending = arena_allocate(arena, count, sizeof(double *))) ||
      !(p->workspaces = arena_allocate(arena, count, sizeof(void *))) ||
      !(p->needed = arena_allocate(arena, count, 1)) || !(p->raised = arena_allocate(arena, count, 1)))
    return false;
  for (size_t i = 0; i < goals.output_count; i++) {
    if (!goals.outputs[i]) return false;
    p->needed[goals.outputs[i]->index] = true;
  }
  if (goals.halt) p->needed[goals.halt->index] = true;
  for (size_t i = 0; i < count; i++)
    p->needed[i] |= p->graph->nodes[i]->kind == NODE_STATE || p->graph->nodes[i]->kind == NODE_ALARM;
  mark_needed(p);
  for (size_t i = 0; i < count; i++) {
    Node *node = p->graph->nodes[i];
    if (!p->needed[i] || node->kind == NODE_INPUT) continue;
    if (node->count > widest) widest = node->count;
    p->values[i] = node->kind == NODE_CONSTANT ? ((Vector *)node->subject)->entries
                                               : arena_allocate(arena, node_size(node), sizeof(double));
    if (!p->values[i] || !(p->workspaces[i] = arena_allocate(arena, node->workspace_bytes, 1)) ||
        (node->next && !(p->pending[i] = arena_allocate(arena, node_size(node), sizeof(double)))))
      return false;
    if (node->kind <= NODE_ARGUMENT) p->values[i][0] = node->number;
  }
  return (p->inputs = arena_allocate(arena, widest, sizeof(double *)));
}

Naive *naive_new(Graph *graph, ProgramGoals goals) {
  Naive *p = graph && !graph->failed ? allocate(1, sizeof *p) : NULL;
  if (!p) return NULL;
  p->graph = graph;
  p->halt = goals.halt;
  if (!prepare(p, goals)) {
    naive_free(p);
    return NULL;
  }
  naive_reset(p);
  return p;
}

void naive_free(Naive *naive) {
  if (naive) arena_free(&naive->arena);
  deallocate(naive);
}

void naive_bind(Naive *naive, const Node *input_node, const double *values) {
  naive->values[input_node->index] = (double *)values;
}

const double *naive_read(const Naive *naive, const Node *node) {
  return naive->values[node->index];
}

double *naive_write(Naive *naive, const Node *state_node) {
  return naive->values[state_node->index];
}

void naive_reset(Naive *naive) {
  for (size_t i = 0; i < naive->graph->count; i++) {
    Node *node = naive->graph->nodes[i];
    naive->raised[i] = false;
    for (size_t k = 0; node->kind == NODE_STATE && k < node_size(node); k++)
      naive->values[i][k] = node->number;
  }
}

static void map(Operation operation, const Node *node, const double *const *in, double *out) {
  for (size_t i = 0; i < node_size(node); i++) {
    double v[3] = {0};
    for (size_t k = 0; k < node->count; k++) v[k] = in[k][node->operands[k]->space ? i : 0];
    if (node->space && operation >= OP_SIN && operation <= OP_POW)
      kernel_entrywise(operation, 1, (KernelOperand[]){{&v[0], false}, {&v[1], false}}, &out[i]);
    else
      out[i] = operate_on_numbers(operation, v[0], v[1], v[2]);
  }
}

static double merge(Reduction reduction, double a, double b) {
  return reduction != REDUCE_LARGEST ? a + b : a > b || isnan(a) ? a : b;
}

static double halve(Reduction reduction, double *lanes, size_t count) {
  for (size_t half = count / 2; half > 0; half /= 2)
    for (size_t l = 0; l < half; l++) lanes[l] = merge(reduction, lanes[l], lanes[l + half]);
  return lanes[0];
}

static double reduce_block(Reduction reduction, size_t count, const double *x, const double *w,
                           double scale) {
  double lanes[16];
  for (size_t l = 0; l < 16; l++) lanes[l] = reduction == REDUCE_LARGEST ? -INFINITY : 0;
  for (size_t i = 0; i < count; i++) {
    double entry = scale * x[i], term = reduction == REDUCE_NORM ? (w ? w[i] : 1) * entry * entry : entry;
    lanes[i % 16] = merge(reduction, lanes[i % 16], term);
  }
  return halve(reduction, lanes, 16);
}

double naive_reduce(Reduction reduction, size_t size, const double *x, const double *weights) {
  double total = reduction == REDUCE_LARGEST ? -INFINITY : 0, rescued = 0;
  for (size_t start = 0; start < size; start += 512) {
    size_t count = size - start < 512 ? size - start : 512;
    const double *w = weights ? weights + start : NULL;
    double partial = reduce_block(reduction, count, x + start, w, 1);
    double scale = partial < 0x1p-900 ? 0x1p600 : partial > 0x1p900 ? 0x1p-600 : 1;
    if (reduction == REDUCE_NORM && scale != 1)
      rescued = hypot(rescued, sqrt(reduce_block(reduction, count, x + start, w, scale)) / scale);
    else
      total = merge(reduction, total, partial);
  }
  return reduction == REDUCE_NORM && !isnan(total) ? hypot(sqrt(total), rescued) : total;
}

static void multiply(const Matrix *m, bool transposed, const double *x, double *y) {
  memset(y, 0, (transposed ? m->columns : m->rows) * sizeof *y);
  for (size_t i = 0; i < m->rows; i++) {
    size_t begin = m->row_start ? m->row_start[i] : i * m->columns;
    size_t count = m->row_start ? m->row_start[i + 1] - begin : m->columns, width = m->row_start ? 4 : 8;
    size_t in_lanes = transposed || (!m->row_start && count < 16) ? 0 : count / width * width;
    double lanes[8] = {0};
    for (size_t k = 0; k < count; k++) {
      size_t j = m->row_start ? (size_t)m->column[begin + k] : k;
      double *sum = transposed ? &y[j] : k < in_lanes ? &lanes[k % width] : &y[i];
      *sum += m->values[begin + k] * x[transposed ? i : j];
      if (k + 1 == in_lanes) y[i] = halve(REDUCE_SUM, lanes, width);
    }
  }
}

static bool run_pass(Naive *p, const Loop *loop, bool *again);

static bool run_loop(Naive *p, const Loop *loop) {
  for (size_t k = 0; k < loop->carried_count; k++) {
    const Node *node = loop->carried[k];
    const double *first = p->values[node->operands[0]->index];
    if (p->needed[node->index]) map(OP_COPY, node, &first, p->values[node->index]);
  }
  bool again = p->values[loop->enter->index][0] != 0;
  for (int64_t pass = 0; again && pass < loop->limit; pass++)
    if (!run_pass(p, loop, &again)) return false;
  return true;
}

static bool run_node(Naive *p, const Node *node) {
  double *out = p->values[node->index];
  const double **in = p->inputs;
  for (size_t k = 0; k < node->count; k++) in[k] = p->values[node->operands[k]->index];
  switch (node->kind) {
  case NODE_ENTRYWISE: map(node->operation, node, in, out); return true;
  case NODE_REDUCE:
    *out = naive_reduce(node->reduction, node_size(node->operands[0]), in[0], node->count > 1 ? in[1] : NULL);
    return true;
  case NODE_PART: return memcpy(out, in[0] + node->offset, node_size(node) * sizeof *out);
  case NODE_RESULT: return memcpy(out, in[1], node_size(node) * sizeof *out);
  case NODE_JOIN:
    for (size_t k = 0; k < node->count; out += node_size(node->operands[k++]))
      memcpy(out, in[k], node_size(node->operands[k]) * sizeof *out);
    return true;
  case NODE_PRODUCT: multiply((const Matrix *)node->subject, node->transposed, in[0], out); return true;
  case NODE_CALL:
    return node->routine->run(&(RoutineCall){node->subject, node->count, node->operands, in, node->space, out,
                                             p->workspaces[node->index]});
  case NODE_LOOP: return run_loop(p, node->body);
  case NODE_ALARM:
    if (in[0][0] == 0) return true;
    p->raised[node->index] = !node->fatal;
    return !node->fatal || refuse("%s", node->text);
  default: return true;
  }
}

static bool run_pass(Naive *p, const Loop *loop, bool *again) {
  Graph *graph = p->graph;
  for (size_t i = 0; i < graph->count; i++)
    if (p->needed[i] && graph->nodes[i]->loop == loop && !run_node(p, graph->nodes[i])) return false;
  *again = loop ? p->values[loop->again->index][0] != 0 : !p->halt || p->values[p->halt->index][0] == 0;
  for (size_t i = 0; i < graph->tally_count; i++)
    graph->tallies[i].counter->count +=
        graph->tallies[i].loop == loop && p->needed[graph->tallies[i].result->index];
  for (int commit = 0; commit < 2; commit++)
    for (size_t i = 0; i < graph->count; i++) {
      Node *node = graph->nodes[i];
      if (p->needed[i] && node->next && node->loop == loop)
        memcpy(commit ? p->values[i] : p->pending[i], commit ? p->pending[i] : p->values[node->next->index],
               node_size(node) * sizeof(double));
    }
  return true;
}

bool naive_run(Naive *naive, int64_t limit, int64_t *taken) {
  bool again = true;
  for (*taken = 0; again && *taken < limit; ++*taken)
    if (!run_pass(naive, NULL, &again)) return false;
  return true;
}

const char *naive_first_warning(const Naive *naive) {
  for (size_t i = 0; i < naive->graph->count; i++)
    if (naive->raised[i]) return naive->graph->nodes[i]->text;
  return NULL;
}
