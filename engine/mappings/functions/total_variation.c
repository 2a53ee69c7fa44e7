/* h(x) = weight times the sum of |x_(i+1) - x_i|. On a grid the differences run along rows and along columns,
 * and the isotropic kind takes the length of the two that start at each entry. */
#include "mappings/functions/function.h"
#include "mappings/functions/taut_line.h"
#include "mappings/sets/iteration.h"

enum { WEIGHT, ISOTROPIC, TOLERANCE };
#define SHORTFALL "the prox of total variation fell short of its 'tol'; give a larger one"

static bool is_image(const Node *x) {
  return x->space && x->space->form == SPACE_GRID && x->space->rows > 1 && x->space->columns > 1;
}

static bool is_isotropic(const Mapping *self, const Node *x) {
  return is_image(x) && self->parts[ISOTROPIC] && opial_as_number(self->parts[ISOTROPIC]) != 0;
}

/* ---- Differences to the next entry, which are 0 at the end of a line, and their plain transposes ---- */

static size_t stride_of(const Space *space, Direction direction) {
  return direction == ALONG_ROWS ? 1 : space->columns;
}

static bool run_difference(const RoutineCall *call) {
  Direction direction = (Direction)*call->inputs[1];
  const double *x = call->inputs[0];
  size_t size = call->space->size, stride = stride_of(call->space, direction);
  size_t length = direction == ALONG_ROWS && is_image(call->operands[0]) ? call->space->columns : size;
  for (size_t first = 0; first < size; first += length) {
    size_t last = first + length - stride;
#pragma omp simd
    for (size_t i = first; i < last; i++) call->output[i] = x[i + stride] - x[i];
    for (size_t i = last; i < first + length; i++) call->output[i] = x[i] * 0;
  }
  return true;
}

static bool run_transpose(const RoutineCall *call) {
  const double *p = call->inputs[0];
  size_t stride = stride_of(call->space, (Direction)*call->inputs[1]);
  for (size_t i = 0; i < stride; i++) call->output[i] = -p[i];
#pragma omp simd
  for (size_t i = stride; i < call->space->size; i++) call->output[i] = p[i - stride] - p[i];
  return true;
}

static Node *along(const Routine *routine, Node *x, Direction direction) {
  if (!x || !x->space) return mul(x, 0);
  return call_routine(routine, NULL, x->space, 0, 2, (Node *[]){x, literal(x->graph, direction)});
}

static Node *difference(Node *x, Direction direction) {
  static const Routine routine = {"difference", run_difference, false};
  return along(&routine, x, direction);
}

/* p is 0 at the end of each line. */
static Node *transposed(Node *p, Direction direction) {
  static const Routine routine = {"transposed difference", run_transpose, false};
  return along(&routine, p, direction);
}

/* ---- The function ---- */

static Node *weight_for(const Mapping *self, Node *x) {
  if (!x->space || !x->space->blocks) return part_size(self, WEIGHT, x, "weight");
  return fail("total variation has no meaning across the blocks of %s; use op.functions.separable_sum",
              brief(x->space).text);
}

/* The size that the difference in this direction is measured by. */
static Node *steepness(const Mapping *self, Node *x, Direction direction) {
  if (!is_isotropic(self, x)) return absolute(difference(x, direction));
  return pointwise_length(2, (Node *[]){difference(x, ALONG_ROWS), difference(x, ALONG_COLUMNS)});
}

static Node *value(const Mapping *self, Node *x) {
  Node *total = sum(steepness(self, x, ALONG_ROWS));
  if (is_image(x) && !is_isotropic(self, x)) total = add(total, sum(steepness(self, x, ALONG_COLUMNS)));
  return mul(weight_for(self, x), total);
}

static Node *slope_along(const Mapping *self, Node *x, Direction direction) {
  return transposed(ratio(difference(x, direction), steepness(self, x, direction)), direction);
}

static Node *slope(const Mapping *self, Node *x) {
  Node *total = slope_along(self, x, ALONG_ROWS);
  if (is_image(x)) total = add(total, slope_along(self, x, ALONG_COLUMNS));
  return mul(weight_for(self, x), unweigh(total));
}

