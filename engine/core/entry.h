/* The one description of each public name. Calls, argument checks, help, completion and the reference
 * pages all read it. A file exports its entries as an array that ends in {0}, and has one line in
 * catalogue/families.def. */
#pragma once
#include "core/vector.h"

/* What a parameter accepts. */
typedef struct Takes {
  const char *expected; /* "a positive number" */
  const char *type;     /* the same for editors, in LuaCATS */
  bool (*fits)(const Value *);
  Value *(*convert)(const Value *); /* optional: the form that is kept, or NULL with a finer error */
} Takes;

extern const Takes takes_any, takes_boolean, takes_text, takes_table, takes_callback;
extern const Takes takes_number; /* infinite too, but not NaN */
extern const Takes takes_finite, takes_positive, takes_nonnegative;
extern const Takes takes_integer, takes_count; /* a count is from 1 to LARGEST_SIZE */
extern const Takes takes_space;                /* a count becomes R^n */
extern const Takes takes_vector;               /* with finite entries */
extern const Takes takes_point;                /* a finite number or vector */

/* The value in the form that `takes` keeps, or NULL with "expected ..., got ...". */
Value *accept(const Takes *takes, const Value *value);
/* A list with each item accepted. */
Value *accept_each(const Takes *takes, const Value *list);

/* The spaces of a problem: its unknown, the range of A or a second unknown, and the range that those share.
 */
typedef enum Side { NO_SIDE, SIDE_X, SIDE_Y, SIDE_Z, SIDE_COUNT } Side;

typedef struct Parameter {
  const char *name;
  const Takes *takes;
  const char *fallback; /* the default, in words for help; NULL if the parameter is required */
  const char *about;
  Side from, to; /* problems and methods: where a mapping acts, or a vector lies; `to` defaults to `from` */
  bool repeats;  /* the last positional parameter takes all that remain, as a list */
} Parameter;

/* clang-format off */
#define PARAMETERS(...) ((const Parameter[]){__VA_ARGS__, {0}})
#define REQUIRED(label, kind, text) {.name = (label), .takes = &(kind), .about = (text)}
#define OPTION(label, kind, unless_given, text) {.name = (label), .takes = &(kind), .fallback = (unless_given), .about = (text)}
/* clang-format on */

enum { MOST_PARAMETERS = 48 };

typedef struct Entry Entry;

typedef struct Arguments {
  const Entry *entry;
  size_t count;                   /* of parameters */
  Value *values[MOST_PARAMETERS]; /* by parameter; NULL where none was given */
} Arguments;

struct Entry {
  /* "sets.box" is op.sets.box. For a value A whose kind is mapping, "mapping:norm" is A:norm() and
   * "mapping.rows" is A.rows. A name that starts with no letter is an operator, or is for bindings. */
  const char *name;
  const char *summary;
  const char *formula, *conditions, *source; /* optional */
  const char *returns;                       /* a LuaCATS type */
  size_t positional;                         /* the parameters after these come by name, in one table */
  const Parameter *parameters;
  Value *(*make)(const Arguments *);
  const void *detail; /* for a `make` that serves several entries */
  bool is_constant;   /* a value, as op.I is, and not a function */
  bool takes_others;  /* unknown names are collected in the last parameter, and not refused */
};

/* A field, or a method with no arguments. Its one parameter is the value itself. */
#define MEMBER(label, text, type, self, maker)                                                               \
  {                                                                                                          \
    .name = (label), .summary = (text), .returns = (type), .positional = 1, .parameters = (self),            \
    .make = (maker)                                                                                          \
  }

/* Checks the items of a call against the parameters. Release the arguments whether or not it succeeds. */
bool arguments_bind(Arguments *arguments, const Entry *entry, const Table *items);
void arguments_release(Arguments *arguments);
/* Borrowed; NULL if it was not given. */
Value *argument(const Arguments *arguments, const char *name);
double number_argument(const Arguments *arguments, const char *name, double fallback);
/* Those that were given, by name. */
Table *arguments_table(const Arguments *arguments);

const Parameter *find_parameter(const Parameter *parameters, const char *name);
/* The part of an entry's name after the last dot. */
const char *short_name(const Entry *entry);
/* Sets "unknown WHAT 'name'; did you mean ...?" and gives NULL. */
void *fail_unknown(const char *what, const Spelling *spelling);
/* Offers the names of a table's items. */
void spelling_offer_all(Spelling *spelling, const Table *table);
