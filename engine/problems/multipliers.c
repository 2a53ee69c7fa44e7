/* The dual of finding the point nearest a target under constraints. */
#include "problems/constraints.h"

static const Mapping *map_at(const Constraints *c, size_t index) {
  return (const Mapping *)c->maps->items[index].value;
}

static Node *pull_of(const Constraints *c, size_t index, Node *multiplier) {
  return divide(apply_adjoint(map_at(c, index), multiplier), given(graph_of(multiplier), c->norms[index]));
}

static Node *within_base(const Constraints *c, Node *point) {
  return c->base ? apply(c->base, point) : point;
}

static Node *improved(const Constraints *c, size_t index, Node *x, Node *multiplier) {
  Node *size = given(graph_of(x), c->norms[index]),
       *pushed = add(apply(map_at(c, index), x), mul(size, multiplier));
  return divide(sub(pushed, apply((const Mapping *)c->sets->items[index].value, pushed)), size);
}

/* Splits the multipliers into blocks, and gives the target less their pull. */
static Node *pulled_target(const Constraints *c, Node *target, Node *dual, Node ***blocks) {
  if (!dual || !(*blocks = arena_allocate(&dual->graph->arena, c->maps->count, sizeof(Node *))))
    return graph_abandon(graph_of(dual));
  for (size_t i = 0, offset = 0; i < c->maps->count; offset += space_block(c->dual_space, i++)->size) {
    (*blocks)[i] = part_of(dual, offset, space_block(c->dual_space, i));
    target = sub(target, pull_of(c, i, (*blocks)[i]));
  }
  return target;
}

Node *dual_sweep(const Constraints *constraints, Node *target, Node *dual, Node **x) {
  Node **blocks = NULL, *point = pulled_target(constraints, target, dual, &blocks);
  for (size_t i = 0; point && blocks && i < constraints->maps->count; i++) {
    Node *better = improved(constraints, i, within_base(constraints, point), blocks[i]);
    point = sub(point, pull_of(constraints, i, sub(better, blocks[i])));
    blocks[i] = better;
  }
  *x = within_base(constraints, point);
  return point ? join(constraints->dual_space, constraints->maps->count, blocks) : NULL;
}

Node *nearest_residual(const Constraints *constraints, Node *target, Node *x, Node *dual) {
  Node **blocks = NULL, *point = pulled_target(constraints, target, dual, &blocks);
  Node *worst = norm(sub(x, within_base(constraints, point)));
  for (size_t i = 0; point && blocks && i < constraints->maps->count; i++)
    worst = maximum(worst, norm(sub(improved(constraints, i, x, blocks[i]), blocks[i])));
  return worst;
}
