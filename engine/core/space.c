#include "core/space.h"
#include "core/vector.h"

#include <math.h>
#include <string.h>

enum {
  MOST_NODES = 20000,
  DEEPEST_PRODUCT = 16
}; /* finding the nodes takes time quadratic in their number */

static void destroy_space(Value *value) {
  Space *space = (Space *)value;
  release(space->weights);
  release(space->nodes);
  release(space->blocks);
}

static void print_space(const Value *value, Writer *writer) {
  const Space *space = (const Space *)value;
  switch (space->form) {
  case SPACE_LOOSE:
  case SPACE_EUCLIDEAN: write_text(writer, "R^%zu", space->size); break;
  case SPACE_GRID: write_text(writer, "grid(%zu, %zu)", space->rows, space->columns); break;
  case SPACE_WEIGHTED: write_text(writer, "weighted R^%zu", space->size); break;
  case SPACE_L2: write_text(writer, "L2[%g, %g] on %zu nodes", space->from, space->to, space->size); break;
  case SPACE_PRODUCT:
    for (size_t i = 0; i < space->blocks->count; i++) {
      write_text(writer, "%s", i ? ", " : "product(");
      print_value(space_block(space, i), writer);
    }
    write_text(writer, ")");
  }
}

static Space *space_new(SpaceForm form, size_t size) {
  static const ValueClass type = {OPIAL_SPACE, "a space", destroy_space, print_space, NULL};
  if (size < 1 || size > LARGEST_SIZE)
    return fail("a space has from 1 to %d entries, got %zu", LARGEST_SIZE, size);
  Space *space = value_new(&type, sizeof *space);
  if (!space) return NULL;
  space->form = form;
  space->size = size;
  return space;
}

Space *space_loose(size_t size) {
  return space_new(SPACE_LOOSE, size);
}

Space *space_euclidean(size_t size) {
  return space_new(SPACE_EUCLIDEAN, size);
}

Space *space_settled(const Space *space) {
  return space->form == SPACE_LOOSE ? space_euclidean(space->size) : retain(space);
}

Space *space_grid(size_t rows, size_t columns) {
  if ((double)rows * (double)columns > LARGEST_SIZE)
    return fail("a grid has at most %d entries, got %zu x %zu", LARGEST_SIZE, rows, columns);
  Space *space = space_new(SPACE_GRID, rows * columns);
  if (!space) return NULL;
  space->rows = rows;
  space->columns = columns;
  return space;
}

/* A space with an array of weights for the caller to fill. */
static Space *space_with_weights(SpaceForm form, size_t size) {
  Space *space = space_new(form, size);
  if (space && (space->weights = array_new(size))) return space;
  release(space);
  return NULL;
}

Space *space_weighted(const Vector *weights) {
  size_t size = weights->space->size;
  for (size_t i = 0; i < size; i++)
    if (!(weights->entries[i] > 0 && isfinite(weights->entries[i])))
      return fail("weights must be positive and finite, but entry %zu is %g", i + 1, weights->entries[i]);
  Space *space = space_with_weights(SPACE_WEIGHTED, size);
  if (space) memcpy(space->weights->entries, weights->entries, size * sizeof(double));
  return space;
}

/* The root of the Legendre polynomial of this degree that is index-th from the right, by Newton's method. */
static double legendre_root(size_t degree, size_t index, double *weight) {
  double x = cos(M_PI * ((double)index + 0.75) / ((double)degree + 0.5)), slope = 1;
  for (int pass = 0, settled = 0; pass < 20 && settled < 2; pass++) {
    double value = x, lower = 1;
    for (size_t k = 2; k <= degree; k++) {
      double product = x * value, higher = product + (1 - 1 / (double)k) * (product - lower);
      lower = value;
      value = higher;
    }
    slope = (double)degree * (lower - x * value) / ((1 - x) * (1 + x));
    x -= value / slope;
    settled += fabs(value / slope) < 1e-14;
  }
  *weight = 2 / ((1 - x) * (1 + x) * slope * slope);
  return x;
}

