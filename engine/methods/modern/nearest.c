/* Fast methods for the solution nearest a point. */
#include "iterate/cuts.h"
#include "methods/modern/common.h"

#include <string.h>

static Node *target_of(const Step *s) {
  return in_space(parameter(s, "u"), s->whole->space);
}

/* ---- Through the multipliers of the constraints ---- */

static const Constraints *constraints_of(const Step *s) {
  return (const Constraints *)table_get(s->setup->parameters, "_constraints");
}

static bool dual_defaults(Setup *setup) {
  Constraints *constraints;
  const Vector *nearest = nearest_point(setup);
  if (!find_constraints(setup->setting, &constraints)) return false;
  if (!constraints)
    return refuse("it needs a problem made of sets and affine mappings; for this one use haugazeau");
  return default_to(setup, "_constraints", constraints) &&
         default_to(setup, "u", nearest ? retain(nearest) : opial_number(0));
}

static bool begin_dual(Step *s) {
  return carry(s, "dual", in_space(literal(s->graph, 0), constraints_of(s)->dual_space));
}

static Node *dual_projection(Step *s) {
  Node *x = NULL;
  return carry(s, "dual", dual_sweep(constraints_of(s), target_of(s), carried(s, "dual"), &x)) ? x : NULL;
}

/* ---- Through half-spaces that hold all solutions ---- */

static bool haugazeau_defaults(Setup *setup) {
  double memory = table_number(setup->parameters, "memory", 2), demimetric = -INFINITY;
  if (memory < 2 || memory > MOST_CUTS) return refuse("'memory' is from 2 to %d", MOST_CUTS);
  bool uses_t = !has_parameter(setup, "method") &&
                strcmp(short_name(setup->setting->problem->entry), "fixed_point") == 0 &&
                field(setup->fields, "T");
  if (uses_t && !allow_for_known(setup, "T", DEMIMETRIC, 0, &demimetric)) return false;
  return default_anchor(setup) &&
         default_number(setup, "_depth", uses_t ? (1 - fmax(demimetric, -1)) / 2 : 0.5) &&
         default_to(setup, "method",
                    opial_call(uses_t ? "methods.picard" : "methods.cyclic", opial_list(0))) &&
         wrap_method(setup);
}

static bool begin_haugazeau(Step *s) {
  if (!begin_wrapped(s)) return false;
  for (size_t i = 0; i < s->carried->count; i++)
    if (s->carried->slots[i].now->space && s->carried->slots[i].name[0] != '_')
      return refuse("haugazeau needs a method that moves x alone, but this one also carries '%s'",
                    s->carried->slots[i].name);
  size_t capacity =
      (size_t)table_number(s->setup->parameters, "memory", (double)cuts_worth_keeping(node_size(s->whole)));
  return carry(s, "_has_begun", literal(s->graph, 0)) && carry(s, "_cuts", cuts_begin(s->whole, capacity));
}

static Node *haugazeau(Step *s) {
  Setup *wrapped = s->setup->wrapped;
  Step inside = step_at(wrapped, s->whole, s->whole, s->carried);
  Node *image = in_space(method_type(wrapped->method)->step(&inside), s->whole->space),
       *target = target_of(s);
  Node *cuts = cuts_add(carried(s, "_cuts"), target, s->whole, image, parameter(s, "_depth"));
  /* A tiny move has too few digits to show a direction. Plain steps finish, and never lead away. */
  Node *is_tiny = less_equal(norm(sub(image, s->whole)), mul(1e-9, norm(s->whole)));
  Node *has_begun = carried(s, "_has_begun");
  carry(s, "_has_begun", literal(s->graph, 1));
  Node *finishing = minimum(is_tiny, has_begun);
  carry(s, "_cuts", where(is_tiny, carried(s, "_cuts"), cuts));
  return where(finishing, mix(parameter(s, "_depth"), s->whole, image),
               where(is_tiny, target, cuts_point(cuts, target)));
}

const Entry nearest_entries[] = {
    {.name = "methods.dual_projection",
     .summary = "The solution nearest the problem's `nearest` (or 0), by ascent on the dual. It takes any "
                "problem whose solutions are "
                "{ x in C : A_i x in Q_i }, for sets and affine mappings. Its multipliers, result.dual, "
                "certify that x is the nearest. It ignores the start.",
     .formula = "x = C(nearest - sum(A_i* u_i) / |A_i|)\nfor each i in turn: w = A_i x + |A_i| u_i, u_i+ = "
                "(w - Q_i(w)) / |A_i|",
     .conditions = "assumed: multipliers exist, as they do for polyhedra, and for sets whose interiors meet",
     .source = "For sets alone it is Dykstra's method (1983)",
     SELF_TUNING(NULL, .defaults = dual_defaults, .begin = begin_dual, .step = dual_projection,
                 .uses_all = true)},
    {.name = "methods.haugazeau",
     .summary = "Haugazeau's method for the solution nearest u. With memory = 2 it is the classical one; "
                "keeping more half-spaces is much faster.",
     .formula = "each step of the inner method G adds the half-space of the points that are no farther from "
                "G(x) than from x\n"
                "x+ = the projection of u on the intersection of the half-spaces that are kept",
     .conditions = "T is quasi-nonexpansive",
     .source = "Haugazeau (1968); Bauschke and Combettes (2001)",
     .parameters = PARAMETERS(
         FIELD("u", takes_point, "nearest, or 0", "the point to be nearest to", SIDE_X),
         OPTION("memory", takes_count, "from 6 for a large problem to 48", "how many half-spaces to keep"),
         OPTION("method", takes_method, "T itself for a fixed point, and otherwise cyclic",
                "a method whose steps never move away from any solution")),
     SELF_TUNING(NULL, .defaults = haugazeau_defaults, .begin = begin_haugazeau, .step = haugazeau,
                 .stands_alone = true)},
    {0},
};
