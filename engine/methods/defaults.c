#include "methods/defaults.h"

Value *chosen(const Setup *setup, const char *name) {
  return retain(table_get(setup->parameters, name));
}

double chosen_number(const Setup *setup, const char *name, double fallback) {
  const Value *value = table_get(setup->parameters, name);
  return is_number(value) ? opial_as_number(value) : fallback;
}

static double steps_before_zero(const Setup *setup) {
  return fmax(-setup->first_n, 0);
}

Value *waning(const Setup *setup, double scale, double exponent) {
  return decaying(scale, 2 + steps_before_zero(setup), exponent);
}

Value *harmonic(const Setup *setup, double strength) {
  double k = strength > 0 ? 1 / fmin(fmax(strength, 1e-6), 1) : 1;
  return decaying(k, k + 1 + steps_before_zero(setup), 1);
}

/* Whether a default can be derived from it. */
static bool is_usable(Constant constant, double value) {
  return larger_is_better(constant) ? value > 0 : constant == DEMIMETRIC ? value < 1 : value < INFINITY;
}

/* A search only meets the best side of a constant, so leave room. */
static double with_margin(Constant constant, double found) {
  const double margin = 1.25;
  if (constant == DEMIMETRIC) return 1 - (1 - found) / margin;
  return larger_is_better(constant) ? found / margin : found * margin;
}

/* No value meets the theorem, or none can be found. This one at least has the right scale. */
static bool make_do(Setup *setup, const char *name, const Mapping *mapping, Constant constant,
                    double *value) {
  Sample slope = {.constant = 1};
  if (larger_is_better(constant) &&
      (!known_constant(mapping, LIPSCHITZ, EFFORT_FULL, &slope.constant) ||
       (isinf(slope.constant) && !sample_constant(setup, name, mapping, LIPSCHITZ, &slope))))
    return false;
  double scale = slope.constant > 0 && slope.constant < INFINITY ? slope.constant : 1;
  *value = (double[]){1, scale / 10, 0.1 / scale, 1, 0}[constant];
  return true;
}

/* A demimetric constant can be sampled only around a fixed point, but a strict pseudocontraction's serves
 * too. */
static bool search(const Setup *setup, const char *name, const Mapping *mapping, Constant constant,
                   Sample *sample) {
  if (!sample_constant(setup, name, mapping, constant, sample)) return false;
  if (constant != DEMIMETRIC || !isnan(sample->constant)) return true;
  if (!sample_constant(setup, name, mapping, AVERAGED, sample)) return false;
  sample->constant = 1 - 1 / sample->constant;
  return true;
}

static bool estimate(Setup *setup, const char *name, const Mapping *mapping, Constant constant,
                     const char *purpose, double *value) {
  const char *method = opial_as_text(setup->method->name), *noun = constant_noun(constant);
  Sample sample;
  if (!search(setup, name, mapping, constant, &sample)) return false;
  if (sample.refuted || !is_usable(constant, sample.constant))
    return make_do(setup, name, mapping, constant, value) &&
           table_note(setup->warnings,
                      "%s: no %s of %s was found, so the default %s is a guess and may not converge", method,
                      noun, name, purpose);
  *value = with_margin(constant, sample.constant);
  return table_note(
      setup->warnings,
      "%s: the %s of %s is not known, so the default %s rests on an estimate, %.4g; declare the "
      "constant in op.map, or give %s",
      method, noun, name, purpose, *value, purpose);
}

bool allow_for(Setup *setup, const char *name, Constant constant, const char *purpose, double *worst) {
  for (size_t i = 0; i < named_count(setup, name); i++) {
    const Mapping *mapping = named_mapping(setup, name, i);
    double value;
    if (!known_constant(mapping, constant, EFFORT_FULL, &value) ||
        (!is_usable(constant, value) && !estimate(setup, name, mapping, constant, purpose, &value)))
      return false;
    *worst = worse_of(constant, *worst, value);
  }
  return true;
}

bool allow_for_known(const Setup *setup, const char *name, Constant constant, double guess, double *worst) {
  for (size_t i = 0; i < named_count(setup, name); i++) {
    double value;
    if (!known_constant(named_mapping(setup, name, i), constant, EFFORT_FULL, &value)) return false;
    *worst = worse_of(constant, *worst, is_usable(constant, value) ? value : guess);
  }
  return true;
}

bool default_from_norm(Setup *setup, const char *name, double fraction, double offset) {
  double size = 0;
  if (has_parameter(setup, name)) return true;
  if (!allow_for(setup, "A", LIPSCHITZ, name, &size)) return false;
  return default_number(setup, name, size > 0 ? fraction / (offset + size * size) : fraction);
}
