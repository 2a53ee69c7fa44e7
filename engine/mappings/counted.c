/* A wrapper that counts the uses of a problem's mapping. */
#include "mappings/resolvents/resolvent.h"

enum { COUNTED, USES, ADJOINT_USES };

static Node *tallied(const Mapping *self, size_t counter, Node *x, Node *result) {
  return tally((Counter *)self->parts[counter], x, result);
}

static Node *apply_counted(const Mapping *self, Node *x) {
  return tallied(self, USES, x, apply_as_written(inner(self, COUNTED), x));
}

static Node *adjoint_counted(const Mapping *self, Node *y) {
  return tallied(self, ADJOINT_USES, y, apply_adjoint(inner(self, COUNTED), y));
}

static Node *resolvent_counted(const Mapping *self, Node *x, Node *mu) {
  const Mapping *counted = inner(self, COUNTED);
  /* An inner iteration applies the mapping many times, and each one counts. */
  if (is_mapping(&counted->head) && !counted->is.resolvent && !counted->is.affine)
    return resolve_by_iteration(self, NULL, x, mu);
  return tallied(self, USES, x, apply_resolvent(inner(self, COUNTED), x, mu));
}

static Node *value_counted(const Mapping *self, Node *x) {
  return function_value(inner(self, COUNTED), x);
}

static void print_counted(const Mapping *self, Writer *writer) {
  print_value(inner(self, COUNTED), writer);
}

#define COUNTED_CLASS(value_kind, applier)                                                                   \
  {                                                                                                          \
    .name = "this function", .kind = (value_kind), .apply = (applier), .adjoint = adjoint_counted,           \
    .resolvent = resolvent_counted, .value = value_counted, .print = print_counted                           \
  }

Mapping *mapping_counted(const Mapping *mapping, Counter *counter, Counter *adjoint_counter) {
  static const MappingClass classes[] = {
      COUNTED_CLASS(OPIAL_MAPPING, apply_counted), COUNTED_CLASS(OPIAL_FUNCTION, apply_counted),
      COUNTED_CLASS(OPIAL_FUNCTION, NULL), COUNTED_CLASS(OPIAL_BIFUNCTION, apply_counted)};
  size_t which = is_mapping(&mapping->head)                  ? 0
                 : is_kind(&mapping->head, OPIAL_BIFUNCTION) ? 3
                 : mapping->type->apply                      ? 1
                                                             : 2;
  Value *parts[] = {(Value *)mapping, (Value *)counter, (Value *)adjoint_counter};
  Mapping *wrapper = mapping_new(&classes[which], mapping->domain, mapping->range, 3, parts);
  if (wrapper) wrapper->is = mapping->is;
  return wrapper;
}

static bool is_counted(const Mapping *mapping) {
  return mapping && mapping->type->print == print_counted;
}

Mapping *counted_like(const Mapping *counted, const Mapping *piece) {
  if (!is_counted(counted)) return retain(piece);
  return uncounted(counted) == piece ? retain(counted)
                                     : mapping_counted(piece, (Counter *)counted->parts[USES],
                                                       (Counter *)counted->parts[ADJOINT_USES]);
}

const Mapping *uncounted(const Mapping *mapping) {
  while (is_counted(mapping)) mapping = inner(mapping, COUNTED);
  return mapping;
}

void count_use(const Mapping *mapping) {
  for (; is_counted(mapping); mapping = inner(mapping, COUNTED)) ((Counter *)mapping->parts[USES])->count++;
}
