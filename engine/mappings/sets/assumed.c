/* Sets that need no projection of their own. */
#include "mappings/sets/assumed.h"
#include "mappings/algebra.h"

static Node *project(const Mapping *self, Node *x) {
  return self->count ? apply(inner(self, 0), x) : x;
}

static void print_assumed(const Mapping *self, Writer *writer) {
  print_value(inner(self, 0), writer);
}

Mapping *whole_space(void) {
  static const MappingClass type = {
      .name = "the whole space", .traits = {.set = true, .entrywise = true}, .apply = project};
  return mapping_new(&type, NULL, NULL, 0, NULL);
}

Mapping *as_set(const Mapping *projection) {
  static const MappingClass type = {
      .name = "set", .traits = {.set = true}, .apply = project, .print = print_assumed};
  if (!projection || projection->is.set) return retain(projection);
  return mapping_new(&type, projection->domain, projection->range, 1, (Value *[]){(Value *)projection});
}

bool may_be_projection(const Mapping *mapping) {
  mapping = uncounted(mapping);
  const MappingClass *type = mapping->type;
  if (type == &composition_class && inner(mapping, 0)->is.set && inner(mapping, 1)->is.set)
    return refuse("a composition of projections is not a projection; use op.sets.intersection");
  if (type == &shifted_class && inner(mapping, 0)->is.set)
    return refuse("C + v adds v to each result, so it is not a projection; C:translate(v) moves the set");
  if (type == &multiple_class && inner(mapping, 1)->is.set && opial_as_number(mapping->parts[0]) != 1)
    return refuse("a multiple of a projection is not a projection; build the set at the size that you need");
  return type != &subgradient_projection_class || refuse("a subgradient projection is not the projection on "
                                                         "its level set; give it as a mapping, such as T");
}
