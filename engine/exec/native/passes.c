/* A pass as a function that goes block by block, as the interpreter does. Its code is cut into runs, each of
 * which is one vectorised loop with its values in registers. Calls into the vector library lie between them.
 */
#include "exec/native/source.h"

#include <stdio.h>

enum { MOST_REDUCTIONS_IN_A_RUN = 8 }; /* each takes registers, and a norm takes a block of the stack */
enum { STRANDS = 4, LONGEST_RUN_IN_STRANDS = 100 };

typedef struct Run {
  const Plan *plan;
  const Task *task;
  Writer *out;
  size_t first, end; /* of its instructions */
} Run;

static bool same_place(Place a, Place b) {
  return a.slot == b.slot && a.offset == b.offset;
}

static bool calls_library(const Instruction *instruction) {
  return !instruction->reduces && is_library_operation(instruction->variant);
}

/* The address of a place within this block. */
static Name address(Place place) {
  Name name;
  if (place.slot < FIRST_VECTOR_SLOT)
    snprintf(name.text, sizeof name.text, "(%s + %u)", place.slot == SCRATCH_SLOT ? "scratch" : "S[0]",
             place.offset);
  else
    snprintf(name.text, sizeof name.text, "(s%u + %u + start)", place.slot, place.offset);
  return name;
}

/* One of the entries that a turn of a loop takes: the one `offset` after entry `at + l`, in this lane. */
typedef struct Strand {
  size_t offset;
  Name lane;
} Strand;

static Name entry_at(Place place, const Strand *strand) {
  Name name;
  snprintf(name.text, sizeof name.text, "%.48s[at + %zu + l]", address(place).text, strand->offset);
  return name;
}

static Name value_of(size_t index, const Strand *strand) {
  Name name;
  snprintf(name.text, sizeof name.text, "t%zu_%zu", index, strand->offset);
  return name;
}

/* From the instruction in this run that made it, or else from memory. */
static Name operand(const Run *run, size_t index, size_t k, const Strand *strand) {
  const Instruction *code = run->task->code;
  Place place = code[index].operands[k];
  if (place.slot == NUMBERS_SLOT) return number_name(run->plan, place.offset);
  while (index > run->first && !same_place(code[index - 1].result, place)) index--;
  return index > run->first ? value_of(index - 1, strand) : entry_at(place, strand);
}

static bool outlives_run(const Run *run, size_t index) {
  const Instruction *code = run->task->code;
  Place place = code[index].result;
  for (size_t later = index + 1; place.slot == SCRATCH_SLOT && later < run->task->length; later++) {
    for (size_t k = 0; later >= run->end && k < code[later].count; k++)
      if (same_place(code[later].operands[k], place)) return true;
    if (same_place(code[later].result, place)) break;
  }
  return place.slot != SCRATCH_SLOT;
}

static const char *combiner(const Instruction *reduction) {
  return reduction->variant == REDUCE_LARGEST ? "MAX" : "ADD";
}

/* A norm keeps its block, in case that has to be rescued. */
static void write_addend(const Run *run, size_t index, const Strand *strand) {
  const Instruction *instruction = &run->task->code[index];
  Name x = operand(run, index, 0, strand);
  if (instruction->variant == REDUCE_NORM)
    write_text(run->out, "kept%zu[at + %zu + l] = %s;\n", index, strand->offset, x.text);
  write_text(run->out, "lanes%zu[%s] = %s(lanes%zu[%s], ", index, strand->lane.text, combiner(instruction),
             index, strand->lane.text);
  if (instruction->count > 1) write_text(run->out, "%s * ", operand(run, index, 1, strand).text);
  if (instruction->variant == REDUCE_NORM) write_text(run->out, "%s * ", x.text);
  write_text(run->out, "%s);\n", x.text);
}

static void write_operation(const Run *run, size_t index, const Strand *strand) {
  const Instruction *instruction = &run->task->code[index];
  Name value = value_of(index, strand);
  write_text(run->out, "double %s = %s(", value.text, operation_name(instruction->variant));
  for (size_t k = 0; k < instruction->count; k++)
    write_text(run->out, "%s%s", k ? ", " : "", operand(run, index, k, strand).text);
  write_text(run->out, ");\n");
  if (outlives_run(run, index))
    write_text(run->out, "%s = %s;\n", entry_at(instruction->result, strand).text, value.text);
}

static void write_body(const Run *run, const Strand *strands, size_t count) {
  write_text(run->out, "{\n");
  for (size_t index = run->first; index < run->end; index++)
    for (size_t k = 0; k < count; k++)
      (run->task->code[index].reduces ? write_addend : write_operation)(run, index, &strands[k]);
  write_text(run->out, "}\n");
}

/* A formula is mostly one chain of operations, each waiting for the last. Over a long vector, several
 * registers' worth of entries go through it abreast, which keeps the processor busy. Its one tail is not
 * worth the time to vectorise. */
static void write_loops(const Run *run) {
  bool is_long = run->task->size > BLOCK;
  size_t count = is_long && run->end - run->first <= LONGEST_RUN_IN_STRANDS ? STRANDS : 1;
  size_t span = LANES / count < run->plan->kernels->width ? run->plan->kernels->width : LANES / count;
  Strand strands[STRANDS], tail = {0, {"l"}};
  for (size_t k = 0; k < count; k++) {
    strands[k].offset = k * span;
    snprintf(strands[k].lane.text, sizeof(Name), "%zu + l", k * span % LANES);
  }
  if (is_long) snprintf(tail.lane.text, sizeof(Name), "l %% %d", LANES);
  write_text(run->out,
             "size_t at = 0;\nfor (; at + %zu <= count; at += %zu)\n#pragma omp simd\nfor (size_t l = 0; l < "
             "%zu; l++)",
             count * span, count * span, span);
  write_body(run, strands, count);
  write_text(run->out, "%sfor (size_t l = 0; l < count %% %zu; l++)", is_long ? "" : "#pragma omp simd\n",
             count * span);
  write_body(run, &tail, 1);
}

