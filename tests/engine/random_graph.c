#include "random_graph.h"
#include "testing.h"

#include "graph/control.h"
#include "naive.h"

static size_t below(Random *random, size_t bound) {
  return (size_t)(random_uniform(random) * (double)bound);
}

void fill_randomly(Random *random, size_t size, double *entries, bool wild) {
  static const double scales[] = {1e200, 1e-200, 0, 1e-310},
                      specials[] = {NAN, INFINITY, -INFINITY, -0.0, 0, 2};
  double scale = wild && below(random, 4) == 0 ? scales[below(random, 4)] : 1;
  size_t scaled_from = below(random, 2) ? 0 : below(random, size);
  for (size_t i = 0; i < size; i++)
    entries[i] = (i < scaled_from ? 1 : scale) * (4 * random_uniform(random) - 2);
  if (wild && below(random, 3) == 0) entries[below(random, size)] = specials[below(random, 6)];
}

Matrix *random_matrix(Random *random, size_t rows, size_t columns, size_t per_row) {
  if (per_row == 0) {
    Matrix *matrix = matrix_dense(rows, columns);
    fill_randomly(random, rows * columns, matrix->values, false);
    return matrix;
  }
  size_t count = rows * per_row;
  int32_t *indices = allocate(2 * count, sizeof *indices);
  double *values = allocate_doubles(count);
  fill_randomly(random, count, values, false);
  for (size_t k = 0; k < 2 * count; k++) indices[k] = (int32_t)below(random, k < count ? rows : columns);
  Matrix *matrix = matrix_from_triplets(rows, columns, count, indices, indices + count, values);
  deallocate(indices);
  deallocate(values);
  return matrix;
}

bool same_bits(size_t size, const double *a, const double *b) {
  for (size_t i = 0; i < size; i++)
    if (!(isnan(a[i]) && isnan(b[i])) && (a[i] != b[i] || !signbit(a[i]) != !signbit(b[i]))) {
      print_error("entry %zu of %zu: %a and %a\n", i, size, a[i], b[i]);
      return false;
    }
  return true;
}

/* ---- Routines ---- */

static uint64_t foreign_trace; /* a hash of the foreign calls so far, in order */

static bool reverse_and_add(const RoutineCall *call) {
  size_t size = call->space ? call->space->size : 1;
  for (size_t i = 0; i < size; i++) call->output[i] = 0;
  for (size_t k = 0; k < call->count; k++)
    for (size_t i = 0, own = node_size(call->operands[k]); i < size; i++)
      call->output[i] += call->inputs[k][own - 1 - i % own];
  return true;
}

static bool trace_and_reverse(const RoutineCall *call) {
  foreign_trace = foreign_trace * 31 + call->operands[0]->index + 1;
  if (foreign_trace % 53 == 0) return refuse("the callback failed");
  reverse_and_add(call);
  call->output[0] += (double)(foreign_trace % 7);
  return true;
}

static const Routine pure_routine = {"reverse", reverse_and_add, false};
static const Routine foreign_routine = {"trace", trace_and_reverse, true};

/* ---- Graphs ---- */

enum { NUMBER, FIRST, SECOND, BOTH, SHAPES, MOST_VALUES = 2000 };

typedef struct Maker {
  Random random;
  Graph *graph;
  Space *spaces[SHAPES]; /* BOTH holds a first, a number and a second */
  Matrix *matrix;        /* from FIRST to SECOND */
  Counter *counter;
  Node *values[SHAPES][MOST_VALUES];
  size_t counts[SHAPES];
  bool wild, foreign;
  int depth;
} Maker;

static size_t roll(Maker *maker, size_t bound) {
  return below(&maker->random, bound);
}

static size_t any_shape(Maker *maker) {
  static const size_t shapes[] = {NUMBER, FIRST, FIRST, FIRST, SECOND, BOTH};
  return shapes[roll(maker, 6)];
}

static Node *offer(Maker *maker, size_t shape, Node *node) {
  assert_non_null(node);
  if (maker->counts[shape] < MOST_VALUES) maker->values[shape][maker->counts[shape]++] = node;
  return node;
}

