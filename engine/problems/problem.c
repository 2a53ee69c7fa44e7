#include "problems/problem.h"

static void destroy_problem(Value *value) {
  release(((Problem *)value)->fields);
}

static void print_problem(const Value *value, Writer *writer) {
  const Problem *problem = (const Problem *)value;
  write_text(writer, "%s problem", short_name(problem->entry));
  if (problem->entry->formula) write_text(writer, ": %s", problem->entry->formula);
  for (size_t i = 0; i < problem->fields->count; i++) {
    Writer line = {.limit = 90};
    print_value(problem->fields->items[i].value, &line);
    write_text(writer, "\n  %s = %s", problem->fields->items[i].name, line.text ? line.text : "");
    writer_free(&line);
  }
}

static const Table *problem_fields(const Value *value) {
  return ((const Problem *)value)->fields;
}

Value *problem_new(const Entry *entry, Table *fields) {
  static const ValueClass type = {OPIAL_PROBLEM, "a problem", destroy_problem, print_problem, problem_fields};
  Problem *problem = fields ? value_new(&type, sizeof *problem) : NULL;
  if (!problem) return table_finish(fields, false);
  problem->entry = entry;
  problem->fields = fields;
  Space *sides[SIDE_COUNT] = {0};
  if (narrow_sides(sides, entry->parameters, fields) &&
      narrow_by_iterate(sides, problem, "solution", table_get(fields, "solution")) &&
      narrow_by_iterate(sides, problem, "nearest", table_get(fields, "nearest")))
    return &problem->head;
  release(problem);
  return NULL;
}

Value *make_problem(const Arguments *arguments) {
  return problem_new(arguments->entry, arguments_table(arguments));
}

static bool fits_problem(const Value *value) {
  return is_kind(value, OPIAL_PROBLEM);
}

const Takes takes_problem = {"a problem from op.problems", "opial.Problem", fits_problem, NULL};

static bool fits_iterate(const Value *value) {
  return takes_point.fits(value) || (is_kind(value, OPIAL_TABLE) && !is_list(value));
}

static Value *convert_iterate(const Value *value) {
  const Entry pair = {
      .parameters = PARAMETERS(OPTION("x", takes_point, "0", NULL), OPTION("y", takes_point, "0", NULL))};
  if (!is_kind(value, OPIAL_TABLE)) return takes_point.convert(value);
  Arguments arguments;
  Table *points =
      arguments_bind(&arguments, &pair, (const Table *)value) ? arguments_table(&arguments) : NULL;
  arguments_release(&arguments);
  return (Value *)points;
}

const Takes takes_iterate = {"a vector or a finite number", "opial.Point|{ x: opial.Point, y: opial.Point }",
                             fits_iterate, convert_iterate};

const Mapping *field(const Table *fields, const char *name) {
  const Value *value = table_get(fields, name);
  return is_operator(value) ? (const Mapping *)value : NULL;
}

size_t field_count(const Table *fields, const char *name) {
  return field(fields, name) ? 1 : opial_size(table_get(fields, name));
}

const Mapping *field_item(const Table *fields, const char *name, size_t index) {
  const Mapping *only = field(fields, name);
  return only ? only : (const Mapping *)opial_item(table_get(fields, name), index, NULL);
}

Node *apply_field(const Table *fields, const char *name, Node *x) {
  if (!x) return NULL;
  for (size_t i = 0; i < field_count(fields, name); i++) x = apply(field_item(fields, name, i), x);
  if (!x) error_prefix("'%s'", name);
  return x;
}

Node *apply_field_adjoint(const Table *fields, const char *name, Node *y) {
  return field(fields, name) ? apply_adjoint(field(fields, name), y) : y;
}

Node *forward_backward(const Table *fields, const char *resolved, const char *forward, Node *x, Node *mu) {
  if (field(fields, forward)) x = sub(x, mul(mu, apply_field(fields, forward, x)));
  return field(fields, resolved) ? apply_resolvent(field(fields, resolved), x, mu) : x;
}
