/* What ranks say to each other. Every function here is collective unless it says otherwise, gives every
 * rank the same status and error, sleeps through long waits, and accepts a NULL cluster. */
#ifndef SEEP_CLUSTER_EXCHANGE_H
#define SEEP_CLUSTER_EXCHANGE_H

#include "base/buffer.h"
#include "base/tally.h"
#include "seep/cluster.h"

/* Not collective: how many ranks share this one's machine, itself included. */
uint32_t seep_cluster_neighbours(const seep_cluster *cluster);

/* Replaces the contents of `buffer` on the other ranks by rank 0's. */
seep_status seep_cluster_broadcast(seep_context *context, seep_cluster *cluster, seep_buffer *buffer);

/* Merges every rank's tally into rank 0's, and empties the others. */
seep_status seep_cluster_reduce(seep_context *context, seep_cluster *cluster, seep_tally *tally);

#endif
