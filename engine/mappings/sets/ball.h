#pragma once
#include "mappings/mapping.h"

extern const MappingClass ball_class;

typedef struct Ball {
  Node *radius, *center;
} Ball;

/* The data of a ball, in the space of x. */
Ball ball_of(const Mapping *set, Node *x);
