/* op.linear: a linear mapping given by what it and its adjoint do, which is tested before it is trusted. */
#include "mappings/action.h"
#include "mappings/linear/arithmetic.h"
#include "mappings/user.h"

#include <string.h>

enum { APPLY, ADJOINT };

static Node *apply_given(const Mapping *self, Node *x) {
  return in_space(apply_as_written(inner(self, APPLY), x), self->range);
}

static Node *adjoint_given(const Mapping *self, Node *y) {
  return in_space(apply_as_written(inner(self, ADJOINT), y), self->domain);
}

static void print_given(const Mapping *self, Writer *writer) {
  write_text(writer, "linear(%zu x %zu)", self->range->size, self->domain->size);
}

static const MappingClass matrix_free_class = {.name = "linear",
                                               .traits = {.linear = true},
                                               .apply = apply_given,
                                               .adjoint = adjoint_given,
                                               .print = print_given};

/* ---- The test ---- */

/* Relative to the norm of the mapping: far above rounding, and far below any real mistake. */
static const double TOLERANCE = 1e-10;

typedef struct Trial {
  Action sides[2];
  Random random;
  double gain;                              /* the largest |Ax| / |x| seen */
  Vector *first, *first_image, *last_image; /* the first has length 1 */
} Trial;

static void *blame(int side) {
  error_prefix("'%s'", side == APPLY ? "apply" : "adjoint");
  return NULL;
}

static const double *run_side(Trial *trial, int side) {
  Action *action = &trial->sides[side];
  const double *image = action_run(action);
  if (!image) return blame(side);
  double size = norm_in(action->to, image), length = norm_in(action->from, action->argument);
  if (!isfinite(size)) {
    error_set(OPIAL_INVALID, "it gave values that are not finite for a finite vector");
    return blame(side);
  }
  if (length > 0) trial->gain = fmax(trial->gain, size / length);
  return image;
}

static bool keep_image(Trial *trial, Vector *image) {
  const double *entries = run_side(trial, APPLY);
  return entries && memcpy(image->entries, entries, image->space->size * sizeof *entries);
}

/* A(x - length * first) against Ax - length * A(first), where Ax is the last image. It changes x. */
static bool test_linearity(Trial *trial, double length) {
  Action *action = &trial->sides[APPLY];
  double *expected = trial->last_image->entries;
  add_multiple(action->from->size, -length, trial->first->entries, action->argument);
  add_multiple(action->to->size, -length, trial->first_image->entries, expected);
  const double *image = run_side(trial, APPLY);
  if (!image) return false;
  add_multiple(action->to->size, -1, image, expected);
  double miss = norm_in(action->to, expected) / length;
  return miss <= TOLERANCE * trial->gain ||
         refuse("'apply' is not linear: A(x - y) differs from Ax - Ay by %.2g of their size",
                miss / trial->gain);
}

/* The weight goes in first, since under a tiny one the product of two entries may overflow. */
static double inner_product(const Space *space, const double *x, const double *y) {
  double total = 0;
  for (size_t i = 0; i < space->size; i++) total += space_weight(space, i) * x[i] * y[i];
  return total;
}

/* <Ax, y> against <x, A*y>, where x and y are the two arguments and Ax is the last image. */
static bool test_adjoint(Trial *trial, double length) {
  const Space *domain = trial->sides[APPLY].from, *range = trial->sides[APPLY].to;
  const double *x = trial->sides[APPLY].argument, *y = trial->sides[ADJOINT].argument;
  const double *image = trial->last_image->entries, *back = run_side(trial, ADJOINT);
  if (!back) return false;
  double left = inner_product(range, image, y), right = inner_product(domain, x, back);
  if (fabs(left - right) <= TOLERANCE * trial->gain * length * length) return true;
  double plain_left = kernel_dot(range->size, image, y, NULL),
         plain_right = kernel_dot(domain->size, x, back, NULL);
  bool is_transpose = fabs(plain_left - plain_right) < TOLERANCE * fabs(plain_left);
  return refuse("'adjoint' fails the dot-product test: <Ax, y> = %.12g, but <x, A*y> = %.12g%s", left, right,
                is_transpose
                    ? ". It is the plain transpose; with weights V on the domain and W on the range, "
                      "the adjoint is V^-1 A^T W"
                    : "");
}

