#include "exec/formula.h"
#include "exec/machine.h"

#include <inttypes.h>

enum { MOST_LINES = 150, LONGEST_LINE = 300, DEEPEST_INDENT = 12 };

typedef struct Explainer {
  const Plan *plan;
  Writer *out;
  Writer line;
  size_t lines;
  Citations citations;
} Explainer;

static void end_line(Explainer *self, uint32_t depth) {
  int indent = 2 * (int)(depth < DEEPEST_INDENT ? depth : DEEPEST_INDENT);
  if (self->line.failed) self->out->failed = true;
  if (self->lines == 0 && depth > 0) write_text(self->out, "once:\n"); /* the setup may show nothing */
  if (self->line.text && self->lines++ < MOST_LINES)
    write_text(self->out, "%*s%s\n", indent, "", self->line.text);
  writer_free(&self->line);
  self->line.limit = LONGEST_LINE;
}

static void define(Explainer *self, const Term *term, uint32_t depth) {
  if (!has_own_line(self->plan, term) || self->lines > MOST_LINES) return;
  write_definition(&self->citations, term, &self->line);
  if (is_foreign(term)) write_text(&self->line, "   (a callback)");
  end_line(self, depth);
}

static const char *plural(size_t count) {
  return count == 1 ? "" : "s";
}

static void write_heading(Explainer *self, const Task *task, uint32_t depth) {
  if (task->kind == TASK_PASS) {
    write_text(&self->line, "pass over %zu %s", task->size, task->size == 1 ? "entry" : "entries");
  } else {
    const Matrix *matrix = task->multiplier.matrix;
    write_text(&self->line, "one read of a %s %zu x %zu matrix", matrix->row_start ? "sparse" : "dense",
               matrix->rows, matrix->columns);
  }
  if (task->kind == TASK_PRODUCT && task->multiplier.parts == 0)
    write_text(&self->line, ", by OpenBLAS");
  else if (task->parts > 1)
    write_text(&self->line, ", on %zu threads", task->parts);
  write_text(&self->line, ":");
  end_line(self, depth);
}

/* The first or the next values of what a loop carries. */
static void write_carried(Explainer *self, const Region *body, bool first, uint32_t depth) {
  for (size_t k = 0; k < body->carried_count && self->lines <= MOST_LINES; k++) {
    const Term *carried = body->carried[k], *value = first ? carried->start : carried->next;
    if (!value || value == carried || value->kind == TERM_BLANK) continue;
    write_text(&self->line, "%s ", first ? "first" : "next");
    write_name(&self->citations, carried, &self->line);
    write_text(&self->line, " = ");
    write_value(&self->citations, value, &self->line);
    end_line(self, depth);
  }
}

static void write_entry(Explainer *self, const Task *task) {
  const Region *body = task->term->body;
  write_carried(self, body, true, task->region->depth + !task->region->depth);
  if (body == self->plan->step) {
    write_text(&self->line, "each step:");
  } else {
    const Term *enter = task->term->operands[0];
    if (enter->kind != TERM_NUMBER || enter->node->number == 0) {
      write_text(&self->line, "if ");
      write_value(&self->citations, enter, &self->line);
      write_text(&self->line, ", ");
    }
    write_text(&self->line, "an inner loop of at most %" PRId64 " round%s:", body->limit,
               plural((size_t)body->limit));
  }
  end_line(self, task->region->depth);
}

static void write_repeat(Explainer *self, const Region *body) {
  if (body->again && (body == self->plan->step || body->limit > 1)) {
    write_text(&self->line, "%s if ", body == self->plan->step ? "stop" : "go on");
    write_value(&self->citations, body->again, &self->line);
    end_line(self, body->depth);
  }
  write_carried(self, body, false, body->depth);
}

static void write_task(Explainer *self, const Task *task) {
  uint32_t depth = task->region->depth + !task->region->depth;
  if (task->kind == TASK_ENTER) {
    write_entry(self, task);
  } else if (task->kind == TASK_REPEAT) {
    write_repeat(self, task->region);
  } else if (task->kind == TASK_ALARM) {
    write_text(&self->line, "if ");
    write_value(&self->citations, task->term->operands[0], &self->line);
    write_text(&self->line, ", %s: %s", task->term->node->fatal ? "fail" : "warn", task->term->node->text);
    end_line(self, depth);
  } else {
    if (task->kind != TASK_NUMBERS && task->kind != TASK_CALL) write_heading(self, task, depth++);
    if (task->kind == TASK_SWEEP) define(self, task->term->sweep->rows, depth);
    for (size_t i = 0; i < task->length; i++) define(self, task->code[i].term, depth);
    if (task->term) define(self, task->term, depth);
  }
}

static void write_tasks(Explainer *self) {
  const Plan *plan = self->plan;
  self->line.limit = LONGEST_LINE;
  for (size_t i = 0; i < plan->task_count && self->lines <= MOST_LINES; i++)
    write_task(self, &plan->tasks[i]);
  if (self->lines > MOST_LINES) write_text(self->out, "  ... and more, not shown\n");
}

/* Tasks of one sort: in the step itself, and in its inner loops. */
static void write_count(const Plan *plan, const char *label, bool (*counts)(const Task *), Writer *out) {
  size_t outside = 0, inside = 0;
  for (const Task *task = plan->tasks + plan->step->enter_task + 1; task < plan->tasks + plan->task_count;
       task++)
    *(task->region == plan->step ? &outside : &inside) += counts(task);
  write_text(out, "%s: %zu", label, outside);
  if (inside > 0) write_text(out, ", and %zu in inner loops", inside);
  write_text(out, "\n");
}

static bool is_pass(const Task *task) {
  return task->kind == TASK_PASS;
}

static bool reads_a_matrix(const Task *task) {
  return task->kind == TASK_PRODUCT || task->kind == TASK_SWEEP;
}

static bool is_callback(const Task *task) {
  return task->kind == TASK_CALL && is_foreign(task->term);
}

static bool is_loop(const Task *task) {
  return task->kind == TASK_ENTER;
}

static void write_summary(Program *program, Writer *out) {
  const Plan *plan = &program->plan;
  size_t vectors = 0, entries = 0;
  for (const Slot *slot = plan->slots; slot < plan->slots + plan->slot_count; slot++) {
    vectors += slot->owned;
    entries += slot->owned ? slot->size : 0;
  }
  write_count(plan, "passes over memory", is_pass, out);
  write_count(plan, "reads of a matrix", reads_a_matrix, out);
  write_count(plan, "calls back into Lua", is_callback, out);
  write_count(plan, "inner loops", is_loop, out);
  write_text(out, "vectors held: %zu, with %zu entries in all\n", vectors, entries);
  write_text(out, "kernels: %s\ntier: ", plan->kernels->name);
  tier_explain(&program->tier, plan, out);
  write_text(out, "\n");
}

void program_explain(Program *program, Writer *writer) {
  write_tasks(&(Explainer){&program->plan, writer, .citations.plan = &program->plan});
  write_summary(program, writer);
}
