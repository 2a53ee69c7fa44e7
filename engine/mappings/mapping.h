/* Mappings, sets, convex functions and bifunctions. Each knows how to write itself into a graph, so the
 * same code serves a direct call and a compiled step. sets/ball.c is a small example. */
#pragma once
#include "formula/formula.h"
#include "mappings/bounds.h"

typedef struct Mapping Mapping;

typedef struct Traits {
  bool linear;       /* so it has an adjoint */
  bool affine;       /* linear plus a constant */
  bool set;          /* the projection on a closed convex set; as an operator, that set's normal cone */
  bool entrywise;    /* entry i of the result, and of its resolvent, depends on entry i alone */
  bool resolvent;    /* the class's `resolvent` works for this one */
  bool gives_number; /* a formula whose result is a number */
  bool calls_back;   /* it holds a user's callback */
} Traits;

/* The hooks get x already in the domain. It is a number if a user applied the mapping to one. A hook may
 * give NULL with an error set. */
typedef struct MappingClass {
  const char *name;
  opial_kind kind; /* OPIAL_FUNCTION or OPIAL_BIFUNCTION; 0 for a mapping */
  Traits traits;
  Node *(*apply)(const Mapping *, Node *x); /* for a function, its gradient if it is smooth */
  Node *(*adjoint)(const Mapping *, Node *y);
  Node *(*resolvent)(const Mapping *, Node *x, Node *mu); /* (I + mu T)^-1 x; for a function, its prox */
  Node *(*value)(const Mapping *, Node *x);               /* a function's value */
  Node *(*subgradient)(const Mapping *, Node *x);         /* of a function that is not smooth; optional */
  Node *(*conjugate)(const Mapping *, Node *y);           /* sup <y, x> - h(x), also for a set; optional */
  Node *(*violation)(const Mapping *, Node *x);           /* see sets/contains.h; optional */
  bool (*bounds)(const Mapping *, Effort, Bounds *);      /* of `apply`; optional; false with an error */
  double (*norm)(const Mapping *);                        /* a linear one's closed form, or NaN; optional */
  void (*print)(const Mapping *, Writer *);               /* optional: name(parts) otherwise */
  void (*destroy)(Mapping *);                             /* optional; `extra` is deallocated after it */
} MappingClass;

struct Mapping {
  Value head;
  const MappingClass *type;
  Traits is;
  Space *domain; /* NULL if any space will do */
  Space *range;  /* NULL if it is the space of the argument */
  size_t count;
  Value **parts; /* what it is made of: numbers, vectors, formulas, mappings, lists of them, or NULL */
  void *extra;
  size_t depth, pieces;
  uint64_t oldest;            /* the oldest placeholder in its parts, as in a Formula */
  _Atomic(Bounds *) known[2]; /* by effort */
  _Atomic(double) norm;       /* 0 until linear_norm has found it */
  Value *factors[2];          /* a cache that belongs to resolvents/factors.c */
};

enum { DEEPEST_MAPPING = 20000, MOST_PIECES = 250000 };

static inline bool is_mapping(const Value *value) {
  return is_kind(value, OPIAL_MAPPING);
}
static inline bool is_operator(const Value *value) {
  return is_mapping(value) || is_kind(value, OPIAL_FUNCTION) || is_kind(value, OPIAL_BIFUNCTION);
}

/* It retains the parts and spaces. The caller may adjust its traits before sharing it. */
Mapping *mapping_new(const MappingClass *type, const Space *domain, const Space *range, size_t count,
                     Value *const *parts);
/* A mapping whose parts are the arguments, in the space that their vectors and operators share. */
Mapping *mapping_from(const MappingClass *type, const Arguments *arguments);
/* A `make` that does just that, with the class as the entry's detail. */
Value *make_mapping(const Arguments *arguments);
/* Narrows a space (see space_narrow) by where a vector lies, an operator acts, or the items of a list do. */
bool narrow_by(Space **space, const Value *value);

static inline const Mapping *inner(const Mapping *mapping, size_t index) {
  return (const Mapping *)mapping->parts[index];
}
/* A part as a node: a number, or a vector in the space of x. */
Node *part(const Mapping *mapping, size_t index, Node *x);
/* The same, with a literal in place of a part that was left out. */
Node *part_or(const Mapping *mapping, size_t index, Node *x, double fallback);

/* ---- In a graph. NULLs pass through. ---- */

Node *apply(const Mapping *mapping, Node *x);
/* As apply, but a result that is a number is not spread over the space. */
Node *apply_as_written(const Mapping *mapping, Node *x);
Node *apply_adjoint(const Mapping *mapping, Node *y);
/* (I + mu E)^-1 x for a set, function, bifunction or monotone mapping. */
Node *apply_resolvent(const Mapping *resolved, Node *x, Node *mu);
Node *function_value(const Mapping *function, Node *x);

/* ---- On operands, at once or traced ---- */

Value *mapping_call(const Mapping *mapping, Value *x);
/* Any other use of a mapping on one operand. The form's subject is the mapping. */
Value *mapping_use(const Form *form, const Mapping *mapping, Value *x, bool gives_test);

bool mapping_bounds(const Mapping *mapping, Effort effort, Bounds *bounds);

extern const Takes takes_mapping;  /* a callback or a table of rows becomes one */
extern const Takes takes_mappings; /* one mapping, or a list of them */
extern const Takes takes_linear;
extern const Takes takes_set;      /* any mapping is taken at the user's word to be a projection */
extern const Takes takes_function; /* a convex function */
extern const Takes takes_operator; /* what has a resolvent */
