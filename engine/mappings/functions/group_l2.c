/* h(x) = the sum over groups g of weight |x_g|, for groups of listed indices or across the blocks of a
 * product */
#include "mappings/functions/function.h"

#include <string.h>

enum { WEIGHT, GROUPS };

/* ---- Listed groups. What is kept is the group of each entry, from 1, up to the last entry that has one.
 * ---- */

/* Each group is scaled by its largest entry, so that no square overflows or underflows. */
static bool run_norms(const RoutineCall *call) {
  const double *x = call->inputs[0], *owners = opial_entries(call->subject);
  size_t size = opial_size(call->subject), groups = call->space->size;
  double *most = memset(call->workspace, 0, 2 * (groups + 1) * sizeof(double)), *squares = most + groups + 1;
  for (size_t i = 0; i < size; i++)
    most[(size_t)owners[i]] = operate_on_numbers(OP_MAX, most[(size_t)owners[i]], fabs(x[i]), 0);
  for (size_t i = 0; i < size; i++) {
    double scaled = x[i] == 0 ? 0 : x[i] / most[(size_t)owners[i]];
    squares[(size_t)owners[i]] += space_weight(call->operands[0]->space, i) * scaled * scaled;
  }
  for (size_t g = 1; g <= groups; g++) call->output[g - 1] = most[g] * sqrt(squares[g]);
  return true;
}

static bool run_spread(const RoutineCall *call) {
  const double *owners = opial_entries(call->subject);
  for (size_t i = 0, owned = opial_size(call->subject); i < call->space->size; i++)
    call->output[i] = i < owned && owners[i] > 0 ? call->inputs[0][(size_t)owners[i] - 1] : *call->inputs[1];
  return true;
}

static Node *listed_norms(const Mapping *self, Node *x) {
  static const Routine routine = {"group norms", run_norms, false};
  size_t groups = opial_size(self->parts[GROUPS]), last = opial_size(derived(self));
  if (!x->space || x->space->size < last)
    return fail("group_l2: a group has the index %zu, but the vector has %zu entries", last, node_size(x));
  Space *space = space_loose(groups);
  Node *norms =
      space ? call_routine(&routine, derived(self), space, 2 * (groups + 1) * sizeof(double), 1, &x) : NULL;
  release(space);
  return norms;
}

/* ---- Groups across blocks ---- */

static Node *norms_across(Node *x) {
  const Space *space = x->space;
  if (!space || !space->blocks)
    return fail("group_l2 needs 'groups', unless the vector lies in an op.product");
  Node **blocks = arena_allocate(&x->graph->arena, space->blocks->count, sizeof(Node *));
  for (size_t k = 0; blocks && k < space->blocks->count; k++) {
    if (!space_common(space_block(space, 0), space_block(space, k)))
      return fail("group_l2 needs 'groups', since the blocks of %s differ", brief(space).text);
    blocks[k] = part_of(x, k * space_block(space, 0)->size, space_block(space, k));
  }
  return blocks ? pointwise_length(space->blocks->count, blocks) : NULL;
}

/* ---- Either kind ---- */

static Node *norms_of(const Mapping *self, Node *x) {
  return self->parts[GROUPS] ? listed_norms(self, x) : norms_across(x);
}

/* A factor for each group as one for each entry. */
static Node *for_each_entry(const Mapping *self, Node *factors, double if_in_none, Node *x) {
  static const Routine routine = {"spread over groups", run_spread, false};
  if (!factors) return NULL;
  if (self->parts[GROUPS])
    return call_routine(&routine, derived(self), x->space, 0, 2,
                        (Node *[]){factors, literal(x->graph, if_in_none)});
  size_t count = x->space->blocks->count;
  Node **copies = arena_allocate(&x->graph->arena, count, sizeof(Node *));
  for (size_t k = 0; copies && k < count; k++) copies[k] = factors;
  return copies ? join(x->space, count, copies) : NULL;
}

