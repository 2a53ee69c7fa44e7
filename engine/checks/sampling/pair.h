/* Pairs of points, and how badly a mapping T behaves on them. Below, d = x - y and D = Tx - Ty. */
#pragma once
#include "checks/sampling.h"
#include "mappings/action.h"
#include "mappings/linear/arithmetic.h"

/* Lower is worse. */
typedef enum Quotient {
  QUOTIENT_STRETCH,    /* -|D| / |d| */
  QUOTIENT_MONOTONE,   /* <D, d> / |d|^2 */
  QUOTIENT_COCOERCIVE, /* <D, d> / |D|^2 */
  QUOTIENT_RESIDUAL,   /* the same for I - T */
  QUOTIENT_PSEUDO,     /* the larger of the cosines between Tx and d, and between Ty and -d */
  QUOTIENT_ADDITIVE    /* -|T(x + y) - Tx - Ty|, relative to the sizes of those three */
} Quotient;

typedef struct Pair {
  double *x, *y;
  double value, doubt; /* the true quotient is within doubt of value; both are infinite for a useless pair */
  double length;       /* |d| */
} Pair;

static inline double at_best(const Pair *pair) {
  return pair->value + pair->doubt;
}

typedef struct Sampler {
  const Mapping *mapping;
  Quotient quotient;
  const Space *space, *range;
  Action action, projection; /* the second is closed unless the points must lie in a set */
  Random random;
  Vector *anchor;                            /* the fixed point that is every pair's y, or NULL */
  double anchor_error;                       /* how far it may be from a true one */
  double unit;                               /* the norm of a vector of ones */
  double gain;                               /* a modest |D| / |d| for points of ordinary size */
  bool gave_values;                          /* T was finite on some pair */
  bool failed;                               /* with an error; nothing more is evaluated */
  double *x_image, *y_image, *change, *step; /* of the last pair measured: Tx, Ty, D and d */
} Sampler;

/* Tx, good until the next call. NULL where T is not finite or its inner iteration falls short. */
const double *image_of(Sampler *sampler, const double *x);
/* Moves the pair into the set and onto the anchor, and fills in its numbers. */
void measure_pair(Sampler *sampler, Pair *pair);
/* Measures it again, and adds to its doubt the rounding noise that T shows near the two points. */
void confirm_pair(Sampler *sampler, Pair *pair);
void copy_pair(const Sampler *sampler, const Pair *from, Pair *to);
/* Measures the trial, and takes it if it is surely worse. */
bool try_pair(Sampler *sampler, Pair *trial, Pair *worst);

/* Turns the pair about y, to the worst direction of a linear model of T. The trial is spare room. */
void turn_pair(Sampler *sampler, Pair *pair, Pair *trial);
/* Finds the worst pair; its x and y point to room for the answer. */
void search_pairs(Sampler *sampler, Pair *worst);
