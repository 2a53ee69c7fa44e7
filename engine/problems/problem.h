/* Problems: what is sought, and how far a point is from it. A problem never looks at how a point was found.
 */
#pragma once
#include "mappings/algebra.h"

typedef struct Problem {
  Value head;
  const Entry *entry; /* its detail is a ProblemType */
  Table *fields;
} Problem;

/* A problem placed in its spaces for one solve. */
typedef struct Setting {
  const Problem *problem;
  Space *sides[SIDE_COUNT]; /* NULL for one that the problem does not have */
  Space *whole;             /* of the iterate: the product of X and Y for a pair, and X otherwise */
  Table *fields; /* its mappings count their uses; `solution` and `nearest` are vectors of `whole` */
  Table *counters;
} Setting;

enum { MOST_CONDITIONS = 24 };

/* The residuals of a problem, as they are written into a graph. */
typedef struct Conditions {
  const Setting *setting;
  const Table *fields;
  Node *x, *y; /* y only for a pair */
  Node *tolerance;
  Node *dual; /* multipliers that the method offers as evidence, or NULL; any value is sound */
  size_t count;
  const char *names[MOST_CONDITIONS], *statements[MOST_CONDITIONS];
  Node *residuals[MOST_CONDITIONS];
  Table *unverified; /* lines that say what could not be computed */
} Conditions;

typedef struct ProblemType {
  bool (*conditions)(Conditions *); /* NULL if a callback gives the residuals */
  bool is_pair;                     /* the unknown is x and y */
} ProblemType;

/* What leaving a field out means. These exact words are how a problem's parameters say it. */
#define IDENTITY "the identity"
#define WHOLE_SPACE "the whole space"
#define ZERO "zero"

extern const Takes takes_problem;
extern const Takes takes_iterate; /* a point, or a table of the points x and y */

/* clang-format off */
#define FIELD(label, kind, unless_given, text, ...) \
  {.name = (label), .takes = &(kind), .fallback = (unless_given), .about = (text), .from = __VA_ARGS__}
#define COMMON_FIELDS \
  OPTION("solution", takes_iterate, "unknown", "a known answer, from which `error` is measured"), \
  OPTION("nearest", takes_iterate, "any solution", "asks for the solution nearest this point; 0 is minimum norm"), \
  FIELD("space", takes_space, "that of the data or the start", "the space of x", SIDE_X)
/* clang-format on */

/* The `make` of every problem's entry. */
Value *make_problem(const Arguments *arguments);
Value *problem_new(const Entry *entry, Table *fields); /* consumes the fields */

static inline const ProblemType *problem_type(const Problem *problem) {
  return problem->entry->detail;
}

/* ---- Settings ---- */

/* Narrows the spaces (borrowed) by those of the values whose parameters name a side. */
bool narrow_sides(Space **sides, const Parameter *parameters, const Table *values);
/* The same for a start or a solution. */
bool narrow_by_iterate(Space **sides, const Problem *problem, const char *name, const Value *iterate);
/* `sides` holds what else is known of the spaces. Release the setting whether or not this succeeds. */
bool setting_init(Setting *setting, const Problem *problem, Space **sides);
void setting_release(Setting *setting);
/* A start or solution as a number, or as a vector that can join the whole space. */
Value *setting_iterate(const Setting *setting, const Value *iterate);
/* The fields as a user's function sees them, with identities and zeros for those left out. */
Table *setting_fields_in_full(const Setting *setting);
/* The fields under the names that another kind of problem gives them, or NULL with no error if this problem
 * cannot be read as that kind. Fields with no counterpart are left out. */
bool setting_view(const Setting *setting, const char *kind, size_t length, Table **view);
/* Splits a node of the whole space into x and, for a pair, y. */
void split_iterate(const Setting *setting, Node *whole, Node **x, Node **y);
Node *join_pair(const Setting *setting, Node *x, Node *y);
/* Puts a vector of the whole space into a table as x, or as x and y. */
bool put_iterate(Table *table, const Setting *setting, const char *x_name, const char *y_name, Value *whole);

/* ---- Fields in a graph ---- */

/* Borrowed; NULL if it was left out or is a list. */
const Mapping *field(const Table *fields, const char *name);
/* A field that may be a list: how many mappings it has, and one of them. */
size_t field_count(const Table *fields, const char *name);
const Mapping *field_item(const Table *fields, const char *name, size_t index);
/* The field at x. One that was left out is the identity, and a list is applied first to last. */
Node *apply_field(const Table *fields, const char *name, Node *x);
Node *apply_field_adjoint(const Table *fields, const char *name, Node *y);
/* J(E, mu)(x - mu f(x)), where the fields so named may be left out. */
Node *forward_backward(const Table *fields, const char *resolved, const char *forward, Node *x, Node *mu);

/* ---- Writing conditions. Each gives false on failure. ---- */

/* The texts are not copied. */
bool require(Conditions *conditions, const char *name, const char *statement, Node *residual);
/* A function that is zero where a condition holds. */
typedef struct Gap {
  Node *(*at)(const void *context, Node *x);
  const void *context;
} Gap;

/* Whether a residual passes, yet is more than the rounding of x. */
Node *is_small_but_real(const Conditions *conditions, Node *residual, Node *x);
/* Withholds "converged" if the residual would not pass once it is weighed against so small a slope. */
void doubt_if_flat(const Conditions *conditions, const char *name, Node *slope, Node *residual);
/* The norm of the gap at x, which is doubted if it is small only because the gap is nearly constant. */
Node *size_of_gap(const Conditions *conditions, const char *name, const Gap *gap, Node *x);
/* x - Tx, as a gap whose context is T. */
Node *fixed_point_gap(const void *mapping, Node *x);
/* x = Tx for the field, or each of its list; nothing if it was left out. */
bool require_fixed(Conditions *conditions, const char *name, const char *statement, Node *x);
/* 0 is in f(x) + E(x) + extra, where `extra` is NULL or a vector. */
bool require_inclusion(Conditions *conditions, const char *resolved, const char *forward,
                       const char *statement, Node *x, Node *extra);
/* x = P_Fix(T)(Sx) for the fields S and T. */
bool require_hierarchical(Conditions *conditions);
