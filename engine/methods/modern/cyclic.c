/* One step for each condition of a problem, in turn. None of them moves away from any solution, so their
 * composition has exactly the solutions as its fixed points. */

#include "methods/modern/common.h"
#include "problems/equilibrium_system.h"
#include "problems/fixed_points.h"

#include <stdio.h>
#include <string.h>

/* A sweep is made twice: first to declare what it carries, and then for the step. */
typedef struct Sweep {
  Step *step;
  const Table *fields;
  bool declaring;
} Sweep;

/* A problem with no solution lets x run off. With this limit it cannot get so far that x - Tx rounds to 0. */
static const double LONGEST_RELAXATION = 1e6;

static bool is_selecting(const Sweep *w) {
  return has_parameter(w->step->setup, "_nearest") || w->step->setup->leaves_nearest;
}

static Brief stride_name(const char *label) {
  Brief name;
  snprintf(name.text, sizeof name.text, "lambda_%s", label);
  return name;
}

static Node *search_step(const Sweep *w, const char *label, const Inclusion *inclusion, double longest,
                         Node *x) {
  const Brief own = stride_name(label);
  const char *name = own.text;
  const Brief refuge = hidden_name(name, "refuge");
  /* With no refuge yet it is NaN, so a start on a pole is reported as divergence. */
  if (w->declaring)
    return stride_begin(w->step, name) && (!inclusion->is_set || carry(w->step, refuge.text, mul(NAN, x)))
               ? x
               : NULL;
  Stride stride = stride_now(w->step, name);
  stride.longest = longest;
  /* A path is told apart by tiny differences in x, which a push much larger than x would round away. */
  if (is_selecting(w)) stride.farthest = 0.1;
  if (inclusion->is_set) stride.refuge = carried(w->step, refuge.text);
  Node *next = extragradient_step(inclusion, x, &stride);
  if (inclusion->is_set) carry(w->step, refuge.text, stride.refuge);
  return stride_carry(w->step, name, stride) ? next : NULL;
}

/* ---- x = Tx ---- */

/* A known demimetric constant gives a safe relaxation. Otherwise x - Tx = 0 is solved by a line search, which
 * also serves pseudocontractions. */
static Node *toward_fixed(const Sweep *w, const char *name, Node *x) {
  enum { MOST_SEARCHES = 6 };
  for (size_t i = 0; x && i < field_count(w->fields, name); i++) {
    const Mapping *mapping = field_item(w->fields, name, i);
    double demimetric;
    char label[24];
    snprintf(label, sizeof label, i ? "%s%zu" : "%s", name, i + 1);
    if (!known_constant(mapping, DEMIMETRIC, EFFORT_FULL, &demimetric)) return NULL;
    double relaxation = demimetric < 1 ? 0.75 * (1 - demimetric) : 0.5;
    if (demimetric >= 1 && i < MOST_SEARCHES)
      x = search_step(w, label, &(Inclusion){.context = mapping, .forward = fixed_point_gap},
                      LONGEST_RELAXATION, x);
    else
      x = relaxation >= 1 ? apply(mapping, x) : mix(given(x->graph, relaxation), x, apply(mapping, x));
  }
  return x;
}

/* ---- 0 in f(x) + E(x) ---- */

/* With a resolvent alone any step is safe, so it grows for as long as the force falls slowly. */
static Node *proximal_step(const Sweep *w, const Terms *terms, Node *x) {
  Step *s = w->step;
  const Brief name = stride_name(terms->resolved), earlier = hidden_name(name.text, "force");
  if (w->declaring)
    return carry(s, name.text, literal(s->graph, 1)) && carry(s, earlier.text, literal(s->graph, INFINITY))
               ? x
               : NULL;
  Node *length = carried(s, name.text), *next = backward_at(terms, x, length), *move = norm(sub(next, x)),
       *force = divide(move, length);
  Node *is_slow = minimum(less(mul(0.5, carried(s, earlier.text)), force), less(mul(1e-13, norm(x)), move));
  double longest = is_kind(table_get(w->fields, terms->resolved), OPIAL_BIFUNCTION)
                       ? 1e3
                       : 1e12; /* an inner iteration slows with it */
  carry(s, name.text, where(is_slow, minimum(mul(10, length), longest), length));
  carry(s, earlier.text, force);
  return next;
}

static Node *toward_zero(const Sweep *w, const char *resolved, const char *forward, Node *x) {
  Terms terms = {w->fields, resolved, forward};
  const Mapping *alone = field(w->fields, forward) ? NULL : field(w->fields, resolved);
  if (alone && !alone->is.set && is_mapping(&alone->head) && !alone->is.affine)
    terms = (Terms){w->fields, NULL, resolved};
  Inclusion inclusion = inclusion_of(&terms);
  if (field(w->fields, terms.forward)) return search_step(w, terms.forward, &inclusion, LONGEST_STEP, x);
  return !alone || alone->is.set ? backward_at(&terms, x, literal(graph_of(x), 1))
                                 : proximal_step(w, &terms, x);
}

