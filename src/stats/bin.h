/* A bin is a cell, a row or a column of the estimated matrix. Every entropy is a sum of -p ln p over bins,
 * and sampling makes each p ln p too large on average. This works out by how much, in nats. */
#ifndef SEEP_STATS_BIN_H
#define SEEP_STATS_BIN_H

#include "base/memory.h"

#include <math.h>

/* The figures of a count k that would otherwise cost logarithms. */
typedef struct seep_count_terms {
    double log, inverse;
    double excess; /* k (ln k - G(k)), where k G(k) estimates m ln m for the count's mean m */
} seep_count_terms;

typedef struct seep_count_table {
    seep_count_terms *terms;
    uint64_t size;
} seep_count_table;

/* A table for use on about `uses` counts. seep_free(context, table->terms) releases it. */
seep_status seep_count_table_init(seep_context *context, size_t uses, seep_count_table *table);

/* For a count too large for any table to lack it. */
seep_count_terms seep_large_count_terms(double count);

static inline seep_count_terms seep_count_lookup(const seep_count_table *table, uint64_t count)
{
    return count < table->size ? table->terms[count] : seep_large_count_terms((double)count);
}

/* What a bin needs to know of a stratum with n samples. */
typedef struct seep_draws {
    double samples, inverse; /* n and 1/n */
    double second, third;    /* the factors that make its sample cumulants unbiased */
    double excess;           /* of the count n, over n */
} seep_draws;

seep_draws seep_draws_of(const seep_count_table *table, uint64_t samples);

/* All zero is empty. The counts of one stratum must be added one after another. */
typedef struct seep_bin {
    double mass;
    double second, third;    /* the cumulants of the mass, from the strata before the latest */
    const seep_draws *draws; /* of the latest stratum */
    double unit;             /* the mass of one of its samples */
    uint64_t count;
} seep_bin;

/* Moves the latest stratum's count into the cumulants. */
static inline void seep_bin_settle(seep_bin *bin)
{
    if (!bin->count)
        return;
    const double count = (double)bin->count, part = count * bin->draws->inverse;
    const double square = bin->unit * bin->unit * count * (bin->draws->samples > 1 ? 1 - part : 1);
    bin->second += square * bin->draws->second;
    bin->third += square * bin->unit * (1 - 2 * part) * bin->draws->third;
    bin->count = 0;
}

static inline void seep_bin_add(seep_bin *bin, const seep_draws *draws, double unit, uint64_t count)
{
    if (bin->draws != draws) {
        seep_bin_settle(bin);
        bin->draws = draws;
        bin->unit = unit;
    }
    bin->count += count;
    bin->mass += unit * (double)count;
}

/* Whether all its mass comes from the samples of one stratum. */
static inline bool seep_bin_is_plain(const seep_bin *bin)
{
    return bin->count && bin->mass <= bin->unit * (double)bin->count * (1 + 1e-9);
}

/* The bias of a plain bin, in units of the mass of one sample. */
static inline double seep_plain_bias(const seep_draws *draws, double count, seep_count_terms terms)
{
    return terms.excess - count * draws->excess;
}

/* Sums over a set of bins. All zero is empty. */
typedef struct seep_bin_totals {
    double bias;
    double remainder;   /* the size of the first term that the bias leaves out */
    double curvature;   /* the second-order variance of the set's entropy */
    double once, twice; /* the mass in bins that were seen so often */
} seep_bin_totals;

/* Adds a bin that is complete and not empty to `totals`. */
void seep_bin_close(const seep_count_table *table, seep_bin bin, seep_bin_totals *totals);

#endif
