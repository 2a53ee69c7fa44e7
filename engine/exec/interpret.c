/* The block interpreter. A pass runs its whole code on one block at a time, so that what passes from one
 * instruction to the next never leaves the first cache. */
#include "exec/machine.h"
#include "kernels/parts.h"

/* What to add to a place's address in this block: for a number, a scratch block and a vector. */
typedef struct Shift {
  size_t by_slot[FIRST_VECTOR_SLOT + 1];
} Shift;

static Shift shift_to(const Program *program, size_t part, size_t start) {
  return (Shift){{0, part * program->scratch_size, start}};
}

static double *shifted(const Program *program, const Shift *shift, Place place) {
  return address_of(program, place) +
         shift->by_slot[place.slot < FIRST_VECTOR_SLOT ? place.slot : FIRST_VECTOR_SLOT];
}

/* The partial results go `stride` apart. */
static void run_block(const Program *program, const Task *task, const Shift *shift, size_t count,
                      double *partial, size_t stride) {
  const KernelSet *kernels = program->plan.kernels;
  for (const Instruction *at = task->code, *end = at + task->length; at < end; at++) {
    const double *a = shifted(program, shift, at->operands[0]), *b = shifted(program, shift, at->operands[1]);
    if (at->reduces) {
      *partial = kernels->reduce[at->variant](count, a, at->count > 1 ? b : NULL);
      partial += stride;
    } else {
      kernels->entrywise[at->variant](count, at->numbers, a, b, shifted(program, shift, at->operands[2]),
                                      shifted(program, shift, at->result));
    }
  }
}

typedef struct Job {
  const Program *program;
  const Task *task;
} Job;

static void run_blocks(const Program *program, const Task *task, size_t part, size_t first, size_t end) {
  const Task *step_tasks = program->plan.tasks + program->plan.step->enter_task;
  if (program->tier.code && task > step_tasks) {
    program->tier.code->passes[task - step_tasks](&program->host, task->size, first, end,
                                                  program->slots[SCRATCH_SLOT] + part * program->scratch_size,
                                                  program->partials);
    return;
  }
  for (size_t block = first, blocks = block_count(task->size); block < end; block++) {
    Shift shift = shift_to(program, part, block * BLOCK);
    run_block(program, task, &shift, block_length(task->size, block), program->partials + block, blocks);
  }
}

/* Every other pass takes its stretches of blocks last to first, so that it begins with what the pass before
 * left in the cache. Blocks are independent, so the bits are the same. */
static void run_part_of_pass(const void *context, size_t part) {
  enum { STRETCH = 32 };
  const Program *program = ((const Job *)context)->program;
  const Task *task = ((const Job *)context)->task;
  size_t blocks = block_count(task->size), first = part_start(blocks, task->parts, part);
  size_t end = part_start(blocks, task->parts, part + 1);
  for (; program->goes_backward && end - first > STRETCH; end -= STRETCH)
    run_blocks(program, task, part, end - STRETCH, end);
  run_blocks(program, task, part, first, end);
}

static void run_pass(Program *program, const Task *task) {
  program->goes_backward = !program->goes_backward;
  run_parts(task->parts, run_part_of_pass, &(Job){program, task});
  size_t blocks = block_count(task->size), folded = 0;
  for (const Instruction *at = task->code; folded < task->reductions; at++) {
    if (!at->reduces) continue;
    Fold fold = fold_begin(at->variant);
    fold_in(&fold, program->partials + blocks * folded++, blocks);
    *address_of(program, at->result) = fold_end(&fold);
  }
}

static void run_numbers(const Program *program, const Task *task) {
  for (const Instruction *at = task->code, *end = at + task->length; at < end; at++)
    *address_of(program, at->result) =
        operate_on_numbers(at->variant, *address_of(program, at->operands[0]),
                           *address_of(program, at->operands[1]), *address_of(program, at->operands[2]));
}

static const double *make_rows(const void *context, size_t part, size_t first, size_t count) {
  const Program *program = ((const Job *)context)->program;
  const Task *task = ((const Job *)context)->task;
  Shift shift = shift_to(program, part, first);
  multiply_some_rows(&task->multiplier, first, count, address_of(program, task->operands[0]),
                     shifted(program, &shift, task->operands[1]));
  run_block(program, task, &shift, count, program->partials, 0);
  return shifted(program, &shift, task->operands[2]);
}

static void run_product(const Program *program, const Task *task) {
  const double *x = address_of(program, task->operands[0]);
  double *y = address_of(program, task->result);
  if (task->multiplier.parts == 0)
    multiply_with_blas(task->multiplier.matrix, task->term->variant, x, y);
  else if (task->term->variant)
    multiply_transposed(&task->multiplier, x, y);
  else
    multiply_forward(&task->multiplier, x, y);
}

