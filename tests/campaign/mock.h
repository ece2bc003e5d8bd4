/* A campaign over made-up sources, whose runs cost next to nothing and can be made to go wrong. */
#ifndef SEEP_TESTS_CAMPAIGN_MOCK_H
#define SEEP_TESTS_CAMPAIGN_MOCK_H

#include "campaign/campaign.h"

enum { MOCK_SOURCES = 2, MOCK_STRATA = 7, MOCK_DEAR_STRATA = 2 };

typedef struct mock_source {
    struct mock *owner;
    seep_counts *counts;
} mock_source;

/* Start with mock_of, and change what the test is about. */
typedef struct mock {
    seep_context *context;
    seep_options options;
    const char *identity;
    uint64_t outputs;     /* a run gives one of this many */
    uint64_t reliable_at; /* samples */
    bool futile;
    uint64_t stop_after;   /* blocks on this rank; 0 for never */
    bool give_up;          /* the block that meets the stop flag */
    uint64_t fault_one_in; /* blocks after the pilot, by their stream; 0 for none */

    volatile sig_atomic_t stop;
    mock_source sources[MOCK_SOURCES];
    uint64_t blocks, reviews;
    uint64_t fingerprint; /* of the counts in the last review */
    uint64_t cells, drawn[MOCK_STRATA];
    seep_estimate estimate;
    seep_ending ending;
    size_t rounds;
    uint64_t round_samples[64];
    char warning[512];
} mock;

mock mock_of(seep_context *context, uint64_t samples);
seep_status mock_run(mock *self, seep_cluster *cluster);

/* Whether two campaigns counted the same runs in the same rounds. */
bool mock_same(const mock *a, const mock *b);

#endif
