/* Decides when a loop has been followed far enough: its mass has run out, no run can leave it, or the limit
 * on steps is reached. */
#include "exact/engine.h"

static const double SPENT = 1e-15;      /* what is left of a class in a loop that counts as having ended */
static const double NEGLIGIBLE = 1e-30; /* a state that is dropped alone, so that it hides no closed set */

enum { FIRST_LOOK = 16, MOST_SEEN = 1 << 20 };

static seep_status drop_spent(seep_exact *engine, seep_bag *bag)
{
    double *inside = NULL;
    SEEP_TRY(SEEP_NEW(engine->context, inside, engine->batch.classes.count));
    for (size_t i = 0; i < bag->count; i++) {
        const uint64_t *record = seep_bag_record(bag, i);
        inside[record[SEEP_RECORD_CLASS]] += seep_record_weight(record);
    }
    size_t kept = 0;
    for (size_t i = 0; i < bag->count; i++) {
        const uint64_t *record = seep_bag_record(bag, i);
        if (inside[record[SEEP_RECORD_CLASS]] >= SPENT && seep_record_weight(record) >= NEGLIGIBLE)
            seep_record_copy(seep_bag_record(bag, kept++), record, seep_bag_stride(bag));
    }
    engine->report.rounded = engine->report.rounded || kept < bag->count;
    engine->report.work +=
        SEEP_COST_SCALAR * (double)bag->count + SEEP_COST_COLUMN * (double)engine->batch.classes.count;
    bag->count = bag->distinct = kept;
    seep_free(engine->context, inside);
    return SEEP_OK;
}

static void never_end(seep_exact *engine, seep_bag *bag)
{
    for (size_t i = 0; i < bag->count; i++) {
        const uint64_t *record = seep_bag_record(bag, i);
        engine->batch.classes.items[record[SEEP_RECORD_CLASS]].endless += seep_record_weight(record);
    }
    bag->count = bag->distinct = 0;
}

static bool any_run_left(const seep_exact *engine, const seep_watch *watch)
{
    for (size_t i = 0; i < engine->batch.bags.count; i++) {
        const seep_bag *bag = &engine->batch.bags.items[i];
        if (bag->touched >= watch->visited && bag->station->pc != watch->repeat)
            return true;
    }
    return false;
}

/* Looking costs a hash of every state, so it is done only in passes 16 to 19, 64 to 79, and so on. */
static bool is_time_to_look(uint64_t quiet)
{
    uint64_t start = FIRST_LOOK;
    while (start <= quiet / 4)
        start *= 4;
    return quiet >= start && quiet < start + start / 4;
}

/* While no run leaves, every state seen has all its successors among those seen a pass later. So a pass that
 * brings no new state proves that none ever will. */
static seep_status is_closed(seep_exact *engine, seep_watch *watch, const seep_bag *bag, bool *closed)
{
    const size_t before = watch->seen.count;
    for (size_t i = 0; i < bag->count; i++) {
        const uint64_t *record = seep_bag_record(bag, i);
        uint32_t id = 0;
        engine->key[0] = record[SEEP_RECORD_CLASS];
        memcpy(engine->key + 1, record + SEEP_RECORD_STATE, bag->station->width * sizeof *record);
        SEEP_TRY(seep_keys_add(engine->context, &watch->seen, engine->key, &id));
    }
    engine->report.work += seep_hash_cost(watch->seen.count) * (double)bag->count;
    *closed = watch->seen.count == before;
    return SEEP_OK;
}

void seep_engine_leave_loops(seep_exact *engine, uint32_t pc)
{
    while (engine->watches.count > 0 && engine->watches.items[engine->watches.count - 1].repeat < pc)
        seep_keys_free(engine->context, &engine->watches.items[--engine->watches.count].seen);
}

seep_status seep_engine_review_loop(seep_exact *engine, seep_bag *bag)
{
    const uint32_t pc = bag->station->pc;
    if (engine->watches.count == 0 || engine->watches.items[engine->watches.count - 1].repeat != pc)
        SEEP_TRY(SEEP_PUSH(engine->context, &engine->watches,
                           (seep_watch){.repeat = pc, .seen = {.width = 1 + bag->station->width}}));
    seep_watch *watch = &engine->watches.items[engine->watches.count - 1];
    const size_t arrived = bag->count;
    SEEP_TRY(drop_spent(engine, bag));
    const bool quiet = bag->count == arrived && watch->epoch == engine->epoch && !any_run_left(engine, watch);
    watch->quiet = quiet ? watch->quiet + 1 : 0;
    watch->epoch = engine->epoch;
    watch->visited = engine->clock;

    bool closed = false;
    if (!is_time_to_look(watch->quiet))
        seep_keys_free(engine->context, &watch->seen);
    else if (watch->seen.count < MOST_SEEN)
        SEEP_TRY(is_closed(engine, watch, bag, &closed));
    const bool cut_off = !closed && bag->count > 0 && ++engine->batch.steps > engine->program.most_steps;
    engine->report.cut_off = engine->report.cut_off || cut_off;
    if (closed || cut_off) {
        never_end(engine, bag);
        engine->epoch++;
    }
    return SEEP_OK;
}
