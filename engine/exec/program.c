#include "exec/machine.h"

#include <string.h>

enum { ALIGNMENT = 64, LINE = ALIGNMENT / sizeof(double) };

static size_t whole_lines(size_t entries) {
  return (entries + LINE - 1) / LINE * LINE;
}

static size_t larger(size_t a, size_t b) {
  return a > b ? a : b;
}

/* A long vector is an allocation of its own, so that program_take can give it away. */
static bool is_separate(const Slot *slot) {
  return slot->owned && slot->size > BLOCK;
}

static bool multiplies_transposed(const Task *task) {
  return (task->kind == TASK_PRODUCT || task->kind == TASK_SWEEP) && task->term->variant &&
         task->multiplier.parts;
}

/* Tasks run one at a time, so partial results and the spare sums of products share their room. */
static bool allocate_vectors(Program *program) {
  Plan *plan = &program->plan;
  size_t parts = 1, shared = 0, short_entries = 0;
  for (const Task *task = plan->tasks; task < plan->tasks + plan->task_count; task++) {
    parts = larger(parts, task->parts);
    program->scratch_size = larger(program->scratch_size, (size_t)task->blocks * task->stride);
    shared = larger(shared, task->reductions * block_count(task->size));
    if (multiplies_transposed(task)) shared = larger(shared, multiplier_spare(&task->multiplier));
  }
  for (size_t i = FIRST_VECTOR_SLOT; i < plan->slot_count; i++)
    if (plan->slots[i].owned && !is_separate(&plan->slots[i]))
      short_entries += whole_lines(plan->slots[i].size);
  if (!(program->workroom = allocate_doubles(parts * program->scratch_size + short_entries + shared)))
    return false;
  double *free_room = program->workroom + parts * program->scratch_size;
  program->slots[NUMBERS_SLOT] = plan->numbers;
  program->slots[SCRATCH_SLOT] = program->workroom;
  for (size_t i = FIRST_VECTOR_SLOT; i < plan->slot_count; i++) {
    const Slot *slot = &plan->slots[i];
    if (!slot->owned) {
      program->slots[i] = (double *)slot->constant;
    } else if (is_separate(slot)) {
      if (!(program->slots[i] = allocate_doubles(slot->size))) return false;
    } else {
      program->slots[i] = memset(free_room, 0, slot->size * sizeof(double));
      free_room += whole_lines(slot->size);
    }
  }
  program->partials = free_room;
  return true;
}

static bool equip_tasks(Program *program) {
  Plan *plan = &program->plan;
  size_t widest_call = 0;
  for (Task *task = plan->tasks; task < plan->tasks + plan->task_count; task++) {
    if (multiplies_transposed(task)) task->multiplier.spare = program->partials;
    if (task->kind != TASK_CALL) continue;
    char *room = arena_allocate(&plan->arena, task->term->node->workspace_bytes + ALIGNMENT, 1);
    if (!room) return false;
    task->workspace = room + (-(uintptr_t)room & (ALIGNMENT - 1));
    widest_call = larger(widest_call, task->count);
  }
  return (program->call_inputs = arena_allocate(&plan->arena, widest_call, sizeof(double *)));
}

static bool allocate_memory(Program *program) {
  Plan *plan = &program->plan;
  size_t moves = 0;
  for (const Region *region = plan->regions; region; region = region->older)
    moves = larger(moves, (size_t)region->number_moves.count + region->vector_moves.count);
  return (program->slots = arena_allocate(&plan->arena, plan->slot_count, sizeof(double *))) &&
         (program->passes = arena_allocate(&plan->arena, plan->region_count, sizeof(int64_t))) &&
         (program->loop_pass = arena_allocate(&plan->arena, plan->region_count, sizeof(int64_t))) &&
         (program->in_transit = arena_allocate(&plan->arena, moves, sizeof(double))) &&
         allocate_vectors(program) && equip_tasks(program);
}

