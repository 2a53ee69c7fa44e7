/* An audit in progress, shared by the files that judge its lines. */
#pragma once
#include "checks/schedules/compare.h"
#include "methods/constants.h"

typedef struct Words {
  const char *start;
  int length;
} Words;

typedef struct Detail {
  char text[320];
} Detail;

enum { MOST_REMEMBERED = 12, LONGEST_NAME = 24 };

struct Audit {
  const Setup *setup;
  Effort effort;
  Table *rows; /* NULL when only failures matter, as warnings */
  Terms terms;
  /* Cheap bounds are not kept by their mappings, and may take a pass over a vector. */
  size_t remembered;
  struct {
    const Mapping *mapping;
    Bounds bounds;
  } memory[MOST_REMEMBERED];
};

/* Whether a row of this standing is wanted, so that its detail is worth writing. */
static inline bool is_wanted(const Audit *audit, Standing standing) {
  return audit->rows || standing == FAILS;
}
PRINTF_LIKE(2, 3) void describe(Detail *detail, const char *format, ...);

/* ---- properties.c ---- */

/* Encloses the constant of the mappings so named. With `sampling`, a search narrows it. */
bool enclose_constant(Audit *audit, const char *name, Constant constant, bool sampling, Interval *range);
bool judge_property(Audit *audit, const char *name, Words property, Standing *standing, Detail *detail);

/* ---- claim.c ---- */

bool judge_claim(Audit *audit, Words line, Standing *standing, Detail *detail);
