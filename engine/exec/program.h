/* A graph made ready to run. One step computes the outputs, the alarms and the next value of every state,
 * and then all states take their next values at once. Nodes that none of these need are dropped. */
#pragma once
#include "graph/node.h"

typedef struct Program Program;

typedef struct ProgramGoals {
  Node *const *outputs;
  size_t output_count;
  Node *halt; /* a number, or NULL: a run ends after the step in which it is not zero */
} ProgramGoals;

/* The graph must outlive the program, which may add nodes to it. Gives NULL if the graph has failed or an
 * output is NULL. All memory for running is allocated here. */
Program *program_new(Graph *graph, ProgramGoals goals);
void program_free(Program *program);

/* Points an input at values that stay in place while the program runs. They may change between runs. */
void program_bind(Program *program, const Node *input_node, const double *values);
/* The present value of a state, or an output of the last step. Good until the next run. */
const double *program_read(const Program *program, const Node *node);
/* The same memory of a state, for the caller to overwrite before the next run. */
double *program_write(Program *program, const Node *state_node);
/* Puts every state back to its first value, and clears the alarms. */
void program_reset(Program *program);
/* The value of a vector state or output as a new vector, without a copy where possible. After this the
 * program may not run again, and that node may not be read. */
Vector *program_take(Program *program, const Node *node);

/* Says how many more steps are likely, so that the program can judge whether native code would pay. */
void program_expect(Program *program, double steps);
/* Runs until the halt, or `limit` steps. *taken counts the whole steps, and the counters are brought up to
 * date. If a routine fails or a fatal alarm is raised, it gives false; after a foreign routine fails, the
 * states are those of the last whole step. */
bool program_run(Program *program, int64_t limit, int64_t *taken);
/* Adds to a list the text of each warning alarm raised so far. */
bool program_warnings(const Program *program, Table *list);
/* The text of the first of them, or NULL. */
const char *program_first_warning(const Program *program);

/* The step as it will run: its formulas, passes over memory, callbacks and tier. */
void program_explain(Program *program, Writer *writer);
