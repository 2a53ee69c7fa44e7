/* The step as one function, which makes many steps in a call. Numbers and short vectors are its variables.
 * For other work it stores the operands, calls a pass function or the interpreter, and loads the results. */
#include "exec/native/source.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

typedef struct Source {
  const Plan *plan;
  Writer *out;
} Source;

#define AS_TEXT(...) #__VA_ARGS__
#define EXPANDED_TEXT(...) AS_TEXT(__VA_ARGS__)
#define AS_NAME_AND_MEANING(name, operands, symbol, meaning) {#name, #meaning},
static const struct {
  const char *name, *meaning;
} operations[] = {ENTRYWISE_OPERATIONS(AS_NAME_AND_MEANING)};

const char *operation_name(Operation operation) {
  return operations[operation].name;
}

/* It includes no header, which would take longer to read than the step to compile. */
static void write_prelude(Writer *out) {
  write_text(out, "typedef __SIZE_TYPE__ size_t;\ntypedef __INT64_TYPE__ int64_t;\n%s\n",
             NATIVE_INTERFACE(AS_TEXT));
  write_text(
      out,
      "#define INLINE static inline __attribute__((always_inline))\n"
      "#define fabs __builtin_fabs\n#define floor __builtin_floor\n#define sqrt __builtin_sqrt\n"
      "#define isnan(a) ((a) != (a))\n"
      "INLINE double either(int test, double yes, double no) { return test ? yes : no; }\n"
      "INLINE double at_least(double low, double a) { return a < low ? low : a; }\n"
      "#define SAFE(sum) __builtin_expect(%s, 1)\n"
      "INLINE double bits(__UINT64_TYPE__ u) { return (union { __UINT64_TYPE__ u; double d; }){u}.d; }\n",
      EXPANDED_TEXT(SAFE_SQUARES(sum)));
  for (Operation operation = 0; operation < OPERATION_COUNT; operation++) {
    if (is_library_operation(operation)) continue;
    static const char *const parameters[] = {"double a", "double a, double b",
                                             "double a, double b, double c"};
    write_text(out, "INLINE double %s(%s) { return %s; }\n", operations[operation].name,
               parameters[operation_operands(operation) - 1], operations[operation].meaning);
  }
}

/* ---- Names ---- */

/* A literal is written as its bits, which no locale can change. */
Name number_name(const Plan *plan, uint32_t index) {
  Name name;
  uint64_t bits;
  memcpy(&bits, &plan->numbers[index], sizeof bits);
  if (plan->number_roles[index] == NUMBER_LITERAL)
    snprintf(name.text, sizeof name.text, "bits(0x%" PRIx64 "u)", bits);
  else
    snprintf(name.text, sizeof name.text, "n%u", index);
  return name;
}

static bool is_unrolled(const Plan *plan, uint32_t slot) {
  return slot >= FIRST_VECTOR_SLOT && plan->slots[slot].size <= LONGEST_UNROLLED;
}

/* Entry i of what lies at a place. A number stands for every entry. */
static Name entry(const Source *self, Place place, size_t i) {
  if (place.slot == NUMBERS_SLOT) return number_name(self->plan, place.offset);
  Name name;
  if (place.slot == SCRATCH_SLOT || is_unrolled(self->plan, place.slot))
    snprintf(name.text, sizeof name.text, "v%u_%zu", place.slot, place.offset + i);
  else
    snprintf(name.text, sizeof name.text, "S[%u][%zu]", place.slot, place.offset + i);
  return name;
}

typedef enum Direction { STORE, LOAD, DECLARE } Direction;

/* Moves values between their variables, if they have any, and their memory. */
static void write_transfer(const Source *self, Direction direction, Place place, size_t size) {
  if (place.slot == NUMBERS_SLOT ? self->plan->number_roles[place.offset] == NUMBER_LITERAL
                                 : !is_unrolled(self->plan, place.slot))
    return;
  if (place.slot == NUMBERS_SLOT || size == 0) size = 1;
  for (size_t i = 0; i < size; i++) {
    Name name = entry(self, place, i);
    if (direction != STORE)
      write_text(self->out, "%s%s = S[%u][%zu];\n", direction == DECLARE ? "double " : "", name.text,
                 place.slot, place.offset + i);
    else if (place.slot == NUMBERS_SLOT || self->plan->slots[place.slot].owned)
      write_text(self->out, "S[%u][%zu] = %s;\n", place.slot, place.offset + i, name.text);
  }
}

/* ---- Work on variables ---- */

