/* Evaluates a graph one node at a time, with a buffer for each. */
#include "exec/program.h"
#include "kernels/kernels.h"

#include <string.h>

struct Program {
  Graph *graph;
  Node *halt;
  double **values, **pending;
  void **workspaces;
  const double **inputs;
  bool *needed, *raised;
  Arena arena;
};

static void mark_needed(Program *p) {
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

static bool prepare(Program *p, ProgramGoals goals) {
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

Program *program_new(Graph *graph, ProgramGoals goals) {
  Program *p = graph && !graph->failed ? allocate(1, sizeof *p) : NULL;
  if (!p) return NULL;
  p->graph = graph;
  p->halt = goals.halt;
  if (!prepare(p, goals)) {
    program_free(p);
    return NULL;
  }
  program_reset(p);
  return p;
}

void program_free(Program *program) {
  if (program) arena_free(&program->arena);
  deallocate(program);
}

void program_bind(Program *program, const Node *input_node, const double *values) {
  program->values[input_node->index] = (double *)values;
}

const double *program_read(const Program *program, const Node *node) {
  return program->values[node->index];
}

double *program_write(Program *program, const Node *state_node) {
  return program->values[state_node->index];
}

void program_reset(Program *program) {
  for (size_t i = 0; i < program->graph->count; i++) {
    Node *node = program->graph->nodes[i];
    program->raised[i] = false;
    for (size_t k = 0; node->kind == NODE_STATE && k < node_size(node); k++)
      program->values[i][k] = node->number;
  }
}

Vector *program_take(Program *program, const Node *node) {
  return vector_copy(node->space, program->values[node->index]);
}

static void multiply(const Matrix *m, bool transposed, const double *x, double *y) {
  memset(y, 0, (transposed ? m->columns : m->rows) * sizeof *y);
  for (size_t i = 0; i < m->rows; i++) {
    size_t begin = m->row_start ? m->row_start[i] : i * m->columns;
    size_t end = m->row_start ? m->row_start[i + 1] : begin + m->columns;
    for (size_t k = begin; k < end; k++) {
      size_t j = m->row_start ? (size_t)m->column[k] : k - begin;
      y[transposed ? j : i] += m->values[k] * x[transposed ? i : j];
    }
  }
}

static bool run_pass(Program *p, const Loop *loop, bool *again);

static bool run_loop(Program *p, const Loop *loop) {
  for (size_t k = 0; k < loop->carried_count; k++) {
    const Node *node = loop->carried[k], *first = node->operands[0];
    KernelOperand from = {p->values[first->index], !first->space};
    if (p->needed[node->index]) kernel_entrywise(OP_COPY, node_size(node), &from, p->values[node->index]);
  }
  bool again = p->values[loop->enter->index][0] != 0;
  for (int64_t pass = 0; again && pass < loop->limit; pass++)
    if (!run_pass(p, loop, &again)) return false;
  return true;
}

static bool run_node(Program *p, const Node *node) {
  double *out = p->values[node->index];
  const double **in = p->inputs;
  for (size_t k = 0; k < node->count; k++) in[k] = p->values[node->operands[k]->index];
  switch (node->kind) {
  case NODE_ENTRYWISE: {
    KernelOperand operands[3] = {0};
    for (size_t k = 0; k < node->count; k++) operands[k] = (KernelOperand){in[k], !node->operands[k]->space};
    kernel_entrywise(node->operation, node_size(node), operands, out);
    return true;
  }
  case NODE_REDUCE:
    *out =
        kernel_reduce(node->reduction, node_size(node->operands[0]), in[0], node->count > 1 ? in[1] : NULL);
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

static bool run_pass(Program *p, const Loop *loop, bool *again) {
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

void program_expect(Program *program, double steps) {
  (void)program;
  (void)steps;
}

bool program_run(Program *program, int64_t limit, int64_t *taken) {
  bool again = true;
  for (*taken = 0; again && *taken < limit; ++*taken)
    if (!run_pass(program, NULL, &again)) return false;
  return true;
}

bool program_warnings(const Program *program, Table *list) {
  for (size_t i = 0; i < program->graph->count; i++)
    if (program->raised[i] && !table_note(list, "%s", program->graph->nodes[i]->text)) return false;
  return true;
}

const char *program_first_warning(const Program *program) {
  for (size_t i = 0; i < program->graph->count; i++)
    if (program->raised[i]) return program->graph->nodes[i]->text;
  return NULL;
}

void program_explain(Program *program, Writer *writer) {
  write_text(writer, "%zu nodes, each evaluated by itself\n", program->graph->count);
}