/* A random y finds a misplaced entry, and y along Ax finds a factor that is nearly 1. */
static bool test_at(Trial *trial, double length) {
  Action *forward = &trial->sides[APPLY], *back = &trial->sides[ADJOINT];
  draw_direction(forward->from, &trial->random, length, forward->argument);
  if (!keep_image(trial, trial->last_image) || !test_linearity(trial, length)) return false;
  draw_direction(forward->from, &trial->random, length, forward->argument);
  draw_direction(back->from, &trial->random, length, back->argument);
  if (!keep_image(trial, trial->last_image) || !test_adjoint(trial, length)) return false;
  double gain = norm_in(forward->to, trial->last_image->entries) / length;
  if (gain == 0) return true;
  with_number(OP_DIV, forward->to->size, trial->last_image->entries, gain, back->argument);
  return test_adjoint(trial, length);
}

static bool trial_open(Trial *trial, const Mapping *linear) {
  if (!action_open(&trial->sides[APPLY], linear, linear->domain, false)) return blame(APPLY);
  if (!action_open(&trial->sides[ADJOINT], linear, linear->range, true)) return blame(ADJOINT);
  if (!(trial->first = vector_new(linear->domain)) || !(trial->first_image = vector_new(linear->range)) ||
      !(trial->last_image = vector_new(linear->range)))
    return false;
  draw_direction(linear->domain, &trial->random, 1, trial->first->entries);
  memcpy(trial->sides[APPLY].argument, trial->first->entries, linear->domain->size * sizeof(double));
  return keep_image(trial, trial->first_image);
}

static bool passes_tests(const Mapping *linear) {
  Trial trial = {.random = random_seeded(1967)};
  bool ok =
      trial_open(&trial, linear) && test_at(&trial, 1) && test_at(&trial, 0x1p30) && test_at(&trial, 0x1p-30);
  action_close(&trial.sides[APPLY]);
  action_close(&trial.sides[ADJOINT]);
  release(trial.first);
  release(trial.first_image);
  release(trial.last_image);
  return ok;
}

/* ---- op.linear ---- */

/* A callback is told its spaces, since it cannot know them itself. */
static Mapping *between(const Mapping *side, const Space *from, const Space *to) {
  return is_bare(side) && !side->domain && !side->range ? uncompiled_mapping(side->parts[0], from, to)
                                                        : retain(side);
}

static const Space *first_known(const Value *given_space, const Space *second, const Space *third) {
  return given_space ? (const Space *)given_space : second ? second : third;
}

static Value *make_linear(const Arguments *arguments) {
  const Mapping *forward = (Mapping *)arguments->values[APPLY], *back = (Mapping *)arguments->values[ADJOINT];
  const Space *from = first_known(argument(arguments, "domain"), forward->domain, back->range);
  if (!from) return fail("'domain' is missing: expected %s", takes_space.expected);
  const Space *to = first_known(argument(arguments, "range"), back->domain, forward->range);
  Space *domain = space_settled(from), *range = space_settled(to ? to : from);
  Mapping *sides[] = {domain && range ? between(forward, domain, range) : NULL,
                      domain && range ? between(back, range, domain) : NULL};
  Mapping *linear = sides[APPLY] && sides[ADJOINT]
                        ? mapping_new(&matrix_free_class, domain, range, 2,
                                      (Value *[]){&sides[APPLY]->head, &sides[ADJOINT]->head})
                        : NULL;
  release(sides[APPLY]);
  release(sides[ADJOINT]);
  release(domain);
  release(range);
  if (!linear || passes_tests(linear)) return (Value *)linear;
  release(linear);
  return NULL;
}

const Entry matrix_free_entries[] = {
    {.name = "linear",
     .summary =
         "A linear mapping from two functions, with no matrix. Both are tried on seeded random vectors, "
         "and refused unless the first is linear and the second is its adjoint. Give them as op.map to "
         "keep Lua out of the loop.",
     .conditions = "<Ax, y> = <x, A*y>, in the inner products of the two spaces",
     .returns = "opial.Mapping",
     .parameters = PARAMETERS(
         REQUIRED("apply", takes_mapping, "x -> Ax"), REQUIRED("adjoint", takes_mapping, "y -> A*y"),
         OPTION("domain", takes_space, "that of 'apply'", "the space that it acts on"),
         OPTION("range", takes_space, "that of 'apply', or the domain", "the space of its results")),
     .make = make_linear},
    {0},
};
