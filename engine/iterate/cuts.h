/* The point nearest a target among the fixed points of a mapping, by outer approximation. Each use of the
 * mapping shows a half-space that holds all its fixed points. The target is projected on the intersection of
 * the ones kept; with two, this is Haugazeau's method. The memory is one vector. */
#pragma once
#include "graph/control.h"

enum { MOST_CUTS = 48 };

/* How many half-spaces are worth keeping for a vector of this size. */
size_t cuts_worth_keeping(size_t size);
/* A memory with no half-spaces, for vectors like `target`. */
Node *cuts_begin(Node *target, size_t capacity);
/* Adds { z : <z - edge, x - edge> <= 0 }, where `edge` is x + depth (image - x). */
Node *cuts_add(Node *memory, Node *target, Node *x, Node *image, Node *depth);
/* The projection of the target on the half-spaces in a memory that cuts_add gave. */
Node *cuts_point(Node *memory, Node *target);
