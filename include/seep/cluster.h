/* The ranks that share an analysis. Wherever a cluster is asked for, NULL means this process alone. */
#ifndef SEEP_CLUSTER_H
#define SEEP_CLUSTER_H

#include "status.h"

typedef struct seep_cluster seep_cluster;

/* Starts MPI and joins the job if a launcher started this process. Otherwise *cluster is NULL. */
SEEP_API seep_status seep_cluster_start(seep_cluster **cluster, seep_error *error);

/* Collective. For a program that started MPI itself: `communicator` points to an MPI_Comm, which is
 * duplicated. */
SEEP_API seep_status seep_cluster_from_mpi(const void *communicator, seep_cluster **cluster,
                                           seep_error *error);

/* Collective. Ends MPI if seep_cluster_start started it. */
SEEP_API void seep_cluster_free(seep_cluster *cluster);

SEEP_API uint32_t seep_cluster_rank(const seep_cluster *cluster);
SEEP_API uint32_t seep_cluster_size(const seep_cluster *cluster);

/* Collective. Gives every rank the status and the error of the lowest rank that failed, or SEEP_OK. Ranks
 * that come early sleep. */
SEEP_API seep_status seep_cluster_agree(seep_cluster *cluster, seep_status status, seep_error *error);

#endif
