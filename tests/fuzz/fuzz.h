/* What the libFuzzer targets share. tests/fuzz/run builds and runs them. */
#pragma once
#include "opial/opial.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

/* The path of a file in memory that holds these bytes until the next call. */
const char *fuzz_file(const uint8_t *bytes, size_t size);
/* Loads the bytes, and aborts if that leaks, fails with no message, or gives a broken matrix. The options are
 * consumed. */
void fuzz_load(const uint8_t *bytes, size_t size, const char *format, opial_value *options);