static void write_lanes(const Run *run, size_t index) {
  const Instruction *instruction = &run->task->code[index];
  write_text(run->out, "_Alignas(64) double lanes%zu[%d];\nfor (int l = 0; l < %d; l++) lanes%zu[l] = %s;\n",
             index, LANES, LANES, index,
             instruction->variant == REDUCE_LARGEST ? "-__builtin_inf()" : "-0.0");
  if (instruction->variant == REDUCE_NORM)
    write_text(run->out, "_Alignas(64) double kept%zu[%d];\n", index, BLOCK);
}

static void write_partial(const Run *run, size_t index, size_t reduction) {
  const Instruction *instruction = &run->task->code[index];
  for (int half = LANES / 2; half > 0; half /= 2)
    write_text(
        run->out,
        "#pragma omp simd\nfor (int l = 0; l < %d; l++) lanes%zu[l] = %s(lanes%zu[l], lanes%zu[l + %d]);\n",
        half, index, combiner(instruction), index, index, half);
  write_text(run->out, "partials[%zu * blocks + block] = ", reduction);
  if (instruction->variant == REDUCE_NORM)
    write_text(run->out, "!SAFE(lanes%zu[0]) ? h->rescue(count, kept%zu, %s, lanes%zu[0]) : ", index, index,
               instruction->count > 1 ? address(instruction->operands[1]).text : "0", index);
  write_text(run->out, "lanes%zu[0];\n", index);
}

static void write_run(const Run *run, size_t *reductions) {
  write_text(run->out, "{\n");
  for (size_t index = run->first; index < run->end; index++)
    if (run->task->code[index].reduces) write_lanes(run, index);
  write_loops(run);
  for (size_t index = run->first; index < run->end; index++)
    if (run->task->code[index].reduces) write_partial(run, index, (*reductions)++);
  write_text(run->out, "}\n");
}

static void write_library_call(const Instruction *instruction, Writer *out) {
  write_text(out, "h->entrywise[%d](count, %d, ", instruction->variant, instruction->numbers);
  for (size_t k = 0; k < 3; k++)
    write_text(out, "%s, ", k < instruction->count ? address(instruction->operands[k]).text : "0");
  write_text(out, "%s);\n", address(instruction->result).text);
}

static void write_runs(Run run) {
  const Instruction *code = run.task->code;
  for (size_t written = 0; run.first < run.task->length; run.first = run.end) {
    size_t reductions = 0;
    while (run.end < run.task->length && !calls_library(&code[run.end]) &&
           reductions < MOST_REDUCTIONS_IN_A_RUN)
      reductions += code[run.end++].reduces;
    if (run.end == run.first)
      write_library_call(&code[run.end++], run.out);
    else
      write_run(&run, &written);
  }
}

/* The k-th place that an instruction mentions, where the last is its result. */
static Place mention(const Instruction *instruction, size_t k) {
  return k < instruction->count ? instruction->operands[k] : instruction->result;
}

static bool is_mentioned_before(const Task *task, size_t index, size_t k) {
  Place place = mention(&task->code[index], k);
  for (size_t i = 0; i <= index; i++) {
    for (size_t j = 0; j < (i < index ? task->code[i].count + 1U : k); j++) {
      Place other = mention(&task->code[i], j);
      if (other.slot == place.slot && (place.slot != NUMBERS_SLOT || other.offset == place.offset))
        return true;
    }
  }
  return false;
}

/* Pointers and numbers are read once, where no store can be thought to change them. */
static void write_declarations(const Plan *plan, const Task *task, Writer *out) {
  for (size_t index = 0; index < task->length; index++) {
    for (size_t k = 0; k <= task->code[index].count; k++) {
      Place place = mention(&task->code[index], k);
      if (place.slot == SCRATCH_SLOT || is_mentioned_before(task, index, k)) continue;
      if (place.slot != NUMBERS_SLOT)
        write_text(out, "double *const s%u = S[%u];\n", place.slot, place.slot);
      else if (plan->number_roles[place.offset] != NUMBER_LITERAL)
        write_text(out, "const double %s = S[0][%u];\n", number_name(plan, place.offset).text, place.offset);
    }
  }
}

/* The size of a single block is written in, for exact loops. Longer vectors of all sizes share their code. */
void write_pass_function(const Plan *plan, const Task *task, size_t index, Writer *out) {
  write_text(
      out,
      "static __attribute__((noinline)) void pass%zu(const Host *h, size_t size, size_t first, size_t end,\n"
      "double *scratch, double *partials) {\ndouble **const S = h->slots;\n",
      index);
  write_declarations(plan, task, out);
  if (task->size <= BLOCK) write_text(out, "size = %zu, first = 0, end = 1;\n", task->size);
  write_text(out,
             "for (size_t block = first, blocks = (size + %d) / %d; block < end; block++) {\n"
             "const size_t start = block * %d, count = size - start < %d ? size - start : %d;\n",
             BLOCK - 1, BLOCK, BLOCK, BLOCK, BLOCK);
  write_runs((Run){plan, task, out, 0, 0});
  write_text(out, "}\n}\n");
}
