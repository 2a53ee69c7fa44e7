/* op.map: a function read once as a formula, with any constants that its author declares. */
#include "mappings/user.h"

#include <string.h>

/* ---- A formula in one placeholder ---- */

enum { ARGUMENT, RESULT };

static Node *apply_traced(const Mapping *self, Node *x) {
  const Formula *argument = (const Formula *)self->parts[ARGUMENT];
  Scope *scope = scope_begin(x->graph, argument, x->space);
  Node *y = scope_bind(scope, argument, x) ? lower(x->graph, self->parts[RESULT]) : NULL;
  scope_end(scope);
  return self->range && self->range->form != SPACE_LOOSE ? in_space(y, self->range) : y;
}

static void print_map(const Mapping *self, Writer *writer) {
  (void)self;
  write_text(writer, "map");
}

static const MappingClass traced_class = {.name = "map", .apply = apply_traced, .print = print_map};

static _Thread_local bool size_was_unknown;

Value *operand_size(const Value *operand) {
  Shape shape = shape_of(operand);
  if (shape_space(shape)) return opial_integer((int64_t)shape_space(shape)->size);
  if (shape.is_number) return fail("a number has no size");
  size_was_unknown = true;
  return fail("the size of this vector is not known yet; give op.map a space");
}

static Mapping *from_result(Formula *argument, Value *result, const Space *range) {
  if (!is_operand(result))
    return fail("the function must return a vector or a number, got %s", brief(result).text);
  Shape shape = shape_of(result);
  if (!shape_narrow(&shape, range)) return NULL;
  Value *parts[] = {&argument->head, result};
  Mapping *mapping = mapping_new(&traced_class, argument->shape.space,
                                 shape.like == argument ? NULL : shape_space(shape), 2, parts);
  if (!mapping) return NULL;
  mapping->is.gives_number = shape.is_number;
  if (mapping->oldest >= argument->serial) mapping->oldest = NO_PLACEHOLDER;
  return mapping;
}

static Mapping *read_now(const Value *callback, const Space *domain, const Space *range) {
  Formula *argument = placeholder((Shape){.space = (Space *)domain});
  Value *result = callback_result(callback, OPIAL_TRACE, opial_list(1, retain(argument)));
  if (is_list(result) && opial_size(result) > 0) { /* a plain array with traced entries */
    Value *list = result;
    result = put_together((const Table *)list, range);
    release(list);
  }
  Mapping *mapping = result ? from_result(argument, result, range) : NULL;
  release(result);
  release(argument);
  return mapping;
}

/* ---- A function that asks for #x is read when it is applied ---- */

static Node *apply_deferred(const Mapping *self, Node *x) {
  if (!x->space) return fail("this mapping needs a vector, got a number");
  Mapping *mapping = read_now(self->parts[0], x->space, self->range);
  Node *y = apply_as_written(mapping, x);
  release(mapping);
  return y;
}

static const MappingClass deferred_class = {.name = "map", .apply = apply_deferred, .print = print_map};

Mapping *traced_mapping(const Value *callback, const Space *domain, const Space *range) {
  bool outer = size_was_unknown;
  size_was_unknown = false;
  Mapping *mapping = read_now(callback, domain, range);
  bool must_wait = size_was_unknown && !domain;
  size_was_unknown = outer;
  if (!must_wait) return mapping;
  release(mapping); /* the function may have caught the error and gone on */
  Value *frozen = callback_result(callback, OPIAL_FREEZE, opial_list(0));
  Value *kept = is_kind(frozen, OPIAL_CALLBACK) ? frozen : (Value *)callback;
  mapping = frozen ? mapping_new(&deferred_class, NULL, range, 1, &kept) : NULL;
  release(frozen);
  return mapping;
}

const Mapping *read_for(const Mapping *mapping, const Space *space) {
  return mapping->type == &deferred_class && space ? read_now(mapping->parts[0], space, mapping->range)
                                                   : retain(mapping);
}

/* ---- Declared constants ---- */

static Node *apply_declared(const Mapping *self, Node *x) {
  return apply_as_written(inner(self, 0), x);
}

static bool bound_declared(const Mapping *self, Effort effort, Bounds *bounds) {
  (void)effort;
  *bounds = *(const Bounds *)self->extra;
  return true;
}

static const MappingClass declared_class = {
    .name = "map", .apply = apply_declared, .bounds = bound_declared, .print = print_map};

static bool is_declared(const Arguments *arguments, const char *property) {
  return number_argument(arguments, property, 0) != 0;
}

static Bounds declared_bounds(const Arguments *arguments) {
  Bounds bounds = is_declared(arguments, "projection") ? bounds_of_gradient(0, 1) : bounds_unknown();
  bounds.lipschitz = fmin(number_argument(arguments, "lipschitz", bounds.lipschitz),
                          is_declared(arguments, "nonexpansive") ? 1 : INFINITY);
  bounds.monotone = number_argument(arguments, "strongly_monotone",
                                    is_declared(arguments, "monotone") ? 0 : bounds.monotone);
  bounds.cocoercive = number_argument(arguments, "cocoercive", bounds.cocoercive);
  bounds.averaged = number_argument(arguments, "averaged", bounds.averaged);
  bounds.demimetric = number_argument(arguments, "demimetric", bounds.demimetric);
  return bounds;
}

