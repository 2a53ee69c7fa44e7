/* Sums, integrals, inner products and norms. */
#include "formula/formula.h"
#include "kernels/kernels.h"

typedef struct Summary {
  Form form;
  Node *(*build)(Node *);
  Reduction reduction;
  bool weighted;
} Summary;

static Node *lower_summary(const Formula *self, Graph *graph, Node *const *operands) {
  (void)graph;
  return ((const Summary *)self->form)->build(operands[0]);
}

static const Summary sum_summary = {{"sum", lower_summary, false}, sum, REDUCE_SUM, false};
static const Summary integral_summary = {{"integral", lower_summary, false}, integral, REDUCE_SUM, true};
static const Summary norm_summary = {{"norm", lower_summary, false}, norm, REDUCE_NORM, true};

static Value *summarise(const Summary *summary, Value *x) {
  if (!is_vector(x))
    return formula_or_value(
        DRAFT(.form = &summary->form, .count = 1, .operands = &x, .shape = {.is_number = true}));
  const double *weights = summary->weighted ? space_weights(space_of(x)) : NULL;
  return opial_number(kernel_reduce(summary->reduction, opial_size(x), opial_entries(x), weights));
}

static Value *make_summary(const Arguments *arguments) {
  return summarise(arguments->entry->detail, arguments->values[0]);
}

static Value *make_dot(const Arguments *arguments) {
  const Value *x = arguments->values[0], *y = arguments->values[1];
  if (is_vector(x) && is_vector(y)) {
    const Space *space = space_join(space_of(x), space_of(y));
    return space ? opial_number(
                       kernel_dot(space->size, opial_entries(x), opial_entries(y), space_weights(space)))
                 : NULL;
  }
  Value *product = operate(OP_MUL, arguments->values);
  Value *result = product ? summarise(&integral_summary, product) : NULL;
  release(product);
  return result;
}

#define SUMMARY(label, text, meaning, how)                                                                   \
  {                                                                                                          \
    .name = (label), .summary = (text), .formula = (meaning), .returns = "number", .positional = 1,          \
    .parameters = PARAMETERS({.name = "x", .takes = &takes_operand}), .make = make_summary, .detail = &(how) \
  }

const Entry reductions_entries[] = {
    SUMMARY("sum", "The sum of the entries, without the space's weights.", "sum(x_i)", sum_summary),
    SUMMARY("integral", "The sum of the entries with the space's weights.", "sum(w_i x_i)", integral_summary),
    SUMMARY("norm", "The norm of the vector's space.", "sqrt(sum(w_i x_i^2))", norm_summary),
    {.name = "dot",
     .summary = "The inner product of the vectors' space.",
     .formula = "sum(w_i x_i y_i)",
     .returns = "number",
     .positional = 2,
     .parameters = PARAMETERS({.name = "x", .takes = &takes_operand}, {.name = "y", .takes = &takes_operand}),
     .make = make_dot},
    {0},
};
