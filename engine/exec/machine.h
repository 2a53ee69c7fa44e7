/* A plan with its memory: what the interpreter and native code both work on. */
#pragma once
#include "exec/plan/plan.h"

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
  bool is_set_up, halted;
};

static inline double *address_of(const Program *program, Place place) {
  return program->slots[place.slot] + place.offset;
}

/* Any task but the two that make a loop. Like the others here, it gives false with an error set. */
bool run_task(Program *program, const Task *task);
bool run_setup(Program *program);
/* One step, which sets `halted`. */
bool interpret_step(Program *program);
