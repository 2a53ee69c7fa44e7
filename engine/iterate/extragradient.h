/* An extragradient step that finds its own length, for 0 in F(x) + E(x). It needs no Lipschitz constant, and
 * the length changes seldom, so that an accelerator sees one mapping for many steps. */
#pragma once
#include "graph/control.h"

typedef struct Inclusion {
  const void *context;
  Node *(*forward)(const void *context, Node *x);
  Node *(*backward)(const void *context, Node *x,
                    Node *length); /* the resolvent of E; NULL if there is no E */
  bool is_set; /* E is a normal cone, so F can be kept to the set; otherwise the step is Tseng's */
} Inclusion;

/* Numbers that are carried from step to step. They start as 1, 0 and 1. */
typedef struct Stride {
  Node *length;
  Node *calm;     /* steps in a row for which the length was far too short */
  Node *patience; /* how many of those it takes to lengthen it */
  double longest;
  double farthest; /* a push that a set takes back stops growing at this many times |x|; beyond, it only adds
                      rounding */
  Node *refuge;    /* optional: the last point where F was finite, for when a step lands on a pole */
} Stride;

/* A forward-backward step whose length passes the test length |Fy - Fx| <= 0.95 |y - x|. */
typedef struct Probe {
  Node *length, *fx, *y, *fy;
} Probe;

/* Each of these updates the stride. */
Probe probe_from(const Inclusion *inclusion, Node *x, Stride *stride);
Node *extragradient_step(const Inclusion *inclusion, Node *x, Stride *stride);
