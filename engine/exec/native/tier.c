#include "exec/native/tier.h"
#include "exec/native/cache.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_STATEMENTS = 6000, MOST_FAILURES = 3 };

/* Measured, in seconds: the interpreter's overheads, and the price of native code. */
static const double PER_NUMBER = 3e-9, PER_TASK = 12e-9, PER_KERNEL_CALL = 7e-9, PER_ENTRY = 0.035e-9;
static const double TO_LOOK_UP = 500e-6, TO_LOOK_UP_A_STATEMENT = 1e-6;
static const double TO_COMPILE = 0.07, TO_COMPILE_A_STATEMENT = 0.4e-3;

static double gain_of(const Task *task) {
  if (task->kind == TASK_NUMBERS) return PER_NUMBER * task->length;
  if (task->kind != TASK_PASS) return PER_TASK;
  double calls = (double)block_count(task->size) * PER_KERNEL_CALL, entries = (double)task->size * PER_ENTRY;
  return PER_TASK + (task->length - 1) * (calls + entries) / (double)task->parts;
}

static void rule_out(Tier *tier) {
  tier->is_ruled_out = true;
  tier->review_at = INFINITY;
}

void tier_begin(Tier *tier, const Plan *plan) {
  for (const Task *task = plan->tasks + plan->step->enter_task + 1; task < plan->tasks + plan->task_count;
       task++)
    task->region->gain += gain_of(task);
  const char *choice = getenv("OPIAL_NATIVE");
  size_t statements = source_statements(plan);
  tier->is_forced = choice && strcmp(choice, "always") == 0;
  tier->review_at = tier->is_forced ? 0 : TO_LOOK_UP + TO_LOOK_UP_A_STATEMENT * (double)statements;
  if (choice && strcmp(choice, "never") == 0)
    give_reason(&tier->reason, "OPIAL_NATIVE is \"never\"");
  else if (plan->step->repeat_task == plan->step->enter_task + 1)
    give_reason(&tier->reason, "the step computes nothing");
  else if (statements > MOST_STATEMENTS)
    give_reason(&tier->reason, "the step is too long to compile: about %zu statements, and the limit is %d",
                statements, MOST_STATEMENTS);
  else
    return;
  rule_out(tier);
}

static ModuleState report_loss(Tier *tier) {
  ModuleState state = module_report(tier->module, tier->lost - tier->reported);
  tier->reported = tier->lost;
  return state;
}

void tier_end(Tier *tier) {
  if (!tier->module) return;
  report_loss(tier);
  module_release(tier->module);
}

/* Until steps have shown how often inner loops repeat, each counts once. */
static double gain_per_step(const Tier *tier, const Plan *plan) {
  if (tier->steps > 0) return tier->lost / tier->steps;
  double gain = 0;
  for (const Region *region = plan->regions; region; region = region->older) gain += region->gain;
  return gain;
}

static double time_ahead(const Tier *tier, const Plan *plan) {
  return tier->steps_expected > tier->steps ? (tier->steps_expected - tier->steps) * gain_per_step(tier, plan)
                                            : 0;
}

static double compile_time(const Plan *plan) {
  return TO_COMPILE + TO_COMPILE_A_STATEMENT * (double)source_statements(plan);
}

/* The key is the compiler's description followed by the source. */
typedef struct Order {
  Compiler compiler;
  Writer key;
  size_t source_start;
} Order;

static bool write_order(Tier *tier, const Plan *plan, Order *order) {
  if (!compiler_find(&order->compiler, plan->kernels, &tier->reason)) return false;
  compiler_describe(&order->compiler, &order->key);
  order->source_start = order->key.length;
  write_source(plan, &order->key);
  if (order->key.failed) return give_reason(&tier->reason, "there was not enough memory for the source");
  if (!tier->module) tier->module = module_hold(digest_of(order->key.text, order->key.length));
  return tier->module || give_reason(&tier->reason, "%d other compiled steps are in use", MOST_MODULES);
}

static void load_from_cache(Tier *tier, const Order *order) {
  Bytes library;
  if (!cache_fetch(order->key.text, &library)) return;
  tier->code = module_load(tier->module, library, &tier->reason);
  deallocate(library.data);
}

static void compile(Tier *tier, const Order *order) {
  Bytes library = {0};
  if (compiler_run(&order->compiler, order->key.text + order->source_start, &library, &tier->reason))
    tier->code = module_load(tier->module, library, &tier->reason);
  if (tier->code) {
    cache_store(order->key.text, library);
  } else {
    module_note_failure(tier->module, &tier->reason);
    rule_out(tier);
  }
  deallocate(library.data);
}

/* A failure may have been a passing one, such as Ctrl-C, so a later program may try again. */
static void fill_order(Tier *tier, const Plan *plan, const Order *order) {
  ModuleState state = report_loss(tier);
  tier->code = state.code;
  if (!tier->code) load_from_cache(tier, order);
  if (tier->code) return;
  double shortfall = compile_time(plan) - state.lost;
  tier->reason = state.reason;
  if (state.failures >= MOST_FAILURES)
    rule_out(tier);
  else if (tier->is_forced || time_ahead(tier, plan) >= shortfall)
    compile(tier, order);
  else
    tier->review_at = tier->lost + shortfall * 1.001; /* surely past it, whatever the rounding */
}

void tier_review_if_due(Tier *tier, const Plan *plan) {
  if (tier->code || tier->is_ruled_out || tier->lost + time_ahead(tier, plan) < tier->review_at) return;
  Order order = {0};
  if (write_order(tier, plan, &order))
    fill_order(tier, plan, &order);
  else
    rule_out(tier);
  if (tier->code) give_reason(&tier->reason, "compiled by %.150s", order.compiler.path.text);
  writer_free(&order.key);
}

/* It tries the compiler, since nothing else can tell whether that works. */
void tier_explain(Tier *tier, const Plan *plan, Writer *writer) {
  tier_review_if_due(tier, plan);
  Tier trial = {.is_forced = true};
  const Tier *shown = tier->code || tier->is_ruled_out ? tier : &trial;
  if (shown == &trial) tier_review_if_due(&trial, plan);
  if (!shown->code)
    write_text(writer, "interpreter (%s)", shown->reason.text);
  else if (shown == tier)
    write_text(writer, "native code (%s)", tier->reason.text);
  else
    write_text(writer, "interpreter for a short run; native code (%s) once it pays, within some %.0f steps",
               trial.reason.text, ceil(compile_time(plan) / gain_per_step(tier, plan) / 100) * 100);
  tier_end(&trial);
}
