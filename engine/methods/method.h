/* Methods: a step written on the graph builder, with defaults and hypotheses. tan_li.c is an example. */
#pragma once
#include "problems/problem.h"

typedef struct Method Method;
typedef struct Audit Audit;

/* A method joined to a problem. */
typedef struct Setup {
  const Setting *setting;
  const Method *method;
  Table *fields;     /* the problem's, under the names that the method knows */
  Table *parameters; /* those given, and the defaults */
  Table *warnings;
  double first_n;
  bool compile;          /* false calls a user's step as plain code */
  bool seeks_nearest;    /* the method has asked for the problem's `nearest` */
  bool leaves_nearest;   /* the method around this one sees to it */
  struct Setup *wrapped; /* of a method that this one runs inside its step, or NULL */
} Setup;

enum { MOST_CARRIED = 96 };

/* What a method carries from step to step, besides the iterate and the one before it. */
typedef struct Carried {
  size_t count;
  struct Slot {
    const char *name;
    Node *now, *next;
  } slots[MOST_CARRIED];
} Carried;

typedef struct Step {
  Setup *setup;
  const Table *fields;
  Graph *graph;
  Node *n;
  Node *whole, *whole_previous;
  Node *x, *previous, *y, *previous_y; /* x is `whole`, except in a pair */
  Carried *carried;
} Step;

typedef struct MethodType {
  const char *solves;        /* kinds of problem, with spaces between; NULL for any */
  bool (*defaults)(Setup *); /* optional */
  bool (*begin)(Step *);     /* optional: gives each carried value its first value, from the start */
  Node *(*step)(Step *);     /* the next iterate; for a pair, join_pair */
  bool (*check)(Audit *);    /* optional: the hypotheses of its theorem */
  bool stands_alone;         /* it keeps a history that another method must not disturb */
  bool uses_all;             /* it heeds every field, perhaps through its structure and with no call */
} MethodType;

struct Method {
  Value head;
  const Entry *entry; /* its detail is a MethodType */
  Value *name;        /* text */
  Table *parameters;
  Value *definition; /* what the entry lives in, for a user's method */
};

extern const Takes takes_method; /* also the name of a built-in one */

/* The `make` of every built-in method's entry. */
Value *make_method(const Arguments *arguments);
/* It consumes the parameters. */
Method *method_new(const Entry *entry, Table *parameters, const Value *definition);
/* The same method with some parameters changed; `changes` is a table or NULL. */
Method *method_with(const Method *method, const Value *changes);

static inline const MethodType *method_type(const Method *method) {
  return method->entry->detail;
}

/* Fills in a Setup whose setting, method, warnings, first_n and compile are set. Release it either way. */
bool setup_init(Setup *setup);
void setup_release(Setup *setup);
/* A Step on the given nodes of the whole space. */
Step step_at(Setup *setup, Node *whole, Node *whole_previous, Carried *carried);

/* ---- For `defaults` ---- */

bool has_parameter(const Setup *setup, const char *name);
/* Sets a parameter unless it was given. The value is consumed. */
bool default_to(Setup *setup, const char *name, void *value);
bool default_number(Setup *setup, const char *name, double number);
/* The problem's `nearest`, borrowed, or NULL. Asking for it says that the method will seek it. */
const Vector *nearest_point(Setup *setup);
/* x -> (x + u) / 2 for the nearest point u, or 0: a contraction whose viscosity limit is the solution nearest
 * u. */
Mapping *default_contraction(Setup *setup);

/* ---- For `begin` and `step` ---- */

/* A schedule at n, or a number or vector. */
Node *parameter(const Step *step, const char *name);
Node *apply_parameter(const Step *step, const char *name, Node *x);
/* In `begin`, declares a carried value; in `step`, gives it its next value. A name that
 * starts with an underscore is hidden from users. */
bool carry(Step *step, const char *name, Node *value);
Node *carried(const Step *step, const char *name);
/* x + min(cap, budget / |x - previous|) (x - previous) */
Node *inertia(const Step *step, Node *cap, Node *budget);
