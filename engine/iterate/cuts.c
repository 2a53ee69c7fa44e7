#include "iterate/cuts.h"
#include "iterate/gram.h"
#include "kernels/kernels.h"

#include <string.h>

/* The memory is the count, the point, and for each cut a record: how far the target is beyond it, its
 * multiplier, its inner products with the older cuts and itself, and its unit normal. */
enum { EXCESS, MULTIPLIER, PRODUCTS };

typedef struct Cuts {
  size_t count, size, capacity;
  double *point, *records;
  const double *weights;
} Cuts;

static size_t memory_size(size_t size, size_t capacity) {
  return 1 + size + capacity * (PRODUCTS + capacity + size);
}

static Cuts open_cuts(const double *memory, size_t total, const Space *space) {
  Cuts cuts = {
      .size = space->size, .capacity = 2, .point = (double *)memory + 1, .weights = space_weights(space)};
  while (memory_size(cuts.size, cuts.capacity) < total) cuts.capacity++;
  cuts.records = cuts.point + cuts.size;
  return cuts;
}

static double *record(const Cuts *cuts, size_t index) {
  return cuts->records + index * (PRODUCTS + cuts->capacity + cuts->size);
}

static double *normal(const Cuts *cuts, size_t index) {
  return record(cuts, index) + PRODUCTS + cuts->capacity;
}

static double product(const Cuts *cuts, size_t i, size_t j) {
  return i < j ? record(cuts, j)[PRODUCTS + i] : record(cuts, i)[PRODUCTS + j];
}

/* Takes in the record after the last, whose normal and excess may have any positive scale. */
static void admit(Cuts *cuts, double multiplier) {
  double *added = normal(cuts, cuts->count), *numbers = record(cuts, cuts->count);
  double length = kernel_reduce(REDUCE_NORM, cuts->size, added, cuts->weights);
  if (length == 0) return;
  kernel_entrywise(OP_DIV, cuts->size, (KernelOperand[]){{added, false}, {&length, true}}, added);
  numbers[EXCESS] /= length;
  numbers[MULTIPLIER] = multiplier * length;
  for (size_t j = 0; j <= cuts->count; j++)
    numbers[PRODUCTS + j] = kernel_dot(cuts->size, added, normal(cuts, j), cuts->weights);
  cuts->count++;
}

/* Keeps the cuts that bind. If they leave no room, the oldest two become their weighted sum, which loses
 * nothing of the present point. */
static void keep_binding(const Cuts *old, Cuts *cuts) {
  size_t binding[MOST_CUTS] = {0}, count = 0, first = 0;
  for (size_t i = 0; i < old->count; i++)
    if (record(old, i)[MULTIPLIER] > 0) binding[count++] = i;
  if (count == cuts->capacity) {
    const double *a = record(old, binding[0]), *b = record(old, binding[1]);
    double total = a[MULTIPLIER] + b[MULTIPLIER], share = a[MULTIPLIER] / total;
    for (size_t k = 0; k < cuts->size; k++)
      normal(cuts, 0)[k] = share * normal(old, binding[0])[k] + (1 - share) * normal(old, binding[1])[k];
    record(cuts, 0)[EXCESS] = share * a[EXCESS] + (1 - share) * b[EXCESS];
    admit(cuts, total);
    first = 2;
  }
  for (size_t i = first, merged = cuts->count; i < count; i++) {
    double *to = memcpy(record(cuts, cuts->count), record(old, binding[i]),
                        (PRODUCTS + cuts->capacity + cuts->size) * sizeof(double));
    if (merged)
      to[PRODUCTS] = kernel_dot(cuts->size, normal(cuts, cuts->count), normal(cuts, 0), cuts->weights);
    for (size_t j = first; j <= i; j++)
      to[PRODUCTS + merged + j - first] = product(old, binding[i], binding[j]);
    cuts->count++;
  }
}

