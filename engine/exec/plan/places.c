/* Gives every value a place. A vector's slot is free again after its last use, even within a pass, and
 * carried vectors change hands by trading pointers. */
#include "exec/plan/plan.h"

/* What is known of a slot while places are being assigned. */
typedef struct Booking {
  bool busy, listed;
  uint32_t next_listed;
  uint32_t source, destination; /* in the moves being worked out, or 0 */
} Booking;

/* The slots of one size that may be free, the latest first. */
typedef struct Pool {
  uint32_t size, first;
} Pool;

typedef struct Placing {
  Planner *planner;
  Plan *plan;
  Booking *bookings;
  Pool *pools;
  size_t pool_count;
  Term **dying; /* by position, chained */
  uint32_t *free_blocks;
} Placing;

static uint32_t instruction_position(const Task *task, size_t index) {
  return task->position - task->length + (uint32_t)index;
}

/* ---- Lifetimes ---- */

/* What a loop reads from outside must last through all its passes. */
static void note_use(const Plan *plan, Term *term, const Region *region, uint32_t position) {
  Term *owner = owner_of(term);
  if (!term->stored || owner->kind <= TERM_INPUT) return;
  for (; region != owner->region; region = region->outer)
    position = plan->tasks[region->repeat_task].position;
  if (owner->last_use < position) owner->last_use = position;
}

static void note_uses(const Plan *plan, const Task *task) {
  for (size_t i = 0; i < task->length; i++) {
    Term *term = task->code[i].term;
    note_use(plan, term, task->region, task->position);
    for (size_t k = 0; k < term->count; k++) {
      /* A pass may write over what it has read only if both go entry by entry together. */
      bool in_step = task->kind == TASK_PASS && owner_of(term->operands[k])->size == task->size;
      note_use(plan, term->operands[k], task->region,
               in_step ? instruction_position(task, i) : task->position);
    }
  }
  if (!task->term) return;
  if (task->kind == TASK_ENTER) {
    const Region *body = task->term->body;
    for (size_t k = 0; k < body->carried_count; k++) note_use(plan, body->carried[k], body, task->position);
    return;
  }
  note_use(plan, task->term, task->region, task->position);
  for (size_t k = 0; k < task->term->count; k++)
    note_use(plan, task->term->operands[k], task->region, task->position);
}

static void find_lifetimes(const Placing *self) {
  const Planner *planner = self->planner;
  const Region *step = planner->step;
  for (size_t i = 0; i < self->plan->task_count; i++) note_uses(self->plan, &self->plan->tasks[i]);
  /* After a callback has failed, the states must still be whole. */
  for (size_t k = 0; planner->has_foreign && k < step->carried_count; k++)
    note_use(self->plan, step->carried[k], step, self->plan->tasks[step->repeat_task].position);
  for (size_t i = 0; i < planner->count; i++) {
    Term *term = planner->terms[i];
    if (!term->last_use || term->handed_on) continue;
    term->chain = self->dying[term->last_use];
    self->dying[term->last_use] = term;
  }
}

/* ---- Slots ---- */

static Pool *pool_for(Placing *self, uint32_t size) {
  for (size_t i = self->pool_count; i-- > 0;)
    if (self->pools[i].size == size) return &self->pools[i];
  self->pools[self->pool_count] = (Pool){size, 0};
  return &self->pools[self->pool_count++];
}

static uint32_t add_slot(Plan *plan, Slot slot) {
  plan->slots[plan->slot_count] = slot;
  return (uint32_t)plan->slot_count++;
}

static uint32_t take_slot(Placing *self, uint32_t size) {
  Pool *pool = pool_for(self, size);
  uint32_t slot = 0;
  while (pool->first && !slot) {
    Booking *booking = &self->bookings[pool->first];
    if (!booking->busy) slot = pool->first;
    booking->listed = false;
    pool->first = booking->next_listed;
  }
  if (!slot) slot = add_slot(self->plan, (Slot){.size = size, .owned = true});
  self->bookings[slot].busy = true;
  return slot;
}

