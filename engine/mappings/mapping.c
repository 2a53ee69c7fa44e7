#include "mappings/mapping.h"
#include "mappings/algebra.h"
#include "mappings/linear/matrix.h"
#include "mappings/sets/assumed.h"
#include "mappings/user.h"

static void destroy_mapping(Value *value) {
  Mapping *mapping = (Mapping *)value;
  if (mapping->type->destroy) mapping->type->destroy(mapping);
  for (size_t i = 0; i < mapping->count; i++) release(mapping->parts[i]);
  release(mapping->domain);
  release(mapping->range);
  deallocate(mapping->extra);
  deallocate(mapping->known[EFFORT_CHEAP]);
  deallocate(mapping->known[EFFORT_FULL]);
  release(mapping->factors[0]);
  release(mapping->factors[1]);
}

static void print_mapping(const Value *value, Writer *writer) {
  const Mapping *mapping = (const Mapping *)value;
  if (mapping->type->print) {
    mapping->type->print(mapping, writer);
    return;
  }
  size_t shown = 0;
  write_text(writer, "%s", mapping->type->name);
  for (size_t i = 0; i < mapping->count; i++) {
    if (!mapping->parts[i] || is_kind(mapping->parts[i], OPIAL_OPAQUE)) continue;
    write_text(writer, "%s", shown++ ? ", " : "(");
    print_value(mapping->parts[i], writer);
  }
  if (shown) write_text(writer, ")");
}

static const ValueClass *value_class(opial_kind kind) {
  static const ValueClass mapping = {OPIAL_MAPPING, "a mapping", destroy_mapping, print_mapping, NULL};
  static const ValueClass function = {OPIAL_FUNCTION, "a convex function", destroy_mapping, print_mapping,
                                      NULL};
  static const ValueClass bifunction = {OPIAL_BIFUNCTION, "a bifunction", destroy_mapping, print_mapping,
                                        NULL};
  return kind == OPIAL_FUNCTION ? &function : kind == OPIAL_BIFUNCTION ? &bifunction : &mapping;
}

static void account_for(Mapping *whole, const Value *value) {
  uint64_t oldest = oldest_placeholder(value);
  if (is_operator(value)) {
    const Mapping *piece = (const Mapping *)value;
    oldest = piece->oldest;
    whole->pieces += piece->pieces;
    whole->is.calls_back |= piece->is.calls_back;
    if (piece->depth >= whole->depth) whole->depth = piece->depth + 1;
  }
  whole->is.calls_back |= is_kind(value, OPIAL_CALLBACK);
  if (oldest < whole->oldest) whole->oldest = oldest;
  for (size_t i = 0; is_kind(value, OPIAL_TABLE) && i < opial_size(value); i++)
    account_for(whole, opial_item(value, i, NULL));
}

Mapping *mapping_new(const MappingClass *type, const Space *domain, const Space *range, size_t count,
                     Value *const *parts) {
  Mapping *mapping = value_new(value_class(type->kind), sizeof *mapping + count * sizeof(Value *));
  if (!mapping) return NULL;
  mapping->type = type;
  mapping->is = type->traits;
  mapping->is.affine |= type->traits.linear;
  mapping->is.resolvent = type->resolvent;
  mapping->domain = retain(domain);
  mapping->range = retain(range);
  mapping->count = count;
  mapping->parts = (Value **)(mapping + 1);
  mapping->depth = mapping->pieces = 1;
  mapping->oldest = NO_PLACEHOLDER;
  for (size_t i = 0; i < count; i++) account_for(mapping, mapping->parts[i] = retain(parts[i]));
  if (mapping->depth <= DEEPEST_MAPPING && mapping->pieces <= MOST_PIECES) return mapping;
  release(mapping);
  return fail("this mapping is too large: the limits are %d pieces, counting each use, and a depth of %d",
              MOST_PIECES, DEEPEST_MAPPING);
}

