#include "base/tally.h"

static int compare_keys(const uint64_t *a, const uint64_t *b, size_t width)
{
    for (size_t i = 0; i < width; i++)
        if (a[i] != b[i])
            return a[i] < b[i] ? -1 : 1;
    return 0;
}

/* Which tally has the next key: below 0 the first, above 0 the second, 0 both. */
static int next_from(const seep_tally *a, size_t i, const seep_tally *b, size_t j)
{
    if (i == a->count || j == b->count)
        return i == a->count ? 1 : -1;
    return compare_keys(seep_tally_key(a, i), seep_tally_key(b, j), a->width);
}

seep_status seep_tally_merge(seep_context *context, seep_tally *tally, const seep_tally *more)
{
    const size_t width = tally->width, record = (width + 1) * sizeof(uint64_t);
    uint64_t *merged = seep_reallocate(context, NULL, tally->count + more->count, record);
    if (!merged)
        return SEEP_ERROR_LIMIT;
    size_t count = 0;
    for (size_t i = 0, j = 0; i < tally->count || j < more->count; count++) {
        const int order = next_from(tally, i, more, j);
        const uint64_t *from = order <= 0 ? seep_tally_key(tally, i++) : seep_tally_key(more, j++);
        uint64_t *to = merged + count * (width + 1);
        for (size_t word = 0; word <= width; word++)
            to[word] = from[word];
        if (order == 0)
            to[width] += seep_tally_count(more, j++);
    }
    seep_free(context, tally->words);
    uint64_t *trimmed = seep_reallocate(context, merged, count, record);
    *tally = (seep_tally){.width = width, .count = count, .words = trimmed ? trimmed : merged};
    return SEEP_OK;
}

void seep_tally_free(seep_context *context, seep_tally *tally)
{
    seep_free(context, tally->words);
    *tally = (seep_tally){.width = tally->width};
}
