#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  fuzz_load(bytes, size, "png", opial_list(0));
  return 0;
}
