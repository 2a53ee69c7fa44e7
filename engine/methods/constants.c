#include "methods/constants.h"

#include <string.h>

static const Table *holder(const Setup *setup, const char *name) {
  return table_get(setup->parameters, name) ? setup->parameters : setup->fields;
}

size_t named_count(const Setup *setup, const char *name) {
  return field_count(holder(setup, name), name);
}

const Mapping *named_mapping(const Setup *setup, const char *name, size_t index) {
  return uncounted(field_item(holder(setup, name), name, index));
}

bool known_constant(const Mapping *mapping, Constant constant, Effort effort, double *value) {
  Bounds b;
  if (!mapping_bounds(mapping, effort, &b)) return false;
  *value = (double[]){b.lipschitz, b.monotone, b.cocoercive, b.averaged, b.demimetric}[constant];
  return true;
}

const char *constant_noun(Constant constant) {
  static const char *const nouns[] = {"Lipschitz constant", "strong monotonicity", "cocoercivity",
                                      "averaging constant", "demimetric constant"};
  return nouns[constant];
}

static Side side_of(const Setup *setup, const char *name) {
  const Entry *entry =
      table_get(setup->parameters, name) ? setup->method->entry : setup->setting->problem->entry;
  const Parameter *parameter = find_parameter(entry->parameters, name);
  return parameter && parameter->from ? parameter->from : SIDE_X;
}

/* A theorem may ask for a property only on the set that holds the iterates. Those of an equilibrium system
 * leave it. */
static const Mapping *region_of(const Setup *setup, const char *name) {
  bool roams = strcmp(short_name(setup->setting->problem->entry), "equilibrium_system") == 0;
  const char *set = strcmp(name, "S") == 0                             ? "Q"
                    : strcmp(name, "F") == 0 || strcmp(name, "T") == 0 ? "C"
                                                                       : "";
  return roams || table_get(setup->parameters, name) ? NULL : uncounted(field(setup->fields, set));
}

/* *point is NULL if the problem has no known solution. */
static bool solution_in(const Setup *setup, Side side, Value **point) {
  const Setting *setting = setup->setting;
  const Mapping *linear = uncounted(field(setup->fields, "A"));
  if (!point_in(setting, "solution", side, point)) return false;
  if (!*point || side == SIDE_X || problem_type(setting->problem)->is_pair || !linear) return true;
  Value *x = *point;
  *point = mapping_call(linear, x);
  release(x);
  return *point;
}

bool search_named(const Setup *setup, const char *name, const Mapping *mapping, Property property,
                  Finding *finding) {
  *finding = (Finding){.obstacle = "it changes with n", .constant = NAN};
  if (mapping->oldest != NO_PLACEHOLDER) return true;
  Side side = side_of(setup, name);
  Value *solution = NULL;
  bool needs_fixed_point = property == PROPERTY_DEMIMETRIC || property == PROPERTY_QUASI_NONEXPANSIVE ||
                           property == PROPERTY_FIRMLY_QUASI_NONEXPANSIVE;
  if (needs_fixed_point && !solution_in(setup, side, &solution)) return false;
  Sampling sampling = {setup->setting->sides[side], solution, region_of(setup, name), 1};
  bool ok = sample_property(mapping, property, NAN, sampling, finding);
  if (needs_fixed_point && finding->obstacle) finding->obstacle = "a search needs the problem's 'solution'";
  release(solution);
  return ok;
}

bool sample_constant(const Setup *setup, const char *name, const Mapping *mapping, Constant constant,
                     Sample *sample) {
  static const Property properties[] = {PROPERTY_LIPSCHITZ, PROPERTY_STRONGLY_MONOTONE, PROPERTY_COCOERCIVE,
                                        PROPERTY_STRICTLY_PSEUDOCONTRACTIVE, PROPERTY_DEMIMETRIC};
  Finding finding;
  bool ok = search_named(setup, name, mapping, properties[constant], &finding);
  *sample = (Sample){finding.obstacle ? NAN : finding.constant, finding.refuted};
  if (constant == AVERAGED) sample->constant = sample->refuted ? INFINITY : 1 / (1 - sample->constant);
  finding_release(&finding);
  return ok;
}

bool point_in(const Setting *setting, const char *name, Side side, Value **point) {
  Value *whole = table_get(setting->fields, name);
  size_t offset = side == SIDE_X ? 0 : setting->sides[SIDE_X]->size;
  *point = whole && problem_type(setting->problem)->is_pair ? take_part(whole, offset, setting->sides[side])
                                                            : retain(whole);
  return *point || !whole;
}
