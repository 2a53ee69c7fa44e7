/* Safeguarded Anderson acceleration of another method. */
#include "iterate/accelerator.h"
#include "methods/modern/common.h"

/* Everything that a step reads and writes, by position: the iterate, the one before it, and what is carried.
 */
enum { ITERATE, EARLIER, FIRST_CARRIED };

typedef struct State {
  size_t count;
  Node *values[FIRST_CARRIED + MOST_CARRIED];
} State;

static State state_of(const Step *step, size_t carried_count) {
  State now = {FIRST_CARRIED + carried_count, {step->whole, step->whole_previous}};
  for (size_t i = 0; i < carried_count; i++) now.values[FIRST_CARRIED + i] = step->carried->slots[i].now;
  return now;
}

static State advance(const Step *step, const State *from) {
  Carried inside = {.count = from->count - FIRST_CARRIED};
  for (size_t i = 0; i < inside.count; i++) {
    Node *value = from->values[FIRST_CARRIED + i];
    inside.slots[i] = (struct Slot){step->carried->slots[i].name, value, value};
  }
  Setup *wrapped = step->setup->wrapped;
  Step inner_step = step_at(wrapped, from->values[ITERATE], from->values[EARLIER], &inside);
  State next = {.count = from->count, .values = {NULL, from->values[ITERATE]}};
  if (!step->graph || step->graph->failed) return next;
  next.values[ITERATE] = in_space(method_type(wrapped->method)->step(&inner_step), step->whole->space);
  if (!next.values[ITERATE]) graph_abandon(step->graph);
  for (size_t i = 0; i < inside.count; i++) {
    const Node *now = inside.slots[i].now;
    next.values[FIRST_CARRIED + i] =
        now && now->space ? in_space(inside.slots[i].next, now->space) : inside.slots[i].next;
  }
  return next;
}

/* ---- The unknown of the accelerated iteration is made of the vectors that the step reads. ---- */

static bool is_read(const Node *node, const Node *result) {
  const Graph *graph = node->graph;
  for (size_t i = node->index; i < graph->count; i++)
    for (size_t k = 0; k < graph->nodes[i]->count; k++)
      if (graph->nodes[i]->operands[k] == node) return true;
  return node == result;
}

static bool is_hidden(const Step *step, size_t position) {
  return position >= FIRST_CARRIED && step->carried->slots[position - FIRST_CARRIED].name[0] == '_';
}

static bool has_schedule(const Table *parameters) {
  for (size_t i = 0; i < parameters->count; i++)
    if (is_formula(parameters->items[i].value)) return true;
  return false;
}

/* The problem's set on which a step ends by projecting, so that it holds the step's fixed points; or NULL. */
static const Mapping *last_set(const Setting *setting, const Node *result) {
  const Graph *graph = result->graph;
  for (size_t i = 0; i < setting->counters->count; i++) {
    const Mapping *mapping = field(setting->fields, setting->counters->items[i].name);
    for (size_t k = 0; mapping && mapping->is.set && k < graph->tally_count; k++)
      if (graph->tallies[k].result == result &&
          &graph->tallies[k].counter->head == setting->counters->items[i].value)
        return mapping;
  }
  return NULL;
}

/* Builds the step once on a scratch graph, to see what it reads. */
static bool find_unknowns(const Step *step, const State *like, bool *unknown, const Mapping **set) {
  Graph *graph = graph_new();
  if (!graph) return false;
  Step scratch = *step;
  State from = {.count = like->count};
  scratch.graph = graph;
  graph->step_index = input(graph, NULL);
  for (size_t i = 0; i < like->count; i++) from.values[i] = input(graph, like->values[i]->space);
  State next = advance(&scratch, &from);
  const Setup *wrapped = step->setup->wrapped;
  bool ok = !graph->failed, reads_all = ok && !wrapped->compile && wrapped->method->definition;
  if (ok && (reads_all ? has_schedule(wrapped->parameters) : is_read(graph->step_index, NULL)))
    ok = refuse("anderson needs a method with constant parameters, but the step of %s depends on n. "
                "Accelerating it could change which "
                "solution it selects",
                opial_as_text(wrapped->method->name));
  bool any = false;
  for (size_t i = 0; ok && i < like->count; i++) {
    bool is_unused_part = i == EARLIER && step->y &&
                          !is_read(part_of(from.values[i], 0, step->x->space), NULL) &&
                          !is_read(part_of(from.values[i], node_size(step->x), step->y->space), NULL);
    unknown[i] = like->values[i]->space && !is_hidden(step, i) && !is_unused_part &&
                 is_read(from.values[i], next.values[ITERATE]);
    any |= unknown[i];
  }
  unknown[ITERATE] |= !any;
  *set = ok ? last_set(wrapped->setting, next.values[ITERATE]) : NULL;
  graph_free(graph);
  return ok;
}

static Node *pack(const State *from, const bool *unknown) {
  Node *parts[FIRST_CARRIED + MOST_CARRIED];
  size_t count = 0;
  for (size_t i = 0; i < from->count; i++)
    if (unknown[i]) parts[count++] = from->values[i];
  return count == 1 ? parts[0] : join_blocks(count, parts);
}

