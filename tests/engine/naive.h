/* The executor's twin, which defines the meaning of a graph: one node at a time, with a buffer for each, in
 * plain loops that follow the documented order of sums. It shares only sin, exp and the like with the
 * kernels, and asks for those one entry at a time. The functions mirror exec/program.h. */
#pragma once
#include "exec/program.h"

typedef struct Naive Naive;

Naive *naive_new(Graph *graph, ProgramGoals goals);
void naive_free(Naive *naive);
void naive_bind(Naive *naive, const Node *input_node, const double *values);
const double *naive_read(const Naive *naive, const Node *node);
double *naive_write(Naive *naive, const Node *state_node);
void naive_reset(Naive *naive);
bool naive_run(Naive *naive, int64_t limit, int64_t *taken);
const char *naive_first_warning(const Naive *naive);

double naive_reduce(Reduction reduction, size_t size, const double *x, const double *weights);
