/* A callback as a mapping. */
#include "mappings/algebra.h"
#include "mappings/user.h"

typedef struct Bare {
  Returns returns;
  bool could_be_traced;
} Bare;

/* The argument is consumed. */
static Value *call_with(const Mapping *self, Value *x) {
  const Bare *bare = self->extra;
  Value *argument = settle(x);
  const Space *outer = set_ambient_space(bare->could_be_traced ? space_of(argument) : NULL);
  Value *result = callback_result(self->parts[0], OPIAL_RUN, opial_list(1, retain(argument)));
  set_ambient_space(outer);
  release(argument);
  return result;
}

static bool store_result(const Value *result, const RoutineCall *call) {
  const Bare *bare = ((const Mapping *)call->subject)->extra;
  if (!call->space) {
    *call->output = opial_as_number(result);
    return is_number(result) || refuse("expected a number, got %s", brief(result).text);
  }
  if (bare->returns == RETURNS_VECTOR && is_number(result) && call->space->size > 1)
    return refuse("expected a vector, got a number; for a function that gives a number, use op.map");
  return is_kind(result, OPIAL_BOOLEAN) ? refuse("expected a vector, got %s", brief(result).text)
                                        : data_store(result, call->space, call->output);
}

static bool run_bare(const RoutineCall *call) {
  Value *result =
      call_with((const Mapping *)call->subject, value_from(call->operands[0]->space, call->inputs[0]));
  bool stored = result && store_result(result, call);
  if (result && !stored) error_prefix("the result of a function used as a mapping");
  release(result);
  return stored;
}

static Node *apply_bare(const Mapping *self, Node *x) {
  static const Routine routine = {"function", run_bare, true};
  return call_routine(&routine, self,
                      self->is.gives_number ? NULL
                      : self->range         ? self->range
                                            : x->space,
                      0, 1, &x);
}

static void print_bare(const Mapping *self, Writer *writer) {
  (void)self;
  write_text(writer, "function");
}

static const MappingClass bare_class = {.name = "function", .apply = apply_bare, .print = print_bare};

static Mapping *bare_new(const Value *callback, const Space *domain, const Space *range, Bare bare) {
  Mapping *mapping = mapping_new(&bare_class, domain, range, 1, (Value *[]){(Value *)callback});
  if (!mapping || !(mapping->extra = allocate(1, sizeof bare))) {
    release(mapping);
    return NULL;
  }
  *(Bare *)mapping->extra = bare;
  mapping->is.gives_number = bare.returns == RETURNS_NUMBER;
  return mapping;
}

Mapping *bare_mapping(const Value *callback, Returns returns) {
  return bare_new(callback, NULL, NULL, (Bare){returns, false});
}

Mapping *uncompiled_mapping(const Value *callback, const Space *domain, const Space *range) {
  return bare_new(callback, domain, range, (Bare){RETURNS_POINT, true});
}

bool is_bare(const Mapping *mapping) {
  return uncounted(mapping)->type == &bare_class;
}

Value *bare_call(const Mapping *mapping, Value *x) {
  const Mapping *self = uncounted(mapping);
  Value *argument = self->domain ? (Value *)data_in(x, self->domain) : retain(x);
  Value *result = argument ? call_with(self, argument) : NULL;
  count_use(mapping);
  if (!result || is_number(result)) return result;
  const Space *space = self->range ? self->range : self->domain ? self->domain : space_of(x);
  Value *placed = is_vector(result)
                      ? retain(result)
                      : fail("a function used as a mapping must return a vector, got %s", brief(result).text);
  if (placed && space &&
      (self->range || (is_kind(result, OPIAL_ARRAY) && space->size == opial_size(result)))) {
    release(placed);
    placed = (Value *)vector_in((const Vector *)result, space);
  }
  release(result);
  return settle(placed);
}

static bool fits_measure(const Value *value) {
  return is_kind(value, OPIAL_CALLBACK) || (is_mapping(value) && ((const Mapping *)value)->is.gives_number);
}

static Value *convert_measure(const Value *value) {
  return is_mapping(value) ? retain(value) : (Value *)bare_mapping(value, RETURNS_NUMBER);
}

const Takes takes_measure = {"a function, or an op.map, that gives a number", "opial.Mapping|function",
                             fits_measure, convert_measure};
