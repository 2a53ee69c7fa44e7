/* Computing a formula at once, through a program of one step. */
#include "exec/program.h"
#include "formula/formula.h"

Value *value_from(const Space *space, const double *entries) {
  return space ? (Value *)vector_copy(space, entries) : opial_number(*entries);
}

static Value *run_once(Program *program, const Node *node) {
  int64_t taken;
  if (!program_run(program, 1, &taken)) return NULL;
  const char *shortfall = program_first_warning(program);
  if (shortfall) return fail("%s", shortfall);
  return node->space ? settle((Value *)program_take(program, node))
                     : opial_number(*program_read(program, node));
}

Value *evaluate(Node *node) {
  Program *program = program_new(graph_of(node), (ProgramGoals){.outputs = &node, .output_count = 1});
  Value *value = program ? run_once(program, node) : NULL;
  program_free(program);
  return value;
}

Value *formula_or_value(const Formula *draft) {
  Formula *formula = formula_new(draft);
  if (!formula || formula->oldest != NO_PLACEHOLDER) return (Value *)formula;
  Graph *graph = graph_new();
  Value *value = evaluate(lower(graph, formula));
  graph_free(graph);
  release(formula);
  if (!draft->is_test || !is_number(value)) return value;
  bool truth = opial_as_number(value) != 0;
  release(value);
  return opial_boolean(truth);
}
