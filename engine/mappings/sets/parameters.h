/* The parameters of sets and convex functions. Any of them may be traced, or depend on op.n. */
#pragma once
#include "mappings/mapping.h"

extern const Takes takes_level;   /* a finite number */
extern const Takes takes_size;    /* a finite number that is not negative */
extern const Takes takes_rate;    /* a positive finite number */
extern const Takes takes_weights; /* a finite number or vector with no negative entry */

/* The node as a vector in the space of x, even if it is a number. */
Node *spread_like(Node *node, Node *x);
/* The same for a part, which is 1 if it was left out. */
Node *part_spread(const Mapping *mapping, size_t index, Node *x);
/* A part that is 1 if it was left out. If it is traced, a negative value fails the run. */
Node *part_size(const Mapping *mapping, size_t index, Node *x, const char *name);

/* Entry `index` of a number or vector, or `otherwise` if it is traced or was left out. */
double known_entry(const Value *value, size_t index, double otherwise);
/* The largest (sign 1) or least (sign -1) entry of a number or vector. Traced, it is NaN; left out, 1. */
double known_extreme(const Value *value, double sign);

/* Keeps what was worked out from a mapping's parts, and consumes both. The class destroys with
 * release_derived. */
Mapping *with_derived(Mapping *mapping, void *value);
/* Borrowed; NULL if nothing was kept. */
const void *derived(const Mapping *mapping);
void release_derived(Mapping *mapping);

/* A mapping whose parts are the items of a list. */
Mapping *mapping_of_list(const MappingClass *type, const Space *domain, const Table *list);
/* The arguments of a call that takes several values or one list of them, each accepted. */
Table *listed_arguments(const Arguments *arguments, const Takes *takes);
#define SEVERAL(label, text)                                                                                 \
  PARAMETERS({.name = (label), .takes = &takes_any, .about = (text), .repeats = true})

/* The class is the entry's detail. */
#define FROM_CLASS(type) .make = make_mapping, .detail = &(type)