/* Recent values are likelier, so that formulas grow deep. */
static Node *pick(Maker *maker, size_t shape) {
  size_t count = maker->counts[shape], reach = roll(maker, 3) && count > 3 ? 3 : count;
  return maker->values[shape][count - 1 - roll(maker, reach)];
}

static Node *make_leaf(Maker *maker, size_t shape) {
  const Space *space = maker->spaces[shape];
  size_t choice = roll(maker, 5);
  if (choice < 2) return state(maker->graph, space, (double)roll(maker, 3));
  if (choice < 3) return input(maker->graph, space);
  if (!space && choice == 3) return literal(maker->graph, (double)roll(maker, 7) / 2 - 1);
  if (!space) return given(maker->graph, random_normal(&maker->random));
  Vector *vector = vector_new(space);
  fill_randomly(&maker->random, space->size, vector->entries, maker->wild);
  Node *node = constant(maker->graph, vector);
  release(vector);
  return node;
}

static Node *make_entrywise(Maker *maker, size_t shape) {
  static const Operation tame[] = {OP_ADD, OP_SUB, OP_MUL, OP_ADD, OP_SUB, OP_MIN, OP_CLAMP, OP_RATIO};
  Operation operation = roll(maker, 3) ? tame[roll(maker, 8)] : (Operation)roll(maker, OPERATION_COUNT);
  Node *operands[3];
  for (size_t k = 0; k < 3; k++) operands[k] = pick(maker, roll(maker, 4) ? shape : NUMBER);
  if (!maker->wild && (operation == OP_SQRT || (operation >= OP_LOG && operation <= OP_POW)))
    operands[0] = absolute(operands[0]);
  Node *node = entrywise(operation, operands);
  return shape == NUMBER ? node : in_space(node, maker->spaces[shape]);
}

static void make_values(Maker *maker, size_t count);

static void make_loop(Maker *maker) {
  size_t count = 1 + roll(maker, 4), shapes[5], outside[SHAPES];
  Node *carried[5];
  Node *enter = roll(maker, 2) ? literal(maker->graph, 1) : less(pick(maker, NUMBER), 1);
  for (size_t k = 0; k < count; k++) carried[k] = pick(maker, shapes[k] = any_shape(maker));
  memcpy(outside, maker->counts, sizeof outside);
  Loop *loop = loop_begin(enter, (int64_t)roll(maker, 4));
  for (size_t k = 0; k < count; k++) carried[k] = offer(maker, shapes[k], loop_carry(loop, carried[k]));
  maker->depth++;
  make_values(maker, roll(maker, 10));
  maker->depth--;
  for (size_t k = 0; k < count; k++) assert_true(set_next(carried[k], pick(maker, shapes[k])));
  shapes[count] = any_shape(maker);
  carried[count] = loop_keep(loop, pick(maker, shapes[count]));
  Node *test = pick(maker, NUMBER);
  assert_true(loop_end(loop, roll(maker, 2) ? test : less(-1, test)));
  memcpy(maker->counts, outside, sizeof outside);
  for (size_t k = 0; k <= count; k++) offer(maker, shapes[k], loop_result(carried[k]));
}

static void make_part(Maker *maker, size_t shape) {
  size_t size = shape == NUMBER ? 1 : maker->spaces[shape]->size, room = maker->spaces[BOTH]->size - size;
  size_t offset = roll(maker, 2) ? roll(maker, room + 1) : shape == SECOND ? room : 0;
  offer(maker, shape, part_of(pick(maker, BOTH), offset, maker->spaces[shape]));
}

static void make_products(Maker *maker) {
  offer(maker, SECOND, matrix_product(maker->matrix, false, pick(maker, FIRST), maker->spaces[SECOND]));
  for (size_t k = roll(maker, 4); k > 0; k--) offer(maker, SECOND, make_entrywise(maker, SECOND));
  if (roll(maker, 3) == 0) make_values(maker, 3);
  offer(maker, FIRST, matrix_product(maker->matrix, true, pick(maker, SECOND), maker->spaces[FIRST]));
}

static void make_call(Maker *maker, size_t shape) {
  Node *operands[2];
  for (size_t k = 0; k < 2; k++) operands[k] = pick(maker, any_shape(maker));
  const Routine *routine = maker->foreign && roll(maker, 2) ? &foreign_routine : &pure_routine;
  Node *result = call_routine(routine, NULL, maker->spaces[shape], 8, 1 + roll(maker, 2), operands);
  offer(maker, shape, tally(maker->counter, operands[0], result));
}