static void free_slot(Placing *self, uint32_t slot) {
  Booking *booking = &self->bookings[slot];
  booking->busy = false;
  if (booking->listed) return;
  Pool *pool = pool_for(self, self->plan->slots[slot].size);
  booking->listed = true;
  booking->next_listed = pool->first;
  pool->first = slot;
}

static void free_the_dying(Placing *self, uint32_t position) {
  for (const Term *term = self->dying[position]; term; term = term->chain) free_slot(self, term->slot);
}

static Place place_of(Term *term, const Task *task) {
  if (term->stored) return (Place){owner_of(term)->slot, term->offset};
  return term->size ? (Place){SCRATCH_SLOT, term->slot * task->stride} : (Place){NUMBERS_SLOT, term->slot};
}

static Place place_to_write(Placing *self, Term *term, const Task *task) {
  Term *owner = owner_of(term);
  if (term->stored && !owner->slot) owner->slot = take_slot(self, owner->size);
  return place_of(term, task);
}

static void place_number(Plan *plan, Term *term) {
  term->slot = (uint32_t)plan->number_count++;
  if (term->kind != TERM_NUMBER) return;
  plan->numbers[term->slot] = term->node->number;
  if (term->node->kind == NODE_LITERAL) plan->number_roles[term->slot] = NUMBER_LITERAL;
}

/* A carried number, its start and its result are one. */
static void place_numbers_and_leaves(Placing *self) {
  Plan *plan = self->plan;
  for (size_t i = 0; i < self->planner->count; i++) {
    Term *term = self->planner->terms[i];
    if (term->kind == TERM_CONSTANT)
      term->slot =
          add_slot(plan, (Slot){term->size, .constant = ((const Vector *)term->node->subject)->entries});
    else if (term->kind == TERM_INPUT)
      term->slot = add_slot(plan, (Slot){.size = term->size});
    else if (term->kind == TERM_BLANK && term->size)
      term->slot = take_slot(self, term->size);
    else if (!term->size && !term->stored && !term->handed_on && term->kind != TERM_RESULT)
      place_number(plan, term);
    if (term->kind != TERM_CARRIED || term->size) continue;
    if (term->start) term->start->slot = term->slot;
    if (term->result) term->result->slot = term->slot;
    if (term->region == self->planner->step) plan->number_roles[term->slot] = NUMBER_KEPT;
  }
}

/* ---- Tasks ---- */

static bool is_in_scratch(const Term *term) {
  return term->size && !term->stored;
}

static void place_code(Placing *self, Task *task) {
  size_t free_count = 0;
  for (uint32_t i = 0; i < task->length; i++)
    for (size_t k = 0; k < task->code[i].count; k++)
      if (is_in_scratch(task->code[i].term->operands[k])) task->code[i].term->operands[k]->last_use = i + 1;
  for (uint32_t i = 0; i < task->length; i++) {
    Instruction *instruction = &task->code[i];
    Term *term = instruction->term;
    for (size_t k = 0; k < term->count; k++) {
      Term *operand = term->operands[k];
      instruction->operands[k] = place_of(operand, task);
      if (!is_in_scratch(operand) || operand->last_use != i + 1) continue;
      self->free_blocks[free_count++] = operand->slot;
      operand->last_use = 0;
    }
    free_the_dying(self, instruction_position(task, i));
    if (is_in_scratch(term)) term->slot = free_count ? self->free_blocks[--free_count] : task->blocks++;
    instruction->result = place_to_write(self, term, task);
  }
}

static bool place_operands(Placing *self, Task *task, Term *const *operands, uint32_t count, uint32_t more) {
  task->count = count + more;
  if (!(task->operands = arena_allocate(&self->plan->arena, task->count, sizeof(Place)))) return false;
  for (size_t k = 0; k < count; k++) task->operands[k] = place_of(operands[k], task);
  return true;
}

