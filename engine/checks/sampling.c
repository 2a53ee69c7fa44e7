/* The properties that can be sampled, with op.falsify and op.estimate. */
#include "checks/sampling/pair.h"

#include <string.h>

/* Each property says that a quotient is never below some level. */
typedef struct Definition {
  const char *name;
  Quotient quotient;
  bool at_fixed_point;
  double constant; /* its own; or, if it takes one, the limit that the constant must stay short of */
} Definition;

static const Definition definitions[PROPERTY_COUNT] = {
    [PROPERTY_LIPSCHITZ] = {"lipschitz", QUOTIENT_STRETCH, false, INFINITY},
    [PROPERTY_CONTRACTION] = {"contraction", QUOTIENT_STRETCH, false, 1},
    [PROPERTY_STRONGLY_MONOTONE] = {"strongly_monotone", QUOTIENT_MONOTONE, false, 0},
    [PROPERTY_COCOERCIVE] = {"cocoercive", QUOTIENT_COCOERCIVE, false, 0},
    [PROPERTY_INVERSE_STRONGLY_MONOTONE] = {"inverse_strongly_monotone", QUOTIENT_COCOERCIVE, false, 0},
    [PROPERTY_AVERAGED] = {"averaged", QUOTIENT_RESIDUAL, false, 1},
    [PROPERTY_STRICTLY_PSEUDOCONTRACTIVE] = {"strictly_pseudocontractive", QUOTIENT_RESIDUAL, false, 1},
    [PROPERTY_DEMIMETRIC] = {"demimetric", QUOTIENT_RESIDUAL, true, 1},
    [PROPERTY_DEMICONTRACTIVE] = {"demicontractive", QUOTIENT_RESIDUAL, true, 1},
    [PROPERTY_NONEXPANSIVE] = {"nonexpansive", QUOTIENT_STRETCH, false, 1},
    [PROPERTY_FIRMLY_NONEXPANSIVE] = {"firmly_nonexpansive", QUOTIENT_COCOERCIVE, false, 1},
    [PROPERTY_QUASI_NONEXPANSIVE] = {"quasi_nonexpansive", QUOTIENT_STRETCH, true, 1},
    [PROPERTY_FIRMLY_QUASI_NONEXPANSIVE] = {"firmly_quasi_nonexpansive", QUOTIENT_COCOERCIVE, true, 1},
    [PROPERTY_PSEUDOCONTRACTIVE] = {"pseudocontractive", QUOTIENT_RESIDUAL, false, 1},
    [PROPERTY_MONOTONE] = {"monotone", QUOTIENT_MONOTONE, false, 0},
    [PROPERTY_PSEUDOMONOTONE] = {"pseudomonotone", QUOTIENT_PSEUDO, false, 0},
    [PROPERTY_LINEAR] = {"linear", QUOTIENT_ADDITIVE, false, 0},
};

static bool takes_constant(Property property) {
  return property < PROPERTY_NONEXPANSIVE;
}

static double level_of(Property property, double constant) {
  Quotient quotient = definitions[property].quotient;
  if (property == PROPERTY_AVERAGED) return 0.5 / constant;
  return quotient == QUOTIENT_RESIDUAL  ? (1 - constant) / 2
         : quotient == QUOTIENT_STRETCH ? -constant
                                        : constant;
}

static double constant_of(Property property, double level) {
  Quotient quotient = definitions[property].quotient;
  if (property == PROPERTY_AVERAGED) return level > 0 ? 0.5 / level : INFINITY;
  return quotient == QUOTIENT_RESIDUAL ? 1 - 2 * level : quotient == QUOTIENT_STRETCH ? fabs(level) : level;
}

/* Where any constant short of a limit would do, a pair that reaches the limit, to rounding, refutes them all.
 */
static bool is_refuted(Property property, double constant, const Pair *pair) {
  if (isinf(pair->value)) return false;
  if (takes_constant(property) && !isnan(constant)) return at_best(pair) < level_of(property, constant);
  double level = level_of(property, definitions[property].constant);
  return takes_constant(property) ? pair->value <= level + 1e-4 * pair->doubt : at_best(pair) < level;
}

/* ---- Setting up ---- */

static Space *space_to_sample(const Mapping *mapping, Sampling sampling) {
  Space *space = mapping->domain;
  if (!space_narrow(&space, sampling.space) || !space_narrow(&space, space_of(sampling.fixed_point)) ||
      (sampling.within && !space_narrow(&space, sampling.within->domain)))
    return NULL;
  if (space) return space_settled(space);
  return mapping->is.entrywise ? space_euclidean(2)
                               : fail("'space' is missing, and this mapping acts on any");
}

