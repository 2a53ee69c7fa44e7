/* Puts each term in a round of its region, so that there are few passes, and decides which vectors to store.
 *
 * Reductions and stored vectors are the goals of passes. Any other entrywise term is computed, block by
 * block, in each pass that needs it. */
#include "exec/plan/plan.h"

enum {
  LARGEST_CROWD = 6,
  LONGEST_WAIT = 32, /* rounds that a goal may wait for a pass to share */
  /* A vector is computed again in a later pass if that takes no more than this. */
  CHEAP_COST = 12,
  CHEAP_VECTORS = 2
};

/* A piece of a join is written in place by whatever makes it, if nothing else wants it. */
static void skip_copies_into(Term *join) {
  for (size_t k = 0; k < join->count; k++) {
    Term *piece = join->operands[k], *source = piece->operands[0];
    bool is_written = source->kind == TERM_ENTRYWISE || source->kind == TERM_PRODUCT ||
                      source->kind == TERM_SWEEP || source->kind == TERM_CALL;
    if (!is_written || source->uses > 1 || source->region != join->region) continue;
    source->whole = join;
    source->offset = piece->offset;
    join->operands[k] = source;
  }
}

static void store_what_must_be(Planner *planner) {
  bool has_joins = false;
  for (size_t i = 0; i < planner->count; i++) {
    if (planner->terms[i]->kind != TERM_JOIN) continue;
    skip_copies_into(planner->terms[i]);
    has_joins = true;
  }
  if (has_joins) drop_unused_terms(planner);
  for (size_t i = 0; i < planner->count; i++) {
    Term *term = planner->terms[i];
    term->stored = term->whole || (term->size && term->kind != TERM_ENTRYWISE);
    for (size_t k = 0; k < term->count; k++) {
      Term *operand = term->operands[k];
      operand->stored |= operand->size && (!is_in_pass(term) || operand->region != term->region);
    }
  }
}

static bool is_goal(const Term *term) {
  return term->kind == TERM_REDUCE || (term->kind == TERM_ENTRYWISE && term->stored);
}

/* The term itself, or the loop around it, that waits for the operand; NULL for a loop's own body. */
static Term *waiter(Term *term, const Term *operand) {
  if (operand->kind <= TERM_INPUT || operand->region->depth > term->region->depth) return NULL;
  while (term->region != operand->region) term = term->region->loop;
  return term;
}

static int32_t rounds_between(const Term *operand, const Term *user) {
  return is_in_pass(operand) && !(operand->kind == TERM_ENTRYWISE && is_in_pass(user));
}

static void wait_for_operands(Term *term) {
  for (size_t k = 0; k < term->edges; k++) {
    const Term *operand = term->operands[k];
    Term *user = waiter(term, operand);
    if (user && user->round < operand->round + rounds_between(operand, user))
      user->round = operand->round + rounds_between(operand, user);
  }
}

/* A sum of a hundred routines' results could be one pass, but would hold them all. So only a few are made in
 * a round, and what has been added up so far is then stored. */
static void avoid_crowding(Term *term) {
  Region *region = term->region;
  bool is_made = term->kind == TERM_PRODUCT || term->kind == TERM_SWEEP || term->kind == TERM_CALL;
  term->pinned = term->size > BLOCK && (is_made || term->kind == TERM_RESULT);
  if (term->kind != TERM_LOOP && !(is_made && term->pinned)) return;
  if (term->round > region->crowded_round) {
    region->crowded_round = term->round;
    region->crowd = 0;
  } else if (region->crowd == LARGEST_CROWD) {
    region->open_round = ++region->crowded_round;
    region->crowd = 0;
  }
  region->crowd++;
  term->not_before = region->open_round;
  if (term->round < term->not_before) term->round = term->not_before;
}

static void store_partial_sums(Term *term) {
  int pinned = 0;
  for (size_t k = 0; k < term->count; k++) {
    Term *operand = term->operands[k];
    if (term->region->open_round > 0 && !operand->stored && operand->pinned > 2 &&
        operand->round < term->round)
      operand->stored = operand->urgent = true;
    pinned += operand->stored ? operand->pinned > 0 : operand->pinned;
  }
  term->pinned = pinned < LARGEST_CROWD ? (uint8_t)pinned : LARGEST_CROWD;
}

