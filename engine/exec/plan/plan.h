/* A step as a list of tasks over numbered places. The interpreter runs it, and native code is written from
 * it.
 */
#pragma once
#include "exec/plan/term.h"
#include "exec/program.h"
#include "kernels/product.h"

/* Slots are pointers. The first two lead to all the numbers and to the scratch blocks, and each other one to
 * a vector. */
enum { NUMBERS_SLOT, SCRATCH_SLOT, FIRST_VECTOR_SLOT };

typedef struct Place {
  uint32_t slot, offset;
} Place;

typedef struct Slot {
  uint32_t size;
  bool owned;             /* otherwise it points at a constant, an input or a matrix */
  bool kept;              /* it holds something between steps */
  uint32_t readers;       /* the states and outputs that lie in it between steps */
  const double *constant; /* where it points, if that is known from the start */
} Slot;

typedef enum NumberRole { NUMBER_PASSING, NUMBER_LITERAL, NUMBER_KEPT /* read between steps */ } NumberRole;

typedef struct Instruction {
  Place operands[3], result;
  uint8_t variant; /* the Operation or Reduction */
  uint8_t count;
  uint8_t numbers; /* bit k: operand k is a number */
  bool reduces;
  Term *term;
} Instruction;

typedef enum TaskKind {
  TASK_NUMBERS, /* its code, on single numbers */
  TASK_PASS,    /* its code, block by block over `size` entries */
  TASK_PRODUCT,
  TASK_SWEEP, /* its code is phi, from operand 1 to operand 2 */
  TASK_CALL,
  TASK_ALARM, /* sets its result to 1 */
  TASK_ENTER, /* operand 0 says whether to enter the term's loop */
  TASK_REPEAT /* ends a pass of its region; operand 0, if any, is the region's `again` */
} TaskKind;

typedef struct Task {
  TaskKind kind;
  Term *term; /* NULL for numbers and passes */
  Region *region;
  Instruction *code;
  uint32_t length;
  uint32_t position; /* of its end, counting every instruction and every task */
  uint32_t count;
  Place *operands, result; /* a product's operand 1 is its matrix's values */
  size_t size, parts;
  uint32_t reductions;
  uint32_t blocks, stride; /* of scratch: how many, and the entries from one to the next */
  union {
    Multiplier multiplier; /* no parts if it goes to BLAS */
    void *workspace;
  };
} Task;

typedef struct Plan {
  Arena arena;
  const KernelSet *kernels;
  Region *setup, *step, *regions;
  size_t region_count;
  Task *tasks; /* the setup's, and then the step's from step->enter_task on */
  size_t task_count, task_capacity;
  Instruction *code;
  size_t code_length, code_capacity;
  Slot *slots;
  size_t slot_count;
  double *numbers; /* with the literals and arguments filled in */
  uint8_t *number_roles;
  size_t number_count;

  /* For each of the graph's first `node_count` nodes. */
  size_t node_count;
  Term **term_of;  /* NULL unless it is needed */
  Place *place_of; /* of the states, inputs and outputs between steps */

  bool looks_ahead; /* the setup reads the states, so it must run again when they are changed */
} Plan;

/* Fills a zeroed plan, which must be freed even after a failure. */
bool plan_build(Plan *plan, const Graph *graph, ProgramGoals goals);
void plan_free(Plan *plan);

/* ---- The stages, in order ---- */

/* The needed nodes as terms. On its way it calls look_ahead. */
bool lower_graph(Planner *planner, Plan *plan, const Graph *graph, ProgramGoals goals);
/* Turns work that the step before can do into further carried values of the step. */
bool look_ahead(Planner *planner);
bool fuse_sweeps(Planner *planner);

/* A region runs in rounds: first work that is done term by term, and then one pass for each size. */
typedef struct Pass {
  uint32_t size;
  Term *goals; /* the reductions and stored vectors that it makes, chained */
  struct Pass *next;
} Pass;

typedef struct Round {
  Term *serial; /* chained, in order */
  Pass *passes;
} Round;

/* Decides the rounds, and which vectors are stored. */
bool schedule_terms(Planner *planner);
bool list_tasks(Planner *planner, Plan *plan);
bool assign_places(Planner *planner, Plan *plan, const Graph *graph, ProgramGoals goals);
