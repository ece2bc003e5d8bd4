/* Traces, matrices, priors, gain tables and manifests. Form feeds cut the input into the files a, b and c,
 * and its last byte picks the options. */
#include "fuzz/fuzz.h"

#include <string.h>

static const char *const CHOICES[][2] = {{"channel", NULL},      {"prior-file", "b"}, {"gain", "c"},
                                         {"bins", "3"},          {"count", "3"},      {"secret", "key,2"},
                                         {"observable", "time"}, {"measures", "all"}};

static void write_files(const uint8_t *bytes, size_t size)
{
    for (char name[] = "a"; name[0] <= 'c'; name[0]++) {
        const uint8_t *end = memchr(bytes, '\f', size);
        const size_t length = end ? (size_t)(end - bytes) : size, taken = length + (end != NULL);
        fuzz_write(name, bytes, length);
        bytes += taken;
        size -= taken;
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    /* A manifest must not name a file outside the folder. */
    if (size == 0 || (memchr(bytes, '{', size) && (memchr(bytes, '/', size) || memchr(bytes, '\\', size))))
        return 0;
    write_files(bytes, size - 1);
    seep_options *options = fuzz_options();
    fuzz_set(options, "keep-channel", NULL);
    for (uint32_t bit = 0; bit < 8; bit++)
        if (bytes[size - 1] & 1U << bit)
            fuzz_set(options, CHOICES[bit][0], CHOICES[bit][1]);
    seep_result *result = NULL;
    seep_error error = {0};
    const seep_status status = seep_estimate_file("a", options, &result, &error);
    fuzz_check(status, result, &error);
    seep_result_free(result);
    seep_options_free(options);
    return 0;
}
