/* Counts by key, in the one form that is the same however they were gathered. */
#ifndef SEEP_BASE_TALLY_H
#define SEEP_BASE_TALLY_H

#include "base/memory.h"

/* A record is `width` words of key, then a count above 0. Keys are distinct and ascend, compared word by
 * word from the first. Start with {.width = width}. */
typedef struct seep_tally {
    size_t width, count;
    uint64_t *words;
} seep_tally;

static inline const uint64_t *seep_tally_key(const seep_tally *tally, size_t record)
{
    return tally->words + record * (tally->width + 1);
}

static inline uint64_t seep_tally_count(const seep_tally *tally, size_t record)
{
    return seep_tally_key(tally, record)[tally->width];
}

/* Adds `more`, which has the same width. On failure `tally` is as it was. */
seep_status seep_tally_merge(seep_context *context, seep_tally *tally, const seep_tally *more);

void seep_tally_free(seep_context *context, seep_tally *tally); /* leaves it empty and usable */

#endif
