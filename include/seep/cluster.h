/* The ranks that share an analysis. Wherever a cluster is asked for, NULL means this process alone. */
#ifndef SEEP_CLUSTER_H
#define SEEP_CLUSTER_H

#include "status.h"

#include <stdbool.h>
#include <stddef.h>

typedef struct seep_cluster seep_cluster;

/* Starts MPI and joins the job if a launcher started this process. Otherwise *cluster is NULL. SEEP_MPI=1
 * or SEEP_MPI=0 in the environment says outright whether to. A failure of MPI itself ends the job. */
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

/* Independent tasks for the ranks to share out. `self` is passed to each function. `next` and `collect` run
 * on rank 0, one at a time, but perhaps while another thread is in `work`. */
typedef struct seep_farm {
    size_t reply_size; /* the same on every rank */
    uint64_t tasks;    /* how many `next` will give at most; only rank 0's counts, as with the brief */
    const void *brief; /* what the other ranks need to know */
    size_t brief_size;
    /* Runs first, on every rank. The brief lasts until the farm ends. */
    seep_status (*prepare)(void *self, const void *brief, size_t size, seep_error *error);
    /* Names a task that has not been given yet, or returns false. */
    bool (*next)(void *self, uint64_t *task);
    /* Runs on every rank of `team`, which is borrowed. The reply of the team's rank 0 is collected. */
    void (*work)(void *self, uint64_t task, seep_cluster *team, void *reply);
    /* After a failure no task is given, and no reply is collected. */
    seep_status (*collect)(void *self, const void *reply, seep_error *error);
    void *self;
} seep_farm;

/* Collective; every rank gets the same status and error. Each rank, rank 0 included, takes the next task
 * whenever it is free. With fewer tasks than ranks, the ranks form one team for each task. */
SEEP_API seep_status seep_cluster_farm(seep_cluster *cluster, const seep_farm *farm, seep_error *error);

/* For `work` to call now and then during a long task. It lets a rank 0 that is busy in a team collect the
 * replies of the other teams. */
SEEP_API void seep_cluster_tend(seep_cluster *team);

#endif
