#include "graph/control.h"

#include <stdarg.h>
#include <stdio.h>

static bool is_test(Node *node) {
  if (node && node->space) {
    error_set(OPIAL_INVALID, "expected a test on numbers, got a vector");
    return graph_abandon(node->graph);
  }
  return node && !node->graph->failed;
}

Loop *loop_begin(Node *enter, int64_t limit) {
  if (!is_test(enter)) return NULL;
  Graph *graph = enter->graph;
  Loop *loop = arena_allocate(&graph->arena, 1, sizeof *loop);
  if (!loop) {
    graph_abandon(graph);
    return NULL;
  }
  *loop = (Loop){.outer = graph->open_loop, .enter = enter, .limit = limit};
  return graph->open_loop = loop;
}

static Node *carry_in(Loop *loop, Node *first, Space *space) {
  if (!loop) return NULL;
  Graph *graph = loop->enter->graph;
  if (first && !graph->failed && (graph->open_loop != loop || first->loop == loop))
    first = fail("a loop can only carry a value made before it began");
  Node *node =
      graph_add(graph, &(Node){.kind = NODE_CARRIED, .space = space, .count = 1, .operands = &first});
  if (!node) return NULL;
  loop->carried_count++;
  return node->next = node;
}

Node *loop_carry(Loop *loop, Node *first) {
  return carry_in(loop, first, first ? first->space : NULL);
}

Node *loop_keep(Loop *loop, Node *value) {
  Node *carried = carry_in(loop, literal(graph_of(value), 0), value ? value->space : NULL);
  return set_next(carried, value) ? carried : NULL;
}

bool loop_end(Loop *loop, Node *again) {
  if (!loop) return false;
  Graph *graph = loop->enter->graph;
  graph->open_loop = loop->outer;
  if (!is_test(again) ||
      !(loop->carried = arena_allocate(&graph->arena, loop->carried_count, sizeof(Node *))))
    return graph_abandon(graph);
  for (size_t i = graph->count, missing = loop->carried_count; missing > 0; i--) {
    Node *node = graph->nodes[i - 1];
    if (node->kind == NODE_CARRIED && node->loop == loop) loop->carried[--missing] = node;
  }
  loop->again = again;
  loop->node =
      graph_add(graph, &(Node){.kind = NODE_LOOP, .body = loop, .count = 1, .operands = &loop->enter});
  return loop->node;
}

Node *loop_result(Node *carried) {
  if (!carried) return NULL;
  Node *operands[] = {carried->loop->node, carried};
  return graph_add(carried->graph,
                   &(Node){.kind = NODE_RESULT, .space = carried->space, .count = 2, .operands = operands});
}

Search search_begin(Node *first, Node *shrink) {
  if (!is_test(first) || !is_test(shrink)) return (Search){0};
  Loop *loop = loop_begin(literal(first->graph, 1), MOST_TRIALS);
  return (Search){loop, loop_carry(loop, first), shrink};
}

Node *search_end(Search search, Node *passed) {
  Node *missed = equal(passed, 0), *smaller = mul(search.trial, search.shrink);
  Node *last_trial = loop_keep(search.loop, search.trial), *last_missed = loop_keep(search.loop, missed);
  set_next(search.trial, smaller);
  /* Once the trial is zero or NaN, more passes would only repeat this one. */
  loop_end(search.loop, minimum(missed, less(0, absolute(smaller))));
  warn_if(loop_result(last_missed), "a line search found no step that passes its test (it tries at most %d)",
          MOST_TRIALS);
  return loop_result(last_trial);
}

WarmStart warm_start(Node *cold) {
  if (!cold || cold->graph->open_loop) return (WarmStart){cold, NULL};
  Node *memory = state(cold->graph, cold->space, 0), *is_warm = state(cold->graph, NULL, 0);
  set_next(is_warm, literal(cold->graph, 1));
  return (WarmStart){where(is_warm, memory, cold), memory};
}

void warm_keep(WarmStart start, Node *value) {
  /* One trial point that overflowed must not spoil all later starts. */
  if (start.memory) set_next(start.memory, where(is_finite(value), value, 0));
}

PRINTF_LIKE(3, 0) static void add_alarm(Node *condition, bool fatal, const char *format, va_list arguments) {
  if (!condition) return;
  char text[400];
  vsnprintf(text, sizeof text, format, arguments);
  Node *any = largest(condition);
  named(
      graph_add(condition->graph, &(Node){.kind = NODE_ALARM, .fatal = fatal, .count = 1, .operands = &any}),
      text);
}

void warn_if(Node *condition, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  add_alarm(condition, false, format, arguments);
  va_end(arguments);
}

void fail_if(Node *condition, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  add_alarm(condition, true, format, arguments);
  va_end(arguments);
}

Counter *counter_new(void) {
  static const ValueClass type = {.kind = OPIAL_OPAQUE, .noun = "a counter"};
  return value_new(&type, sizeof(Counter));
}

Node *tally(Counter *counter, Node *argument, Node *result) {
  if (!result) return NULL;
  Graph *graph = result->graph;
  for (size_t i = graph->tally_count; i > 0; i--) {
    const Tally *old = &graph->tallies[i - 1];
    if (old->counter == counter && old->argument == argument && old->result == result &&
        (!old->loop || !old->loop->node))
      return result;
  }
  if (!reserve(&graph->tallies, &graph->tally_capacity, graph->tally_count + 1, sizeof(Tally)))
    return graph_abandon(graph);
  graph->tallies[graph->tally_count++] = (Tally){retain(counter), argument, result, graph->open_loop};
  return result;
}