static bool place_product(Placing *self, Task *task) {
  const Matrix *matrix = matrix_of(task->term);
  if (!place_operands(self, task, task->term->operands, 1, 1)) return false;
  task->result = place_to_write(self, task->term, task);
  task->operands[1].slot = add_slot(self->plan, (Slot){UINT32_MAX, .constant = matrix->values});
  return true;
}

static bool place_sweep(Placing *self, Task *task) {
  Term *rows = task->term->sweep->rows;
  if (!place_operands(self, task, task->term->operands, 1, 2)) return false;
  task->result = place_to_write(self, task->term, task);
  if (!rows->stored) rows->slot = task->blocks++;
  task->operands[1] = place_to_write(self, rows, task);
  place_code(self, task);
  task->operands[2] = task->length ? task->code[task->length - 1].result : task->operands[1];
  return true;
}

static bool place_entry(Placing *self, Task *task) {
  const Region *body = task->term->body;
  for (size_t k = 0; k < body->carried_count; k++) {
    Term *carried = body->carried[k];
    if (!carried->size) continue;
    carried->slot = carried->start ? carried->start->slot : take_slot(self, carried->size);
    self->plan->slots[carried->slot].kept |= body == self->planner->step;
  }
  return place_operands(self, task, task->term->operands, body != self->planner->step, 0);
}

static void add_move(Moves *moves, uint32_t to, uint32_t from) {
  if (to != from) moves->list[moves->count++] = (Move){to, from};
}

/* No pointer may be lost, so one that is displaced goes to the slot that its chain of moves leaves empty. */
static void complete_trade(const Placing *self, Moves *moves) {
  Booking *bookings = self->bookings;
  uint32_t wanted = moves->count;
  for (uint32_t i = 0; i < wanted; i++) {
    bookings[moves->list[i].to].source = moves->list[i].from;
    bookings[moves->list[i].from].destination = moves->list[i].to;
  }
  for (uint32_t i = 0; i < wanted; i++) {
    uint32_t displaced = moves->list[i].to, empty = displaced;
    if (bookings[displaced].destination) continue;
    while (bookings[empty].source) empty = bookings[empty].source;
    add_move(moves, empty, displaced);
  }
  for (uint32_t i = 0; i < wanted; i++)
    bookings[moves->list[i].to].source = bookings[moves->list[i].from].destination = 0;
}

static bool place_repeat(Placing *self, Task *task) {
  Region *body = task->region;
  Move *moves = arena_allocate(&self->plan->arena, 3 * body->carried_count, sizeof(Move));
  if (!moves) return false;
  body->number_moves.list = moves;
  body->vector_moves.list = moves + body->carried_count;
  for (size_t k = 0; k < body->carried_count; k++) {
    const Term *carried = body->carried[k];
    add_move(carried->size ? &body->vector_moves : &body->number_moves, carried->slot, carried->next->slot);
  }
  complete_trade(self, &body->vector_moves);
  return place_operands(self, task, &body->again, body->again != NULL, 0);
}

/* Once a loop has ended, its carried vectors live on only as its results. */
static void keep_results(Placing *self, const Region *body) {
  for (size_t k = 0; k < body->carried_count; k++) {
    const Term *carried = body->carried[k];
    if (!carried->size || !carried->result || !carried->result->uses) continue;
    carried->result->slot = carried->slot;
    self->bookings[carried->slot].busy = true;
  }
}

static bool place_task(Placing *self, Task *task) {
  task->stride = task->size < BLOCK ? ((uint32_t)task->size + 7) / 8 * 8 : BLOCK;
  switch (task->kind) {
  case TASK_NUMBERS:
  case TASK_PASS: place_code(self, task); return true;
  case TASK_PRODUCT: return place_product(self, task);
  case TASK_SWEEP: return place_sweep(self, task);
  case TASK_ENTER: return place_entry(self, task);
  case TASK_REPEAT: return place_repeat(self, task);
  default:
    task->result = place_to_write(self, task->term, task);
    return place_operands(self, task, task->term->operands, task->term->count, 0);
  }
}

