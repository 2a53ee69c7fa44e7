/* Writes the rounds out as one list of tasks, whose places are still to be filled in. */
#include "exec/plan/plan.h"
#include "kernels/parts.h"

#include <stdlib.h>

typedef struct Listing {
  Planner *planner;
  Plan *plan;
  Term **members; /* of the pass in hand */
} Listing;

static Task *add_task(Plan *plan, TaskKind kind, Term *term, Region *region) {
  if (!reserve(&plan->tasks, &plan->task_capacity, plan->task_count + 1, sizeof(Task))) return NULL;
  Task *task = &plan->tasks[plan->task_count++];
  *task = (Task){.kind = kind, .term = term, .region = region, .parts = 1};
  return task;
}

/* Adds to the latest task. */
static bool add_instruction(Plan *plan, Term *term) {
  if (!reserve(&plan->code, &plan->code_capacity, plan->code_length + 1, sizeof(Instruction))) return false;
  Instruction *instruction = &plan->code[plan->code_length++];
  *instruction =
      (Instruction){.variant = (uint8_t)term->variant, .count = (uint8_t)term->count, .term = term};
  instruction->reduces = term->kind == TERM_REDUCE;
  for (unsigned k = 0; k < term->count; k++) instruction->numbers |= (uint8_t)(!term->operands[k]->size << k);
  plan->tasks[plan->task_count - 1].length++;
  plan->tasks[plan->task_count - 1].reductions += instruction->reduces;
  return true;
}

static int by_order(const void *a, const void *b) {
  uint32_t first = (*(Term *const *)a)->order, second = (*(Term *const *)b)->order;
  return (first > second) - (first < second);
}

/* The goals and all that they need and cannot read, in the order in which they were written. */
static size_t gather_members(const Listing *self, const Pass *pass) {
  size_t count = 0;
  uint32_t stamp = ++self->planner->stamp;
  for (Term *goal = pass->goals; goal; goal = goal->chain) self->members[count++] = goal;
  for (size_t i = 0; i < count; i++) {
    for (size_t k = 0; k < self->members[i]->count; k++) {
      Term *operand = self->members[i]->operands[k];
      if (!operand->size || operand->stored || operand->mark == stamp) continue;
      operand->mark = stamp;
      self->members[count++] = operand;
    }
  }
  qsort(self->members, count, sizeof(Term *), by_order);
  return count;
}

static bool list_pass(const Listing *self, const Pass *pass, Region *region) {
  enum { COST_OF_MEMORY = 6 };
  Task *task = add_task(self->plan, TASK_PASS, NULL, region);
  if (!task) return false;
  double cost = COST_OF_MEMORY;
  for (size_t i = 0, count = gather_members(self, pass); i < count; i++) {
    Term *term = self->members[i];
    cost += term->kind == TERM_REDUCE ? 1 : operation_cost(term->variant);
    if (!add_instruction(self->plan, term)) return false;
  }
  task->size = pass->size;
  task->parts = parts_for(cost * pass->size, block_count(pass->size));
  return true;
}

static bool list_product(Plan *plan, Term *term) {
  Task *task = add_task(plan, term->kind == TERM_SWEEP ? TASK_SWEEP : TASK_PRODUCT, term, term->region);
  if (!task) return false;
  task->size = matrix_of(term)->rows;
  task->multiplier = multiplier_for(matrix_of(term), plan->kernels, term->variant);
  task->parts = task->multiplier.parts;
  if (term->kind == TERM_PRODUCT && !term->no_blas && suits_blas(matrix_of(term))) task->multiplier.parts = 0;
  for (size_t i = 0; term->kind == TERM_SWEEP && i < term->sweep->length; i++)
    if (!add_instruction(plan, term->sweep->phi[i])) return false;
  return true;
}

static bool list_region(const Listing *self, Region *region);

static bool list_loop(const Listing *self, Term *loop) {
  Region *body = loop->body;
  body->enter_task = (uint32_t)self->plan->task_count;
  if (!stack_has_room() || !add_task(self->plan, TASK_ENTER, loop, loop->region) || !list_region(self, body))
    return false;
  body->repeat_task = (uint32_t)self->plan->task_count;
  return add_task(self->plan, TASK_REPEAT, loop, body);
}

static bool list_serial(const Listing *self, Term *term) {
  Plan *plan = self->plan;
  switch (term->kind) {
  case TERM_SCALAR: {
    bool continues = plan->task_count > 0 && plan->tasks[plan->task_count - 1].kind == TASK_NUMBERS;
    return (continues || add_task(plan, TASK_NUMBERS, NULL, term->region)) && add_instruction(plan, term);
  }
  case TERM_PRODUCT:
  case TERM_SWEEP: return list_product(plan, term);
  case TERM_CALL: return add_task(plan, TASK_CALL, term, term->region);
  case TERM_ALARM: return add_task(plan, TASK_ALARM, term, term->region);
  case TERM_LOOP: return list_loop(self, term);
  default: return true; /* it only names memory */
  }
}

static bool list_region(const Listing *self, Region *region) {
  for (int32_t i = 0; i <= region->last_round; i++) {
    for (Term *term = region->rounds[i].serial; term; term = term->chain)
      if (!list_serial(self, term)) return false;
    for (const Pass *pass = region->rounds[i].passes; pass; pass = pass->next)
      if (!list_pass(self, pass, region)) return false;
  }
  return true;
}

bool list_tasks(Planner *planner, Plan *plan) {
  Listing self = {planner, plan, arena_allocate(planner->arena, planner->count, sizeof(Term *))};
  if (!self.members || !reserve(&plan->code, &plan->code_capacity, planner->count, sizeof(Instruction)) ||
      !list_region(&self, planner->setup))
    return false;
  for (uint32_t i = 0, listed = 0; i < plan->task_count; i++) {
    plan->tasks[i].code = plan->code + listed;
    listed += plan->tasks[i].length;
    plan->tasks[i].position = listed + i + 1;
  }
  return true;
}
