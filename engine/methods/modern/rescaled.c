/* Running a method on the same problem in better units. */
#include "methods/modern/rescaled.h"
#include "methods/modern/common.h"
#include "problems/scaling.h"

#include <string.h>

typedef struct Rescaling {
  Value head;
  Vector *columns, *rows; /* x = columns * z, and the multiplier is rows times the scaled one */
  Setting setting;        /* its fields are its own, and the rest is borrowed from the run */
} Rescaling;

typedef struct Names {
  const char *kind, *forward, *on_x, *on_image;
} Names;

static const Names *names_for(const Setting *setting) {
  static const Names known[] = {{"variational_inequality", "F", "C", NULL},
                                {"inclusion", "f", "E", "G"},
                                {"split_feasibility", NULL, "C", "Q"}};
  for (size_t i = 0; i < sizeof known / sizeof *known; i++)
    if (strcmp(known[i].kind, short_name(setting->problem->entry)) == 0) return &known[i];
  return NULL;
}

static bool scale_fields(Rescaling *r, const Names *names, const Layout *layout) {
  Table *fields = r->setting.fields = table_copy(r->setting.fields);
  return fields &&
         (!layout->forward ||
          table_put(fields, names->forward, scaled_mapping(r->columns, layout->forward, r->columns))) &&
         (!layout->on_x ||
          table_put(fields, names->on_x, scaled_operator(layout->on_x, r->columns, false))) &&
         (!layout->map || table_put(fields, "A", scaled_mapping(r->rows, layout->map, r->columns))) &&
         (!layout->on_image ||
          table_put(fields, names->on_image,
                    scaled_operator(layout->on_image, layout->map ? r->rows : r->columns, layout->map)));
}

static void destroy_rescaling(Value *value) {
  Rescaling *r = (Rescaling *)value;
  release(r->columns);
  release(r->rows);
  release(r->setting.fields);
}

static Rescaling *rescaling_of(const Setting *setting) {
  static const ValueClass type = {
      .kind = OPIAL_OPAQUE, .noun = "a change of units", .destroy = destroy_rescaling};
  const Names *names = names_for(setting);
  const Table *fields = setting->fields;
  Rescaling *r = value_new(&type, sizeof *r);
  if (!r || !names) return r;
  Layout layout = {field(fields, names->forward), field(fields, names->on_x), field(fields, "A"),
                   field(fields, names->on_image), table_get(fields, "nearest")};
  bool ok = find_scaling(&layout, setting->whole, &r->columns, &r->rows);
  if (ok && (r->columns || r->rows)) {
    r->setting = *setting;
    ok = scale_fields(r, names, &layout);
  }
  if (ok) return r;
  release(r);
  return NULL;
}

Method *rescaled_if_uneven(const Setting *setting, Method *(*choose)(const Setting *)) {
  Rescaling *r = rescaling_of(setting);
  if (!r) return NULL;
  Method *method = r->setting.fields ? (Method *)opial_call("methods.rescaled",
                                                            opial_record("method", choose(&r->setting), NULL))
                                     : choose(setting);
  if (method && r->setting.fields && !table_put(method->parameters, "_units", retain(r))) {
    release(method);
    method = NULL;
  }
  release(r);
  return method;
}

static const Rescaling *units_of(const Setup *setup) {
  return (const Rescaling *)table_get(setup->parameters, "_units");
}

static bool defaults(Setup *setup) {
  if (!DEFAULT(setup, "_units", rescaling_of(setup->setting)) ||
      !default_to(setup, "method", opial_call("methods.anderson", opial_list(0))))
    return false;
  if (((const Method *)table_get(setup->parameters, "method"))->entry == setup->method->entry)
    return refuse("'method' is already rescaled");
  return wrap_in(setup, units_of(setup)->setting.fields ? &units_of(setup)->setting : setup->setting);
}

static Node *scaled(Operation operation, Node *node, const Vector *factors) {
  return factors ? entrywise(operation, (Node *[]){node, constant(graph_of(node), factors)}) : node;
}

/* Runs the inner method's `begin`, or else its step, in the scaled units. Residuals read the multiplier, so
 * it is carried in the problem's own. */
static Node *inside(Step *s, bool beginning) {
  const Rescaling *r = units_of(s->setup);
  const MethodType *type = method_type(s->setup->wrapped->method);
  const Vector *dual_units = !field(s->fields, "G") ? NULL : field(s->fields, "A") ? r->rows : r->columns;
  Operation to_scaled = field(s->fields, "A") ? OP_DIV : OP_MUL,
            to_own = to_scaled == OP_DIV ? OP_MUL : OP_DIV;
  Carried carried_inside = *s->carried;
  for (struct Slot *slot = carried_inside.slots; slot < carried_inside.slots + carried_inside.count; slot++)
    if (strcmp(slot->name, "dual") == 0) slot->now = slot->next = scaled(to_scaled, slot->now, dual_units);
  Step step = step_at(s->setup->wrapped, scaled(OP_DIV, s->whole, r->columns),
                      scaled(OP_DIV, s->whole_previous, r->columns), &carried_inside);
  Node *next = !step.graph                          ? NULL
               : !beginning                         ? type->step(&step)
               : !type->begin || type->begin(&step) ? step.whole
                                                    : NULL;
  for (const struct Slot *slot = carried_inside.slots;
       next && slot < carried_inside.slots + carried_inside.count; slot++)
    carry(s, slot->name,
          strcmp(slot->name, "dual") == 0 ? scaled(to_own, slot->next, dual_units) : slot->next);
  return scaled(OP_MUL, next, r->columns);
}

static bool begin(Step *s) {
  return inside(s, true);
}

static Node *rescaled(Step *s) {
  return inside(s, false);
}

const Entry rescaled_entries[] = {
    {.name = "methods.rescaled",
     .summary = "Runs another method in units that even out the rows and columns of a variational "
                "inequality, an inclusion or a split "
                "feasibility problem of up to 50,000 unknowns. It scales x, or Ax, only where the set or "
                "function on it works entry by "
                "entry, and never x if the nearest solution is sought. The inner method's parameters apply "
                "in the new units; the "
                "result and its residuals are in the problem's own.",
     .formula = "x = D z, where D F D, or R A D, has rows and columns of about equal length",
     .source = "Ruiz (2001)",
     .returns = "opial.Method",
     .parameters = PARAMETERS(OPTION("method", takes_method, "anderson", "the method to run")),
     .make = make_method,
     .detail =
         &(const MethodType){.defaults = defaults, .begin = begin, .step = rescaled, .stands_alone = true}},
    {0},
};
