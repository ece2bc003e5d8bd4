/* Sampling in rounds over the ranks: the budget and its allocation, when to stop, and checkpoints. It does
 * not know what a sample is, so models, rows and callers' functions all go through it. */
#ifndef SEEP_CAMPAIGN_CAMPAIGN_H
#define SEEP_CAMPAIGN_CAMPAIGN_H

#include "api/result.h"
#include "sample/counts.h"
#include "sample/stream.h"
#include "seep/cluster.h"

/* Something that yields samples, in strata. Every rank has the same sources. */
typedef struct seep_sample_source {
    uint32_t strata;
    uint32_t block_runs; /* the most runs in a block */
    seep_counts *counts; /* where `run` counts; the first field is the stratum */
    /* SEEP_STOPPED means that the block was given up, with nothing counted. */
    seep_status (*run)(void *self, const seep_block *block);
    void *self;
} seep_sample_source;

typedef struct seep_review {
    seep_estimate estimate;
    double *spread; /* room for a value for each stratum, as seep_joint_estimate gives them */
    bool futile;    /* the result is not reliable, and more samples cannot make it so */
} seep_review;

/* What only rank 0 knows. Strata are numbered through all the sources in turn. */
typedef struct seep_campaign {
    const seep_options *options;
    const double *weights;    /* of each stratum */
    uint64_t pilot;           /* the samples in the first round, if the budget is ten times that or more */
    double default_precision; /* with neither --samples nor --precision */
    uint64_t most_samples;    /* the cap when there is no --samples */
    /* What is sampled, as lines of "name: value". A checkpoint must match these and the options that bear
     * on the result; a refusal names the first line that differs. */
    const char *identity;
    /* Estimates from all the counts so far, one tally for each source. The last call is on the counts that
     * the result stands on. */
    seep_status (*review)(void *self, const seep_tally *tallies, seep_review *review);
    void *self;
} seep_campaign;

/* Collective; every rank gets the same status and error. The other ranks pass NULL for the last three.
 * Rank 0 gets the final estimate, and in `result` the rounds, the ending, and a warning if the sampling
 * ended short of what was asked. */
seep_status seep_campaign_run(seep_context *context, seep_cluster *cluster, const seep_sample_source *sources,
                              size_t source_count, const seep_campaign *campaign, seep_estimate *estimate,
                              seep_result *result);

#endif