/* A sum starts from zero, which only keeps it from being -0. That works at any term, so it goes where the sum
 * would be waiting anyway. */
#define FROM_ZERO "0.0 + "

static void write_operation(const Source *self, const Instruction *instruction, size_t i) {
  Operation operation = instruction->variant;
  write_text(self->out, "%s = ", entry(self, instruction->result, i).text);
  if (is_library_operation(operation))
    write_text(self->out, "h->operate(%d, ", operation);
  else
    write_text(self->out, "%s(", operation_name(operation));
  for (size_t k = 0; k < instruction->count; k++)
    write_text(self->out, "%s%s", k ? ", " : "", entry(self, instruction->operands[k], i).text);
  write_text(self->out, "%s);\n", is_library_operation(operation) && instruction->count == 1 ? ", 0" : "");
}

/* An operand's entries as an array, or a null pointer if the instruction has no such operand. */
static void write_array(const Source *self, const Instruction *instruction, size_t k, size_t size) {
  write_text(self->out, "%s", k < instruction->count ? "(const double[]){" : "0");
  for (size_t i = 0; k < instruction->count && i < size; i++)
    write_text(self->out, "%s%s", entry(self, instruction->operands[k], i).text, i + 1 < size ? ", " : "}");
}

static void write_library_call(const Source *self, const Instruction *instruction, size_t size) {
  write_text(self->out, "{ double y[%zu]; h->entrywise[%d](%zu, %d, ", size, instruction->variant, size,
             instruction->numbers);
  for (size_t k = 0; k < 3; k++) {
    write_array(self, instruction, k, size);
    write_text(self->out, ", ");
  }
  write_text(self->out, "y);\n");
  for (size_t i = 0; i < size; i++)
    write_text(self->out, "%s = y[%zu];\n", entry(self, instruction->result, i).text, i);
  write_text(self->out, "}\n");
}

/* A lane once it has taken in those `apart` and more away. Empty lanes change nothing, and are left out. */
static void write_lane(const Source *self, const Instruction *instruction, size_t size, size_t lane,
                       size_t apart) {
  if (lane + apart < size) {
    write_text(self->out, "%s(", instruction->variant == REDUCE_LARGEST ? "MAX" : "ADD");
    write_lane(self, instruction, size, lane, 2 * apart);
    write_text(self->out, ", ");
    write_lane(self, instruction, size, lane + apart, 2 * apart);
    write_text(self->out, ")");
    return;
  }
  Name x = entry(self, instruction->operands[0], lane);
  if (instruction->count > 1)
    write_text(self->out, "%s * ", entry(self, instruction->operands[1], lane).text);
  if (instruction->variant == REDUCE_NORM) write_text(self->out, "%s * ", x.text);
  if (instruction->variant == REDUCE_SUM && lane == (size - 1) / 2) write_text(self->out, FROM_ZERO);
  write_text(self->out, "%s", x.text);
}

static void write_reduction(const Source *self, const Instruction *instruction, size_t size) {
  Name result = entry(self, instruction->result, 0);
  write_text(self->out, "%s = ", result.text);
  write_lane(self, instruction, size, 0, 1);
  write_text(self->out, ";\n");
  if (instruction->variant != REDUCE_NORM) return;
  write_text(self->out, "%s = SAFE(%s) ? sqrt(%s) : 1", result.text, result.text, result.text);
  for (size_t i = 0; i < size; i++)
    write_text(self->out, " && %s == 0", entry(self, instruction->operands[0], i).text);
  write_text(self->out, " ? 0 : fabs(h->rescue(%zu, ", size);
  write_array(self, instruction, 0, size);
  write_text(self->out, ", ");
  write_array(self, instruction, 1, size);
  write_text(self->out, ", %s));\n", result.text);
}

static void write_unrolled_pass(const Source *self, const Task *task) {
  write_text(self->out, "{\n");
  for (uint32_t block = 0; block < task->blocks; block++)
    for (size_t i = 0; i < task->size; i++)
      write_text(self->out, "double %s;\n", entry(self, (Place){SCRATCH_SLOT, block * task->stride}, i).text);
  for (const Instruction *at = task->code; at < task->code + task->length; at++) {
    if (at->reduces)
      write_reduction(self, at, task->size);
    else if (is_library_operation(at->variant))
      write_library_call(self, at, task->size);
    else
      for (size_t i = 0; i < task->size; i++) write_operation(self, at, i);
  }
  write_text(self->out, "}\n");
}

