#include "fuzz.h"
#include "mappings/linear/matrix.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

const char *fuzz_file(const uint8_t *bytes, size_t size) {
  static int file = -1;
  static char path[32];
  if (file < 0) snprintf(path, sizeof path, "/proc/self/fd/%d", file = memfd_create("fuzz", 0));
  if (ftruncate(file, (off_t)size) != 0 || pwrite(file, bytes, size, 0) != (ssize_t)size) abort();
  return path;
}

static void check_indices(const Matrix *matrix) {
  for (size_t i = 0; matrix->row_start && i < matrix->rows; i++)
    for (size_t k = matrix->row_start[i]; k < matrix->row_start[i + 1]; k++)
      if ((size_t)matrix->column[k] >= matrix->columns ||
          (k > matrix->row_start[i] && matrix->column[k] <= matrix->column[k - 1]))
        abort();
}

void fuzz_load(const uint8_t *bytes, size_t size, const char *format, opial_value *options) {
  opial_put(options, "format", opial_text(format));
  opial_value *arguments = opial_list(2, opial_text(fuzz_file(bytes, size)), options);
  size_t held = opial_memory_in_use();
  opial_fail("");
  opial_value *value = opial_call("load", opial_retain(arguments));
  if (!value && opial_error_status() == OPIAL_CALLBACK_FAILED) abort();
  if (is_mapping(value)) check_indices(stored_matrix((const Mapping *)value));
  opial_release(value);
  if (opial_memory_in_use() != held) abort();
  opial_release(arguments);
}
