/* The transport over MPI 3, and the life of a cluster. */
#include "base/context.h"
#include "cluster/transport.h"

#include <mpi.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum {
    PIECE_BYTES = 1 << 30,
    /* A longer message moves only while both sides poll, so they stay awake for it. */
    BULK_BYTES = 16 << 10
};

static const double SPIN_SECONDS = 30e-6, LONGEST_NAP = 4e-3;

/* MPI's own waits spin. A nap of a sixteenth of the wait so far costs little time and next to no CPU. */
static void nap(double waiting_since)
{
    const double waited = seep_now() - waiting_since;
    if (waited < SPIN_SECONDS)
        return;
    const struct timespec pause = {.tv_nsec = (long)(1e9 * SEEP_MIN(waited / 16, LONGEST_NAP))};
    nanosleep(&pause, NULL);
}

/* Open MPI tests before it makes progress, so a second look sees what the first one brought in. */
static bool has_finished(MPI_Request request)
{
    int finished = 0;
    for (int look = 0; look < 2 && !finished; look++)
        MPI_Request_get_status(request, &finished, MPI_STATUS_IGNORE);
    return finished;
}

static void doze_until_finished(MPI_Request request)
{
    const double since = seep_now();
    while (!has_finished(request))
        nap(since);
}

static MPI_Comm communicator_of(const seep_cluster *cluster)
{
    return MPI_Comm_f2c((MPI_Fint)cluster->communicator);
}

static int next_piece(const seep_cluster *cluster, size_t left)
{
    return (int)SEEP_MIN(left, cluster->piece_bytes);
}

void seep_transport_broadcast(const seep_cluster *cluster, uint32_t root, void *bytes, size_t size)
{
    if (seep_cluster_size(cluster) == 1)
        return;
    for (size_t done = 0; done < size; done += cluster->piece_bytes) {
        MPI_Request request = MPI_REQUEST_NULL;
        MPI_Ibcast((char *)bytes + done, next_piece(cluster, size - done), MPI_BYTE, (int)root,
                   communicator_of(cluster), &request);
        if (size < BULK_BYTES)
            doze_until_finished(request);
        MPI_Wait(&request, MPI_STATUS_IGNORE);
    }
}

int64_t seep_transport_least(const seep_cluster *cluster, int64_t value)
{
    if (seep_cluster_size(cluster) == 1)
        return value;
    int64_t least = 0;
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Iallreduce(&value, &least, 1, MPI_INT64_T, MPI_MIN, communicator_of(cluster), &request);
    doze_until_finished(request);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    return least;
}

void seep_transport_gather_all(const seep_cluster *cluster, const void *mine, size_t size, void *all)
{
    if (seep_cluster_size(cluster) == 1) {
        memcpy(all, mine, size);
        return;
    }
    /* Open MPI's MPI_Iallgather sends ranks^2 messages. The blocking one sends ranks * log(ranks), and has
     * little time to spin once the ranks have met. */
    (void)seep_transport_least(cluster, 0);
    MPI_Allgather(mine, (int)size, MPI_BYTE, all, (int)size, MPI_BYTE, communicator_of(cluster));
}

void seep_transport_send(const seep_cluster *cluster, uint32_t to, seep_tag tag, const void *bytes,
                         size_t size)
{
    for (size_t done = 0; done < size; done += cluster->piece_bytes) {
        MPI_Request request = MPI_REQUEST_NULL;
        MPI_Isend((const char *)bytes + done, next_piece(cluster, size - done), MPI_BYTE, (int)to, (int)tag,
                  communicator_of(cluster), &request);
        if (size < BULK_BYTES)
            doze_until_finished(request);
        MPI_Wait(&request, MPI_STATUS_IGNORE);
    }
}

void seep_transport_receive(const seep_cluster *cluster, uint32_t from, seep_tag tag, void *bytes,
                            size_t size)
{
    for (size_t done = 0; done < size; done += cluster->piece_bytes) {
        MPI_Request request = MPI_REQUEST_NULL;
        MPI_Irecv((char *)bytes + done, next_piece(cluster, size - done), MPI_BYTE, (int)from, (int)tag,
                  communicator_of(cluster), &request);
        if (size < BULK_BYTES)
            doze_until_finished(request);
        MPI_Wait(&request, MPI_STATUS_IGNORE);
    }
}

bool seep_transport_probe(const seep_cluster *cluster, seep_tag tag, bool wait, uint32_t *from)
{
    for (const double since = seep_now();; nap(since)) {
        int found = 0;
        MPI_Status status;
        for (int look = 0; look < 2 && !found; look++)
            MPI_Iprobe(MPI_ANY_SOURCE, (int)tag, communicator_of(cluster), &found, &status);
        if (found)
            *from = (uint32_t)status.MPI_SOURCE;
        if (found || !wait)
            return found;
    }
}

