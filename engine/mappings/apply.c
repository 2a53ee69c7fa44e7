/* Using a mapping: in a graph, or on an operand. */
#include "mappings/mapping.h"
#include "mappings/user.h"

Node *part(const Mapping *mapping, size_t index, Node *x) {
  Node *node = x ? lower(x->graph, mapping->parts[index]) : NULL;
  return node && node->space && x->space ? in_space(node, x->space) : node;
}

Node *part_or(const Mapping *mapping, size_t index, Node *x, double fallback) {
  return mapping->parts[index] ? part(mapping, index, x) : literal(graph_of(x), fallback);
}

static Node *use(Node *(*hook)(const Mapping *, Node *), const Mapping *mapping, const Space *from, Node *x) {
  if (x && from) x = in_space(x, from);
  if (!x || x->graph->failed) return NULL;
  Node *y = stack_has_room() ? hook(mapping, x) : NULL;
  if (!y) return graph_abandon(x->graph);
  bool takes_x_space =
      y->space && y->space->form == SPACE_LOOSE && x->space && x->space->size == y->space->size;
  return takes_x_space ? in_space(y, x->space) : y;
}

static Node *lacking(Node *x, const Mapping *mapping, const char *what) {
  if (x && mapping && !x->graph->failed) error_set(OPIAL_INVALID, "%s has no %s", mapping->type->name, what);
  return graph_abandon(graph_of(x));
}

Node *apply_as_written(const Mapping *mapping, Node *x) {
  if (!mapping || !mapping->type->apply) return lacking(x, mapping, "gradient");
  return use(mapping->type->apply, mapping, mapping->domain, x);
}

Node *apply(const Mapping *mapping, Node *x) {
  Node *y = apply_as_written(mapping, x);
  if (!y || y->space) return y;
  const Space *space = mapping->range ? mapping->range : x->space ? x->space : mapping->domain;
  return space ? in_space(y, space) : y;
}

Node *apply_adjoint(const Mapping *mapping, Node *y) {
  if (!mapping || !mapping->is.linear) return lacking(y, mapping, "adjoint");
  return use(mapping->type->adjoint, mapping, mapping->range ? mapping->range : mapping->domain, y);
}

Node *function_value(const Mapping *function, Node *x) {
  if (!function || !function->type->value) return lacking(x, function, "value");
  return use(function->type->value, function, function->domain, x);
}

static Value *use_on(const Form *form, const Mapping *mapping, Value *x, bool gives_vector, bool gives_test) {
  Value *operand = accept(&takes_operand, x), *result = NULL;
  Shape shape = shape_of(operand);
  if (operand && shape_narrow(&shape, mapping->domain)) {
    if (mapping->range) shape = (Shape){.space = mapping->range};
    if (!gives_vector) shape = (Shape){.is_number = true};
    result = formula_or_value(&(Formula){.form = form,
                                         .subject = (Value *)mapping,
                                         .count = 1,
                                         .operands = &operand,
                                         .shape = shape,
                                         .is_test = gives_test,
                                         .oldest = mapping->oldest});
  }
  release(operand);
  return result;
}

Value *mapping_use(const Form *form, const Mapping *mapping, Value *x, bool gives_test) {
  return use_on(form, mapping, x, false, gives_test);
}

static Node *lower_call(const Formula *self, Graph *graph, Node *const *operands) {
  (void)graph;
  return apply_as_written((const Mapping *)self->subject, operands[0]);
}

Value *mapping_call(const Mapping *mapping, Value *x) {
  static const Form form = {"mapping", lower_call, false};
  if (is_bare(mapping) && (is_vector(x) || is_number(x))) return bare_call(mapping, x);
  const Mapping *read = read_for(mapping, shape_space(shape_of(x)));
  Value *result = read ? use_on(&form, read, x, !read->is.gives_number, false) : NULL;
  release(read);
  return result;
}
