#include "iterate/accelerator.h"
#include "iterate/gram.h"
#include "kernels/kernels.h"

#include <float.h>
#include <string.h>

typedef enum Strategy { ANDERSON, HALPERN, MOMENTUM, STRATEGIES } Strategy;

/* The first entries of the memory. A memory of zeros is empty. */
enum {
  HAS_TRIAL,
  THRESHOLD, /* of merit, for the trial */
  SEEN,      /* points since the last restart */
  COLUMNS,
  ANCHOR_RESIDUAL,
  STRATEGY,
  TURN, /* in a round: one for each strategy, and then two for the best */
  TURN_STEPS,
  TURN_RESIDUAL,
  ROUNDS,
  GAINS,
  HEADER = GAINS + STRATEGIES
};

/* After the header come these vectors, the Gram matrix, and then a pair of differences for each column, the
 * newest first. Each pair is scaled so that its difference of residuals has length 1. */
enum { TRIAL, IMAGE, RESIDUAL, VECTORS };

typedef struct Memory {
  double *header, *gram, *pairs;
  double *vectors[VECTORS];
  size_t size, depth;
  const double *weights;
} Memory;

static size_t memory_size(size_t size, size_t depth) {
  return HEADER + VECTORS * size + depth * depth + 2 * depth * size;
}

static size_t depth_of(size_t total, size_t size) {
  size_t depth = 1;
  while (memory_size(size, depth) < total) depth++;
  return depth;
}

static Memory open_memory(const double *entries, size_t total, const Space *space) {
  Memory m = {.header = (double *)entries,
              .size = space->size,
              .depth = depth_of(total, space->size),
              .weights = space_weights(space)};

  for (size_t i = 0; i < VECTORS; i++) m.vectors[i] = m.header + HEADER + i * m.size;
  m.gram = m.header + HEADER + VECTORS * m.size;
  m.pairs = m.gram + m.depth * m.depth;
  return m;
}

static double *residual_change(const Memory *m, size_t column) {
  return m->pairs + 2 * column * m->size;
}

static double *image_change(const Memory *m, size_t column) {
  return residual_change(m, column) + m->size;
}

static double length_of(const Memory *m, const double *v) {
  return kernel_reduce(REDUCE_NORM, m->size, v, m->weights);
}

static void subtract(const Memory *m, const double *a, const double *b, double *difference) {
  kernel_entrywise(OP_SUB, m->size, (KernelOperand[]){{a, false}, {b, false}}, difference);
}

static void copy(const Memory *m, const double *from, double *to) {
  memcpy(to, from, m->size * sizeof(double));
}

/* ---- Anderson ---- */

/* False if the residual hardly changed while the image moved: such a column would only amplify rounding. */
static bool add_column(const Memory *old, Memory *m) {
  subtract(m, m->vectors[RESIDUAL], old->vectors[RESIDUAL], residual_change(m, 0));
  subtract(m, m->vectors[IMAGE], old->vectors[IMAGE], image_change(m, 0));
  double length = length_of(m, residual_change(m, 0));
  if (!(length > 1e-12 * length_of(m, image_change(m, 0)))) return false;
  kernel_entrywise(OP_DIV, 2 * m->size, (KernelOperand[]){{m->pairs, false}, {&length, true}}, m->pairs);
  size_t kept = (size_t)fmin(m->header[COLUMNS], (double)m->depth - 1);
  memcpy(residual_change(m, 1), old->pairs, 2 * kept * m->size * sizeof(double));
  for (size_t i = 0; i <= kept; i++) {
    m->gram[i * m->depth] = kernel_dot(m->size, residual_change(m, i), residual_change(m, 0), m->weights);
    if (i > 0) memcpy(&m->gram[i * m->depth + 1], &old->gram[(i - 1) * m->depth], i * sizeof(double));
  }
  m->header[COLUMNS] = (double)kept + 1;
  return true;
}

static bool propose_anderson(const Memory *old, Memory *m, double *factor) {
  if (!add_column(old, m)) {
    m->header[COLUMNS] = 0;
    return false;
  }
  double weights[DEEPEST_MEMORY];
  size_t count = (size_t)m->header[COLUMNS];
  for (size_t i = 0; i < count; i++) {
    weights[i] = kernel_dot(m->size, residual_change(m, i), m->vectors[RESIDUAL], m->weights);
    memcpy(factor + i * count, m->gram + i * m->depth, (i + 1) * sizeof(double));
  }
  gram_solve(count, factor, weights);
  copy(m, m->vectors[IMAGE], m->vectors[TRIAL]);
  for (size_t i = 0; i < count; i++)
    subtract_multiple(m->size, weights[i], image_change(m, i), m->vectors[TRIAL]);
  return true;
}

/* ---- Halpern and momentum. Each gives false when it is time to restart. ---- */

static void extrapolate(Memory *m, double factor, const double *from) {
  const double *image = m->vectors[IMAGE];
  for (size_t i = 0; i < m->size; i++) m->vectors[TRIAL][i] = image[i] + factor * (image[i] - from[i]);
}

