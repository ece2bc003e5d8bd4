/* The transport of a build without MPI. No cluster ever has a second rank, so nothing has to move. */
#include "base/context.h"
#include "cluster/transport.h"

#include <string.h>

seep_status seep_cluster_start(seep_cluster **cluster, seep_error *error)
{
    (void)error;
    *cluster = NULL;
    return SEEP_OK;
}

seep_status seep_cluster_from_mpi(const void *communicator, seep_cluster **cluster, seep_error *error)
{
    (void)communicator;
    seep_context context;
    seep_context_init(&context);
    *cluster = NULL;
    return seep_context_finish(&context, seep_fail(&context, SEEP_ERROR_SYSTEM, "seep was built without MPI"),
                               error);
}

void seep_transport_broadcast(const seep_cluster *cluster, uint32_t root, void *bytes, size_t size)
{
    (void)cluster, (void)root, (void)bytes, (void)size;
}

int64_t seep_transport_least(const seep_cluster *cluster, int64_t value)
{
    (void)cluster;
    return value;
}

void seep_transport_gather_all(const seep_cluster *cluster, const void *mine, size_t size, void *all)
{
    (void)cluster;
    memcpy(all, mine, size);
}

void seep_transport_split(const seep_cluster *cluster, uint32_t number, seep_cluster *team)
{
    (void)number;
    *team = *cluster;
}

void seep_transport_leave(seep_cluster *team)
{
    (void)team;
}

void seep_transport_send(const seep_cluster *cluster, uint32_t to, seep_tag tag, const void *bytes,
                         size_t size)
{
    (void)cluster, (void)to, (void)tag, (void)bytes, (void)size;
}

void seep_transport_receive(const seep_cluster *cluster, uint32_t from, seep_tag tag, void *bytes,
                            size_t size)
{
    (void)cluster, (void)from, (void)tag, (void)bytes, (void)size;
}

bool seep_transport_probe(const seep_cluster *cluster, seep_tag tag, bool wait, uint32_t *from)
{
    (void)cluster, (void)tag, (void)wait;
    *from = 0;
    return false;
}
