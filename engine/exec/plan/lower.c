/* From nodes to terms. */
#include "exec/plan/plan.h"

typedef struct Lowering {
  Planner *planner;
  Plan *plan;
  const Graph *graph;
  bool *needed;
  Region **bodies; /* by the index of a loop's node */
  const Node **pending;
  size_t pending_count, needed_count, most_operands;
  Term **operands; /* of the draft in hand, with room for one more */
} Lowering;

static void need(Lowering *self, const Node *node) {
  if (!node || self->needed[node->index]) return;
  self->needed[node->index] = true;
  self->pending[self->pending_count++] = node;
  self->needed_count++;
  if (self->most_operands < node->count) self->most_operands = node->count;
}

static bool mark_needed(Lowering *self, ProgramGoals goals) {
  for (size_t i = 0; i < goals.output_count; i++) {
    if (!goals.outputs[i]) return false;
    if (goals.outputs[i]->loop) return refuse("a value from inside an inner loop is used outside it");
    need(self, goals.outputs[i]);
  }
  if (goals.halt && (goals.halt->space || goals.halt->loop))
    return refuse("the test for stopping must be a number from outside any inner loop");
  need(self, goals.halt);
  for (size_t i = 0; i < self->graph->count; i++) {
    const Node *node = self->graph->nodes[i];
    if (node->kind == NODE_STATE || node->kind == NODE_ALARM) need(self, node);
  }
  while (self->pending_count > 0) {
    const Node *node = self->pending[--self->pending_count];
    if (node->loop && !node->loop->node) return refuse("an inner loop has not been ended");
    for (size_t k = 0; k < node->count; k++) need(self, node->operands[k]);
    need(self, node->next);
    if (node->body) need(self, node->body->again);
    if (node->loop) need(self, node->loop->node);
  }
  return true;
}

static Region *add_region(Lowering *self, Region *outer, int64_t limit) {
  Region *region = arena_allocate(self->planner->arena, 1, sizeof *region);
  if (!region) return NULL;
  *region = (Region){.outer = outer, .older = self->planner->regions, .limit = limit};
  region->depth = outer ? outer->depth + 1 : 0;
  region->floor = outer && limit > 1 ? outer->floor : region;
  region->index = (uint32_t)self->plan->region_count++;
  return self->planner->regions = region;
}

static Region *region_of(const Lowering *self, const Loop *loop) {
  return loop ? self->bodies[loop->node->index] : self->planner->step;
}

static bool add_regions(Lowering *self) {
  Planner *planner = self->planner;
  if (!(planner->setup = add_region(self, NULL, 1)) || !(planner->step = add_region(self, planner->setup, 1)))
    return false;
  for (size_t i = self->graph->count; i-- > 0;) {
    const Node *node = self->graph->nodes[i];
    if (self->needed[i] && node->kind == NODE_LOOP &&
        !(self->bodies[i] = add_region(self, region_of(self, node->loop), node->body->limit)))
      return false;
  }
  return true;
}

static uint32_t size_of(const Node *node) {
  return node->space ? (uint32_t)node->space->size : 0;
}

static Term *term_of(const Lowering *self, const Node *node) {
  return self->plan->term_of[node->index];
}

/* The states come before all else, so that no passing value of the setup is given their memory. */
static bool add_states(Lowering *self) {
  Planner *planner = self->planner;
  for (size_t i = 0; i < self->graph->count; i++) {
    const Node *node = self->graph->nodes[i];
    if (node->kind != NODE_STATE) continue;
    Term *start =
        term_append(planner, (Term){TERM_BLANK, size_of(node), .node = node, .region = planner->setup});
    Term draft = {TERM_CARRIED, size_of(node), .node = node, .region = planner->step, .start = start};
    if (!start || !(self->plan->term_of[i] = term_append(planner, draft))) return false;
  }
  return true;
}