/* Takes over `communicator`. */
static seep_cluster describe(MPI_Comm communicator)
{
    int rank = 0, size = 0, threading = 0;
    MPI_Comm_set_errhandler(communicator, MPI_ERRORS_ARE_FATAL);
    MPI_Comm_rank(communicator, &rank);
    MPI_Comm_size(communicator, &size);
    MPI_Query_thread(&threading);
    return (seep_cluster){.rank = (uint32_t)rank,
                          .size = (uint32_t)size,
                          .communicator = (int)MPI_Comm_c2f(communicator),
                          .piece_bytes = PIECE_BYTES,
                          .allows_threads = threading >= MPI_THREAD_FUNNELED};
}

void seep_transport_split(const seep_cluster *cluster, uint32_t number, seep_cluster *team)
{
    MPI_Comm part = MPI_COMM_NULL;
    MPI_Comm_split(communicator_of(cluster), (int)number, (int)cluster->rank, &part);
    *team = describe(part);
    team->neighbours = cluster->neighbours;
}

void seep_transport_leave(seep_cluster *team)
{
    MPI_Comm communicator = communicator_of(team);
    MPI_Comm_free(&communicator);
    if (team->owns_mpi)
        MPI_Finalize();
}

static uint32_t count_neighbours(MPI_Comm communicator)
{
    MPI_Comm machine = MPI_COMM_NULL;
    int size = 0;
    MPI_Comm_split_type(communicator, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &size);
    MPI_Comm_free(&machine);
    return (uint32_t)size;
}

static seep_status join(seep_context *context, MPI_Comm communicator, bool owns_mpi, seep_cluster **cluster)
{
    MPI_Comm own = MPI_COMM_NULL;
    MPI_Comm_dup(communicator, &own);
    seep_cluster joined = describe(own);
    joined.neighbours = count_neighbours(own);
    joined.owns_mpi = owns_mpi;

    seep_cluster *kept = malloc(sizeof *kept);
    if (!seep_transport_least(&joined, kept != NULL) || !kept) {
        free(kept);
        seep_transport_leave(&joined);
        return seep_fail(context, SEEP_ERROR_LIMIT, "the system is out of memory while the ranks start");
    }
    *kept = joined;
    *cluster = kept;
    return SEEP_OK;
}

/* Without a launcher, MPI_Init takes a good part of a second and may end the process. */
static bool was_launched(void)
{
    const char *wish = getenv("SEEP_MPI");
    if (wish && *wish)
        return strcmp(wish, "0") != 0;
    return getenv("OMPI_COMM_WORLD_SIZE") || getenv("PMIX_RANK") || getenv("PMI_RANK");
}

static seep_status start(seep_context *context, seep_cluster **cluster)
{
    if (!was_launched())
        return SEEP_OK;
    int started = 0, ended = 0, threading = 0;
    MPI_Initialized(&started);
    MPI_Finalized(&ended);
    if (ended)
        return seep_fail(context, SEEP_ERROR_INPUT, "MPI has ended, and a process can start it only once");
    if (!started && MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &threading) != MPI_SUCCESS)
        return seep_fail(context, SEEP_ERROR_SYSTEM, "cannot start MPI; set SEEP_MPI=0 to run without it");
    return join(context, MPI_COMM_WORLD, !started, cluster);
}

seep_status seep_cluster_start(seep_cluster **cluster, seep_error *error)
{
    seep_context context;
    seep_context_init(&context);
    *cluster = NULL;
    return seep_context_finish(&context, start(&context, cluster), error);
}

static seep_status adopt(seep_context *context, const MPI_Comm *communicator, seep_cluster **cluster)
{
    int started = 0, ended = 0;
    MPI_Initialized(&started);
    MPI_Finalized(&ended);
    if (!started || ended)
        return seep_fail(context, SEEP_ERROR_INPUT, "MPI is not running; call MPI_Init first");
    if (!communicator || *communicator == MPI_COMM_NULL)
        return seep_fail(context, SEEP_ERROR_INPUT, "the communicator is null");
    return join(context, *communicator, false, cluster);
}

seep_status seep_cluster_from_mpi(const void *communicator, seep_cluster **cluster, seep_error *error)
{
    seep_context context;
    seep_context_init(&context);
    *cluster = NULL;
    return seep_context_finish(&context, adopt(&context, communicator, cluster), error);
}
