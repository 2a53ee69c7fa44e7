/* Terms as a reader would write them. A value that has a name, or more than one use, gets a line of its own
 * and is then cited. Any other is written out where it is used. */
#pragma once
#include "exec/plan/plan.h"

enum { MOST_CITED = 500 };

/* The things cited so far, each with what tells it from others of the same stem. */
typedef struct Citations {
  const Plan *plan;
  size_t count;
  struct Citation {
    const void *thing;
    const char *stem;
    unsigned number;
  } list[MOST_CITED];
} Citations;

bool has_own_line(const Plan *plan, const Term *term);
void write_name(Citations *citations, const Term *term, Writer *out);
/* Its name if it has a line of its own, and otherwise its formula. */
void write_value(Citations *citations, const Term *term, Writer *out);
/* "name = formula" */
void write_definition(Citations *citations, const Term *term, Writer *out);