static bool is_unrolled_product(const Task *task) {
  const Matrix *matrix = task->multiplier.matrix;
  return task->kind == TASK_PRODUCT && !matrix->row_start && matrix->rows <= LONGEST_UNROLLED &&
         matrix->columns <= LONGEST_UNROLLED;
}

static void write_unrolled_product(const Source *self, const Task *task) {
  size_t columns = task->multiplier.matrix->columns;
  for (size_t i = 0; i < task->term->size; i++) {
    write_text(self->out, "%s =", entry(self, task->result, i).text);
    for (size_t j = 0, count = task->term->operands[0]->size; j < count; j++)
      write_text(self->out, " %s(%s%s * %s)", j ? "+ " : "", j + 1 == count ? FROM_ZERO : "",
                 entry(self, task->operands[1], task->term->variant ? j * columns + i : i * columns + j).text,
                 entry(self, task->operands[0], j).text);
    write_text(self->out, ";\n");
  }
}

/* ---- Work on memory ---- */

static void store_operands(const Source *self, const Task *task) {
  for (const Instruction *at = task->code; at < task->code + task->length; at++)
    for (size_t k = 0; k < at->count; k++) write_transfer(self, STORE, at->operands[k], task->size);
  size_t count = task->kind == TASK_CALL || task->kind == TASK_ALARM ? task->count : task->count > 0;
  for (size_t k = 0; k < count; k++)
    write_transfer(self, STORE, task->operands[k], task->term->operands[k]->size);
}

static void write_delegation(const Source *self, const Task *task) {
  store_operands(self, task);
  write_text(self->out, "if (!h->run_task(h->program, %td)) goto end;\n",
             task - (self->plan->tasks + self->plan->step->enter_task));
  for (const Instruction *at = task->code; at < task->code + task->length; at++)
    if (at->reduces) write_transfer(self, LOAD, at->result, 1);
  if (task->term) write_transfer(self, LOAD, task->result, task->term->size);
  if (task->kind == TASK_SWEEP) write_transfer(self, LOAD, task->operands[1], task->size);
}

/* A single block's partial results are all but final. */
static void write_one_block(const Source *self, const Task *task, size_t index) {
  store_operands(self, task);
  write_text(self->out, "{ double q[%u]; pass%zu(h, 0, 0, 0, S[1], q);\n", task->reductions + 1, index);
  size_t k = 0;
  for (const Instruction *at = task->code; at < task->code + task->length; at++) {
    if (!at->reduces) continue;
    write_text(self->out, "%s = ", entry(self, at->result, 0).text);
    if (at->variant == REDUCE_NORM)
      write_text(self->out, "q[%zu] < 0 ? -q[%zu] : sqrt(q[%zu]);\n", k, k, k);
    else
      write_text(self->out, "%sq[%zu];\n", at->variant == REDUCE_SUM ? FROM_ZERO : "", k);
    k++;
  }
  write_text(self->out, "}\n");
}

/* ---- Loops ---- */

/* Each value first goes to a temporary, and then on to its place. */
static void write_move(const Source *self, const char *type, Name to, Name from, size_t temporary,
                       bool arrives) {
  if (arrives)
    write_text(self->out, "%s = t%zu;\n", to.text, temporary);
  else
    write_text(self->out, "%s t%zu = %s;\n", type, temporary, from.text);
}

static Name pointer_name(uint32_t slot) {
  Name name;
  snprintf(name.text, sizeof name.text, "S[%u]", slot);
  return name;
}

static void write_moves(const Source *self, const Region *region, bool arrive) {
  size_t used = 0;
  for (const Move *move = region->number_moves.list; used < region->number_moves.count; move++)
    write_move(self, "double", number_name(self->plan, move->to), number_name(self->plan, move->from), used++,
               arrive);
  for (size_t k = 0; k < region->vector_moves.count; k++) {
    Move move = region->vector_moves.list[k];
    if (!is_unrolled(self->plan, move.to))
      write_move(self, "double *", pointer_name(move.to), pointer_name(move.from), used++, arrive);
    else
      for (size_t i = 0; i < self->plan->slots[move.to].size; i++)
        write_move(self, "double", entry(self, (Place){move.to, 0}, i), entry(self, (Place){move.from, 0}, i),
                   used++, arrive);
  }
}

static void write_repeat(const Source *self, const Task *task) {
  const Region *region = task->region;
  write_text(self->out, "int test = %s != 0;\n", task->count ? entry(self, task->operands[0], 0).text : "0");
  write_moves(self, region, false);
  write_moves(self, region, true);
  write_text(self->out, "passes%u++;\nif (%s) break;\n}\n", region->index,
             region == self->plan->step ? "test && (outcome = HALTED)" : "!test");
}

