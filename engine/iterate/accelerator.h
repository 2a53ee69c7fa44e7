/* Acceleration of an iteration z -> G(z). The accelerator looks at each point and its image, and proposes
 * the next point to try. Its whole memory is one vector, so it can be carried by a loop or a method.
 *
 * It proposes by Anderson's method. While that makes little headway it also tries, in turns, Halpern's
 * iteration with restarts, which suits rotations, and momentum, which suits ill-conditioned minimisation. */
#pragma once
#include "graph/control.h"

enum { DEEPEST_MEMORY = 64 };

/* How many past steps are worth keeping for a vector of this size. */
size_t accelerator_depth(size_t size);
/* An empty memory, for vectors like `point`. */
Node *accelerator_begin(Node *point, size_t depth);
Node *accelerator_has_trial(Node *memory);
/* The proposal, or `point` if there is none. */
Node *accelerator_trial(Node *memory, Node *point);
/* Whether the trial is finite and no worse than the point that it came from. */
Node *accelerator_accepts(Node *memory, Node *trial, Node *image);

typedef enum Lesson {
  LESSON_ADD,     /* this point follows the last one */
  LESSON_RESTART, /* forget the past: G changed, or a trial was refused */
  LESSON_FORGET   /* forget this point too */
} Lesson;

/* The memory after a point and its image. `lesson` is a number from the list above. */
Node *accelerator_learn(Node *memory, Node *point, Node *image, Node *lesson);
