/* Finds A^T phi(A x) with phi entrywise, which can be had in one read of A. */
#include "exec/plan/plan.h"

enum {
  SMALLEST_MATRIX = 4096, /* a smaller one stays in the first cache anyway */
  LONGEST_PHI = 256,
  SEARCH_PER_TERM = 64 /* keeps the whole stage linear */
};

/* An unfused A x from which the vector is made entry by entry. */
static Term *find_forward(Planner *planner, const Term *transposed, Term *vector, unsigned *left) {
  if (vector->region != transposed->region || vector->mark == planner->stamp || *left == 0) return NULL;
  vector->mark = planner->stamp;
  --*left;
  if (vector->kind == TERM_PRODUCT && !vector->variant && matrix_of(vector) == matrix_of(transposed))
    return vector;
  Term *found = NULL;
  for (size_t k = 0; !found && vector->kind == TERM_ENTRYWISE && k < vector->count; k++)
    found = find_forward(planner, transposed, vector->operands[k], left);
  return found;
}

/* Two marks for what depends on the forward product: row by row, or in some other way. */
typedef struct Marks {
  uint32_t by_row, otherwise;
} Marks;

static bool depends(const Term *term, Marks marks) {
  return term->mark == marks.by_row || term->mark == marks.otherwise;
}

static Marks mark_dependants(Planner *planner, Term *forward, const Term *transposed) {
  Marks marks = {planner->stamp + 1, planner->stamp + 2};
  planner->stamp += 2;
  forward->mark = marks.by_row;
  for (size_t i = forward->order + 1; i < transposed->order; i++) {
    Term *term = planner->terms[i];
    bool by_row = term->kind == TERM_ENTRYWISE && term->region == forward->region, any = false;
    for (size_t k = 0; k < term->edges; k++) {
      any |= depends(term->operands[k], marks);
      by_row &= term->operands[k]->mark != marks.otherwise;
    }
    if (any) term->mark = by_row ? marks.by_row : marks.otherwise;
    /* A loop waits for all that its body reads, which its own operands do not show. */
    if (depends(term, marks) && term->region->depth > forward->region->depth)
      term->region->loop->mark = marks.otherwise;
  }
  return marks;
}

/* Chains the terms of phi in order, and counts them. */
static Term *collect_phi(const Planner *planner, const Term *forward, Term *last, Marks marks,
                         size_t *length) {
  Term *first = NULL;
  for (size_t i = forward->order; i <= last->order; i++) planner->terms[i]->chain = NULL;
  last->chain = last;
  for (size_t i = last->order; i > forward->order; i--) {
    Term *term = planner->terms[i];
    if (!term->chain) continue;
    for (size_t k = 0; k < term->count; k++)
      if (depends(term->operands[k], marks)) term->operands[k]->chain = term->operands[k];
    term->chain = first;
    first = term;
    ++*length;
  }
  return first;
}

/* The sweep gets a phi of its own, since other users of those terms compute them in passes. */
static bool make_sweep(Planner *planner, Term *forward, Term *transposed, Marks marks) {
  size_t length = 0;
  Term *term = collect_phi(planner, forward, transposed->operands[0], marks, &length);
  Sweep *sweep = arena_allocate(planner->arena, 1, sizeof *sweep);
  Term *copies = sweep ? arena_allocate(planner->arena, length, sizeof(Term)) : NULL;
  Term **lists = copies ? arena_allocate(planner->arena, 7 * length + 1, sizeof(Term *)) : NULL;
  if (!lists) return false;
  *sweep = (Sweep){forward, lists, length};
  Term **reads = lists + 4 * length;
  uint32_t count = 0;
  reads[count++] = forward->operands[0];
  for (size_t i = 0; i < length; i++) {
    Term *copy = sweep->phi[i] = &copies[i], *following = term->chain;
    *copy = *term;
    copy->operands = lists + length + 3 * i;
    for (size_t k = 0; k < term->count; k++) {
      Term *operand = term->operands[k];
      if (!depends(operand, marks)) reads[count++] = operand;
      copy->operands[k] = depends(operand, marks) && operand != forward ? operand->chain : operand;
    }
    term->chain = copy;
    term = following;
  }
  transposed->kind = TERM_SWEEP;
  transposed->sweep = sweep;
  transposed->operands = reads;
  transposed->count = transposed->edges = count;
  forward->kind = TERM_ROWS;
  forward->operands[0] = transposed;
  return true;
}

/* Moves the forward product and its dependants behind the sweep. */
static void reorder(Planner *planner, const Term *forward, const Term *sweep, Marks marks) {
  Term *behind = NULL, **end = &behind;
  uint32_t at = forward->order;
  for (uint32_t i = at, last = sweep->order; i <= last; i++) {
    Term *term = planner->terms[i];
    if (depends(term, marks)) {
      *end = term;
      end = &term->chain;
    } else {
      planner->terms[term->order = at++] = term;
    }
  }
  *end = NULL;
  for (Term *term = behind; term; term = term->chain) planner->terms[term->order = at++] = term;
}

bool fuse_sweeps(Planner *planner) {
  if (!planner->has_transpose) return true;
  size_t allowance = SEARCH_PER_TERM * planner->count;
  for (size_t i = 0; i < planner->count; i++) {
    Term *term = planner->terms[i];
    if (term->kind != TERM_PRODUCT || !term->variant || matrix_stored(matrix_of(term)) < SMALLEST_MATRIX)
      continue;
    planner->stamp++;
    Term *forward = find_forward(planner, term, term->operands[0], &(unsigned){LONGEST_PHI});
    if (!forward || term->order - forward->order > allowance) continue;
    allowance -= term->order - forward->order;
    Marks marks = mark_dependants(planner, forward, term);
    if (term->operands[0]->mark != marks.by_row) continue;
    if (!make_sweep(planner, forward, term, marks)) return false;
    reorder(planner, forward, term, marks);
  }
  drop_unused_terms(planner);
  return true;
}
