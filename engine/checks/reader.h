/* Reading the expressions of a hypothesis into terms. audit.h gives their syntax. */
#pragma once
#include "checks/auditor.h"

typedef struct Reader {
  Audit *audit;
  const char *at, *end;
  const Term *index; /* what n stands for */
  bool sampling;     /* constants of mappings are narrowed by a search */
  bool failed;       /* with an error set; what is read after that is meaningless, but safe */

  /* What a row's detail may want to say. */
  Words bare;    /* a parameter that is not a formula */
  Words inexact; /* the first constant of a mapping that is not known exactly, and its range */
  Interval inexact_range;
  bool has_order; /* the order of the last sequence whose sum or limit was taken */
  Order order;
} Reader;

/* Passes over the text, and the spaces before it, if it comes next. */
bool take(Reader *reader, const char *text);
void expect(Reader *reader, const char *text);
/* The words, which may be NULL, are those that were read. */
const Term *read_expression(Reader *reader, Words *words);
/* A constant that encloses every limit point of the term. */
const Term *limit_points(Reader *reader, const Term *term);