static void write_task(const Source *self, const Task *task, size_t index) {
  if (task->kind == TASK_NUMBERS) {
    for (size_t i = 0; i < task->length; i++) write_operation(self, &task->code[i], 0);
  } else if (task->kind == TASK_PASS && task->size <= LONGEST_UNROLLED) {
    write_unrolled_pass(self, task);
  } else if (task->kind == TASK_PASS && task->size <= BLOCK) {
    write_one_block(self, task, index);
  } else if (is_unrolled_product(task)) {
    write_unrolled_product(self, task);
  } else if (task->kind == TASK_ALARM) {
    write_text(self->out, "if (__builtin_expect(%s != 0, 0)) {\n", entry(self, task->operands[0], 0).text);
    write_delegation(self, task);
    write_text(self->out, "}\n");
  } else if (task->kind == TASK_ENTER) {
    write_text(self->out, "if (%s != 0) for (int64_t pass = 0; pass < %" PRId64 "; pass++) {\n",
               entry(self, task->operands[0], 0).text, task->term->body->limit);
  } else if (task->kind == TASK_REPEAT) {
    write_repeat(self, task);
  } else {
    write_delegation(self, task);
  }
}

/* All variables are loaded at the start, and those that are read between steps are stored at the end. */
static void write_variables(const Source *self, Direction direction) {
  const Plan *plan = self->plan;
  for (uint32_t i = 0; i < plan->number_count; i++)
    if (direction == DECLARE || plan->number_roles[i] == NUMBER_KEPT)
      write_transfer(self, direction, (Place){NUMBERS_SLOT, i}, 1);
  for (uint32_t i = FIRST_VECTOR_SLOT; i < plan->slot_count; i++)
    if (direction == DECLARE || plan->slots[i].kept)
      write_transfer(self, direction, (Place){i, 0}, plan->slots[i].size);
  for (size_t i = plan->step->index; i < plan->region_count; i++)
    if (direction == DECLARE)
      write_text(self->out, "int64_t passes%zu = 0;\n", i);
    else
      write_text(self->out, "h->passes[%zu] += passes%zu;\n", i, i);
}

static bool has_pass_function(const Task *task) {
  return task->kind == TASK_PASS && task->size > LONGEST_UNROLLED;
}

void write_source(const Plan *plan, Writer *out) {
  const Source self = {plan, out};
  const Task *tasks = plan->tasks + plan->step->enter_task;
  size_t count = plan->task_count - plan->step->enter_task;
  write_prelude(out);
  for (size_t i = 0; i < count; i++)
    if (has_pass_function(&tasks[i])) write_pass_function(plan, &tasks[i], i, out);
  write_text(out, "static Outcome run(const Host *h, int64_t limit) {\n"
                  "double **const S = h->slots;\nOutcome outcome = FAILED;\n");
  write_variables(&self, DECLARE);
  write_text(out, "while (passes%u < limit) {\n", plan->step->index);
  for (size_t i = 1; i < count; i++) write_task(&self, &tasks[i], i);
  write_text(out, "if (outcome != HALTED) outcome = RAN_TO_LIMIT;\nend:\n");
  write_variables(&self, STORE);
  write_text(out, "return outcome;\n}\nstatic NativePass *const passes[%zu] = {0", count);
  for (size_t i = 0; i < count; i++)
    if (has_pass_function(&tasks[i])) write_text(out, ", [%zu] = pass%zu", i, i);
  write_text(out, "};\nconst NativeCode " NATIVE_SYMBOL " = {run, passes};\n");
}

size_t source_statements(const Plan *plan) {
  enum { OF_A_PASS_FUNCTION = 40, PER_LOOPED_INSTRUCTION = 5, OF_A_REDUCTION = 20 };
  size_t total = (plan->number_count + plan->slot_count) / 4;
  for (const Task *task = plan->tasks + plan->step->enter_task; task < plan->tasks + plan->task_count;
       task++) {
    if (has_pass_function(task))
      total += OF_A_PASS_FUNCTION + PER_LOOPED_INSTRUCTION * task->length + OF_A_REDUCTION * task->reductions;
    else if (is_unrolled_product(task))
      total += matrix_stored(task->multiplier.matrix);
    else
      total +=
          1 + task->count + (task->length + task->reductions) * (task->kind == TASK_PASS ? task->size : 1);
  }
  return total;
}
