/* How to divide the next batch of samples among strata. */
#ifndef SEEP_STATS_ALLOCATION_H
#define SEEP_STATS_ALLOCATION_H

#include "base/memory.h"

typedef struct seep_demand {
    size_t strata;
    const double *weight;
    const double *spread;  /* from seep_joint_estimate; NULL for a pilot, or if allocation does not adapt */
    const uint64_t *drawn; /* so far */
} seep_demand;

/* Writes each stratum's part of a further `batch` samples, which is above 0. The parts sum to 1. */
void seep_allocate_shares(const seep_demand *demand, double batch, double *shares);

/* Writes counts that sum to exactly `batch`. Strata without a sample come first, and none is starved for
 * having looked constant. */
seep_status seep_allocate_samples(seep_context *context, const seep_demand *demand, uint64_t batch,
                                  uint64_t *counts);

#endif
