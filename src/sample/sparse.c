#include "sample/sparse.h"

#include "base/numbers.h"

#include <stdlib.h>

enum {
    FIRST_SIZE = 256,
    BATCH = 32, /* keys whose records are fetched together, so that their cache misses overlap */
    DIGIT_BITS = 11,
    DIGITS = 1 << DIGIT_BITS
};

/* Inlined, so that keys of one word get code of their own. */
#define BY_WIDTH static inline __attribute__((always_inline))

BY_WIDTH size_t home_of(const seep_sparse *sparse, size_t width, const uint64_t *key)
{
    uint64_t hash = 0;
    for (size_t word = 0; word < width; word++)
        hash = seep_hash_step(hash, key[word]);
    return (size_t)hash & (sparse->size - 1);
}

BY_WIDTH void add_from(seep_sparse *sparse, size_t width, size_t slot, const uint64_t *key, uint64_t amount)
{
    uint64_t *record = sparse->records + slot * (width + 1);
    while (record[width] && memcmp(record, key, width * sizeof *key) != 0) {
        slot = (slot + 1) & (sparse->size - 1);
        record = sparse->records + slot * (width + 1);
    }
    sparse->count += record[width] == 0;
    memcpy(record, key, width * sizeof *key);
    record[width] += amount;
}

BY_WIDTH void add_batch(seep_sparse *sparse, size_t width, const uint64_t *keys, size_t count,
                        uint64_t amount)
{
    size_t homes[BATCH];
    for (size_t i = 0; i < count; i++) {
        homes[i] = home_of(sparse, width, keys + i * width);
        __builtin_prefetch(sparse->records + homes[i] * (width + 1), 1);
    }
    for (size_t i = 0; i < count; i++)
        add_from(sparse, width, homes[i], keys + i * width, amount);
}

static seep_status grow(seep_context *context, seep_sparse *sparse)
{
    const size_t width = sparse->width;
    seep_sparse grown = {.width = width, .size = sparse->size ? 2 * sparse->size : FIRST_SIZE};
    SEEP_TRY(SEEP_NEW(context, grown.records, grown.size * (width + 1)));
    for (size_t slot = 0; slot < sparse->size; slot++) {
        const uint64_t *record = sparse->records + slot * (width + 1);
        if (record[width])
            add_from(&grown, width, home_of(&grown, width, record), record, record[width]);
    }
    seep_free(context, sparse->records);
    *sparse = grown;
    return SEEP_OK;
}

seep_status seep_sparse_add(seep_context *context, seep_sparse *sparse, const uint64_t *keys, size_t count,
                            uint64_t amount)
{
    for (size_t done = 0; done < count; done += BATCH) {
        const size_t batch = SEEP_MIN(count - done, (size_t)BATCH);
        if (sparse->count + batch > sparse->size / 8 * 5)
            SEEP_TRY(grow(context, sparse));
        if (sparse->width == 1)
            add_batch(sparse, 1, keys + done, batch, amount);
        else
            add_batch(sparse, sparse->width, keys + done * sparse->width, batch, amount);
    }
    return SEEP_OK;
}

static void sort_by_digit(const uint64_t *from, uint64_t *to, size_t count, uint32_t shift)
{
    size_t starts[DIGITS] = {0};
    for (size_t i = 0; i < count; i++)
        starts[(from[2 * i] >> shift) % DIGITS]++;
    for (size_t digit = 0, start = 0; digit < DIGITS; digit++) {
        const size_t size = starts[digit];
        starts[digit] = start;
        start += size;
    }
    for (size_t i = 0; i < count; i++)
        memcpy(to + 2 * starts[(from[2 * i] >> shift) % DIGITS]++, from + 2 * i, 2 * sizeof *to);
}

/* A radix sort of records with keys of one word, which passes over the bits that they all share. */
static void sort_narrow(uint64_t *records, uint64_t *scratch, size_t count)
{
    uint64_t varying = 0;
    for (size_t i = 1; i < count; i++)
        varying |= records[2 * i] ^ records[0];
    uint64_t *from = records, *to = scratch;
    while (varying) {
        const uint32_t shift = (uint32_t)__builtin_ctzll(varying);
        sort_by_digit(from, to, count, shift);
        varying &= ~((uint64_t)(DIGITS - 1) << shift);
        uint64_t *sorted = to;
        to = from;
        from = sorted;
    }
    if (from != records)
        memcpy(records, from, 2 * count * sizeof *records);
}

/* Keys are distinct, so the search for a difference ends within them and needs no width. */
static int compare_wide(const void *first, const void *second)
{
    const uint64_t *a = first, *b = second;
    if (a == b)
        return 0;
    while (*a == *b) {
        a++;
        b++;
    }
    return *a < *b ? -1 : 1;
}

seep_status seep_sparse_drain(seep_context *context, seep_sparse *sparse, seep_tally *tally)
{
    const size_t width = sparse->width, count = sparse->count, bytes = (width + 1) * sizeof(uint64_t);
    *tally = (seep_tally){.width = width};
    if (count == 0)
        return SEEP_OK;
    uint64_t *words = seep_reallocate(context, NULL, count, bytes);
    if (!words)
        return SEEP_ERROR_LIMIT;
    /* A free record is copied too and then overwritten, which is cheaper than a branch that is a toss-up. */
    const uint64_t *record = sparse->records;
    for (size_t taken = 0; taken < count; record += width + 1) {
        for (size_t word = 0; word <= width; word++)
            words[taken * (width + 1) + word] = record[word];
        taken += record[width] != 0;
    }
    if (width == 1)
        sort_narrow(words, sparse->records, count);
    else
        qsort(words, count, bytes, compare_wide);
    memset(sparse->records, 0, sparse->size * bytes);
    sparse->count = 0;
    *tally = (seep_tally){.width = width, .count = count, .words = words};
    return SEEP_OK;
}

void seep_sparse_free(seep_context *context, seep_sparse *sparse)
{
    seep_free(context, sparse->records);
    *sparse = (seep_sparse){.width = sparse->width};
}