static bool sampler_open(Sampler *sampler, const Space *space, Sampling sampling) {
  if (!action_open(&sampler->action, sampler->mapping, space, false) ||
      (sampling.within && !action_open(&sampler->projection, sampling.within, space, false)))
    return false;
  if (sampling.within && !space_join(sampler->projection.to, space)) return false;
  sampler->space = space;
  sampler->range = sampler->action.to;
  sampler->random = random_seeded(sampling.seed);
  size_t rows = sampler->range->size;
  if (!(sampler->x_image = allocate_doubles(3 * rows + space->size))) return false;
  sampler->y_image = sampler->x_image + rows;
  sampler->change = sampler->y_image + rows;
  sampler->step = sampler->change + rows;
  for (size_t i = 0; i < space->size; i++) sampler->step[i] = 1;
  sampler->unit = norm_in(space, sampler->step);
  return true;
}

static void sampler_close(Sampler *sampler) {
  action_close(&sampler->action);
  action_close(&sampler->projection);
  release(sampler->anchor);
  deallocate(sampler->x_image);
}

/* A point that a solve has found is only nearly fixed, and the true one may be much further off. */
static const char *set_anchor(Sampler *sampler, const Value *fixed_point) {
  const Space *space = sampler->space;
  sampler->anchor = fixed_point ? data_in(fixed_point, space) : vector_filled(space, 0);
  sampler->failed = !sampler->anchor;
  const double *image = sampler->anchor ? image_of(sampler, sampler->anchor->entries) : NULL;
  if (image) {
    for (size_t i = 0; i < space->size; i++) sampler->step[i] = image[i] - sampler->anchor->entries[i];
    double miss = norm_in(space, sampler->step), size = norm_in(space, sampler->anchor->entries);
    sampler->anchor_error = 1e4 * miss;
    if (miss <= (fixed_point ? 1e-6 : 1e-14) * (size + sampler->unit)) return NULL;
  }
  return fixed_point ? "the mapping moves the point given as 'fixed_point'"
                     : "it needs a 'fixed_point', since the mapping moves 0";
}

static const char *find_obstacle(Sampler *sampler, Property property, Sampling sampling) {
  const Definition *definition = &definitions[property];
  bool compares = definition->at_fixed_point ||
                  (definition->quotient != QUOTIENT_STRETCH && definition->quotient != QUOTIENT_ADDITIVE);
  if (compares && !space_common(sampler->space, sampler->range))
    return "it needs a mapping from a space to the same space";
  return definition->at_fixed_point ? set_anchor(sampler, sampling.fixed_point) : NULL;
}

static bool search(Sampler *sampler, Property property, double constant, Finding *finding) {
  if (!(finding->x = vector_new(sampler->space)) || !(finding->y = vector_new(sampler->space))) return false;
  Pair worst = {.x = finding->x->entries, .y = finding->y->entries};
  search_pairs(sampler, &worst);
  if (!sampler->gave_values)
    finding->obstacle = "the mapping gave no finite values at the points that were tried";
  finding->refuted = is_refuted(property, constant, &worst);
  bool has_one_point = isinf(worst.value) && sampler->quotient == QUOTIENT_STRETCH;
  finding->constant = has_one_point ? 0 : constant_of(property, worst.value);
  if (isinf(worst.value)) finding_release(finding);
  return true;
}

bool sample_property(const Mapping *mapping, Property property, double constant, Sampling sampling,
                     Finding *finding) {
  *finding = (Finding){.constant = NAN};
  Sampler sampler = {.mapping = mapping, .quotient = definitions[property].quotient};
  Space *space = mapping ? space_to_sample(mapping, sampling) : NULL;
  bool ok = space && sampler_open(&sampler, space, sampling) &&
            ((finding->obstacle = find_obstacle(&sampler, property, sampling)) ||
             search(&sampler, property, constant, finding)) &&
            !sampler.failed;
  sampler_close(&sampler);
  release(space);
  return ok;
}

void finding_release(Finding *finding) {
  release(finding->x);
  release(finding->y);
  finding->x = finding->y = NULL;
}

/* ---- op.falsify and op.estimate ---- */