Space *space_l2(double from, double to, size_t nodes) {
  if (!(from < to && isfinite(to - from)))
    return fail("expected a finite interval with a < b, got [%g, %g]", from, to);
  if (nodes > MOST_NODES) return fail("L2 takes at most %d nodes, got %zu", MOST_NODES, nodes);
  Space *space = space_with_weights(SPACE_L2, nodes);
  if (!space || !(space->nodes = array_new(nodes))) {
    release(space);
    return NULL;
  }
  space->from = from;
  space->to = to;
  double half = (to - from) / 2, middle = from + half;
  for (size_t i = 0; 2 * i < nodes; i++) {
    double weight, root = legendre_root(nodes, i, &weight);
    size_t mirror = nodes - 1 - i;
    if (mirror == i) root = 0;
    space->nodes->entries[i] = middle - half * root;
    space->nodes->entries[mirror] = middle + half * root;
    space->weights->entries[i] = space->weights->entries[mirror] = half * weight;
  }
  return space;
}

static bool nests_within(const Space *space, int depth) {
  for (size_t i = 0; space->blocks && i < space->blocks->count; i++)
    if (depth == 0 || !nests_within(space_block(space, i), depth - 1)) return false;
  return true;
}

Space *space_product(const Table *blocks) {
  size_t size = 0;
  bool weighted = false;
  for (size_t i = 0; i < blocks->count; i++) {
    const Space *block = (const Space *)blocks->items[i].value;
    if (!nests_within(block, DEEPEST_PRODUCT - 1))
      return fail("products nest at most %d deep", DEEPEST_PRODUCT);
    size += block->size;
    weighted |= block->weights != NULL;
  }
  Space *space = weighted ? space_with_weights(SPACE_PRODUCT, size) : space_new(SPACE_PRODUCT, size);
  if (!space) return NULL;
  space->blocks = retain(blocks);
  for (size_t i = 0, at = 0; weighted && i < blocks->count; i++) {
    const Space *block = space_block(space, i);
    for (size_t j = 0; j < block->size; j++) space->weights->entries[at++] = space_weight(block, j);
  }
  return space;
}

size_t space_block_offset(const Space *product, size_t index) {
  size_t offset = 0;
  for (size_t i = 0; i < index; i++) offset += space_block(product, i)->size;
  return offset;
}

static bool same_structure(const Space *a, const Space *b) {
  if (a->form != b->form || a->rows != b->rows || a->from != b->from || a->to != b->to) return false;
  if (a->form == SPACE_WEIGHTED)
    return memcmp(a->weights->entries, b->weights->entries, a->size * sizeof(double)) == 0;
  if (a->form != SPACE_PRODUCT) return true;
  if (a->blocks->count != b->blocks->count) return false;
  for (size_t i = 0; i < a->blocks->count; i++)
    if (!space_common(space_block(a, i), space_block(b, i))) return false;
  return true;
}

static bool yields_to(const Space *plain, const Space *other) {
  return plain->form == SPACE_LOOSE ||
         (plain->form == SPACE_EUCLIDEAN && !other->weights && other->form != SPACE_LOOSE);
}

Space *space_common(const Space *a, const Space *b) {
  if (a->size != b->size) return NULL;
  if (a == b || yields_to(b, a)) return (Space *)a;
  if (yields_to(a, b)) return (Space *)b;
  return same_structure(a, b) ? (Space *)a : NULL;
}

Space *space_join(const Space *a, const Space *b) {
  Space *common = space_common(a, b);
  if (common) return common;
  if (a->size != b->size)
    return fail("the sizes differ: %zu in %s and %zu in %s%s", a->size, brief(a).text, b->size, brief(b).text,
                a->size == 1 || b->size == 1 ? "; a vector x of size 1 is not a number, but x[1] is" : "");
  return fail("vectors of different spaces do not mix: %s and %s%s", brief(a).text, brief(b).text,
              a->form == SPACE_WEIGHTED && b->form == SPACE_WEIGHTED ? " with other weights" : "");
}

bool space_narrow(Space **known, const Space *other) {
  if (!other) return true;
  Space *common = *known ? space_join(*known, other) : (Space *)other;
  if (common) *known = common;
  return common;
}
