#include "base/tally.h"

static int compare_keys(const uint64_t *a, const uint64_t *b, size_t width)
{
    for (size_t i = 0; i < width; i++)
        if (a[i] != b[i])
            return a[i] < b[i] ? -1 : 1;
    return 0;
}

static size_t count_new_keys(const seep_tally *tally, const seep_tally *more)
{
    size_t shared = 0;
    for (size_t i = 0, j = 0; i < tally->count && j < more->count;) {
        const int order = compare_keys(seep_tally_key(tally, i), seep_tally_key(more, j), tally->width);
        shared += order == 0;
        i += order <= 0;
        j += order >= 0;
    }
    return more->count - shared;
}

/* In place, from the end. Late in a run few keys are new, and fresh memory would cost more than the merge. */
seep_status seep_tally_merge(seep_context *context, seep_tally *tally, const seep_tally *more)
{
    const size_t width = tally->width, count = tally->count + count_new_keys(tally, more);
    uint64_t *words = seep_reallocate(context, tally->words, count, (width + 1) * sizeof *words);
    if (!words)
        return SEEP_ERROR_LIMIT;
    tally->words = words;
    uint64_t *to = words + count * (width + 1);
    for (size_t i = tally->count, j = more->count; j > 0;) {
        const int order =
            i == 0 ? -1 : compare_keys(seep_tally_key(tally, i - 1), seep_tally_key(more, j - 1), width);
        const uint64_t *from = order >= 0 ? seep_tally_key(tally, --i) : seep_tally_key(more, --j);
        to -= width + 1;
        for (size_t word = 0; word <= width; word++)
            to[word] = from[word];
        if (order == 0)
            to[width] += seep_tally_count(more, --j);
    }
    tally->count = count;
    return SEEP_OK;
}

void seep_tally_free(seep_context *context, seep_tally *tally)
{
    seep_free(context, tally->words);
    *tally = (seep_tally){.width = tally->width};
}
