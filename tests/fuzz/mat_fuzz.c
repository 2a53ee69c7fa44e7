/* The check of a MAT-file's structure. matio runs in another process, where libFuzzer sees nothing. */
#include "fuzz.h"
#include "io/mat/outline.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  Input input;
  Outline outline = {0};
  if (!input_open(&input, fuzz_file(bytes, size))) return 0;
  outline_read(&outline, &input, size % 3 ? NULL : "t.A*");
  outline_free(&outline);
  input_close(&input);
  return 0;
}