bool narrow_by(Space **space, const Value *value) {
  if (is_operator(value)) {
    const Mapping *mapping = (const Mapping *)value;
    return space_narrow(space, mapping->domain) && space_narrow(space, mapping->range);
  }
  for (size_t i = 0; is_kind(value, OPIAL_TABLE) && i < opial_size(value); i++)
    if (!narrow_by(space, opial_item(value, i, NULL))) return false;
  return space_narrow(space,
                      is_kind(value, OPIAL_SPACE) ? (const Space *)value : shape_space(shape_of(value)));
}

Mapping *mapping_from(const MappingClass *type, const Arguments *arguments) {
  Space *space = NULL;
  for (size_t i = 0; i < arguments->count; i++) {
    if (narrow_by(&space, arguments->values[i])) continue;
    error_prefix("'%s'", arguments->entry->parameters[i].name);
    return NULL;
  }
  return mapping_new(type, space, NULL, arguments->count, arguments->values);
}

Value *make_mapping(const Arguments *arguments) {
  return (Value *)mapping_from(arguments->entry->detail, arguments);
}

static bool is_rows(const Value *value) {
  return is_list(value) && is_vector(opial_item(value, 0, NULL));
}

static bool fits_mapping(const Value *value) {
  return is_mapping(value) || is_kind(value, OPIAL_CALLBACK) || is_rows(value);
}

static Value *convert_mapping(const Value *value) {
  if (is_kind(value, OPIAL_CALLBACK)) return (Value *)bare_mapping(value, RETURNS_POINT);
  return is_rows(value) ? (Value *)matrix_from_rows((const Table *)value, NULL, NULL) : retain(value);
}

static bool is_near_mapping(const Value *value) {
  return fits_mapping(value) || is_vector(value) || is_kind(value, OPIAL_FUNCTION);
}

static Value *convert_near_mapping(const Value *value) {
  if (fits_mapping(value)) return convert_mapping(value);
  return fail("expected a mapping, got %s; %s", brief(value).text,
              is_vector(value) ? "the constant mapping v is 0 * op.I + v"
                               : "its mappings are h.gradient and h:prox(mu)");
}

static bool fits_mappings(const Value *value) {
  return fits_mapping(value) || (is_list(value) && opial_size(value) > 0);
}

static Value *convert_mappings(const Value *value) {
  return fits_mapping(value) ? convert_mapping(value) : accept_each(&takes_mapping, value);
}

static Value *convert_linear(const Value *value) {
  if (is_rows(value) || (is_mapping(value) && ((const Mapping *)value)->is.linear))
    return convert_mapping(value);
  return fail(
      "expected a linear mapping, got one with no known adjoint; build it with op.matrix or op.linear");
}

static bool fits_set(const Value *value) {
  return is_mapping(value) || is_kind(value, OPIAL_CALLBACK);
}

static Value *convert_set(const Value *value) {
  Mapping *mapping = (Mapping *)convert_mapping(value);
  Mapping *set = mapping && may_be_projection(mapping) ? as_set(mapping) : NULL;
  release(mapping);
  return (Value *)set;
}

static bool fits_function(const Value *value) {
  return is_kind(value, OPIAL_FUNCTION);
}

static bool fits_operator(const Value *value) {
  return is_operator(value) || fits_mapping(value);
}

const Takes takes_mapping = {"a mapping", "opial.Mapping|function", is_near_mapping, convert_near_mapping};
const Takes takes_mappings = {"a mapping or a list of mappings", "opial.Mapping|function|opial.Mapping[]",
                              fits_mappings, convert_mappings};
const Takes takes_linear = {"a linear mapping", "opial.Mapping|number[][]", fits_mapping, convert_linear};
const Takes takes_set = {"a set", "opial.Mapping|function", fits_set, convert_set};
const Takes takes_function = {"a convex function from op.functions", "opial.Function", fits_function, NULL};
const Takes takes_operator = {"a set, a convex function, a bifunction or a monotone mapping",
                              "opial.Operator", fits_operator, convert_mapping};
