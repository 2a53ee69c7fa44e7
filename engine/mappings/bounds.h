/* What is known for certain, up to rounding, about a mapping T. Below, d = x - y and D = Tx - Ty, for all x
 * and y. A mapping between two different spaces has only a Lipschitz constant. */
#pragma once
#include <stdbool.h>

typedef struct Bounds {
  double lipschitz;      /* |D| <= lipschitz |d|; INFINITY if unknown */
  double monotone;       /* <D, d> >= monotone |d|^2, which may be negative; -INFINITY if unknown */
  double steepest;       /* <D, d> <= steepest |d|^2; INFINITY if unknown */
  double cocoercive;     /* <D, d> >= cocoercive |D|^2; 0 if unknown */
  double center, radius; /* |D - center d| <= radius |d|; the radius is INFINITY if unknown */
  double averaged;       /* T = (1 - averaged) I + averaged N, N nonexpansive; INFINITY if unknown. From 1 up
                          * it says only that T is (1 - 1 / averaged)-strictly pseudocontractive. */
  double demimetric;     /* <x - Tx, x - p> >= (1 - demimetric)/2 |x - Tx|^2 if Tp = p; INFINITY if unknown */
  bool symmetric;        /* T is the gradient of a function */
} Bounds;

/* Cheap bounds leave unknown what would take real work, such as the norm of a large matrix. Neither kind
 * depends on what was asked before. */
typedef enum Effort { EFFORT_CHEAP, EFFORT_FULL } Effort;

Bounds bounds_unknown(void);
Bounds bounds_of_lipschitz(double lipschitz);
/* A gradient whose slopes lie between `least` and `most`. A projection's lie between 0 and 1. */
Bounds bounds_of_gradient(double least, double most);
/* Fills in all that follows from what is known. */
Bounds bounds_tightened(Bounds known);
/* What two accounts of the same mapping say together. */
Bounds bounds_both(Bounds a, Bounds b);

/* shift I + factor T */
Bounds bounds_affine(double shift, double factor, Bounds a);
Bounds bounds_scaled(double factor, Bounds a);
Bounds bounds_sum(Bounds a, Bounds b);
Bounds bounds_composed(Bounds outer, Bounds inner);
/* A* T A, for a linear A. */
Bounds bounds_congruent(Bounds linear, Bounds middle);
