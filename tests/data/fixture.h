/* Files and options for the tests of seep_estimate_file. Each test runs in an empty folder. */
#ifndef SEEP_TESTS_DATA_FIXTURE_H
#define SEEP_TESTS_DATA_FIXTURE_H

#include "base/buffer.h"
#include "seep/data.h"
#include "support/test.h"

#include <math.h>
#include <string.h>

void fixture_add(TCase *tests);

void write_bytes(const char *path, const void *bytes, size_t size);
void write_text(const char *path, const char *text);

/* Estimates the file `data`, which first gets `text` unless that is NULL. `options` is "name=value" words, or
 * "name" for a switch. An error is left in test_context. */
seep_status estimate(const char *text, const char *options);

/* These look at the last result. */
const seep_result *last_result(void);
const seep_summary *last_summary(void);
double last_measure(const char *key);

/* That some warning holds `words`; or, if that is NULL, that there is no warning about a file. */
void assert_warning(const char *words);

/* The information in a binary symmetric channel that errs one time in four. */
#define QUARTER_NOISE 0.18872187554086717

#endif