static void make_value(Maker *maker) {
  size_t shape = any_shape(maker), vector = shape == NUMBER ? FIRST : shape;
  Node *x = pick(maker, vector);
  switch (roll(maker, 28)) {
  case 0: offer(maker, shape, make_leaf(maker, shape)); break;
  case 1:
  case 2: offer(maker, NUMBER, tally(maker->counter, x, norm(x))); break;
  case 3: offer(maker, NUMBER, dot(x, pick(maker, vector))); break;
  case 4: offer(maker, NUMBER, roll(maker, 2) ? sum(x) : largest(x)); break;
  case 5:
  case 6: make_part(maker, shape); break;
  case 7:
  case 8: {
    Node *parts[3] = {pick(maker, FIRST)};
    parts[1] = pick(maker, NUMBER);
    parts[2] = pick(maker, SECOND);
    offer(maker, BOTH, join(maker->spaces[BOTH], 3, parts));
    break;
  }
  case 9:
  case 10: make_products(maker); break;
  case 11: make_call(maker, shape); break;
  case 12:
    if (maker->depth < 3) make_loop(maker);
    break;
  case 13: warn_if(less(3, pick(maker, shape)), "alarm %zu", maker->graph->count); break;
  case 14: offer(maker, vector, unary(OP_COPY, x)); break;
  default: offer(maker, shape, make_entrywise(maker, shape));
  }
}

static void make_values(Maker *maker, size_t count) {
  for (size_t i = 0; i < count; i++) make_value(maker);
}

static void make_spaces(Maker *maker, size_t size) {
  size_t other = roll(maker, 3) ? 1 + roll(maker, size < 700 ? size : 700) : size;
  Vector *weights = array_new(size);
  for (size_t i = 0; i < size; i++) weights->entries[i] = 0.5 + random_uniform(&maker->random);
  maker->spaces[FIRST] = roll(maker, 2) ? space_weighted(weights) : space_euclidean(size);
  maker->spaces[SECOND] = space_euclidean(other);
  maker->spaces[BOTH] = space_euclidean(size + 1 + other);
  release(weights);
  /* Too small for BLAS or for threads, whose sums the twin does not follow. */
  size_t per_row = other > 2000 ? 1 : 1 + 9000 / (other + 1);
  bool dense = size * other < 60000 && roll(maker, 4);
  maker->matrix = random_matrix(&maker->random, other, size, dense ? 0 : per_row < size ? per_row : size);
}

static void advance_states(Maker *maker) {
  for (size_t i = 0, count = maker->graph->count; i < count; i++) {
    Node *node = maker->graph->nodes[i];
    for (size_t shape = 0; node->kind == NODE_STATE && shape < SHAPES; shape++)
      if (node->space == maker->spaces[shape] && roll(maker, 8))
        assert_true(set_next(node, pick(maker, shape)));
  }
}

Value *check_random_graph(uint64_t seed, size_t size, size_t operations) {
  Maker *maker = allocate(1, sizeof *maker);
  maker->random = random_seeded(seed);
  maker->graph = graph_new();
  maker->counter = counter_new();
  maker->wild = roll(maker, 3) == 0;
  maker->foreign = roll(maker, 4) == 0;
  make_spaces(maker, size);
  for (size_t i = 0; i < 3 * (size_t)SHAPES; i++) offer(maker, i % SHAPES, make_leaf(maker, i % SHAPES));
  make_values(maker, operations);
  advance_states(maker);
  Node *outputs[6];
  for (size_t k = 0; k < 6; k++) outputs[k] = pick(maker, k < SHAPES ? k : any_shape(maker));
  Node *halt = roll(maker, 2) ? less(pick(maker, NUMBER), -1) : NULL;
  Value *explanation =
      check_against_twin(maker->graph, (ProgramGoals){outputs, 6, halt}, 2 * seed + maker->wild);
  graph_free(maker->graph);
  for (size_t shape = 0; shape < SHAPES; shape++) release(maker->spaces[shape]);
  release(maker->matrix);
  release(maker->counter);
  deallocate(maker);
  return explanation;
}

