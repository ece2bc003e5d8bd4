/* Checkpoints, from the reader through the rest of the sampling to the estimate. */
#include "base/checksum.h"
#include "fuzz/fuzz.h"

#include <endian.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SECRETS = 3, SAMPLES = 3000 };

int LLVMFuzzerInitialize(int *count, char ***arguments);

typedef struct progress {
    uint64_t runs, stop_after; /* 0 for never */
    volatile sig_atomic_t stop;
} progress;

static seep_status run_once(void *user, uint64_t secret, seep_random *random, int64_t *output)
{
    progress *self = user;
    if (++self->runs == self->stop_after)
        self->stop = 1;
    *output = (int64_t)(secret + seep_random_below(random, 2));
    return SEEP_OK;
}

static void sample(const char *path, uint64_t stop_after)
{
    progress self = {.stop_after = stop_after};
    seep_options *options = fuzz_options();
    char samples[32];
    snprintf(samples, sizeof samples, "%d", SAMPLES);
    fuzz_set(options, "samples", samples);
    fuzz_set(options, "checkpoint", path);
    seep_options_stop_when(options, &self.stop);
    seep_result *result = NULL;
    seep_error error = {0};
    const seep_status status =
        seep_sample_function(run_once, &self, SECRETS, NULL, options, NULL, &result, &error);
    if (status != SEEP_STOPPED)
        fuzz_check(status, result, &error);
    seep_result_free(result);
    seep_options_free(options);
}

/* Seeds the corpus with real checkpoints from several points of a run. */
// NOLINTNEXTLINE(readability-non-const-parameter): libFuzzer sets the type
int LLVMFuzzerInitialize(int *count, char ***arguments)
{
    (void)count, (void)arguments;
    for (int runs = 1; runs <= SAMPLES; runs += SAMPLES / 4) {
        char path[32];
        snprintf(path, sizeof path, "corpus/stopped-at-%d", runs);
        remove(path);
        sample(path, (uint64_t)runs);
    }
    return 0;
}

/* The checksum at the end is mended first, or no change would get past it. */
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    uint8_t *sealed = malloc(size + 1);
    if (!sealed)
        return 0;
    memcpy(sealed, bytes, size);
    if (size >= sizeof(uint64_t)) {
        const uint64_t checksum = htole64(seep_checksum(bytes, size - sizeof checksum));
        memcpy(sealed + size - sizeof checksum, &checksum, sizeof checksum);
    }
    fuzz_write("checkpoint", sealed, size);
    free(sealed);
    sample("checkpoint", 0);
    return 0;
}
