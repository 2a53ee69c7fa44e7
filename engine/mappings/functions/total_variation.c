/* h(x) = weight times the sum of |x_(i+1) - x_i|. On a grid the differences run along rows and along columns,
 * and the isotropic kind takes the length of the two that start at each entry. */
#include "mappings/functions/total_variation.h"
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

/* D x, or with `transposed` D* x for a D on that space. On a grid, D x has two blocks: down, and across. */
static Node *differences(const Space *space, bool transposed, Node *x) {
  if (!x) return NULL;
  Mapping *d = (Mapping *)opial_call("difference", opial_list(1, retain(space)));
  Node *result = transposed ? apply_adjoint(d, x) : apply(d, x);
  release(d);
  return result;
}

static Node *block_of(Node *field, size_t index) {
  return field ? part_of(field, index * node_size(field) / 2, space_block(field->space, index)) : NULL;
}

static Node *divided_by(Node *field, Node *lengths) {
  return join_blocks(2, (Node *[]){ratio(block_of(field, 0), lengths), ratio(block_of(field, 1), lengths)});
}

static Node *weight_for(const Mapping *self, Node *x) {
  if (!x->space || !x->space->blocks) return part_size(self, WEIGHT, x, "weight");
  return fail("total variation has no meaning across the blocks of %s; use op.functions.separable_sum",
              brief(x->space).text);
}

static Node *steepness(const Mapping *self, Node *x, Node *steps) {
  if (!is_isotropic(self, x)) return absolute(steps);
  return pointwise_length(2, (Node *[]){block_of(steps, 0), block_of(steps, 1)});
}

static Node *value(const Mapping *self, Node *x) {
  Node *total = node_size(x) == 1 ? sum(sub(x, x)) : sum(steepness(self, x, differences(x->space, false, x)));
  return mul(weight_for(self, x), total);
}

static Node *slope(const Mapping *self, Node *x) {
  if (node_size(x) == 1) return sub(x, x);
  Node *steps = differences(x->space, false, x);
  Node *directions =
      is_isotropic(self, x) ? divided_by(steps, steepness(self, x, steps)) : unary(OP_SIGN, steps);
  return mul(weight_for(self, x), differences(x->space, true, directions));
}

/* The isotropic dual problem converges far more slowly. */
static double tolerance_of(const Mapping *self) {
  return known_entry(self->parts[TOLERANCE], 0, opial_as_number(self->parts[ISOTROPIC]) == 1 ? 1e-8 : 1e-12);
}

/* Chambolle's dual problem: y = x - D* p, where p is a field of vectors no longer than the penalty. It is
 * scaled to |x| = 1, so that squares are safe. */
static Node *isotropic_prox(const Mapping *self, Node *x, Node *penalty) {
  Node *scale = norm(x), *unit = ratio(x, scale), *limit = ratio(penalty, scale), *one = literal(x->graph, 1);
  WarmStart start = warm_start(spread_like(literal(x->graph, 0), differences(x->space, false, x)));
  Node *first = ratio(start.value, scale);
  Ascent ascent = ascent_begin(x);
  Multiplier p = multiplier_begin(&ascent, first);
  Node *change = differences(x->space, true, p.ahead), *kept = loop_keep(ascent.loop, change);
  Node *stepped = add(p.ahead, mul(0.125, differences(x->space, false, sub(unit, change))));
  Node *down = block_of(stepped, 0), *across = block_of(stepped, 1);
  Node *shrink = ratio(limit, maximum(square_root(add(square(down), square(across))), limit));
  Node *next = join_blocks(2, (Node *[]){mul(shrink, down), mul(shrink, across)});
  multiplier_next(&ascent, p, next);
  Node *aim = maximum(ascent_rounding(&ascent, one, one), given(x->graph, tolerance_of(self)));
  warn_if(ascent_end(&ascent, mul(8, norm(sub(next, p.ahead))), aim), SHORTFALL);
  warm_keep(start, mul(scale, loop_result(p.value)));
  return sub(x, mul(scale, ascent_result(&ascent, kept)));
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

double variation_error(const Mapping *function, const Node *x) {
  if (!is_image(x) && !(x->space && x->space->blocks)) return 0;
  double error = function->type == &variation_class ? 30 * tolerance_of(function) : 0;
  for (size_t i = 0; i < function->count && stack_has_room(); i++)
    if (is_kind(function->parts[i], OPIAL_FUNCTION))
      error = fmax(error, variation_error(inner(function, i), x));
  return error;
}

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
         OPTION("tol", takes_nonnegative, "1e-12, or 1e-8 if isotropic",
                "on a grid, the residual of the prox's optimality condition, relative to |x|")),
     FROM_CLASS(variation_class)},
    {0},
};