/* The anchor is kept where the first column would be. */
static bool propose_halpern(const Memory *old, Memory *m, double residual) {
  if (residual <= 0.3 * m->header[ANCHOR_RESIDUAL]) return false;
  copy(m, old->pairs, m->pairs);
  extrapolate(m, -1 / (m->header[SEEN] + 1), m->pairs);
  return true;
}

static bool propose_momentum(const Memory *old, Memory *m) {
  subtract(m, m->vectors[IMAGE], old->vectors[IMAGE], m->vectors[TRIAL]);
  if (kernel_dot(m->size, m->vectors[TRIAL], m->vectors[RESIDUAL], m->weights) < 0) return false;
  extrapolate(m, m->header[SEEN] / (m->header[SEEN] + 3), old->vectors[IMAGE]);
  return true;
}

/* ---- Taking turns ---- */

/* A strategy keeps its turn while it gains a digit in each. Turns double in length with each round. */
static bool changes_strategy(double *header, double residual) {
  if (header[TURN_STEPS]++ == 0) header[TURN_RESIDUAL] = residual;
  if (header[TURN_STEPS] < 200 * exp2(header[ROUNDS])) return false;
  double current = header[STRATEGY],
         gain = header[GAINS + (size_t)current] = header[TURN_RESIDUAL] / residual;
  header[TURN_STEPS] = 0;
  if (gain >= 10) return false;
  if (++header[TURN] == STRATEGIES + 2) {
    header[TURN] = 0;
    header[ROUNDS]++;
  }
  size_t best = ANDERSON;
  for (size_t i = 0; i < STRATEGIES; i++)
    if (header[GAINS + i] > header[GAINS + best]) best = i;
  header[STRATEGY] = header[TURN] < STRATEGIES ? header[TURN] : (double)best;
  return header[STRATEGY] != current;
}

enum { OLD_MEMORY, POINT, ITS_IMAGE, ITS_RESIDUAL, ITS_MERIT, LESSON };

static bool learn(const RoutineCall *call) {
  const Space *space = call->operands[POINT]->space;
  const Memory old = open_memory(call->inputs[OLD_MEMORY], call->space->size, space);
  Memory m = open_memory(call->output, call->space->size, space);
  double *header = memcpy(m.header, old.header, HEADER * sizeof(double));
  double residual = *call->inputs[ITS_RESIDUAL], merit = *call->inputs[ITS_MERIT],
         lesson = *call->inputs[LESSON];
  copy(&m, call->inputs[ITS_IMAGE], m.vectors[IMAGE]);
  subtract(&m, m.vectors[IMAGE], call->inputs[POINT], m.vectors[RESIDUAL]);
  bool goes_on = !changes_strategy(header, residual) && lesson == LESSON_ADD && header[SEEN] > 0;
  header[SEEN]++;
  header[HAS_TRIAL] = goes_on && (header[STRATEGY] == ANDERSON  ? propose_anderson(&old, &m, call->workspace)
                                  : header[STRATEGY] == HALPERN ? propose_halpern(&old, &m, residual)
                                                                : propose_momentum(&old, &m));
  /* Anderson must improve on the last point, and momentum on the one where it began. Halpern cannot stray. */
  if (header[STRATEGY] == ANDERSON || header[HAS_TRIAL] == 0)
    header[THRESHOLD] = header[STRATEGY] == HALPERN ? DBL_MAX : merit;
  if (header[HAS_TRIAL] != 0) return true;
  header[SEEN] = lesson != LESSON_FORGET;
  header[COLUMNS] = 0;
  header[ANCHOR_RESIDUAL] = residual;
  copy(&m, m.vectors[IMAGE], m.vectors[TRIAL]);
  copy(&m, m.vectors[IMAGE], m.pairs);
  return true;
}

/* ---- In a graph ---- */

size_t accelerator_depth(size_t size) {
  const double cached_entries = 1 << 17;
  return (size_t)fmax(5, fmin(fmin(2 * (double)size, DEEPEST_MEMORY), cached_entries / (double)size));
}

Node *accelerator_begin(Node *point, size_t depth) {
  return point ? zeros_of_size(point->graph, memory_size(node_size(point), depth)) : NULL;
}

Node *accelerator_has_trial(Node *memory) {
  return entry_of(memory, HAS_TRIAL);
}

Node *accelerator_trial(Node *memory, Node *point) {
  return point ? where(accelerator_has_trial(memory), part_of(memory, HEADER, point->space), point) : NULL;
}

/* A residual counts with the rounding error that it may hide, so a leap to a huge point cannot look good. */
static Node *merit_of(Node *point, Node *image) {
  return add(norm(sub(image, point)), mul(DBL_EPSILON, norm(point)));
}

Node *accelerator_accepts(Node *memory, Node *trial, Node *image) {
  return less_equal(merit_of(trial, image), entry_of(memory, THRESHOLD));
}

Node *accelerator_learn(Node *memory, Node *point, Node *image, Node *lesson) {
  static const Routine routine = {"accelerate", learn, false};
  if (!memory || !point) return NULL;
  size_t depth = depth_of(node_size(memory), node_size(point));
  Node *operands[] = {memory, point, image, norm(sub(image, point)), merit_of(point, image), lesson};
  return call_routine(&routine, NULL, memory->space, depth * depth * sizeof(double), LESSON + 1, operands);
}
