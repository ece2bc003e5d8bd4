/* Chooses between breadth and depth. Classes can only merge within a batch, so a batch stays whole while
 * merging pays. Otherwise it is halved until it fits the cache, and the halves are finished in turn, which
 * keeps memory to a few rows however many secrets there are. */
#include "exact/engine.h"

enum {
    CACHED_WORDS = 1 << 17,  /* of records, in a batch that has nothing to gain from being larger */
    MERGING_WORDS = 1 << 20, /* in one whose classes merge */
    MANY_SECRETS = 16,  /* with more to come, lost merges compound, and a batch may be this much larger */
    TRIAL_CLASSES = 32, /* up to which a batch waits to see whether they merge */
    MEMORY_FOR_EACH_WORD = 64 /* bytes, with the copies that a step makes and the batches that wait */
};

static size_t words_in(const seep_batch *batch)
{
    size_t words = 2 * batch->boxes.count + 3 * batch->classes.count;
    for (size_t i = 0; i < batch->bags.count; i++)
        words += batch->bags.items[i].count * seep_bag_stride(&batch->bags.items[i]);
    return words;
}

static size_t most_words(const seep_exact *engine, const seep_bag *next)
{
    const seep_batch *batch = &engine->batch;
    const uint32_t unread = engine->unread[next->station->pc];
    size_t most = CACHED_WORDS;
    if (engine->request->merging != SEEP_MERGE_NONE && unread > 0 &&
        (batch->merges || batch->classes.count <= TRIAL_CLASSES))
        most = (size_t)MERGING_WORDS * (unread > MANY_SECRETS ? 2 * MANY_SECRETS : 1);
    return engine->request->memory ? SEEP_MIN(most, engine->request->memory / MEMORY_FOR_EACH_WORD) : most;
}

seep_status seep_engine_defer(seep_exact *engine, size_t first)
{
    const size_t classes = engine->batch.classes.count;
    SEEP_TRY(SEEP_PUSH(engine->context, &engine->waiting, (seep_batch){0}));
    bool *leaves = NULL;
    SEEP_TRY(SEEP_NEW(engine->context, leaves, classes));
    memset(leaves + first, true, classes - first);
    engine->report.work += SEEP_COST_SCALAR * (double)words_in(&engine->batch) / 2;
    const seep_status status = seep_batch_part(engine->context, &engine->batch, leaves,
                                               &engine->waiting.items[engine->waiting.count - 1]);
    seep_free(engine->context, leaves);
    seep_engine_classes_changed(engine);
    return status;
}

seep_status seep_engine_pace(seep_exact *engine)
{
    for (;;) {
        const seep_bag *next = seep_engine_next_bag(engine);
        if (!next || engine->batch.classes.count < 2 || words_in(&engine->batch) <= most_words(engine, next))
            return SEEP_OK;
        SEEP_TRY(seep_engine_defer(engine, engine->batch.classes.count / 2));
    }
}
