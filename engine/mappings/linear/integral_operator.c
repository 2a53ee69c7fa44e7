/* An integral operator on L2, by the quadrature of its domain (Nystrom's method). */
#include "mappings/linear/matrix.h"

static bool sample_kernel(const Value *kernel, double t, double s, double *value) {
  Value *result = callback_result(kernel, OPIAL_RUN, opial_list(2, opial_number(t), opial_number(s)));
  bool ok = result && (takes_finite.fits(result) ||
                       refuse("at t = %g, s = %g the kernel returned %s, not a finite number", t, s,
                              brief(result).text));
  *value = opial_as_number(result);
  release(result);
  return ok;
}

static Value *make_integral_operator(const Arguments *arguments) {
  const Space *domain = (const Space *)arguments->values[0], *range = (Space *)argument(arguments, "range");
  if (!range) range = domain;
  if (!domain->nodes || !range->nodes)
    return fail("'%s': expected an op.L2 space, got %s", domain->nodes ? "range" : "space",
                brief(domain->nodes ? range : domain).text);
  Matrix *matrix = matrix_dense(range->size, domain->size);
  bool ok = matrix;
  for (size_t k = 0; ok && k < matrix_stored(matrix); k++) {
    size_t i = k / domain->size, j = k % domain->size;
    ok = sample_kernel(arguments->values[1], range->nodes->entries[i], domain->nodes->entries[j],
                       &matrix->values[k]);
    matrix->values[k] *= space_weight(domain, j);
  }
  Mapping *mapping = ok ? matrix_mapping(matrix, domain, range) : NULL;
  release(matrix);
  return (Value *)mapping;
}

const Entry integral_operator_entries[] = {
    {.name = "integral_operator",
     .summary = "An integral operator on L2. The kernel is called once for each pair of nodes, and kept as a "
                "matrix. One with a jump or a kink needs many more nodes than a smooth one.",
     .formula = "(Kx)(t) = the integral of kernel(t, s) x(s) ds",
     .returns = "opial.Mapping",
     .positional = 2,
     .parameters = PARAMETERS(REQUIRED("space", takes_space, "the op.L2 space of x"),
                              REQUIRED("kernel", takes_callback, "a function of two numbers, t and s"),
                              OPTION("range", takes_space, "the same space", "the op.L2 space of Kx")),
     .make = make_integral_operator},
    {0},
};
