/* The few ways in which bytes move between ranks. mpi.c provides them, or alone.c in a build without MPI.
 *
 * None can fail, since a failure of MPI ends the job, and all sleep through long waits. With one rank the
 * collective ones make no call to MPI, so any thread may use them. */
#ifndef SEEP_CLUSTER_TRANSPORT_H
#define SEEP_CLUSTER_TRANSPORT_H

#include "seep/cluster.h"

struct seep_cluster {
    uint32_t rank, size, neighbours;
    int communicator;   /* as its Fortran handle, which keeps mpi.h out of this header */
    size_t piece_bytes; /* the most in one message; MPI counts in int */
    bool owns_mpi;
    bool allows_threads;                /* that make no call to MPI */
    struct seep_dispatcher *dispatcher; /* borrowed; the farm that seep_cluster_tend serves, or NULL */
};

typedef enum seep_tag {
    SEEP_TAG_OFFER,
    SEEP_TAG_ANSWER,
    SEEP_TAG_TALLY,
    SEEP_TAG_TASK,
    SEEP_TAG_REPLY
} seep_tag;

/* Collective. These three accept a NULL cluster. */
void seep_transport_broadcast(const seep_cluster *cluster, uint32_t root, void *bytes, size_t size);
int64_t seep_transport_least(const seep_cluster *cluster, int64_t value);
void seep_transport_gather_all(const seep_cluster *cluster, const void *mine, size_t size, void *all);

/* Collective. Ranks that name the same number form a team, in their present order. */
void seep_transport_split(const seep_cluster *cluster, uint32_t number, seep_cluster *team);
void seep_transport_leave(seep_cluster *team);

/* Both sides give the same size. */
void seep_transport_send(const seep_cluster *cluster, uint32_t to, seep_tag tag, const void *bytes,
                         size_t size);
void seep_transport_receive(const seep_cluster *cluster, uint32_t from, seep_tag tag, void *bytes,
                            size_t size);

/* Whether some rank has sent a message, and which. With `wait`, it returns only once one has. */
bool seep_transport_probe(const seep_cluster *cluster, seep_tag tag, bool wait, uint32_t *from);

#endif
