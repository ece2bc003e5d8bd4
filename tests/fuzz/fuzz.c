#include "fuzz/fuzz.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

void fuzz_require(bool holds, const char *what, const char *detail)
{
    if (holds)
        return;
    fprintf(stderr, "finding: %s: %s\n", what, detail);
    abort();
}

void fuzz_write(const char *path, const void *bytes, size_t size)
{
    remove(path);
    FILE *file = fopen(path, "wb");
    fuzz_require(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0, "cannot write", path);
}

void fuzz_set(seep_options *options, const char *name, const char *value)
{
    seep_error error = {0};
    fuzz_require(seep_options_set(options, name, value, &error) == SEEP_OK, name, error.message);
}

seep_options *fuzz_options(void)
{
    seep_options *options = NULL;
    fuzz_require(seep_options_new(&options, NULL) == SEEP_OK, "no options", "out of memory");
    fuzz_set(options, "max-memory", "32M");
    fuzz_set(options, "time-limit", "0.2");
    return options;
}

void fuzz_check(seep_status status, const seep_result *result, const seep_error *error)
{
    if (status != SEEP_OK) {
        fuzz_require(status == SEEP_ERROR_INPUT || status == SEEP_ERROR_LIMIT, "a system failure",
                     error->message);
        fuzz_require(error->status == status && error->message[0] != '\0', "an error with no cause",
                     error->message);
        return;
    }
    if (!result)
        return;
    const seep_summary *summary = seep_result_summary(result);
    const seep_interval interval = summary->interval;
    fuzz_require(isfinite(summary->prior_entropy) && isfinite(summary->posterior_entropy) &&
                     isfinite(interval.high),
                 "a figure is not finite", summary->method);
    fuzz_require(interval.low >= 0 && interval.low <= summary->leakage && summary->leakage <= interval.high,
                 "the leakage is outside its interval", summary->method);
    for (size_t i = 0; seep_result_measure(result, i); i++)
        fuzz_require(!isnan(seep_result_measure(result, i)->value), "a measure is no number",
                     seep_result_measure(result, i)->key);
}
