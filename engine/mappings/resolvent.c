#include "mappings/algebra.h"

Node *apply_resolvent(const Mapping *resolved, Node *x, Node *mu) {
  if (!resolved || !x || !mu) return graph_abandon(graph_of(x));
  if (resolved->is.set) return apply(resolved, x);
  if (resolved->domain) x = in_space(x, resolved->domain);
  if (!x) return NULL;
  if (resolved->is.resolvent || uncounted(resolved) != resolved)
    return resolved->type->resolvent(resolved, x, mu);
  if (!resolved->is.entrywise || !resolved->is.affine)
    return fail("this mapping has no resolvent in closed form");
  Node *offset = apply(resolved, mul(0, x)), *slope = sub(apply(resolved, add(mul(0, x), 1)), offset);
  return divide(sub(x, mul(mu, offset)), add(1, mul(mu, slope)));
}
