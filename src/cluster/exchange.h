/* What ranks say to each other. Every function here is collective unless it says otherwise, gives every
 * rank the same status and error, sleeps through long waits, and accepts a NULL cluster. */
#ifndef SEEP_CLUSTER_EXCHANGE_H
#define SEEP_CLUSTER_EXCHANGE_H

#include "base/buffer.h"
#include "base/tally.h"
#include "seep/cluster.h"

/* Not collective: how many ranks share this one's machine, itself included. */
uint32_t seep_cluster_neighbours(const seep_cluster *cluster);

/* Replaces the contents of `buffer` on the other ranks by rank 0's. A buffer that has failed, on any rank,
 * fails the call. */
seep_status seep_cluster_broadcast(seep_context *context, seep_cluster *cluster, seep_buffer *buffer);

/* As seep_cluster_agree, but the failure with the lowest `order` wins. It is below INT64_MAX. */
seep_status seep_cluster_agree_first(seep_context *context, seep_cluster *cluster, seep_status status,
                                     int64_t order);

/* Gives every rank the `size` bytes of each, by rank. For a few words; it cannot fail. */
void seep_cluster_gather_all(seep_cluster *cluster, const void *mine, size_t size, void *all);

/* Merges every rank's tally into rank 0's, and empties the others. The merges form a binary tree, so no rank
 * receives more than log2(ranks) tallies. */
seep_status seep_cluster_reduce(seep_context *context, seep_cluster *cluster, seep_tally *tally);

#endif