/* ---- 0 in f(x) + E(x) + A*u and u in G(Ax), as one inclusion in the pair (x, u) ---- */

typedef struct Saddle {
  Terms terms;
  const Space *pair;
} Saddle;

static Node *block(const Saddle *saddle, Node *pair, size_t index) {
  return part_of(pair, space_block_offset(saddle->pair, index), space_block(saddle->pair, index));
}

static Node *saddle_forward(const void *context, Node *pair) {
  const Saddle *saddle = context;
  Node *x = block(saddle, pair, 0), *fx = forward_at(&saddle->terms, x);
  Node *force = add(fx, apply_field_adjoint(saddle->terms.fields, "A", block(saddle, pair, 1)));
  return join(saddle->pair, 2, (Node *[]){force, negate(apply_field(saddle->terms.fields, "A", x))});
}

static Node *saddle_backward(const void *context, Node *pair, Node *length) {
  const Saddle *saddle = context;
  Node *x = backward_at(&saddle->terms, block(saddle, pair, 0), length);
  return join(saddle->pair, 2,
              (Node *[]){x, dual_resolvent(saddle->terms.fields, block(saddle, pair, 1), length)});
}

static Node *toward_saddle(const Sweep *w, Node *x) {
  Node *pair =
      join_blocks(2, (Node *[]){x, w->declaring ? zero_multiplier(w->step) : carried(w->step, "dual")});
  if (!pair) return NULL;
  Saddle saddle = {{w->fields, "E", "f"}, pair->space};
  pair =
      search_step(w, "f", &(Inclusion){&saddle, saddle_forward, saddle_backward, false}, LONGEST_STEP, pair);
  return carry(w->step, "dual", block(&saddle, pair, 1)) ? block(&saddle, pair, 0) : NULL;
}

/* ---- x = P_Fix(T)(Sx) ---- */

static Node *along_path(const Sweep *w, Node *x) {
  Node *fixed = toward_fixed(w, "T", x);
  if (w->declaring) return path_begin(w->step, "weight_S", x) ? fixed : NULL;
  return path_step(w->step, "weight_S", x, fixed, apply_field(w->fields, "S", x));
}

typedef struct Selection {
  const Mapping *selector, *set;
} Selection;

static Node *selection_forward(const void *context, Node *x) {
  return fixed_point_gap(((const Selection *)context)->selector, x);
}

static Node *selection_backward(const void *context, Node *x, Node *length) {
  (void)length;
  return apply(((const Selection *)context)->set, x);
}

static Node *toward_hierarchical(const Sweep *w, Node *x) {
  bool leaves_no_choice;
  Mapping *set;
  if (!x || !is_contraction(w->fields, "T", EFFORT_FULL, &leaves_no_choice)) return NULL;
  if (leaves_no_choice || !is_hierarchical(w->step->setup)) return toward_fixed(w, "T", x);
  if (!fixed_point_set(table_get(w->fields, "T"), x->space, &set)) return NULL;
  if (!set) return along_path(w, x);
  Selection selection = {field(w->fields, "S"), set};
  x = search_step(w, "S", &(Inclusion){&selection, selection_forward, selection_backward, true},
                  LONGEST_RELAXATION, x);
  release(set);
  return x;
}

/* ---- Conditions on images ---- */

static Node *step_for(const Sweep *w, const char *name, double share) {
  double size;
  const Mapping *map = field(w->fields, name);
  return norm_bound(map, map && map->domain ? map->domain : w->step->x->space, &size)
             ? given(w->step->graph, share / size / size)
             : NULL;
}

/* Moves x so that its image moves towards `wanted`. */
static Node *pull_image(const Sweep *w, Node *x, Node *image, Node *wanted) {
  if (wanted == image) return image ? x : NULL;
  return add(x, mul(step_for(w, "A", 0.95), apply_field_adjoint(w->fields, "A", sub(wanted, image))));
}

/* ---- The problems. The condition that comes last holds exactly if it is a set. ---- */

static Node *sweep_fixed_point(const Sweep *w, Node *x) {
  return toward_fixed(w, "T", x);
}

static Node *sweep_inequality(const Sweep *w, Node *x) {
  return toward_zero(w, "C", "F", x);
}

static Node *sweep_inclusion(const Sweep *w, Node *x) {
  return field(w->fields, "G") ? toward_saddle(w, x) : toward_zero(w, "E", "f", x);
}

