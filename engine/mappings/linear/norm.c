#include "mappings/linear/norm.h"
#include "mappings/action.h"
#include "mappings/algebra.h"
#include "mappings/linear/spectrum.h"

static bool diagonal_norm(const Mapping *linear, double *result) {
  double least, most;
  if (!diagonal_range(linear, &least, &most)) return false;
  *result = fmax(fabs(least), fabs(most));
  return true;
}

static bool scaled_norm(const Mapping *linear, const Space *domain, double factor, double *result) {
  if (!linear_norm(linear, domain, result)) return false;
  *result *= fabs(factor);
  return true;
}

static bool compute_norm(const Mapping *linear, const Space *domain, double *result) {
  const MappingClass *type = linear->type;
  if (type->norm && !isnan(*result = type->norm(linear))) return true;
  if (linear->is.entrywise) return diagonal_norm(linear, result);
  if (type == &adjoint_class) return linear_norm(inner(linear, 0), linear->domain ? NULL : domain, result);
  if (type == &multiple_class && is_number(linear->parts[0]))
    return scaled_norm(inner(linear, 1), domain, opial_as_number(linear->parts[0]), result);
  if (type == &quotient_class)
    return scaled_norm(inner(linear, 0), domain, 1 / opial_as_number(linear->parts[1]), result);
  domain = domain_for(linear, domain);
  return domain && largest_singular_value(linear, domain, result);
}

bool linear_norm(const Mapping *linear, const Space *domain, double *result) {
  if (!linear) return false;
  linear = uncounted(linear);
  if (!linear->is.linear) return refuse("only a linear mapping has a norm");
  if ((*result = linear->norm) > 0) return true;
  if (!is_settled(linear) || !stack_has_room() ||
      !compute_norm(linear, linear->domain ? linear->domain : domain, result))
    return false;
  if (linear->domain) ((Mapping *)linear)->norm = *result;
  return true;
}

static Value *make_norm(const Arguments *arguments) {
  double result;
  return linear_norm((const Mapping *)arguments->values[0], NULL, &result) ? opial_number(result) : NULL;
}

const Entry norm_entries[] = {
    {.name = "mapping:norm",
     .summary =
         "The operator norm of a linear mapping, in the norms of its spaces. It comes from a closed form, "
         "from LAPACK for a small mapping, or from a seeded Lanczos iteration, and is kept.",
     .formula = "max |Ax| / |x|",
     .returns = "number",
     .positional = 1,
     .parameters = PARAMETERS(REQUIRED("self", takes_linear, NULL)),
     .make = make_norm},
    {0},
};
