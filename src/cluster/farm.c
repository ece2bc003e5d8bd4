/* Tasks that free ranks take one by one. Rank 0 gives them out and works too: where it works alone, it does
 * so in a second thread, so that the first is always there to answer the other ranks. */
#include "cluster/exchange.h"
#include "cluster/transport.h"

#include <pthread.h>

/* Twice what a first thread commonly has; the default for others can be far less. */
enum { WORKER_STACK_BYTES = 16 << 20 };

typedef struct order {
    uint64_t task;
    uint64_t given; /* 0 sends the team home */
} order;

/* What every rank holds. */
typedef struct hand {
    const seep_farm *farm;
    seep_cluster *cluster, *team;
    uint32_t teams;
    void *reply;
} hand;

/* What rank 0 holds besides. */
typedef struct seep_dispatcher {
    const hand *own;
    void *incoming;       /* room for another team's reply */
    uint32_t busy_teams;  /* but for its own */
    pthread_mutex_t lock; /* over the farm's `next` and `collect`, and the two fields below */
    seep_status status;
    seep_error error;
} dispatcher;

/* Teams are runs of ranks, since neighbours tend to share a machine. */
static uint32_t team_of(const hand *own, uint32_t rank)
{
    return (uint32_t)((uint64_t)rank * own->teams / own->cluster->size);
}

/* Collects `reply` unless it is NULL, and says what to do next. */
static order trade(dispatcher *chief, const void *reply)
{
    const seep_farm *farm = chief->own->farm;
    order next = {0};
    pthread_mutex_lock(&chief->lock);
    if (reply && chief->status == SEEP_OK)
        chief->status = farm->collect(farm->self, reply, &chief->error);
    next.given = chief->status == SEEP_OK && farm->next(farm->self, &next.task);
    pthread_mutex_unlock(&chief->lock);
    return next;
}

static void instruct(dispatcher *chief, uint32_t leader, const void *reply)
{
    const order next = trade(chief, reply);
    seep_transport_send(chief->own->cluster, leader, SEEP_TAG_TASK, &next, sizeof next);
    chief->busy_teams += next.given != 0;
}

static void serve(dispatcher *chief, bool to_the_end)
{
    const hand *own = chief->own;
    uint32_t leader = 0;
    while (chief->busy_teams > 0 && seep_transport_probe(own->cluster, SEEP_TAG_REPLY, to_the_end, &leader)) {
        seep_transport_receive(own->cluster, leader, SEEP_TAG_REPLY, chief->incoming, own->farm->reply_size);
        chief->busy_teams--;
        instruct(chief, leader, chief->incoming);
    }
}

void seep_cluster_tend(seep_cluster *team)
{
    if (team && team->dispatcher)
        serve(team->dispatcher, false);
}

/* Passes the leader's order on to its team and carries it out. False if there was no task. */
static bool carry_out(const hand *own, order next)
{
    seep_transport_broadcast(own->team, 0, &next, sizeof next);
    if (next.given)
        own->farm->work(own->farm->self, next.task, own->team, own->reply);
    return next.given;
}

static void *work_at_home(void *self)
{
    dispatcher *chief = self;
    const hand *own = chief->own;
    for (order next = trade(chief, NULL); carry_out(own, next); next = trade(chief, own->reply))
        seep_cluster_tend(own->team);
    return NULL;
}

static void work_abroad(const hand *own)
{
    const bool leads = own->team->rank == 0;
    for (;;) {
        order next = {0};
        if (leads)
            seep_transport_receive(own->cluster, 0, SEEP_TAG_TASK, &next, sizeof next);
        if (!carry_out(own, next))
            return;
        if (leads)
            seep_transport_send(own->cluster, 0, SEEP_TAG_REPLY, own->reply, own->farm->reply_size);
    }
}

static bool start_worker(dispatcher *chief, pthread_t *worker)
{
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return false;
    const bool started = pthread_attr_setstacksize(&attributes, WORKER_STACK_BYTES) == 0 &&
                         pthread_create(worker, &attributes, work_at_home, chief) == 0;
    pthread_attr_destroy(&attributes);
    return started;
}

static seep_status dispatch(seep_context *context, const hand *own, void *incoming)
{
    dispatcher chief = {.own = own, .incoming = incoming, .lock = PTHREAD_MUTEX_INITIALIZER};
    for (uint32_t rank = 1; rank < own->cluster->size; rank++)
        if (team_of(own, rank) != team_of(own, rank - 1))
            instruct(&chief, rank, NULL);

    pthread_t worker = 0;
    const bool threaded = chief.busy_teams > 0 && own->team->size == 1 && own->cluster->allows_threads &&
                          start_worker(&chief, &worker);
    if (!threaded) {
        own->team->dispatcher = &chief;
        work_at_home(&chief);
        own->team->dispatcher = NULL;
    }
    serve(&chief, true);
    if (threaded)
        pthread_join(worker, NULL);
    pthread_mutex_destroy(&chief.lock);
    context->error = chief.error;
    return chief.status;
}

static seep_status work_in_teams(seep_context *context, seep_cluster *cluster, const seep_farm *farm,
                                 void *reply, void *incoming)
{
    uint64_t tasks = farm->tasks;
    seep_transport_broadcast(cluster, 0, &tasks, sizeof tasks);
    if (tasks == 0)
        return SEEP_OK;
    seep_cluster team = {.size = 1, .neighbours = cluster->neighbours};
    const hand own = {.farm = farm,
                      .cluster = cluster,
                      .team = &team,
                      .teams = (uint32_t)SEEP_MIN(tasks, cluster->size),
                      .reply = reply};
    const bool shared = own.teams < cluster->size;
    if (shared)
        seep_transport_split(cluster, team_of(&own, cluster->rank), &team);
    seep_status status = SEEP_OK;
    if (cluster->rank == 0)
        status = dispatch(context, &own, incoming);
    else
        work_abroad(&own);
    status = seep_cluster_agree(cluster, status, &context->error);
    if (shared)
        seep_transport_leave(&team);
    return status;
}

static seep_status run_farm(seep_context *context, seep_cluster *cluster, const seep_farm *farm,
                            seep_buffer *brief)
{
    if (cluster->rank == 0)
        seep_buffer_add(brief, farm->brief, farm->brief_size);
    SEEP_TRY(seep_cluster_broadcast(context, cluster, brief));
    void *reply = seep_allocate(context, 1, farm->reply_size);
    void *incoming = seep_allocate(context, 1, farm->reply_size);
    seep_status status = SEEP_ERROR_LIMIT;
    if (reply && incoming)
        status = farm->prepare(farm->self, brief->data, brief->size, &context->error);
    status = seep_cluster_agree(cluster, status, &context->error);
    if (status == SEEP_OK)
        status = work_in_teams(context, cluster, farm, reply, incoming);
    seep_free(context, incoming);
    seep_free(context, reply);
    return status;
}

seep_status seep_cluster_farm(seep_cluster *cluster, const seep_farm *farm, seep_error *error)
{
    seep_context context;
    seep_context_init(&context);
    seep_cluster alone = {.size = 1, .neighbours = 1};
    seep_buffer brief = {.context = &context};
    const seep_status status = run_farm(&context, cluster ? cluster : &alone, farm, &brief);
    seep_buffer_free(&brief);
    return seep_context_finish(&context, status, error);
}
