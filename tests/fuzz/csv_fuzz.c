#include "fuzz.h"

static opial_value *options_numbered(size_t choice) {
  switch (choice % 12) {
  case 0: return opial_record("header", opial_boolean(true), NULL);
  case 1: return opial_record("header", opial_boolean(false), "skip", opial_integer(1), NULL);
  case 2: return opial_record("missing", opial_number(0), "labels", opial_integer(1), NULL);
  case 3: return opial_record("columns", opial_list(2, opial_text("b"), opial_integer(1)), NULL);
  case 4: return opial_record("decimal", opial_text(","), "rows", opial_integer(2), NULL);
  case 5: return opial_record("thousands", opial_text(","), NULL);
  case 6: return opial_record("delimiter", opial_text(" "), "name", opial_text("a"), NULL);
  default: return opial_list(0);
  }
}

/* The size picks the options, so that any CSV file can be a seed as it is. */
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  fuzz_load(bytes, size, "csv", options_numbered(size));
  return 0;
}