static State unpack(Node *packed, const State *rest, const bool *unknown) {
  State result = *rest;
  for (size_t i = 0, offset = 0; packed && i < rest->count; i++) {
    if (!unknown[i]) continue;
    const Space *space = rest->values[i]->space;
    result.values[i] = space->size == node_size(packed) ? packed : part_of(packed, offset, space);
    offset += space->size;
  }
  return result;
}

/* Whether the step kept the numbers that it shows, such as its length. If not, it has become another mapping.
 */
static Node *is_steady(const Step *step, const State *before, const State *after) {
  Node *steady = literal(step->graph, 1);
  for (size_t i = FIRST_CARRIED; i < before->count; i++)
    if (!before->values[i]->space && !is_hidden(step, i))
      steady = minimum(steady, equal(before->values[i], after->values[i]));
  return steady;
}

/* ---- The method ---- */

static bool defaults(Setup *setup) {
  if (table_number(setup->parameters, "memory", 1) > DEEPEST_MEMORY)
    return refuse("'memory' is at most %d", DEEPEST_MEMORY);
  return default_to(setup, "method", opial_call("methods.cyclic", opial_list(0))) && wrap_method(setup);
}

static bool begin(Step *step) {
  bool unknown[FIRST_CARRIED + MOST_CARRIED] = {0};
  if (!begin_wrapped(step)) return false;
  State first = state_of(step, step->carried->count);
  const Mapping *set;
  Node *point = find_unknowns(step, &first, unknown, &set) ? pack(&first, unknown) : NULL;
  size_t depth = point ? (size_t)table_number(step->setup->parameters, "memory",
                                              (double)accelerator_depth(node_size(point)))
                       : 0;
  return carry(step, "_memory", accelerator_begin(point, depth));
}

/* A trial that is refused costs a second, plain step, so every step of this method makes real progress. */
static Node *accelerated(Step *step) {
  bool unknown[FIRST_CARRIED + MOST_CARRIED] = {0};
  Node *memory = carried(step, "_memory");
  if (!memory) return NULL;
  State now = state_of(step, step->carried->count - 1);
  const Mapping *set;
  if (!find_unknowns(step, &now, unknown, &set)) return NULL;
  Node *point = pack(&now, unknown), *trial = accelerator_trial(memory, point);
  State tried = unpack(trial, &now, unknown);
  /* Otherwise a good guess at a corner of the set would be refused for its overshoot. */
  if (set && unknown[ITERATE])
    tried.values[ITERATE] =
        where(accelerator_has_trial(memory), apply(set, tried.values[ITERATE]), step->whole);
  trial = pack(&tried, unknown);
  State next = advance(step, &tried);
  Node *good =
      minimum(accelerator_accepts(memory, trial, pack(&next, unknown)), is_steady(step, &now, &next));
  Node *refused = where(good, 0, accelerator_has_trial(memory));

  Loop *fallback = loop_begin(refused, 1);
  for (size_t i = 0; i < next.count; i++) next.values[i] = loop_carry(fallback, next.values[i]);
  State plain = advance(step, &now);
  for (size_t i = 0; i < next.count; i++) set_next(next.values[i], plain.values[i]);
  loop_end(fallback, literal(step->graph, 0));
  for (size_t i = 0; i < next.count; i++) next.values[i] = loop_result(next.values[i]);

  Node *lesson = where(is_steady(step, &now, &next), where(refused, (int)LESSON_RESTART, (int)LESSON_ADD),
                       (int)LESSON_FORGET);
  for (size_t i = FIRST_CARRIED; i < next.count; i++)
    carry(step, step->carried->slots[i - FIRST_CARRIED].name, next.values[i]);
  carry(step, "_memory",
        accelerator_learn(memory, where(refused, point, trial), pack(&next, unknown), lesson));
  return next.values[ITERATE];
}

const Entry anderson_entries[] = {
    {.name = "methods.anderson",
     .summary = "Anderson acceleration of any method with constant parameters, your own too. A trial point "
                "that is worse, or not finite, "
                "is replaced by a plain step. While Anderson's trials gain little, it also tries restarted "
                "Halpern steps and momentum, and "
                "keeps what gains most. The hypotheses are those of the inner method.",
     .formula = "z = the combination of the last iterates' images whose residuals cancel best\n"
                "x+ = G(z) if |G(z) - z| is no larger than the last such residual, and G(x) otherwise",
     .source = "Anderson (1965), with a safeguard",
     .returns = "opial.Method",
     .parameters = PARAMETERS(
         OPTION("method", takes_method, "cyclic", "the method to accelerate"),
         OPTION("memory", takes_count, "from 5 for a large problem to 64", "how many past steps to combine")),
     .make = make_method,
     .detail = &(
         const MethodType){.defaults = defaults, .begin = begin, .step = accelerated, .stands_alone = true}},
    {0},
};