/* Moves the multipliers towards those that make the free cuts bind, as far as none turns negative. Gives
 * the position in `free_cuts` of one that reached zero, or `count`. */
static size_t move_multipliers(Cuts *cuts, const size_t *free_cuts, size_t count, double *workspace) {
  double goal[MOST_CUTS], share = 1;
  for (size_t i = 0; i < count; i++) {
    goal[i] = record(cuts, free_cuts[i])[EXCESS];
    for (size_t j = 0; j < count; j++) {
      workspace[i * count + j] = product(cuts, free_cuts[i], free_cuts[j]);
      goal[i] -= workspace[i * count + j] * record(cuts, free_cuts[j])[MULTIPLIER];
    }
  }
  gram_solve(count, workspace, goal);
  size_t blocked = count;
  for (size_t i = 0; i < count; i++) {
    double now = record(cuts, free_cuts[i])[MULTIPLIER];
    if (now + share * goal[i] >= 0) continue;
    share = -now / goal[i];
    blocked = i;
  }
  for (size_t i = 0; i < count; i++) {
    double *multiplier = &record(cuts, free_cuts[i])[MULTIPLIER];
    *multiplier = i == blocked ? 0 : fmax(*multiplier + share * goal[i], 0);
  }
  return blocked;
}

/* A cut that stops binding is dropped. That can only enlarge the intersection, so it is safe. */
static void project(Cuts *cuts, const double *target, double *workspace) {
  size_t free_cuts[MOST_CUTS], count = cuts->count;
  for (size_t i = 0; i < count; i++) free_cuts[i] = i;
  for (size_t blocked; count > 0 && (blocked = move_multipliers(cuts, free_cuts, count, workspace)) < count;)
    free_cuts[blocked] = free_cuts[--count];
  memcpy(cuts->point, target, cuts->size * sizeof(double));
  for (size_t i = 0; i < cuts->count; i++)
    subtract_multiple(cuts->size, record(cuts, i)[MULTIPLIER], normal(cuts, i), cuts->point);
}

enum { OLD_MEMORY, TARGET, NORMAL, ITS_EXCESS };

static bool add_cut(const RoutineCall *call) {
  const Space *space = call->operands[TARGET]->space;
  Cuts old = open_cuts(call->inputs[OLD_MEMORY], call->space->size, space),
       cuts = open_cuts(call->output, call->space->size, space);
  old.count = (size_t)call->inputs[OLD_MEMORY][0];
  keep_binding(&old, &cuts);
  memcpy(normal(&cuts, cuts.count), call->inputs[NORMAL], cuts.size * sizeof(double));
  record(&cuts, cuts.count)[EXCESS] = *call->inputs[ITS_EXCESS];
  admit(&cuts, 0);
  project(&cuts, call->inputs[TARGET], call->workspace);
  if (!isfinite(*call->inputs[ITS_EXCESS])) cuts.point[0] = NAN;
  call->output[0] = (double)cuts.count;
  return true;
}

size_t cuts_worth_keeping(size_t size) {
  return (size_t)fmax(6, fmin(fmin((double)size + 1, MOST_CUTS), 0x1p18 / (double)size));
}

Node *cuts_begin(Node *target, size_t capacity) {
  return target ? zeros_of_size(target->graph, memory_size(node_size(target), capacity)) : NULL;
}

Node *cuts_add(Node *memory, Node *target, Node *x, Node *image, Node *depth) {
  static const Routine routine = {"project on cuts", add_cut, false};
  Node *gap = sub(x, image), *length = norm(gap), *direction = ratio(gap, length);
  Node *excess = add(dot(direction, sub(target, x)), mul(depth, length));
  if (!memory) return NULL;
  return call_routine(&routine, NULL, memory->space, sizeof(double) * MOST_CUTS * MOST_CUTS, ITS_EXCESS + 1,
                      (Node *[]){memory, target, direction, excess});
}

Node *cuts_point(Node *memory, Node *target) {
  return target ? part_of(memory, 1, target->space) : NULL;
}
