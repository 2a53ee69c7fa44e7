#include "kernels/kernels.h"
#include "kernels/parts.h"
#include "kernels/set.h"

enum { COST_OF_MEMORY = 6 }; /* of bringing an entry in and out, in additions */

typedef struct Mapped {
  EntrywiseKernel *kernel;
  size_t size, parts;
  unsigned numbers;
  const double *operands[3];
  double *output;
} Mapped;

static void map_part(const void *context, size_t part) {
  const Mapped *job = context;
  size_t begin = part_start(job->size, job->parts, part), end = part_start(job->size, job->parts, part + 1);
  const double *at[3];
  for (unsigned k = 0; k < 3; k++)
    at[k] = !job->operands[k] || job->numbers >> k & 1 ? job->operands[k] : job->operands[k] + begin;
  job->kernel(end - begin, job->numbers, at[0], at[1], at[2], job->output + begin);
}

void kernel_entrywise(Operation operation, size_t size, const KernelOperand *operands, double *output) {
  if (size == 0) return;
  Mapped job = {.kernel = kernels_in_use()->entrywise[operation], .size = size, .output = output};
  job.parts = parts_for((double)size * (operation_cost(operation) + COST_OF_MEMORY), size);
  double numbers[3]; /* copied, since they may lie in the output */
  for (int k = 0; k < operation_operands(operation); k++) {
    numbers[k] = operands[k].entries[0];
    job.operands[k] = operands[k].is_number ? &numbers[k] : operands[k].entries;
    job.numbers |= (unsigned)operands[k].is_number << k;
  }
  run_parts(job.parts, map_part, &job);
}

/* The blocks from `first` on of a reduction of x, or of x * y. */
typedef struct Reduced {
  Reduction reduction;
  size_t size;
  const double *x, *y, *weights;
  size_t first, blocks, parts;
  double *partials;
} Reduced;

static void reduce_part(const void *context, size_t part) {
  const Reduced *job = context;
  const KernelSet *kernels = kernels_in_use();
  _Alignas(64) double products[BLOCK];
  size_t end = part_start(job->blocks, job->parts, part + 1);
  for (size_t k = part_start(job->blocks, job->parts, part); k < end; k++) {
    size_t start = (job->first + k) * BLOCK, count = block_length(job->size, job->first + k);
    const double *x = job->x + start, *weights = job->weights ? job->weights + start : NULL;
    if (job->y) {
      kernels->entrywise[OP_MUL](count, 0, x, job->y + start, NULL, products);
      x = products;
    }
    if (weights && job->reduction == REDUCE_SUM) {
      kernels->entrywise[OP_MUL](count, 0, weights, x, NULL, products);
      x = products;
    }
    job->partials[k] = kernels->reduce[job->reduction](count, x, weights);
  }
}

static double reduce_in_batches(Reduced job) {
  enum { BATCH = 1024 };
  double partials[BATCH];
  Fold fold = fold_begin(job.reduction);
  job.partials = partials;
  for (size_t left = block_count(job.size); left > 0; left -= job.blocks, job.first += job.blocks) {
    job.blocks = left < BATCH ? left : BATCH;
    job.parts = parts_for((double)job.blocks * BLOCK * COST_OF_MEMORY, job.blocks);
    run_parts(job.parts, reduce_part, &job);
    fold_in(&fold, partials, job.blocks);
  }
  return fold_end(&fold);
}

double kernel_reduce(Reduction reduction, size_t size, const double *x, const double *weights) {
  return reduce_in_batches((Reduced){.reduction = reduction, .size = size, .x = x, .weights = weights});
}

double kernel_dot(size_t size, const double *x, const double *y, const double *weights) {
  return reduce_in_batches(
      (Reduced){.reduction = REDUCE_SUM, .size = size, .x = x, .y = y, .weights = weights});
}
