/* A problem whose residual is the user's function. */
#include "mappings/user.h"
#include "problems/problem.h"

static Value *make_custom(const Arguments *arguments) {
  Arguments known = *arguments;
  const Table *others = (const Table *)known.values[--known.count];
  Table *fields = arguments_table(&known);
  bool ok = fields;
  for (size_t i = 0; ok && others && i < others->count; i++) {
    Value *value = others->items[i].value;
    ok = table_put(fields, others->items[i].name,
                   is_kind(value, OPIAL_CALLBACK) ? (Value *)bare_mapping(value, RETURNS_VECTOR)
                                                  : retain(value));
  }
  return problem_new(arguments->entry, (Table *)table_finish(fields, ok));
}

const Entry custom_entries[] = {
    {.name = "problems.custom",
     .summary = "A problem of your own, for a method of your own. Any other key is kept as a field of P, and "
                "a function there is a mapping.",
     .conditions = "The residuals are what `residual` returns.",
     .returns = "opial.Problem",
     .parameters = PARAMETERS(REQUIRED("residual", takes_callback,
                                       "a function of x and P that returns a number, a vector (its norm "
                                       "counts), or a table of those by name"),
                              COMMON_FIELDS, OPTION("...", takes_any, "none", "the problem's data")),
     .make = make_custom,
     .detail = &(const ProblemType){0},
     .takes_others = true},
    {0},
};