static double tolerance_of(const Mapping *self) {
  return self->parts[TOLERANCE] ? opial_as_number(self->parts[TOLERANCE]) : 1e-10;
}

/* Chambolle's dual problem: y = x - D* p, where p is a field of vectors no longer than the penalty. It is
 * scaled to |x| = 1, so that squares are safe. */
static Node *isotropic_prox(const Mapping *self, Node *x, Node *penalty) {
  Node *scale = norm(x), *unit = ratio(x, scale), *limit = ratio(penalty, scale),
       *zero = spread_like(literal(x->graph, 0), x);
  WarmStart starts[] = {warm_start(zero), warm_start(zero)};
  Node *first[] = {ratio(starts[0].value, scale), ratio(starts[1].value, scale)};
  Ascent ascent = ascent_begin(x);
  Multiplier p[] = {multiplier_begin(&ascent, first[0]), multiplier_begin(&ascent, first[1])};
  Node *change = add(transposed(p[0].ahead, ALONG_ROWS), transposed(p[1].ahead, ALONG_COLUMNS)),
       *y = sub(unit, change);
  Node *kept = loop_keep(ascent.loop, change), *stepped[2], *error = literal(x->graph, 0);
  for (Direction d = ALONG_ROWS; d <= ALONG_COLUMNS; d++)
    stepped[d] = add(p[d].ahead, mul(0.125, difference(y, d)));
  Node *shrink = ratio(limit, maximum(square_root(add(square(stepped[0]), square(stepped[1]))), limit));
  for (Direction d = ALONG_ROWS; d <= ALONG_COLUMNS; d++) {
    Node *next = mul(shrink, stepped[d]);
    multiplier_next(&ascent, p[d], next);
    error = maximum(error, mul(8, norm(sub(next, p[d].ahead))));
  }
  Node *one = literal(x->graph, 1);
  warn_if(ascent_end(&ascent, error,
                     maximum(ascent_rounding(&ascent, one, one), given(x->graph, tolerance_of(self)))),
          SHORTFALL);
  for (Direction d = ALONG_ROWS; d <= ALONG_COLUMNS; d++)
    warm_keep(starts[d], mul(scale, loop_result(p[d].value)));
  return sub(x, mul(scale, loop_result(kept)));
}

static Node *prox_along(const Mapping *self, size_t direction, Node *x, Node *penalty) {
  (void)self;
  return straighten(x, penalty, (Direction)direction);
}

static Node *prox(const Mapping *self, Node *x, Node *mu) {
  Node *penalty = mul(mu, weight_for(self, x));
  if (!penalty) return NULL;
  if (is_isotropic(self, x)) return isotropic_prox(self, x, penalty);
  if (is_image(x))
    return dykstra((Splitting){self, 2, prox_along, tolerance_of(self), true, SHORTFALL}, x, penalty);
  return straighten(x, penalty, x->space && x->space->columns == 1 ? ALONG_COLUMNS : ALONG_ROWS);
}

static const MappingClass variation_class = {.name = "total_variation",
                                             .kind = OPIAL_FUNCTION,
                                             .value = value,
                                             .resolvent = prox,
                                             .subgradient = slope,
                                             .conjugate = conjugate_of_norm};

const Entry total_variation_entries[] = {
    {.name = "functions.total_variation",
     .summary =
         "Total variation, in two dimensions on an op.grid and in one otherwise. In one dimension the prox "
         "is direct and exact. "
         "In two it is an inner iteration, which starts warm in a solve and reports when it falls short.",
     .formula = "weight sum(|x_(i+1) - x_i|); on a grid, weight sum(|dx| + |dy|) or, if isotropic, weight "
                "sum(sqrt(dx^2 + dy^2))",
     .returns = "opial.Function",
     .positional = 1,
     .parameters = PARAMETERS(
         OPTION("weight", takes_size, "1", "a factor"),
         OPTION("isotropic", takes_boolean, "false", "on a grid, measure both differences together"),
         OPTION("tol", takes_nonnegative, "1e-10",
                "on a grid, the residual of the prox's optimality condition, relative to |x|")),
     FROM_CLASS(variation_class)},
    {0},
};