static bool run_call(const Program *program, const Task *task) {
  const Node *node = task->term->node;
  for (size_t k = 0; k < task->count; k++) program->call_inputs[k] = address_of(program, task->operands[k]);
  return node->routine->run(&(RoutineCall){node->subject, node->count, node->operands, program->call_inputs,
                                           node->space, address_of(program, task->result), task->workspace});
}

static bool run_alarm(const Program *program, const Task *task) {
  if (*address_of(program, task->operands[0]) == 0) return true;
  if (task->term->node->fatal) return refuse("%s", task->term->node->text);
  *address_of(program, task->result) = 1;
  return true;
}

static bool run_task(Program *program, const Task *task) {
  switch (task->kind) {
  case TASK_NUMBERS: run_numbers(program, task); return true;
  case TASK_PASS: run_pass(program, task); return true;
  case TASK_PRODUCT: run_product(program, task); return true;
  case TASK_SWEEP:
    multiply_transposed_from(&task->multiplier, make_rows, &(Job){program, task},
                             address_of(program, task->result));
    return true;
  case TASK_CALL: return run_call(program, task);
  default: return run_alarm(program, task);
  }
}

static void finish_pass(Program *program, const Region *region) {
  double *numbers = program->plan.numbers, *moving = program->in_transit, **pointers = program->in_transit;
  const Moves *moves = &region->number_moves;
  for (size_t i = 0; i < moves->count; i++) moving[i] = numbers[moves->list[i].from];
  for (size_t i = 0; i < moves->count; i++) numbers[moves->list[i].to] = moving[i];
  pointers += moves->count;
  moves = &region->vector_moves;
  for (size_t i = 0; i < moves->count; i++) pointers[i] = program->slots[moves->list[i].from];
  for (size_t i = 0; i < moves->count; i++) program->slots[moves->list[i].to] = pointers[i];
  program->passes[region->index]++;
  program->tier.lost += region->gain;
}

static bool is_true(const Program *program, const Task *test) {
  return test->count > 0 && *address_of(program, test->operands[0]) != 0;
}

static bool run_tasks(Program *program, size_t first, size_t end) {
  for (size_t i = first; i < end; i++) {
    const Task *task = &program->plan.tasks[i];
    if (task->kind == TASK_ENTER) {
      const Region *body = task->term->body;
      program->loop_pass[body->index] = 0;
      if (!is_true(program, task) || body->limit <= 0) i = body->repeat_task;
    } else if (task->kind == TASK_REPEAT) {
      const Region *body = task->region;
      if (is_true(program, task) && ++program->loop_pass[body->index] < body->limit) i = body->enter_task;
      finish_pass(program, body);
    } else if (!run_task(program, task)) {
      return false;
    }
  }
  return true;
}

bool run_setup(Program *program) {
  return program->is_set_up = run_tasks(program, 0, program->plan.step->enter_task);
}

static bool interpret_step(Program *program) {
  const Region *step = program->plan.step;
  if (!run_tasks(program, step->enter_task + 1, step->repeat_task)) return false;
  program->halted = is_true(program, &program->plan.tasks[step->repeat_task]);
  finish_pass(program, step);
  program->tier.steps++;
  return true;
}

/* ---- The way into native code, and back out for what it leaves to the interpreter ---- */

static int run_task_for_native_code(void *context, size_t index) {
  Program *program = context;
  return run_task(program, &program->plan.tasks[program->plan.step->enter_task + index]);
}

static double operate_for_native_code(int operation, double a, double b) {
  return operate_on_numbers((Operation)operation, a, b, 0);
}

static bool run_natively(Program *program, int64_t limit) {
  const KernelSet *kernels = program->plan.kernels;
  program->host =
      (Host){program->slots,          program->passes,    program,        run_task_for_native_code,
             operate_for_native_code, kernels->entrywise, kernels->rescue};
  Outcome outcome = program->tier.code->run(&program->host, limit);
  program->halted = outcome == HALTED;
  return outcome != FAILED;
}

bool run_steps(Program *program, int64_t limit) {
  const int64_t *steps = &program->passes[program->plan.step->index];
  Tier *tier = &program->tier;
  for (program->halted = false; !program->halted && *steps < limit;) {
    if (*steps == 0 || tier->lost >= tier->review_at) tier_review_if_due(tier, &program->plan);
    if (!(tier->code ? run_natively(program, limit - *steps) : interpret_step(program))) return false;
  }
  return true;
}