static Value *with_declarations(Mapping *written, const Arguments *arguments) {
  Bounds bounds = declared_bounds(arguments);
  if (bounds.monotone > bounds.lipschitz)
    return fail("'strongly_monotone' (%g) cannot exceed 'lipschitz' (%g)", bounds.monotone, bounds.lipschitz);
  Mapping *mapping =
      mapping_new(&declared_class, written->domain, written->range, 1, (Value *[]){&written->head});
  if (!mapping || !(mapping->extra = allocate(1, sizeof bounds))) {
    release(mapping);
    return NULL;
  }
  memcpy(mapping->extra, &bounds, sizeof bounds);
  mapping->is = written->is;
  mapping->is.set = is_declared(arguments, "projection");
  return &mapping->head;
}

#define DECLARATIONS                                                                                         \
  OPTION("lipschitz", takes_nonnegative, "unknown", "|Tx - Ty| <= lipschitz |x - y|"),                       \
      OPTION("nonexpansive", takes_boolean, "unknown", "lipschitz = 1"),                                     \
      OPTION("monotone", takes_boolean, "unknown", "<Tx - Ty, x - y> >= 0"),                                 \
      OPTION("strongly_monotone", takes_nonnegative, "unknown",                                              \
             "<Tx - Ty, x - y> >= strongly_monotone |x - y|^2"),                                             \
      OPTION("cocoercive", takes_positive, "unknown", "<Tx - Ty, x - y> >= cocoercive |Tx - Ty|^2"),         \
      OPTION("averaged", takes_positive, "unknown",                                                          \
             "T = (1 - averaged) I + averaged N, with N nonexpansive"),                                      \
      OPTION("demimetric", takes_finite, "unknown",                                                          \
             "<x - Tx, x - p> >= (1 - demimetric)/2 |x - Tx|^2 at fixed points p"),                          \
      OPTION("projection", takes_boolean, "false",                                                           \
             "fn projects on a closed convex set, so the mapping is a set")

/* The mapping, which is consumed, with whatever the arguments declare of it. */
static Value *as_declared(Mapping *written, const Arguments *arguments) {
  const Parameter *parameters = arguments->entry->parameters;
  bool declares = false;
  for (size_t i = (size_t)(find_parameter(parameters, "lipschitz") - parameters); i < arguments->count; i++)
    declares |= arguments->values[i] != NULL;
  if (!written || !declares) return (Value *)written;
  Value *mapping = with_declarations(written, arguments);
  release(written);
  return mapping;
}

static Value *make_map(const Arguments *arguments) {
  const Value *callback = arguments->values[0];
  const Space *space = (Space *)argument(arguments, "space"), *range = (Space *)argument(arguments, "range");
  bool compiled = number_argument(arguments, "compile", 1) != 0;
  return as_declared(compiled ? traced_mapping(callback, space, range)
                              : uncompiled_mapping(callback, space, range),
                     arguments);
}

static Value *make_loop(const Arguments *arguments) {
  const Space *space = (Space *)argument(arguments, "space"), *range = (Space *)argument(arguments, "range");
  return as_declared(loop_mapping(arguments->values[0], space, range), arguments);
}

const Entry map_entries[] = {
    {.name = "map",
     .summary =
         "A mapping from a function that is read once, as a formula, and then runs without Lua. Declared "
         "constants are trusted, and feed defaults and checks.",
     .returns = "opial.Mapping",
     .positional = 1,
     .parameters =
         PARAMETERS({.name = "fn", .takes = &takes_callback, .about = "a formula in one vector"},
                    OPTION("compile", takes_boolean, "true", "false calls fn as plain Lua each time"),
                    OPTION("space", takes_space, "any that suits the formula", "the domain"),
                    OPTION("range", takes_space, "that of the result",
                           "needed only if compile is false and fn changes the space"),
                    DECLARATIONS),
     .make = make_map},
    {.name = "loop",
     .summary = "A mapping from a plain loop over pointers, in LuaJIT or in a C library. fn(x, y, n) reads "
                "x[0] to x[n - 1] and writes the result to y, which starts as zeros. Lua 5.4 cannot do this.",
     .returns = "opial.Mapping",
     .positional = 1,
     .parameters =
         PARAMETERS({.name = "fn",
                     .takes = &takes_loop,
                     .about = "a Lua function, or a C function void f(const double *x, double *y, size_t n)"},
                    OPTION("space", takes_space, "any", "the domain"),
                    OPTION("range", takes_space, "that of x", "the space of y"), DECLARATIONS),
     .make = make_loop},
    {0},
};
