/* A user's loop over plain memory as a mapping. It works straight on the executor's buffers. */
#include "mappings/user.h"

#include <string.h>

typedef struct UserLoop {
  Value head;
  opial_loop_body *body;
  void *context;
  void (*dispose)(void *);
} UserLoop;

static void destroy_loop(Value *value) {
  UserLoop *loop = (UserLoop *)value;
  if (loop->dispose) loop->dispose(loop->context);
}

static const ValueClass loop_type = {.kind = OPIAL_OPAQUE, .noun = "a loop", .destroy = destroy_loop};

Value *opial_loop(opial_loop_body *body, void *context, void (*dispose)(void *)) {
  UserLoop *loop = body ? value_new(&loop_type, sizeof *loop) : fail("opial_loop: expected a body, got NULL");
  if (!loop) {
    if (dispose) dispose(context);
    return NULL;
  }
  loop->body = body;
  loop->context = context;
  loop->dispose = dispose;
  return &loop->head;
}

static bool fits_loop(const Value *value) {
  return value && value->type == &loop_type;
}

const Takes takes_loop = {"a loop over pointers", "function|ffi.cdata*", fits_loop, NULL};

static bool run_loop(const RoutineCall *call) {
  const UserLoop *loop = (const UserLoop *)call->subject;
  /* An entry that the loop leaves alone must not show what the buffer held before. */
  memset(call->output, 0, (call->space ? call->space->size : 1) * sizeof(double));
  unsigned long failures = error_count();
  if (loop->body(loop->context, call->inputs[0], call->output, node_size(call->operands[0]))) return true;
  if (error_count() == failures) opial_fail("a loop failed");
  return false;
}

static Node *apply_loop(const Mapping *self, Node *x) {
  static const Routine routine = {"loop", run_loop, true};
  return call_routine(&routine, self->parts[0], self->range ? self->range : x->space, 0, 1, &x);
}

static void print_loop(const Mapping *self, Writer *writer) {
  (void)self;
  write_text(writer, "loop");
}

Mapping *loop_mapping(const Value *loop, const Space *domain, const Space *range) {
  static const MappingClass type = {
      .name = "loop", .traits = {.calls_back = true}, .apply = apply_loop, .print = print_loop};
  return mapping_new(&type, domain, range, 1, (Value *[]){(Value *)loop});
}
