#include "cluster/exchange.h"

#include "cluster/transport.h"

#include <stdlib.h>

void seep_cluster_free(seep_cluster *cluster)
{
    if (!cluster)
        return;
    /* MPI_Finalize would spin while rank 0 writes its output. */
    (void)seep_transport_least(cluster, 0);
    seep_transport_leave(cluster);
    free(cluster);
}

uint32_t seep_cluster_rank(const seep_cluster *cluster)
{
    return cluster ? cluster->rank : 0;
}

uint32_t seep_cluster_size(const seep_cluster *cluster)
{
    return cluster ? cluster->size : 1;
}

uint32_t seep_cluster_neighbours(const seep_cluster *cluster)
{
    return cluster ? cluster->neighbours : 1;
}

seep_status seep_cluster_agree(seep_cluster *cluster, seep_status status, seep_error *error)
{
    if (seep_cluster_size(cluster) == 1)
        return status;
    const int64_t first = seep_transport_least(cluster, status == SEEP_OK ? cluster->size : cluster->rank);
    if (first == cluster->size)
        return SEEP_OK;
    seep_error shared = {0};
    if (first == cluster->rank && error)
        shared = *error;
    shared.status = status;
    seep_transport_broadcast(cluster, (uint32_t)first, &shared, sizeof shared);
    if (error)
        *error = shared;
    return shared.status;
}

seep_status seep_cluster_agree_first(seep_context *context, seep_cluster *cluster, seep_status status,
                                     int64_t order)
{
    const int64_t first = seep_transport_least(cluster, status == SEEP_OK ? INT64_MAX : order);
    if (first == INT64_MAX)
        return SEEP_OK;
    return seep_cluster_agree(cluster, order == first ? status : SEEP_OK, &context->error);
}

void seep_cluster_gather_all(seep_cluster *cluster, const void *mine, size_t size, void *all)
{
    seep_transport_gather_all(cluster, mine, size, all);
}

static seep_status make_room(seep_context *context, seep_buffer *buffer, size_t size)
{
    SEEP_TRY(buffer->status);
    if (size >= buffer->capacity &&
        !seep_vector_grow(buffer->context, &buffer->data, &buffer->capacity, size + 1, 1)) {
        context->error = buffer->context->error;
        return SEEP_ERROR_LIMIT;
    }
    buffer->size = size;
    buffer->data[size] = '\0';
    return SEEP_OK;
}

seep_status seep_cluster_broadcast(seep_context *context, seep_cluster *cluster, seep_buffer *buffer)
{
    uint64_t size = buffer->size;
    seep_transport_broadcast(cluster, 0, &size, sizeof size);
    SEEP_TRY(seep_cluster_agree(cluster, make_room(context, buffer, size), &context->error));
    seep_transport_broadcast(cluster, 0, buffer->data, size);
    return SEEP_OK;
}

static size_t record_bytes(const seep_tally *tally)
{
    return (tally->width + 1) * sizeof *tally->words;
}

/* The parent answers an offer with whether it has room, so that neither waits for the other in vain. */
static void hand_up(const seep_cluster *cluster, uint32_t parent, const seep_tally *tally)
{
    const uint64_t count = tally->count;
    bool accepted = false;
    seep_transport_send(cluster, parent, SEEP_TAG_OFFER, &count, sizeof count);
    if (count > 0)
        seep_transport_receive(cluster, parent, SEEP_TAG_ANSWER, &accepted, sizeof accepted);
    if (accepted)
        seep_transport_send(cluster, parent, SEEP_TAG_TALLY, tally->words, count * record_bytes(tally));
}

/* `status` is this rank's so far: after a failure it still answers, but accepts nothing. */
static seep_status take_from(seep_context *context, const seep_cluster *cluster, uint32_t child,
                             seep_status status, seep_tally *tally)
{
    uint64_t count = 0;
    seep_transport_receive(cluster, child, SEEP_TAG_OFFER, &count, sizeof count);
    if (count == 0)
        return status;
    seep_tally more = {.width = tally->width, .count = count};
    if (status == SEEP_OK)
        more.words = seep_reallocate(context, NULL, count, record_bytes(tally));
    const bool accepted = more.words != NULL;
    seep_transport_send(cluster, child, SEEP_TAG_ANSWER, &accepted, sizeof accepted);
    if (!accepted)
        return SEEP_ERROR_LIMIT;
    seep_transport_receive(cluster, child, SEEP_TAG_TALLY, more.words, count * record_bytes(tally));
    status = seep_tally_merge(context, tally, &more);
    seep_tally_free(context, &more);
    return status;
}

seep_status seep_cluster_reduce(seep_context *context, seep_cluster *cluster, seep_tally *tally)
{
    const uint32_t rank = seep_cluster_rank(cluster), size = seep_cluster_size(cluster);
    seep_status status = SEEP_OK;
    for (uint32_t step = 1; step < size; step *= 2) {
        if (rank & step) {
            hand_up(cluster, rank - step, tally);
            seep_tally_free(context, tally);
            break;
        }
        if (rank + step < size)
            status = take_from(context, cluster, rank + step, status, tally);
    }
    return seep_cluster_agree(cluster, status, &context->error);
}
