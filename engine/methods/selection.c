#include "methods/selection.h"
#include "methods/defaults.h"

static const Mapping *mapping_parameter(const Setup *setup, const char *name) {
  return field(setup->parameters, name);
}

static bool is_pair(const Setup *setup) {
  return problem_type(setup->setting->problem)->is_pair;
}

/* It consumes a and b, which are numbers or vectors of the space. */
static bool agree(Value *a, Value *b, const Space *space, bool *same) {
  Vector *first = a ? data_in(a, space) : NULL, *second = first && b ? data_in(b, space) : NULL;
  double gap = 0, size = 0;
  for (size_t i = 0; second && i < space->size; i++) {
    gap = fmax(gap, fabs(first->entries[i] - second->entries[i]));
    size = fmax(size, fabs(first->entries[i]));
  }
  bool ok = second;
  *same = gap <= 1e-9 * size;
  release(a);
  release(b);
  release(first);
  release(second);
  return ok;
}

/* The limit solves a variational inequality for F - weight * f, which selects the solution nearest u only if
 * that mapping is zero at u. A callback is not asked, and has the benefit of the doubt. */
static bool may_select(const Setup *setup, Side side, const Mapping *descent, double weight,
                       const Mapping *contraction, bool *may) {
  Value *u;
  if (!point_in(setup->setting, "nearest", side, &u)) return false;
  *may = true;
  bool is_opaque = isnan(weight) || descent->is.calls_back || (contraction && contraction->is.calls_back);
  /* Both sides gain u, which sets the scale of the rounding. */
  bool ok = !u || is_opaque ||
            agree(plus(retain(u), mapping_call(descent, u)),
                  contraction ? plus(retain(u), times(weight, mapping_call(contraction, u))) : retain(u),
                  setup->setting->sides[side], may);
  release(u);
  return ok;
}

/* x -> x - u, for the nearest point u or 0. */
static Mapping *displacement(const Setup *setup, Side side) {
  Value *u;
  if (!point_in(setup->setting, "nearest", side, &u)) return NULL;
  Mapping *identity = mapping_identity();
  if (!u) return identity;
  Value *shift = times(-1, u);
  Mapping *shifted = mapping_shifted(identity, shift);
  release(identity);
  release(shift);
  return shifted;
}

bool default_anchor(Setup *setup) {
  const Vector *nearest = nearest_point(setup);
  if (!nearest) return default_number(setup, "u", 0);
  return default_to(setup, "u", retain(nearest)) &&
         agree(retain(nearest), chosen(setup, "u"), nearest->space, &setup->seeks_nearest);
}

bool default_viscosity(Setup *setup, double *strength) {
  *strength = 0.5;
  if (!has_parameter(setup, "f")) return default_to(setup, "f", default_contraction(setup));
  double slope = 0;
  Mapping *identity = mapping_identity();
  bool ok = identity && allow_for_known(setup, "f", LIPSCHITZ, 0.5, &slope) &&
            may_select(setup, SIDE_X, identity, 1, mapping_parameter(setup, "f"), &setup->seeks_nearest);
  release(identity);
  if (slope < 1) *strength = 1 - slope;
  return ok;
}

/* ---- Descent on a strongly monotone mapping ---- */

typedef struct Slopes {
  double least, most;
} Slopes;

static bool allow_for_slopes(Setup *setup, const char *name, const char *purpose, Slopes *slopes) {
  return allow_for(setup, name, MONOTONE, purpose, &slopes->least) &&
         allow_for(setup, name, LIPSCHITZ, purpose, &slopes->most);
}

/* The middle of the interval (0, 2 least / most^2). */
static double descent_factor(Slopes slopes) {
  return slopes.most > 0 ? slopes.least / slopes.most / slopes.most : 1;
}

static bool descent_strength(const Setup *setup, const char *mapping, const char *factor, double *strength) {
  double least = INFINITY;
  if (!allow_for_known(setup, mapping, MONOTONE, NAN, &least)) return false;
  double product = least * chosen_number(setup, factor, NAN);
  *strength = fmin(*strength, isfinite(product) ? product : 0.25);
  return true;
}

bool default_descent(Setup *setup, const char *mapping, const char *factor, double *strength) {
  Slopes slopes = {INFINITY, 0};
  *strength = 1;
  setup->seeks_nearest = true;
  if (has_parameter(setup, mapping)
          ? !may_select(setup, SIDE_X, mapping_parameter(setup, mapping), 0, NULL, &setup->seeks_nearest)
          : !default_to(setup, mapping, displacement(setup, SIDE_X)))
    return false;
  if (has_parameter(setup, factor)) return descent_strength(setup, mapping, factor, strength);
  if (!allow_for_slopes(setup, mapping, factor + (factor[0] == '_'), &slopes)) return false;
  *strength = descent_factor(slopes) * slopes.least;
  return default_number(setup, factor, descent_factor(slopes));
}

/* ---- Steering: descent and viscosity together ---- */

