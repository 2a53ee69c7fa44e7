/* A plan with its memory: what the interpreter and native code both work on. */
#pragma once
#include "exec/native/tier.h"

struct Program {
  Plan plan;
  const Graph *graph;
  double **slots;
  double *workroom;    /* one allocation for the scratch, the partial results and the short vectors */
  size_t scratch_size; /* of each part */
  double *partials;    /* of the pass in hand: for each reduction, one for each block */
  int64_t *passes;     /* by region: those made in this run */
  int64_t *loop_pass;  /* by region: those made since it was entered */
  void *in_transit;    /* carried values on their way */
  const double **call_inputs;
  bool is_set_up, halted, goes_backward;
  Tier tier;
  Host host;
};

static inline double *address_of(const Program *program, Place place) {
  return program->slots[place.slot] + place.offset;
}

/* These give false with an error set. */
bool run_setup(Program *program);
/* Makes steps until one halts or `passes` shows `limit` of them. */
bool run_steps(Program *program, int64_t limit);