static Node *value(const Mapping *self, Node *x) {
  Node *norms = norms_of(self, x);
  return norms ? integral(mul(part_size(self, WEIGHT, norms, "weight"), norms)) : NULL;
}

static Node *prox(const Mapping *self, Node *x, Node *mu) {
  Node *norms = norms_of(self, x);
  if (!norms) return NULL;
  Node *shrunk = soft_threshold(norms, mul(mu, part_size(self, WEIGHT, norms, "weight")));
  return mul(for_each_entry(self, ratio(shrunk, norms), 1, x), x);
}

static Node *slope(const Mapping *self, Node *x) {
  Node *norms = norms_of(self, x);
  return norms ? mul(for_each_entry(self, ratio(part_size(self, WEIGHT, norms, "weight"), norms), 0, x), x)
               : NULL;
}

/* The largest index, or 0 with an error. */
static size_t last_index(const Value *groups) {
  double last = 0;
  for (size_t g = 0; g < opial_size(groups); g++) {
    const Value *group = opial_item(groups, g, NULL);
    if (!is_vector(group))
      return refuse("group %zu: expected a list of indices, got %s", g + 1, brief(group).text);
    for (size_t k = 0; k < opial_size(group); k++) {
      double index = opial_entries(group)[k];
      if (!(index >= 1 && index <= LARGEST_SIZE && index == floor(index)))
        return refuse("group %zu: an index is an integer from 1, got %g", g + 1, index);
      last = fmax(last, index);
    }
  }
  return (size_t)last;
}

static Value *owners_of(const Value *groups) {
  size_t last = last_index(groups);
  Vector *owners = last ? (Vector *)opial_array(last, NULL) : NULL;
  for (size_t g = 0; owners && g < opial_size(groups); g++) {
    const Value *group = opial_item(groups, g, NULL);
    for (size_t k = 0; k < opial_size(group); k++) {
      size_t at = (size_t)opial_entries(group)[k] - 1, earlier = (size_t)owners->entries[at];
      owners->entries[at] = (double)g + 1;
      if (earlier == 0) continue;
      release(owners);
      return fail("groups may not overlap, but index %zu is in group %zu and in group %zu", at + 1, earlier,
                  g + 1);
    }
  }
  return (Value *)owners;
}

static Value *make_group_l2(const Arguments *arguments) {
  static const MappingClass type = {.name = "group_l2",
                                    .kind = OPIAL_FUNCTION,
                                    .value = value,
                                    .resolvent = prox,
                                    .subgradient = slope,
                                    .conjugate = conjugate_of_norm,
                                    .destroy = release_derived};
  const Value *weight = arguments->values[WEIGHT], *groups = arguments->values[GROUPS];
  if (groups && is_vector(weight) && opial_size(weight) != opial_size(groups))
    return fail("'weight' has %zu entries for %zu groups", opial_size(weight), opial_size(groups));
  Mapping *function = mapping_new(&type, NULL, NULL, arguments->count, arguments->values);
  return (Value *)(function && groups ? with_derived(function, owners_of(groups)) : function);
}

static bool fits_groups(const Value *value) {
  return is_list(value) && opial_size(value) > 0;
}

static const Takes takes_groups = {"a list of lists of indices", "integer[][]", fits_groups, NULL};

const Entry group_l2_entries[] = {
    {.name = "functions.group_l2",
     .summary =
         "The sum of the norms of groups of entries, as in the group lasso. Without 'groups', x lies in an "
         "op.product of equal "
         "spaces and each group takes the same entry of every block, as isotropic total variation needs.",
     .formula = "sum(weight_g |x_g|) in the norm of the space; across blocks, integral(weight sqrt(x_1^2 + "
                "x_2^2 + ...))",
     .returns = "opial.Function",
     .positional = 2,
     .parameters = PARAMETERS(OPTION("weight", takes_weights, "1", "one for all groups, or one for each"),
                              OPTION("groups", takes_groups, "across the blocks",
                                     "lists of indices that do not overlap; an entry in none is free")),
     .make = make_group_l2},
    {0},
};