static bool find_property(const Arguments *arguments, Property *property) {
  Spelling spelling = {.given = opial_as_text(arguments->values[1])};
  for (*property = 0; *property < PROPERTY_COUNT; ++*property) {
    if (strcmp(definitions[*property].name, spelling.given) == 0) return true;
    spelling_offer(&spelling, definitions[*property].name);
  }
  return fail_unknown(arguments->entry->parameters[1].name, &spelling);
}

static bool sample_arguments(const Arguments *arguments, Property property, double constant,
                             Finding *finding) {
  Sampling sampling = {(Space *)argument(arguments, "space"), argument(arguments, "fixed_point"),
                       (Mapping *)argument(arguments, "within"),
                       (uint64_t)(int64_t)number_argument(arguments, "seed", 1)};
  return sample_property((const Mapping *)arguments->values[0], property, constant, sampling, finding) &&
         (!finding->obstacle ||
          refuse("cannot sample '%s': %s", definitions[property].name, finding->obstacle));
}

static Value *make_falsify(const Arguments *arguments) {
  Property property;
  if (!find_property(arguments, &property)) return NULL;
  double constant = number_argument(arguments, "constant", NAN);
  const char *name = definitions[property].name;
  if (!takes_constant(property) && !isnan(constant)) return fail("'%s' takes no 'constant'", name);
  if (property == PROPERTY_LIPSCHITZ && isnan(constant))
    return fail("'lipschitz' needs a 'constant', since no pair of points rules out them all");
  if (property == PROPERTY_AVERAGED && constant <= 0)
    return fail("'constant': expected a positive number for 'averaged', got %g", constant);
  Finding finding;
  Value *result = !sample_arguments(arguments, property, constant, &finding) ? NULL
                  : finding.refuted ? opial_record("x", retain(finding.x), "y", retain(finding.y), NULL)
                                    : opial_nothing();
  finding_release(&finding);
  return result;
}

static Value *make_estimate(const Arguments *arguments) {
  Property property;
  if (!find_property(arguments, &property)) return NULL;
  if (property == PROPERTY_PSEUDOMONOTONE || property == PROPERTY_LINEAR)
    return fail("'%s' has no constant to estimate; op.falsify tests it", definitions[property].name);
  Finding finding;
  Value *result =
      sample_arguments(arguments, property, NAN, &finding) ? opial_number(finding.constant) : NULL;
  finding_release(&finding);
  return result;
}

#define SAMPLING_OPTIONS                                                                                     \
  OPTION("space", takes_space, "the mapping's domain", "where the points are drawn"),                        \
      OPTION("seed", takes_integer, "1", "the same seed gives the same search"),                             \
      OPTION("fixed_point", takes_point, "0, if T0 = 0",                                                     \
             "for the properties that compare x with a fixed point"),                                        \
      OPTION("within", takes_set, "the whole space", "a set that the points must lie in")

const Entry sampling_entries[] = {
    {.name = "falsify",
     .summary =
         "Searches for a counterexample to a property of a mapping, and returns { x =, y = } or nil. It "
         "tries near and far pairs at many scales, refines the worst, and skips points where the mapping "
         "is not finite. Rounding alone never makes a counterexample, and nil proves nothing.",
     .returns = "{ x: opial.Vector, y: opial.Vector }?",
     .positional = 2,
     .parameters = PARAMETERS(
         REQUIRED("T", takes_mapping, "the mapping"),
         REQUIRED("property", takes_text,
                  "\"nonexpansive\", \"firmly_nonexpansive\", \"quasi_nonexpansive\", "
                  "\"firmly_quasi_nonexpansive\", \"pseudocontractive\", \"monotone\", \"pseudomonotone\", "
                  "\"linear\", or any constant of op.estimate"),
         OPTION("constant", takes_finite, "any that the property allows", "the constant that is claimed"),
         SAMPLING_OPTIONS),
     .make = make_falsify},
    {.name = "estimate",
     .summary =
         "The worst value of a mapping's constant that op.falsify's search finds. The true constant is "
         "no better, and may be worse.",
     .returns = "number",
     .positional = 2,
     .parameters = PARAMETERS(
         REQUIRED("T", takes_mapping, "the mapping"),
         REQUIRED(
             "constant", takes_text,
             "\"lipschitz\" or \"contraction\", \"strongly_monotone\", \"cocoercive\" or "
             "\"inverse_strongly_monotone\", \"averaged\", \"strictly_pseudocontractive\", \"demimetric\" or "
             "\"demicontractive\""),
         SAMPLING_OPTIONS),
     .make = make_estimate},
    {0},
};