static Term *lower_entrywise(Planner *planner, Term draft) {
  for (size_t k = 0; k < draft.count; k++) {
    Term *operand = draft.operands[k];
    if (operand->kind == TERM_ENTRYWISE && operand->variant == OP_COPY && !operand->operands[0]->size)
      draft.operands[k] = operand->operands[0];
  }
  if (draft.variant == OP_COPY && draft.operands[0]->size == draft.size) return draft.operands[0];
  if (draft.variant == OP_POW && draft.operands[1]->kind == TERM_NUMBER &&
      draft.operands[1]->node->number == 2) {
    draft.variant = OP_MUL;
    draft.operands[1] = draft.operands[0];
  }
  draft.kind = draft.size ? TERM_ENTRYWISE : TERM_SCALAR;
  return term_pure(planner, draft);
}

static const Term *piece_at(const Term *join, uint32_t offset) {
  size_t low = 0, high = join->count;
  while (high - low > 1) {
    size_t middle = low + (high - low) / 2;
    if (join->operands[middle]->offset <= offset)
      low = middle;
    else
      high = middle;
  }
  return join->operands[low];
}

static Term *only_entry(Planner *planner, Term *vector, const Node *node, Region *region) {
  return term_pure(planner, (Term){TERM_SCALAR, 0, OP_COPY, .count = 1, .operands = &vector, .node = node,
                                   .region = region});
}

/* A part of a view or of a join is taken from what they were made of. */
static Term *lower_part(Planner *planner, Term draft) {
  Term *source = draft.operands[0];
  uint32_t offset = (uint32_t)draft.node->offset, size = draft.size ? draft.size : 1;
  while (source->kind == TERM_VIEW || source->kind == TERM_JOIN) {
    if (source->kind == TERM_VIEW) {
      offset += source->offset;
      source = source->operands[0];
      continue;
    }
    const Term *piece = piece_at(source, offset);
    if (!piece->size && !draft.size) return piece->operands[0];
    if (offset + size > piece->offset + piece->size) break;
    offset -= piece->offset;
    source = piece->operands[0];
  }
  Term view = {
      TERM_VIEW, size, 0, offset, 1, .operands = &source, .node = draft.node, .region = draft.region};
  if (size < source->size) source = term_pure(planner, view);
  return draft.size ? source : only_entry(planner, source, draft.node, draft.region);
}

static Term *lower_join(Planner *planner, Term draft) {
  if (draft.count == 1 && draft.operands[0]->size) return draft.operands[0];
  draft.kind = TERM_JOIN;
  draft.region = term_level(planner, &draft);
  for (uint32_t k = 0, offset = 0; k < draft.count; k++) {
    Term *piece = term_copy(planner, draft.operands[k], draft.operands[k]->size, draft.region);
    if (!piece) return NULL;
    piece->offset = offset;
    offset += piece->size ? piece->size : 1;
    draft.operands[k] = piece;
  }
  Term *join = term_append(planner, draft);
  for (size_t k = 0; join && k < join->count; k++) join->operands[k]->whole = join;
  return join;
}

/* Makes the draft wait for the latest effect in its region. Its operands must have room for one more. */
static void follow_effects(Term *draft) {
  draft->operands[draft->count] = draft->region->last_effect;
  draft->edges = draft->count + (draft->region->last_effect != NULL);
}

/* Effects happen in the order in which they were written. */
static Term *add_effect(Planner *planner, Term draft) {
  follow_effects(&draft);
  return draft.region->last_effect = term_append(planner, draft);
}

static Term *lower_call(Planner *planner, Term draft) {
  draft.kind = TERM_CALL;
  if (draft.node->routine->foreign) {
    planner->has_foreign = true;
    return add_effect(planner, draft);
  }
  /* A routine may fail, so it leaves no loop that might be skipped, nor passes a check that guards it. */
  follow_effects(&draft);
  if (draft.edges == draft.count && draft.region == planner->step) draft.region = term_level(planner, &draft);
  return term_append(planner, draft);
}

/* The next value with memory of its own in this region, which can then change hands without a copy. */
static Term *own_next(Planner *planner, const Term *carried) {
  Term *next = carried->next;
  if (!carried->size) return next;
  if (next->level != carried->region || next->kind == TERM_VIEW || next->kind == TERM_INPUT ||
      next->mark == planner->stamp)
    next = term_copy(planner, next, next->size, carried->region);
  if (next) next->mark = planner->stamp;
  return next;
}

