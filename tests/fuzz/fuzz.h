/* What the libFuzzer targets share. scripts/fuzz builds them, and runs each in a folder of its own. */
#ifndef SEEP_TESTS_FUZZ_H
#define SEEP_TESTS_FUZZ_H

#include "seep.h"

#include <stddef.h>
#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

/* Reports a finding, so that libFuzzer keeps the input. */
void fuzz_require(bool holds, const char *what, const char *detail);

void fuzz_write(const char *path, const void *bytes, size_t size);

/* Options with tight limits. */
seep_options *fuzz_options(void);
void fuzz_set(seep_options *options, const char *name, const char *value);

/* Whatever the input, the outcome is sound figures or a refusal with a cause, never a system failure. */
void fuzz_check(seep_status status, const seep_result *result, const seep_error *error);

#endif