Program *program_new(Graph *graph, ProgramGoals goals) {
  Program *program = graph && !graph->failed ? allocate(1, sizeof *program) : NULL;
  if (!program) return NULL;
  program->graph = graph;
  if (!plan_build(&program->plan, graph, goals) || !allocate_memory(program)) {
    program_free(program);
    return NULL;
  }
  tier_begin(&program->tier, &program->plan);
  program_reset(program);
  return program;
}

void program_free(Program *program) {
  if (!program) return;
  for (size_t i = FIRST_VECTOR_SLOT; program->slots && i < program->plan.slot_count; i++)
    if (is_separate(&program->plan.slots[i])) deallocate(program->slots[i]);
  tier_end(&program->tier);
  deallocate(program->workroom);
  plan_free(&program->plan);
  deallocate(program);
}

void program_bind(Program *program, const Node *input_node, const double *values) {
  if (input_node->index >= program->plan.node_count) return;
  uint32_t slot = program->plan.place_of[input_node->index].slot;
  if (slot >= FIRST_VECTOR_SLOT) program->slots[slot] = (double *)values;
}

const double *program_read(const Program *program, const Node *node) {
  return address_of(program, program->plan.place_of[node->index]);
}

double *program_write(Program *program, const Node *state_node) {
  if (program->plan.looks_ahead) program->is_set_up = false;
  return address_of(program, program->plan.place_of[state_node->index]);
}

static double *alarm_flag(const Program *program, size_t node_index) {
  const Term *term = program->plan.term_of[node_index];
  return term && term->kind == TERM_ALARM ? &program->plan.numbers[term->slot] : NULL;
}

void program_reset(Program *program) {
  for (size_t i = 0; i < program->plan.node_count; i++) {
    const Node *node = program->graph->nodes[i];
    if (node->kind == NODE_ALARM) *alarm_flag(program, i) = 0;
    if (node->kind != NODE_STATE) continue;
    double *entries = program_write(program, node), first = node->number;
    for (size_t k = 0, size = node_size(node); k < size; k++) entries[k] = first;
  }
}

Vector *program_take(Program *program, const Node *node) {
  uint32_t index = program->plan.place_of[node->index].slot;
  const Slot *slot = &program->plan.slots[index];
  if (!is_separate(slot) || slot->readers > 1 || slot->size != node_size(node))
    return vector_copy(node->space, program_read(program, node));
  double *entries = program->slots[index];
  program->slots[index] = NULL;
  return vector_adopt(node->space, entries);
}

void program_expect(Program *program, double steps) {
  program->tier.steps_expected = program->tier.steps + steps;
}

static void update_counters(const Program *program) {
  const Plan *plan = &program->plan;
  for (size_t i = 0; i < program->graph->tally_count; i++) {
    const Tally *tally = &program->graph->tallies[i];
    const Node *loop = tally->loop ? tally->loop->node : NULL;
    if (tally->result->index >= plan->node_count || !plan->term_of[tally->result->index]) continue;
    if (!tally->loop)
      tally->counter->count += program->passes[plan->step->index];
    else if (loop && loop->index < plan->node_count && plan->term_of[loop->index])
      tally->counter->count += program->passes[plan->term_of[loop->index]->body->index];
  }
}

bool program_run(Program *program, int64_t limit, int64_t *taken) {
  memset(program->passes, 0, program->plan.region_count * sizeof *program->passes);
  bool ran = limit <= 0 || ((program->is_set_up || run_setup(program)) && run_steps(program, limit));
  *taken = program->passes[program->plan.step->index];
  update_counters(program);
  return ran;
}

static const char *warning_at(const Program *program, size_t node_index) {
  const double *flag = alarm_flag(program, node_index);
  return flag && *flag != 0 ? program->graph->nodes[node_index]->text : NULL;
}

bool program_warnings(const Program *program, Table *list) {
  for (size_t i = 0; i < program->plan.node_count; i++)
    if (warning_at(program, i) && !table_note(list, "%s", warning_at(program, i))) return false;
  return true;
}

const char *program_first_warning(const Program *program) {
  for (size_t i = 0; i < program->plan.node_count; i++)
    if (warning_at(program, i)) return warning_at(program, i);
  return NULL;
}