/* ---- The check. An odd seed gives wild numbers. ---- */

typedef struct Pair {
  Graph *graph;
  ProgramGoals goals;
  uint64_t seed;
  Program *program;
  Naive *naive;
  Arena inputs;
} Pair;

static void change_leaves(Pair *pair, Random *random, bool states_too) {
  for (size_t i = 0; i < pair->graph->count; i++) {
    const Node *node = pair->graph->nodes[i];
    if (node->kind != NODE_INPUT && !(node->kind == NODE_STATE && states_too && below(random, 4))) continue;
    size_t size = node_size(node);
    double *entries = arena_allocate(&pair->inputs, size, sizeof *entries);
    fill_randomly(random, size, entries, pair->seed % 2);
    if (node->kind == NODE_INPUT) {
      program_bind(pair->program, node, entries);
      naive_bind(pair->naive, node, entries);
    } else {
      memcpy(program_write(pair->program, node), entries, size * sizeof *entries);
      memcpy(naive_write(pair->naive, node), entries, size * sizeof *entries);
    }
  }
}

static void compare_node(const Pair *pair, const Node *node, const double *got) {
  if (same_bits(node_size(node), got, naive_read(pair->naive, node))) return;
  print_error("node %zu differs with seed %llu\n", node->index, (unsigned long long)pair->seed);
  _fail(__FILE__, __LINE__);
}

static int64_t take_counts(const Graph *graph) {
  int64_t total = 0;
  for (size_t i = 0; i < graph->tally_count; i++) {
    total += graph->tallies[i].counter->count;
    graph->tallies[i].counter->count = 0;
  }
  return total;
}

static bool compare_run(const Pair *pair, int64_t limit) {
  int64_t taken, naive_taken;
  uint64_t trace_before = foreign_trace;
  bool ran = program_run(pair->program, limit, &taken);
  uint64_t trace_after = foreign_trace;
  int64_t counted = take_counts(pair->graph);
  foreign_trace = trace_before;
  assert_int_equal(ran, naive_run(pair->naive, limit, &naive_taken));
  assert_int_equal(taken, naive_taken);
  assert_int_equal(trace_after, foreign_trace);
  for (size_t i = 0; i < pair->graph->count; i++) {
    const Node *node = pair->graph->nodes[i];
    if (node->kind == NODE_STATE) compare_node(pair, node, program_read(pair->program, node));
  }
  int64_t naive_counted = take_counts(pair->graph);
  if (!ran) return false;
  assert_int_equal(counted, naive_counted);
  assert_ptr_equal(program_first_warning(pair->program), naive_first_warning(pair->naive));
  for (size_t k = 0; k < pair->goals.output_count; k++)
    compare_node(pair, pair->goals.outputs[k], program_read(pair->program, pair->goals.outputs[k]));
  return true;
}

static void compare_taken_outputs(const Pair *pair) {
  for (size_t k = 0; k < pair->goals.output_count; k++) {
    const Node *node = pair->goals.outputs[k];
    bool repeated = false;
    for (size_t j = 0; j < k; j++) repeated |= pair->goals.outputs[j] == node;
    if (!node->space || repeated) continue;
    Vector *taken = program_take(pair->program, node);
    compare_node(pair, node, taken->entries);
    release(taken);
  }
}

Value *check_against_twin(Graph *graph, ProgramGoals goals, uint64_t seed) {
  Pair pair = {graph, goals, seed, program_new(graph, goals), naive_new(graph, goals), {0}};
  assert_non_null(pair.program);
  Random random = random_seeded(seed);
  foreign_trace = seed;
  bool ran = true;
  for (int run = 0; run < 4; run++) {
    if (run == 3 || !ran) {
      program_reset(pair.program);
      naive_reset(pair.naive);
    }
    change_leaves(&pair, &random, run % 2 == 0);
    ran = compare_run(&pair, 1 + (int64_t)below(&random, 3));
  }
  Writer writer = {0};
  program_explain(pair.program, &writer);
  if (ran) compare_taken_outputs(&pair);
  program_free(pair.program);
  naive_free(pair.naive);
  arena_free(&pair.inputs);
  return writer_finish(&writer);
}
