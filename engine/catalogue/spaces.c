/* The public names for spaces. */
#include "formula/formula.h"

static size_t count_argument(const Arguments *arguments, const char *name, double fallback) {
  return (size_t)number_argument(arguments, name, fallback);
}

static Value *make_weighted(const Arguments *arguments) {
  return (Value *)space_weighted((const Vector *)arguments->values[0]);
}

static Value *make_l2(const Arguments *arguments) {
  return (Value *)space_l2(number_argument(arguments, "a", 0), number_argument(arguments, "b", 1),
                           count_argument(arguments, "nodes", 64));
}

static Value *make_grid(const Arguments *arguments) {
  return (Value *)space_grid(count_argument(arguments, "rows", 1), count_argument(arguments, "columns", 1));
}

static Value *make_product(const Arguments *arguments) {
  return (Value *)space_product((const Table *)arguments->values[0]);
}

static const Space *self(const Arguments *arguments) {
  return (const Space *)arguments->values[0];
}

static Value *make_nodes(const Arguments *arguments) {
  const Space *space = self(arguments);
  return space->nodes ? (Value *)vector_in(space->nodes, space)
                      : fail("only an L2 space has nodes, and this is %s", brief(space).text);
}

static Value *make_nodes_or_nothing(const Arguments *arguments) {
  return self(arguments)->nodes ? make_nodes(arguments) : opial_nothing();
}

static Value *make_sample(const Arguments *arguments) {
  Vector *samples = (Vector *)make_nodes(arguments);
  for (size_t i = 0; samples && i < samples->space->size; i++) {
    double t = samples->entries[i];
    Value *sample = callback_result(arguments->values[1], OPIAL_RUN, opial_list(1, opial_number(t)));
    bool ok = sample && (is_number(sample) ||
                         refuse("at t = %g the function returned %s, not a number", t, brief(sample).text));
    samples->entries[i] = opial_as_number(sample);
    release(sample);
    if (ok) continue;
    release(samples);
    return NULL;
  }
  return (Value *)samples;
}

static Value *make_weights(const Arguments *arguments) {
  const Space *space = self(arguments);
  return (Value *)(space->weights ? vector_in(space->weights, space) : vector_filled(space, 1));
}

static Value *count_or_nothing(size_t count) {
  return count ? opial_integer((int64_t)count) : opial_nothing();
}

static Value *make_rows(const Arguments *arguments) {
  return count_or_nothing(self(arguments)->rows);
}

static Value *make_columns(const Arguments *arguments) {
  return count_or_nothing(self(arguments)->columns);
}

static const Parameter only_self[] = {REQUIRED("self", takes_space, NULL), {0}};

const Entry spaces_entries[] = {
    {.name = "weighted",
     .summary = "R^n with a weighted inner product.",
     .formula = "<x, y> = sum(w_i x_i y_i)",
     .returns = "opial.Space",
     .positional = 1,
     .parameters = PARAMETERS(REQUIRED("w", takes_vector, "positive weights")),
     .make = make_weighted},
    {.name = "L2",
     .summary = "Square-integrable functions on [a, b], held by their values at Gauss-Legendre nodes.",
     .returns = "opial.Space",
     .positional = 2,
     .parameters =
         PARAMETERS(REQUIRED("a", takes_finite, "the left end"), REQUIRED("b", takes_finite, "the right end"),
                    OPTION("nodes", takes_count, "64", "how many nodes; more than 20000 are refused")),
     .make = make_l2},
    {.name = "grid",
     .summary = "A Euclidean space with the shape of an image. Entries run row by row: (i, j) is entry (i - "
                "1) * columns + j.",
     .returns = "opial.Space",
     .positional = 2,
     .parameters = PARAMETERS(REQUIRED("rows", takes_count, "the height"),
                              REQUIRED("columns", takes_count, "the width")),
     .make = make_grid},
    {.name = "product",
     .summary =
         "A space of blocks. op.vector({ u, v }, H) builds one of its vectors, and x:block(k) reads a block.",
     .returns = "opial.Space",
     .positional = 1,
     .parameters = PARAMETERS(
         {.name = "spaces", .takes = &takes_space, .about = "the blocks' spaces", .repeats = true}),
     .make = make_product},
    {.name = "space:sample",
     .summary = "The vector of an L2 space that holds a function's values at the nodes.",
     .returns = "opial.Vector",
     .positional = 2,
     .parameters =
         PARAMETERS(REQUIRED("self", takes_space, NULL), REQUIRED("fn", takes_callback, "a function of t")),
     .make = make_sample},
    MEMBER("space.t", "The nodes of an L2 space, which is the function t; nil in other spaces.",
           "opial.Vector", only_self, make_nodes_or_nothing),
    MEMBER("space.weights", "The weights of the inner product.", "opial.Vector", only_self, make_weights),
    MEMBER("space.rows", "The height of a grid; nil in other spaces.", "integer?", only_self, make_rows),
    MEMBER("space.columns", "The width of a grid; nil in other spaces.", "integer?", only_self, make_columns),
    {0},
};
