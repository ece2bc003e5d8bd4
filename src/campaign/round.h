/* A round of sampling, cut into blocks, and the blocks of it that are still to be run.
 *
 * Each source's runs are laid end to end by stratum and cut into blocks of equal size. Blocks are visited in
 * an order that hops over the strata, so a part of a round is a fair miniature of it. A block's place in
 * that order is its turn. All of this is part of the checkpoint format. */
#ifndef SEEP_CAMPAIGN_ROUND_H
#define SEEP_CAMPAIGN_ROUND_H

#include "campaign/campaign.h"

typedef struct seep_sources {
    const seep_sample_source *items; /* borrowed */
    size_t count;
    size_t strata; /* of them all */
} seep_sources;

seep_sources seep_sources_of(const seep_sample_source *items, size_t count);

/* The turns from `first` up to, but not including, `end`. */
typedef struct seep_span {
    uint64_t first, end;
} seep_span;

typedef SEEP_VECTOR(seep_span) seep_spans; /* ascending, apart, and none empty */

uint64_t seep_spans_length(const seep_spans *spans);

typedef struct seep_round_part {
    size_t first_stratum;
    uint64_t first_run, end_run, first_block, block_runs;
} seep_round_part;

typedef struct seep_roster {
    seep_sources sources;
    uint64_t blocks, stride;
    seep_round_part *parts;  /* one for each source */
    uint64_t *ends;          /* for each stratum, the runs up to its end */
    seep_stretch *stretches; /* room for those of a block */
} seep_roster;

/* Makes room for any round of these sources. Free it even after a failure. */
seep_status seep_roster_init(seep_context *context, seep_sources sources, seep_roster *roster);
void seep_roster_free(seep_context *context, seep_roster *roster);

/* Lays out a round that has runs[s] runs of stratum s. Their sum is at most INT64_MAX. */
void seep_roster_cut(seep_roster *roster, const uint64_t *runs);

/* The block whose turn it is, without the seed and the round of its stream. It lasts until the next call. */
seep_block seep_roster_block(seep_roster *roster, uint64_t turn);

#endif
