/* A seeded search for the pair of points at which a mapping comes nearest to breaking a property. It can
 * refute the property, and never prove it. */
#pragma once
#include "mappings/mapping.h"

/* The constants are those of bounds.h. Where one is NaN, any constant that the property allows will do. */
typedef enum Property {
  PROPERTY_LIPSCHITZ,
  PROPERTY_CONTRACTION,
  PROPERTY_STRONGLY_MONOTONE,
  PROPERTY_COCOERCIVE,
  PROPERTY_INVERSE_STRONGLY_MONOTONE,
  PROPERTY_AVERAGED,
  PROPERTY_STRICTLY_PSEUDOCONTRACTIVE,
  PROPERTY_DEMIMETRIC,
  PROPERTY_DEMICONTRACTIVE,
  /* These take no constant. */
  PROPERTY_NONEXPANSIVE,
  PROPERTY_FIRMLY_NONEXPANSIVE,
  PROPERTY_QUASI_NONEXPANSIVE,
  PROPERTY_FIRMLY_QUASI_NONEXPANSIVE,
  PROPERTY_PSEUDOCONTRACTIVE,
  PROPERTY_MONOTONE,
  PROPERTY_PSEUDOMONOTONE,
  PROPERTY_LINEAR,
  PROPERTY_COUNT
} Property;

/* Every field may be left zero. */
typedef struct Sampling {
  const Space *space;       /* for a mapping that has no domain */
  const Value *fixed_point; /* a number or vector; otherwise 0 is tried, where one is needed */
  const Mapping *within;    /* a set that the points are projected on */
  uint64_t seed;
} Sampling;

typedef struct Finding {
  const char *obstacle; /* why nothing could be learnt, such as the lack of a fixed point; or NULL */
  bool refuted;         /* the pair breaks the property by more than rounding can explain */
  double constant;      /* the worst value found for the property's constant; |Tx - Ty| / |x - y| for
                         * "nonexpansive", and so on */
  Vector *x, *y;        /* where it was found, or NULL; y is the fixed point, where one is needed */
} Finding;

/* It takes some thousands of evaluations. False with an error if a callback or an allocation fails. Release
 * the finding either way. */
bool sample_property(const Mapping *mapping, Property property, double constant, Sampling sampling,
                     Finding *finding);
void finding_release(Finding *finding);