/* Makes the region's loop. `operands` came from loop_operands, and holds `count` already. */
static Term *close_region(Planner *planner, Region *body, const Node *node, Term **operands, size_t count) {
  planner->stamp++;
  for (size_t k = 0; k < body->carried_count; k++) {
    Term *carried = body->carried[k];
    operands[count++] = carried->next = own_next(planner, carried);
    if (!carried->start) continue;
    operands[count++] = carried->start;
    carried->start->handed_on = true;
  }
  if (body->again) operands[count++] = body->again;
  Term draft = {TERM_LOOP, .count = (uint32_t)count, .operands = operands, .node = node,
                .region = body->outer};
  draft.body = body;
  return body->loop = node && body->last_effect ? add_effect(planner, draft) : term_append(planner, draft);
}

static Term **loop_operands(Planner *planner, const Region *body, size_t given) {
  return arena_allocate(planner->arena, given + 2 * body->carried_count + 2, sizeof(Term *));
}

static Term *lower_loop(Lowering *self, const Node *node) {
  Planner *planner = self->planner;
  const Loop *loop = node->body;
  Region *body = region_of(self, loop);
  if (!(body->carried = arena_allocate(planner->arena, loop->carried_count, sizeof(Term *)))) return NULL;
  body->again = term_of(self, loop->again);
  body->again->is_read = true;
  for (size_t k = 0; k < loop->carried_count; k++) {
    Term *carried = term_of(self, loop->carried[k]);
    if (!carried) continue;
    carried->next = term_of(self, loop->carried[k]->next);
    carried->next->is_read = true;
    body->carried[body->carried_count++] = carried;
  }
  bool always_runs = loop->enter->kind == NODE_LITERAL && loop->enter->number != 0 && loop->limit > 0;
  for (size_t k = 0; k < body->carried_count; k++) {
    Term *carried = body->carried[k], *first = term_of(self, carried->node->operands[0]);
    if ((carried->is_read || !always_runs) &&
        !(carried->start = term_copy(planner, first, carried->size, body->outer)))
      return NULL;
  }
  Term **operands = loop_operands(planner, body, 1);
  if (!operands) return NULL;
  operands[0] = term_of(self, loop->enter);
  return close_region(planner, body, node, operands, 1);
}

static Term *lower_result(Planner *planner, Term draft) {
  Term *carried = draft.operands[1];
  draft.kind = TERM_RESULT;
  draft.carried = carried;
  draft.count = 1;
  draft.region = draft.operands[0]->region;
  if (!carried->result) carried->result = term_append(planner, draft);
  return carried->result;
}

static Term *lower_leaf(Planner *planner, Term draft) {
  draft.region = planner->setup;
  if (draft.node->kind == NODE_CONSTANT) {
    draft.kind = TERM_CONSTANT;
    return term_pure(planner, draft);
  }
  if (draft.node->kind != NODE_INPUT) return term_append(planner, draft);
  Term *input = term_append(planner, (Term){TERM_INPUT, (uint32_t)node_size(draft.node), .node = draft.node,
                                            .region = planner->setup, .level = planner->step});
  return draft.size ? input : only_entry(planner, input, draft.node, planner->step);
}

static Term *lower_node(Lowering *self, const Node *node) {
  Planner *planner = self->planner;
  Term **operands = self->operands;
  for (size_t k = 0; k < node->count; k++) operands[k] = term_of(self, node->operands[k]);
  Term draft = {TERM_NUMBER, size_of(node), .count = (uint32_t)node->count, .operands = operands,
                .node = node};
  draft.region = region_of(self, node->loop);
  switch (node->kind) {
  case NODE_STATE: return term_of(self, node);
  case NODE_ENTRYWISE: draft.variant = node->operation; return lower_entrywise(planner, draft);
  case NODE_REDUCE:
    draft.kind = TERM_REDUCE;
    draft.variant = node->reduction;
    return term_pure(planner, draft);
  case NODE_PART: return lower_part(planner, draft);
  case NODE_JOIN: return lower_join(planner, draft);
  case NODE_PRODUCT:
    draft.kind = TERM_PRODUCT;
    draft.variant = node->transposed;
    planner->has_transpose |= node->transposed;
    return term_pure(planner, draft);
  case NODE_CALL: return lower_call(planner, draft);
  case NODE_CARRIED:
    return term_append(planner, (Term){TERM_CARRIED, draft.size, .node = node, .region = draft.region});
  case NODE_LOOP: return lower_loop(self, node);
  case NODE_RESULT: return lower_result(planner, draft);
  case NODE_ALARM:
    draft.kind = TERM_ALARM;
    return node->fatal ? add_effect(planner, draft) : term_append(planner, draft);
  default: return lower_leaf(planner, draft);
  }
}