typedef struct Block {
  Side side;
  const char *descent, *contraction;
} Block;

static const Block *blocks_of(const Setup *setup) {
  static const Block single[] = {{SIDE_X, "F", "f"}, {0}};
  static const Block pair[] = {{SIDE_X, "F", "f1"}, {SIDE_Y, "F2", "f2"}, {0}};
  return is_pair(setup) ? pair : single;
}

static bool share_descent(Setup *setup) {
  const Mapping *descent = mapping_parameter(setup, "F");
  if (!descent || has_parameter(setup, "F2")) return true;
  if (descent->domain && !space_common(descent->domain, setup->setting->sides[SIDE_Y]))
    return refuse("'F' acts only on the space of x, so give 'F2' for y");
  return default_to(setup, "F2", retain(descent));
}

static bool default_steering_mappings(Setup *setup) {
  if (is_pair(setup) && !share_descent(setup)) return false;
  for (const Block *b = blocks_of(setup); b->side; b++)
    if (!DEFAULT(setup, b->descent,
                 has_parameter(setup, b->contraction) ? mapping_identity() : displacement(setup, b->side)) ||
        !DEFAULT(setup, b->contraction, scaled_identity(0)))
      return false;
  return true;
}

static bool allow_for_blocks(Setup *setup, const char *purpose, Slopes *slopes) {
  for (const Block *b = blocks_of(setup); b->side; b++)
    if (!allow_for_slopes(setup, b->descent, purpose, slopes)) return false;
  return true;
}

static bool default_steering_mu(Setup *setup) {
  Slopes slopes = {INFINITY, 0};
  return has_parameter(setup, "mu") ||
         (allow_for_blocks(setup, "mu", &slopes) && default_number(setup, "mu", descent_factor(slopes)));
}

/* Half of Tian's bound mu (least - mu most^2 / 2) / rho, which is also inside Zhao's, and at most mu. */
static bool default_steering_sigma(Setup *setup) {
  Slopes slopes = {INFINITY, 0};
  double rho = 0;
  if (has_parameter(setup, "sigma")) return true;
  for (const Block *b = blocks_of(setup); b->side; b++)
    if (!allow_for(setup, b->contraction, LIPSCHITZ, "sigma", &rho)) return false;
  if (rho == 0) return default_to(setup, "sigma", chosen(setup, "mu"));
  if (!allow_for_blocks(setup, "sigma", &slopes)) return false;
  Value *room = minus(slopes.least, times(times(chosen(setup, "mu"), slopes.most), slopes.most / 2));
  return default_to(setup, "sigma", times(chosen(setup, "mu"), lesser(1, over(room, 2 * rho))));
}

static bool default_steering_alpha(Setup *setup) {
  double strength = 1, rho = 0;
  if (has_parameter(setup, "alpha")) return true;
  for (const Block *b = blocks_of(setup); b->side; b++)
    if (!descent_strength(setup, b->descent, "mu", &strength) ||
        !allow_for_known(setup, b->contraction, LIPSCHITZ, 0.5, &rho))
      return false;
  strength = fmax(strength - chosen_number(setup, "sigma", 0) * rho, strength / 10);
  return default_to(setup, "alpha", harmonic(setup, strength));
}

bool default_steering(Setup *setup) {
  if (!default_steering_mappings(setup) || !default_steering_mu(setup) || !default_steering_sigma(setup) ||
      !default_steering_alpha(setup))
    return false;
  double weight = chosen_number(setup, "sigma", NAN) / chosen_number(setup, "mu", NAN);
  setup->seeks_nearest = true;
  for (const Block *b = blocks_of(setup); b->side && setup->seeks_nearest; b++)
    if (!may_select(setup, b->side, mapping_parameter(setup, b->descent), weight,
                    mapping_parameter(setup, b->contraction), &setup->seeks_nearest))
      return false;
  return true;
}

Node *steer(const Step *step, const char *contraction, const char *descent, Node *x, Node *z) {
  Node *alpha = parameter(step, "alpha"), *sigma = parameter(step, "sigma"), *mu = parameter(step, "mu");
  Node *fx = apply_parameter(step, contraction, x), *fz = apply_parameter(step, descent, z);
  Node *pulled = add(mul(mul(sigma, alpha), fx), z);
  return sub(pulled, mul(mul(mu, alpha), fz));
}

/* ---- Hierarchical problems ---- */

bool is_hierarchical(const Setup *setup) {
  const Mapping *upper = field(setup->fields, "S");
  return upper && uncounted(upper)->type != &identity_class;
}

bool pull_is_idle(const Setup *setup, const char *name, bool *faint) {
  double slope = 0;
  *faint = is_hierarchical(setup);
  if (!*faint || (!has_parameter(setup, name) && !table_get(setup->setting->fields, "nearest"))) return true;
  if (!allow_for_known(setup, "S", LIPSCHITZ, 1, &slope)) return false;
  *faint = slope < 1 - 1e-9;
  return true;
}
