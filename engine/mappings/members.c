/* What every mapping offers. */
#include "mappings/algebra.h"

static Value *make_identity(const Arguments *arguments) {
  (void)arguments;
  return (Value *)mapping_identity();
}

static Value *make_adjoint(const Arguments *arguments) {
  return (Value *)mapping_adjoint((const Mapping *)arguments->values[0]);
}

static const Space *domain_of(const Arguments *arguments) {
  return ((const Mapping *)arguments->values[0])->domain;
}

static const Space *range_of(const Arguments *arguments) {
  const Mapping *mapping = (const Mapping *)arguments->values[0];
  return mapping->range ? mapping->range : mapping->domain;
}

static Value *space_or_nothing(const Space *space) {
  return space ? (Value *)space_settled(space) : opial_nothing();
}

static Value *size_or_nothing(const Space *space) {
  return space ? opial_integer((int64_t)space->size) : opial_nothing();
}

static Value *make_domain(const Arguments *arguments) {
  return space_or_nothing(domain_of(arguments));
}

static Value *make_range(const Arguments *arguments) {
  return space_or_nothing(range_of(arguments));
}

static Value *make_rows(const Arguments *arguments) {
  return size_or_nothing(range_of(arguments));
}

static Value *make_columns(const Arguments *arguments) {
  return size_or_nothing(domain_of(arguments));
}

static const Parameter only_self[] = {REQUIRED("self", takes_mapping, NULL), {0}};

const Entry mapping_members_entries[] = {
    {.name = "I",
     .summary = "The identity mapping, on any space.",
     .returns = "opial.Mapping",
     .make = make_identity,
     .is_constant = true},
    {.name = "mapping:adjoint",
     .summary = "The adjoint of a linear mapping, in the inner products of its spaces.",
     .returns = "opial.Mapping",
     .positional = 1,
     .parameters = PARAMETERS(REQUIRED("self", takes_linear, NULL)),
     .make = make_adjoint},
    MEMBER("mapping.domain", "The space that it acts on, or nil if any will do.", "opial.Space?", only_self,
           make_domain),
    MEMBER("mapping.range", "The space of its results, or nil if that depends on the argument.",
           "opial.Space?", only_self, make_range),
    MEMBER("mapping.rows", "The size of its range, or nil.", "integer?", only_self, make_rows),
    MEMBER("mapping.columns", "The size of its domain, or nil.", "integer?", only_self, make_columns),
    {0},
};