/* A carried number has moved on by the time it is read, so an output that is one needs a copy. */
static Term *lasting_output(Lowering *self, const Node *node) {
  Term **term = &self->plan->term_of[node->index];
  if (node->kind != NODE_STATE && (*term)->kind == TERM_CARRIED && !(*term)->size)
    *term = term_copy(self->planner, *term, 0, self->planner->step);
  return *term;
}

static bool is_step_value(const Planner *planner, const Term *term) {
  return term->kind == TERM_CARRIED && term->region == planner->step;
}

static bool close_step(Lowering *self, ProgramGoals goals) {
  Planner *planner = self->planner;
  Region *step = planner->step;
  for (size_t i = 0; i < planner->count; i++) {
    Term *term = planner->terms[i];
    if (is_step_value(planner, term)) term->next = term_of(self, term->node->next);
  }
  if (!look_ahead(planner)) return false;
  for (size_t i = 0; i < planner->count; i++)
    step->carried_count += is_step_value(planner, planner->terms[i]);
  Term **operands = loop_operands(planner, step, goals.output_count);
  if (!operands || !(step->carried = arena_allocate(planner->arena, step->carried_count, sizeof(Term *))))
    return false;
  for (size_t i = 0, k = 0; k < step->carried_count; i++)
    if (is_step_value(planner, planner->terms[i])) step->carried[k++] = planner->terms[i];
  size_t count = 0;
  for (size_t i = 0; i < goals.output_count; i++)
    if (goals.outputs[i]->kind != NODE_STATE && !(operands[count++] = lasting_output(self, goals.outputs[i])))
      return false;
  if (goals.halt && !(step->again = lasting_output(self, goals.halt))) return false;
  return close_region(planner, step, NULL, operands, count);
}

bool lower_graph(Planner *planner, Plan *plan, const Graph *graph, ProgramGoals goals) {
  Lowering self = {planner, plan, graph, .needed = arena_allocate(&plan->arena, graph->count, sizeof(bool))};
  plan->node_count = graph->count;
  if (!self.needed || !(plan->term_of = arena_allocate(&plan->arena, graph->count, sizeof(Term *))) ||
      !(self.bodies = arena_allocate(&plan->arena, graph->count, sizeof(Region *))) ||
      !(self.pending = arena_allocate(&plan->arena, graph->count, sizeof(Node *))) ||
      !mark_needed(&self, goals))
    return false;
  while (planner->bucket_mask < self.needed_count) planner->bucket_mask = 2 * planner->bucket_mask + 1;
  if (!(planner->buckets = arena_allocate(&plan->arena, planner->bucket_mask + 1, sizeof(Term *))) ||
      !(self.operands = arena_allocate(&plan->arena, self.most_operands + 1, sizeof(Term *))) ||
      !reserve(&planner->terms, &planner->capacity, self.needed_count + 8, sizeof(Term *)) ||
      !add_regions(&self) || !add_states(&self))
    return false;
  for (size_t i = 0; i < graph->count; i++) {
    if (!self.needed[i]) continue;
    Term *term = plan->term_of[i] = lower_node(&self, graph->nodes[i]);
    if (!term) return false;
    if (!term->name) term->name = graph->nodes[i]->text;
  }
  if (!close_step(&self, goals)) return false;
  drop_unused_terms(planner);
  return true;
}
