/* Sets that need no projection of their own. */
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
