/* The parameters of sets and convex functions. Any of them may be traced, or depend on op.n. */
#pragma once
#include "mappings/mapping.h"

extern const Takes takes_level;   /* a finite number */
extern const Takes takes_size;    /* a finite number that is not negative */
extern const Takes takes_rate;    /* a positive finite number */
extern const Takes takes_weights; /* a finite number or vector with no negative entry */

/* A part as a vector in the space of x, even if it is a number. */
Node *part_spread(const Mapping *mapping, size_t index, Node *x);
/* A part that is 1 if it was left out. If it is traced, a negative value fails the run. */
Node *part_size(const Mapping *mapping, size_t index, Node *x, const char *name);

/* The class is the entry's detail. */
#define FROM_CLASS(type) .make = make_mapping, .detail = &(type)