static bool find_earliest_rounds(Planner *planner) {
  for (size_t i = 0; i < planner->count; i++) {
    Term *term = planner->terms[i];
    wait_for_operands(term);
    avoid_crowding(term);
    if (term->kind == TERM_ENTRYWISE) store_partial_sums(term);
    int32_t finished = term->round + is_in_pass(term);
    if (term->region->last_round < finished) term->region->last_round = finished;
  }
  for (Region *region = planner->regions; region; region = region->older)
    if (!(region->rounds = arena_allocate(planner->arena, (size_t)region->last_round + 1, sizeof(Round))))
      return false;
  return true;
}

static void find_deadlines(const Planner *planner) {
  for (size_t i = 0; i < planner->count; i++)
    planner->terms[i]->deadline = planner->terms[i]->region->last_round - is_in_pass(planner->terms[i]);
  for (size_t i = planner->count; i-- > 0;) {
    Term *term = planner->terms[i];
    if (term->urgent) term->deadline = term->round;
    for (size_t k = 0; k < term->edges; k++) {
      Term *operand = term->operands[k], *user = waiter(term, operand);
      if (user && operand->deadline > user->deadline - rounds_between(operand, user))
        operand->deadline = user->deadline - rounds_between(operand, user);
    }
  }
}

static uint32_t pass_size(const Term *term) {
  return term->kind == TERM_REDUCE ? term->operands[0]->size : term->size;
}

static Pass *find_pass(const Term *goal, int32_t round) {
  Pass *pass = goal->region->rounds[round].passes;
  while (pass && pass->size != pass_size(goal)) pass = pass->next;
  return pass;
}

static Pass *open_pass(Planner *planner, const Term *goal) {
  Pass *pass = find_pass(goal, goal->round);
  if (pass || !(pass = arena_allocate(planner->arena, 1, sizeof *pass))) return pass;
  Round *round = &goal->region->rounds[goal->round];
  *pass = (Pass){pass_size(goal), NULL, round->passes};
  return round->passes = pass;
}

/* Goals that cannot wait open the passes. Each other one joins the first that it can, or else waits as long
 * as it may for company. */
static bool share_passes(Planner *planner) {
  for (size_t i = 0; i < planner->count; i++) {
    Term *term = planner->terms[i];
    if (is_goal(term) && term->round == term->deadline && !open_pass(planner, term)) return false;
    term->round = term->not_before;
  }
  for (size_t i = 0; i < planner->count; i++) {
    Term *term = planner->terms[i];
    wait_for_operands(term);
    if (!is_goal(term)) continue;
    int32_t latest =
        term->deadline < term->round + LONGEST_WAIT ? term->deadline : term->round + LONGEST_WAIT;
    while (term->round < latest && !find_pass(term, term->round)) term->round++;
    if (!open_pass(planner, term)) return false;
  }
  return true;
}

static bool is_worth_repeating(const Term *term) {
  return term->size > BLOCK && term_is_within(term, CHEAP_COST, CHEAP_VECTORS);
}

/* Here `round` and `deadline` become the first and the last pass that compute a term. */
static void store_what_pays(const Planner *planner) {
  for (size_t i = 0; i < planner->count; i++) {
    Term *term = planner->terms[i];
    if (term->kind != TERM_ENTRYWISE || term->stored) continue;
    term->round = INT32_MAX;
    term->deadline = 0;
  }
  for (size_t i = planner->count; i-- > 0;) {
    Term *term = planner->terms[i];
    if (!is_in_pass(term)) continue;
    if (!is_goal(term) && term->round < term->deadline) term->stored = !is_worth_repeating(term);
    if (is_goal(term)) term->deadline = term->round;
    for (size_t k = 0; k < term->count; k++) {
      Term *operand = term->operands[k];
      if (operand->kind != TERM_ENTRYWISE || operand->stored) continue;
      if (operand->round > term->round) operand->round = term->round;
      if (operand->deadline < term->deadline) operand->deadline = term->deadline;
    }
  }
}

static void fill_rounds(const Planner *planner) {
  for (size_t i = planner->count; i-- > 0;) {
    Term *term = planner->terms[i];
    if (is_in_pass(term) && !is_goal(term)) continue;
    Term **list =
        is_goal(term) ? &find_pass(term, term->round)->goals : &term->region->rounds[term->round].serial;
    term->chain = *list;
    *list = term;
  }
}

bool schedule_terms(Planner *planner) {
  store_what_must_be(planner);
  if (!find_earliest_rounds(planner)) return false;
  find_deadlines(planner);
  if (!share_passes(planner)) return false;
  store_what_pays(planner);
  fill_rounds(planner);
  return true;
}
