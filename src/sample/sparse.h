/* Counts by key in an open-addressed table. A key lies beside its count, so counting it touches one line of
 * the cache. */
#ifndef SEEP_SAMPLE_SPARSE_H
#define SEEP_SAMPLE_SPARSE_H

#include "base/tally.h"

/* Start with {.width = width}, which is at least 1. */
typedef struct seep_sparse {
    size_t width, count;
    size_t size;       /* a power of two, or 0 */
    uint64_t *records; /* laid out as a tally's; one with a count of 0 is free */
} seep_sparse;

/* Adds `amount`, which is above 0, for each of `count` keys that lie one after another. */
seep_status seep_sparse_add(seep_context *context, seep_sparse *sparse, const uint64_t *keys, size_t count,
                            uint64_t amount);

/* Moves the counts into `tally`, which is empty. The table keeps its room. */
seep_status seep_sparse_drain(seep_context *context, seep_sparse *sparse, seep_tally *tally);

void seep_sparse_free(seep_context *context, seep_sparse *sparse);

#endif
