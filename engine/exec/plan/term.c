#include "exec/plan/term.h"

#include <string.h>

static bool has_operands(const Term *draft) {
  for (size_t i = 0; i < draft->count; i++)
    if (!draft->operands[i]) return false;
  return true;
}

Term *term_append(Planner *planner, Term draft) {
  if (draft.edges < draft.count) draft.edges = draft.count;
  if (!has_operands(&draft) ||
      !reserve(&planner->terms, &planner->capacity, planner->count + 1, sizeof(Term *)))
    return NULL;
  Term *term = arena_allocate(planner->arena, 1, sizeof(Term) + draft.edges * sizeof(Term *));
  if (!term) return NULL;
  *term = draft;
  term->operands = (Term **)(term + 1);
  for (size_t i = 0; i < draft.edges; i++) {
    term->operands[i] = draft.operands[i];
    term->operands[i]->is_read = true;
  }
  if (!term->level) term->level = term->region;
  term->order = (uint32_t)planner->count;
  return planner->terms[planner->count++] = term;
}

Term *term_copy(Planner *planner, Term *term, uint32_t size, Region *region) {
  Term draft = {size ? TERM_ENTRYWISE : TERM_SCALAR, size, OP_COPY, .count = 1, .operands = &term};
  draft.region = region;
  return term_append(planner, draft);
}

typedef struct Allowance {
  unsigned cost, vectors;
  const Term *seen[4];
  unsigned seen_count;
} Allowance;

static bool allow_reading(const Term *vector, Allowance *left) {
  for (unsigned i = 0; i < left->seen_count; i++)
    if (left->seen[i] == vector) return true;
  if (left->seen_count == left->vectors) return false;
  left->seen[left->seen_count++] = vector;
  return true;
}

static bool allow_computing(const Term *term, Allowance *left) {
  unsigned cost = operation_cost(term->variant);
  if (cost > left->cost) return false;
  left->cost -= cost;
  for (size_t i = 0; i < term->count; i++) {
    const Term *operand = term->operands[i];
    bool computed = operand->kind == TERM_ENTRYWISE && !operand->stored && operand->region == term->region;
    if (operand->size && !(computed ? allow_computing(operand, left) : allow_reading(operand, left)))
      return false;
  }
  return true;
}

bool term_is_within(const Term *term, unsigned most_cost, unsigned most_vectors) {
  return allow_computing(term, &(Allowance){.cost = most_cost, .vectors = most_vectors});
}

Region *term_level(const Planner *planner, const Term *draft) {
  Region *level = planner->setup;
  for (size_t i = 0; i < draft->count; i++)
    if (draft->operands[i]->level->depth > level->depth) level = draft->operands[i]->level;
  Region *floor = draft->region->floor;
  return level == planner->setup || level->depth >= floor->depth ? level : floor;
}

/* Numbers are compared by value, as the graph's builder compares them. */
static uint64_t operand_key(const Term *operand) {
  uint64_t key = (uintptr_t)operand;
  if (operand->kind == TERM_NUMBER) memcpy(&key, &operand->node->number, sizeof key);
  return key;
}

static bool same_operand(const Term *a, const Term *b) {
  return a == b || (a->kind == TERM_NUMBER && b->kind == TERM_NUMBER && a->node->kind == b->node->kind &&
                    operand_key(a) == operand_key(b));
}

static const Value *subject_of(const Term *term) {
  return term->kind == TERM_CONSTANT || term->kind == TERM_PRODUCT ? term->node->subject : NULL;
}

static bool same_term(const Term *a, const Term *b) {
  if (a->kind != b->kind || a->size != b->size || a->variant != b->variant || a->offset != b->offset ||
      a->count != b->count || a->region != b->region || subject_of(a) != subject_of(b))
    return false;
  for (size_t i = 0; i < a->count; i++)
    if (!same_operand(a->operands[i], b->operands[i])) return false;
  return true;
}

static Term **bucket_of(const Planner *planner, const Term *draft) {
  const uint64_t odd = UINT64_C(0x9E3779B97F4A7C15);
  uint64_t hash = (uintptr_t)subject_of(draft) + (uintptr_t)draft->region + draft->variant;
  hash = (hash * odd + draft->offset) * odd + draft->size;
  for (size_t i = 0; i < draft->count; i++)
    hash = (hash ^ (hash >> 32)) * odd + operand_key(draft->operands[i]);
  return &planner->buckets[((hash ^ (hash >> 32)) * odd >> 32) & planner->bucket_mask];
}

/* Settles the draft's region too. A light vector stays where it is used: a stored copy would be no quicker to
 * read than its one operand. */
static Term *find(Planner *planner, Term *draft) {
  enum { LIGHT_COST = 4 };
  draft->level = term_level(planner, draft);
  if (draft->level != draft->region &&
      !(draft->kind == TERM_ENTRYWISE && term_is_within(draft, LIGHT_COST, 1)))
    draft->region = draft->level;
  Term *term = *bucket_of(planner, draft);
  while (term && !same_term(term, draft)) term = term->chain;
  return term;
}

Term *term_existing(Planner *planner, Term draft) {
  return has_operands(&draft) ? find(planner, &draft) : NULL;
}

Term *term_pure(Planner *planner, Term draft) {
  if (!has_operands(&draft)) return NULL;
  Term *term = find(planner, &draft);
  if (term) return term;
  Term **bucket = bucket_of(planner, &draft);
  draft.chain = *bucket;
  term = term_append(planner, draft);
  if (term) *bucket = term;
  return term;
}

static bool has_effect(const Term *term) {
  return term->kind == TERM_LOOP || term->kind == TERM_ALARM || term->kind == TERM_CARRIED ||
         is_foreign(term);
}

void drop_unused_terms(Planner *planner) {
  for (size_t i = 0; i < planner->count; i++) planner->terms[i]->uses = has_effect(planner->terms[i]);
  for (size_t i = planner->count; i-- > 0;) {
    const Term *term = planner->terms[i];
    for (size_t k = 0; term->uses && k < term->count; k++) {
      Term *operand = term->operands[k];
      operand->uses++;
      /* A light vector follows a user that has moved out. */
      if (term->kind != TERM_LOOP && operand->region->depth > term->region->depth)
        operand->region = term->region;
    }
  }
  size_t kept = 0;
  for (size_t i = 0; i < planner->count; i++) {
    planner->terms[i]->order = (uint32_t)kept;
    if (planner->terms[i]->uses) planner->terms[kept++] = planner->terms[i];
  }
  planner->count = kept;
}