static Node *sweep_split(const Sweep *w, Node *x) {
  Node *image = apply_field(w->fields, "A", x);
  x = pull_image(w, x, image, toward_fixed(w, "S", toward_fixed(w, "Q", image)));
  return toward_fixed(w, "C", toward_fixed(w, "T", x));
}

static Node *sweep_split_inclusion(const Sweep *w, Node *x) {
  Node *image = apply_field(w->fields, "A", x);
  x = pull_image(w, x, image, toward_zero(w, "G", "g", image));
  return toward_zero(w, "E", "f", toward_hierarchical(w, toward_fixed(w, "W", x)));
}

static Node *sweep_equilibria(const Sweep *w, Node *x) {
  Node *image = apply_field(w->fields, "A", x);
  x = toward_fixed(w, "T", pull_image(w, x, image, toward_fixed(w, "S", image)));
  x = search_step(w, "G", &(Inclusion){.context = w->fields, .forward = equilibrium_gap}, LONGEST_RELAXATION,
                  x);
  return toward_zero(w, "C", "F", x);
}

static Node *sweep_equality(const Sweep *w, Node *x) {
  Node *y = w->step->y, *left = apply_field(w->fields, "A", x),
       *gap = sub(left, apply_field(w->fields, "B", y));
  Node *x_step = step_for(w, "A", 0.5), *y_step = step_for(w, "B", 0.5);
  /* Steps of their own suit x and y better, but amount to another norm, in which another solution is nearest.
   */
  if (is_selecting(w)) x_step = y_step = minimum(x_step, y_step);
  x = toward_fixed(w, "U", sub(x, mul(x_step, apply_field_adjoint(w->fields, "A", gap))));
  y = toward_fixed(w, "T", add(y, mul(y_step, apply_field_adjoint(w->fields, "B", gap))));
  return join_pair(w->step->setup->setting, x, y);
}

static Node *sweep(Step *step, bool declaring) {
  static const struct {
    const char *kind;
    Node *(*sweep)(const Sweep *, Node *);
  } sweeps[] = {{"fixed_point", sweep_fixed_point},
                {"variational_inequality", sweep_inequality},
                {"inclusion", sweep_inclusion},
                {"hierarchical", toward_hierarchical},
                {"split_feasibility", sweep_split},
                {"split_fixed_point", sweep_split},
                {"split_inclusion", sweep_split_inclusion},
                {"equilibrium_system", sweep_equilibria},
                {"split_equality", sweep_equality}};
  const char *kind = short_name(step->setup->setting->problem->entry);
  for (size_t i = 0; i < sizeof sweeps / sizeof *sweeps; i++)
    if (strcmp(sweeps[i].kind, kind) == 0)
      return sweeps[i].sweep(&(Sweep){step, step->fields, declaring}, step->x);
  return fail("no built-in method knows a %s problem; give it one made with op.method", kind);
}

static bool defaults(Setup *setup) {
  const Vector *nearest = nearest_point(setup);
  bool is_unique = true;
  return !nearest || setup->leaves_nearest ||
         (has_one_solution(setup->setting, &is_unique) &&
          (is_unique || default_to(setup, "_nearest", retain(nearest))));
}

static bool begin(Step *step) {
  return sweep(step, true) &&
         (!has_parameter(step->setup, "_nearest") || path_begin(step, "weight_nearest", step->whole));
}

static Node *cyclic(Step *step) {
  Node *next = sweep(step, false);
  return has_parameter(step->setup, "_nearest")
             ? path_step(step, "weight_nearest", step->whole, next, parameter(step, "_nearest"))
             : next;
}

const Entry cyclic_entries[] = {
    {.name = "methods.cyclic",
     .summary = "A method for every built-in problem, with nothing to tune. It takes one step towards each "
                "of the problem's conditions in turn.",
     .formula = "x = Tx: T, relaxed as its known constants require, or an extragradient step on I - T if "
                "none are known\n"
                "0 in f(x) + E(x): an extragradient step (Tseng's, unless E is a set), with a length found "
                "by a line search\n"
                "a condition on Ax: x + 0.95 / |A|^2 A*(V(Ax) - Ax), where V is the step for that condition\n"
                "nearest, or an S over a T that is not made of sets: a pull whose weight falls tenfold each "
                "time the iterates settle",
     .conditions =
         "F is pseudomonotone\nE is maximal monotone\nG is maximal monotone\nf is monotone\ng is monotone\n"
         "assumed: each mapping is continuous, and each one with fixed points is demimetric or "
         "pseudocontractive",
     SELF_TUNING(NULL, .defaults = defaults, .begin = begin, .step = cyclic, .uses_all = true)},
    {0},
};
