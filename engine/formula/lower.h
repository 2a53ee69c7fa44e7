/* What forms need while they are lowered. */
#pragma once
#include "formula/formula.h"

/* A formula with several results keeps each under an index; its own node is index 0. */
Node *scope_recall(const Graph *graph, const Formula *formula, size_t index);
bool scope_remember(Graph *graph, const Formula *formula, size_t index, Node *node);
/* The ambient space of the present scope, if it has this size; borrowed. */
const Space *scope_ambient(const Graph *graph, size_t size);
