/* The estimate of the leakage from sampled rows, as the mean of their divergences from P(Y). */
#ifndef SEEP_STATS_DIVERGENCE_H
#define SEEP_STATS_DIVERGENCE_H

#include "stats/joint.h"

typedef struct seep_divergence {
    double bits;
    uint64_t count;
} seep_divergence;

typedef struct seep_divergences {
    const seep_divergence *items; /* ascending */
    size_t count;
    double largest;      /* no secret's divergence, drawn or not, is above this */
    double most_leakage; /* min(H(X), H(Y)) */
} seep_divergences;

/* Leaves the entropies of `estimate` at 0. */
seep_status seep_divergence_estimate(seep_context *context, const seep_divergences *sample, double confidence,
                                     seep_estimate *estimate);

#endif