/* ---- What the caller reads and writes ---- */

static void publish(const Placing *self, const Node *node) {
  Plan *plan = self->plan;
  Term *term = plan->term_of[node->index];
  Place *place = &plan->place_of[node->index];
  if (!term || place->slot >= FIRST_VECTOR_SLOT) return;
  if (node->kind == NODE_INPUT && !term->size) term = term->operands[0];
  if (!term->uses) return;
  *place = term->stored ? (Place){owner_of(term)->slot, term->offset} : (Place){NUMBERS_SLOT, term->slot};
  uint32_t moved_to = self->bookings[place->slot].destination;
  if (moved_to && node->kind != NODE_STATE) place->slot = moved_to;
  plan->slots[place->slot].readers++;
  plan->slots[place->slot].kept = true;
  if (!term->stored && plan->number_roles[term->slot] == NUMBER_PASSING)
    plan->number_roles[term->slot] = NUMBER_KEPT;
}

static void publish_all(const Placing *self, const Graph *graph, ProgramGoals goals) {
  const Moves *moves = &self->planner->step->vector_moves;
  for (size_t i = 0; i < moves->count; i++)
    self->bookings[moves->list[i].from].destination = moves->list[i].to;
  for (size_t i = 0; i < graph->count; i++)
    if (graph->nodes[i]->kind == NODE_STATE || graph->nodes[i]->kind == NODE_INPUT)
      publish(self, graph->nodes[i]);
  for (size_t i = 0; i < goals.output_count; i++) publish(self, goals.outputs[i]);
  if (goals.halt) publish(self, goals.halt);
}

static bool make_room(Placing *self) {
  Plan *plan = self->plan;
  size_t numbers = 1, slots = FIRST_VECTOR_SLOT, longest = 0;
  for (size_t i = 0; i < self->planner->count; i++) {
    const Term *term = self->planner->terms[i];
    numbers += !term->size;
    slots += (size_t)term->stored + (term->kind == TERM_PRODUCT);
  }
  for (size_t i = 0; i < plan->task_count; i++)
    if (longest < plan->tasks[i].length) longest = plan->tasks[i].length;
  Arena *arena = &plan->arena;
  plan->slot_count = FIRST_VECTOR_SLOT;
  return (plan->numbers = arena_allocate(arena, numbers, sizeof(double))) &&
         (plan->number_roles = arena_allocate(arena, numbers, 1)) &&
         (plan->slots = arena_allocate(arena, slots, sizeof(Slot))) &&
         (plan->place_of = arena_allocate(arena, plan->node_count, sizeof(Place))) &&
         (self->bookings = arena_allocate(arena, slots, sizeof(Booking))) &&
         (self->pools = arena_allocate(arena, slots, sizeof(Pool))) &&
         (self->free_blocks = arena_allocate(arena, longest + 1, sizeof(uint32_t))) &&
         (self->dying = arena_allocate(arena, plan->code_length + plan->task_count + 1, sizeof(Term *)));
}

bool assign_places(Planner *planner, Plan *plan, const Graph *graph, ProgramGoals goals) {
  Placing self = {.planner = planner, .plan = plan};
  if (!make_room(&self)) return false;
  find_lifetimes(&self);
  place_numbers_and_leaves(&self);
  for (size_t i = 0; i < plan->task_count; i++) {
    Task *task = &plan->tasks[i];
    if (!place_task(&self, task)) return false;
    free_the_dying(&self, task->position);
    if (task->kind == TASK_REPEAT) keep_results(&self, task->region);
  }
  publish_all(&self, graph, goals);
  return true;
}
