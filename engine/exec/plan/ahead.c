/* A reduction or product of the states alone can be made at the end of the step before, from their next
 * values, and carried over. There it rides on a pass that runs anyway, and often it has been made already, as
 * norm(x - previous) has by the test on norm(x+ - x). The setup makes the first step's. */
#include "exec/plan/plan.h"

enum { MOST_COST = 24 }; /* of a formula that may end up being computed in both steps */

/* Whether the term is a short formula in states and constants. Its cost is taken from *left. */
static bool is_foreseeable(const Planner *planner, const Term *term, unsigned *left) {
  if (term->region == planner->setup) return term->kind != TERM_INPUT;
  if (term->kind == TERM_CARRIED) return true;
  if (term->kind != TERM_SCALAR && term->kind != TERM_ENTRYWISE && term->kind != TERM_VIEW) return false;
  unsigned cost = term->kind == TERM_ENTRYWISE ? operation_cost(term->variant) : 1;
  if (cost > *left) return false;
  *left -= cost;
  for (size_t k = 0; k < term->count; k++)
    if (!is_foreseeable(planner, term->operands[k], left)) return false;
  return true;
}

static bool is_candidate(const Planner *planner, const Term *term) {
  if (term->region != planner->step || (term->kind != TERM_REDUCE && term->kind != TERM_PRODUCT))
    return false;
  /* A transposed product has other bits in a sweep, where the setup's could not follow it. */
  if (term->kind == TERM_PRODUCT && term->variant) return false;
  unsigned left = MOST_COST;
  for (size_t k = 0; k < term->count; k++)
    if (!is_foreseeable(planner, term->operands[k], &left)) return false;
  return true;
}

typedef enum Moment { AT_THE_START, NEXT_STEP, NEXT_STEP_IF_MADE } Moment;

/* The same formula in the first or next values of the states. */
static Term *at_moment(Planner *planner, Term *term, Moment moment) {
  if (term->region == planner->setup) return term;
  if (term->kind == TERM_CARRIED) return moment == AT_THE_START ? term->start : term->next;
  Term *operands[3] = {0};
  for (size_t k = 0; k < term->count; k++) operands[k] = at_moment(planner, term->operands[k], moment);
  Term draft = {term->kind,  term->size,           term->variant,     term->offset,
                term->count, .operands = operands, .node = term->node};
  draft.region = moment == AT_THE_START ? planner->setup : planner->step;
  if (draft.kind == TERM_VIEW && operands[0] && operands[0]->kind == TERM_VIEW) {
    draft.offset += operands[0]->offset;
    operands[0] = operands[0]->operands[0];
  }
  return moment == NEXT_STEP_IF_MADE ? term_existing(planner, draft) : term_pure(planner, draft);
}

/* Marks the terms that some vector has to wait for. */
static void mark_awaited(Planner *planner) {
  planner->stamp++;
  for (size_t i = planner->count; i-- > 0;) {
    const Term *term = planner->terms[i];
    if (!term->size && term->kind != TERM_LOOP && term->mark != planner->stamp) continue;
    for (size_t k = 0; k < term->count; k++) term->operands[k]->mark = planner->stamp;
  }
}

static bool saves_a_pass(const Planner *planner, const Term *term) {
  return term->kind == TERM_REDUCE && term->mark == planner->stamp && term->operands[0]->size > BLOCK;
}

static bool prepare_to_carry(Planner *planner, Term *term) {
  Term *next = at_moment(planner, term, NEXT_STEP_IF_MADE);
  if (!next && !saves_a_pass(planner, term)) return true;
  if (!next && !(next = at_moment(planner, term, NEXT_STEP))) return false;
  Term *first = at_moment(planner, term, AT_THE_START);
  if (!(term->start = term_copy(planner, first, term->size, planner->setup))) return false;
  first->no_blas = next->no_blas = true;
  term->next = next;
  return true;
}

bool look_ahead(Planner *planner) {
  size_t count = planner->count;
  if (count == 0 || planner->terms[0]->kind != TERM_BLANK) return true; /* no states */
  mark_awaited(planner);
  for (size_t i = 0; i < count; i++)
    if (is_candidate(planner, planner->terms[i]) && !prepare_to_carry(planner, planner->terms[i]))
      return false;
  for (size_t i = 0; i < count; i++) {
    Term *term = planner->terms[i];
    if ((term->kind != TERM_REDUCE && term->kind != TERM_PRODUCT) || !term->start) continue;
    term->kind = TERM_CARRIED;
    term->count = term->edges = 0;
    planner->looks_ahead = true;
  }
  return true;
}
