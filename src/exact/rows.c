/* Turns the states of finished classes into rows. */
#include "exact/engine.h"

#include <math.h>

/* Loops drop up to 1e-15 each time they end, so a row may fall this far short of 1 before it is scaled. */
static const double MASS_TOLERANCE = 1e-8;

/* The entries of class c are starts[c] to starts[c + 1] - 1. */
typedef struct listing {
    size_t *starts;
    uint32_t *ids;
    double *probabilities;
} listing;

static void free_listing(seep_context *context, listing *list)
{
    seep_free(context, list->starts);
    seep_free(context, list->ids);
    seep_free(context, list->probabilities);
}

static bool is_halt(const seep_exact *engine, const seep_bag *bag)
{
    return engine->program.code.items[bag->station->pc].op == SEEP_OP_CUT;
}

static seep_status enter(seep_exact *engine, seep_keys *keys, listing *list, uint64_t class,
                         double probability)
{
    const size_t at = list->starts[class + 1]++;
    list->probabilities[at] = probability;
    return seep_keys_add(engine->context, keys, engine->key, &list->ids[at]);
}

static seep_status make_room(seep_exact *engine, seep_batch *batch, bool halts, listing *list)
{
    const size_t classes = batch->classes.count;
    SEEP_TRY(SEEP_NEW(engine->context, list->starts, classes + 2));
    SEEP_FOR_EACH (seep_bag, bag, &batch->bags) {
        SEEP_TRY(seep_bag_settle(engine->context, bag));
        for (size_t i = 0; is_halt(engine, bag) == halts && i < bag->count; i++)
            list->starts[seep_bag_record(bag, i)[SEEP_RECORD_CLASS] + 2]++;
    }
    for (size_t class = 0; class < classes; class ++)
        list->starts[class + 2] +=
            list->starts[class + 1] + (!halts && batch->classes.items[class].endless > 0);
    SEEP_TRY(SEEP_NEW(engine->context, list->ids, list->starts[classes + 1]));
    return SEEP_NEW(engine->context, list->probabilities, list->starts[classes + 1]);
}

static seep_status list_entries(seep_exact *engine, seep_batch *batch, bool halts, listing *list)
{
    seep_keys *keys = halts ? &engine->halts : &engine->outcomes;
    SEEP_TRY(make_room(engine, batch, halts, list));
    SEEP_FOR_EACH (const seep_bag, bag, &batch->bags) {
        memset(engine->key, 0, keys->width * sizeof *engine->key);
        engine->key[0] = halts ? engine->layout.station_at[bag->station->pc] : 0;
        for (size_t i = 0; is_halt(engine, bag) == halts && i < bag->count; i++) {
            const uint64_t *record = seep_bag_record(bag, i);
            for (size_t j = 0; j < bag->station->width; j++)
                engine->key[1 + j] = record[SEEP_RECORD_STATE + j];
            SEEP_TRY(enter(engine, keys, list, record[SEEP_RECORD_CLASS], seep_record_weight(record)));
        }
    }
    memset(engine->key, 0, keys->width * sizeof *engine->key);
    engine->key[0] = 1;
    for (size_t class = 0; !halts && class < batch->classes.count; class ++)
        if (batch->classes.items[class].endless > 0)
            SEEP_TRY(enter(engine, keys, list, class, batch->classes.items[class].endless));
    return SEEP_OK;
}

static seep_entries entries_of(const listing *list, size_t class)
{
    const size_t first = list->starts[class];
    return (seep_entries){list->starts[class + 1] - first, list->ids + first, list->probabilities + first};
}

static seep_status normalise(seep_exact *engine, listing lists[2], size_t class)
{
    seep_sum sum = {0};
    double least = 1;
    for (const listing *list = lists; list < lists + 2; list++) {
        for (size_t i = list->starts[class]; i < list->starts[class + 1]; i++) {
            seep_sum_add(&sum, list->probabilities[i]);
            least = SEEP_MIN(least, list->probabilities[i]);
        }
    }
    const double total = seep_sum_value(sum);
    if (!(fabs(total - 1) <= MASS_TOLERANCE))
        return seep_fail(engine->context, SEEP_ERROR_SYSTEM,
                         "numeric check failed: a row's probabilities sum to %.17g", total);
    engine->report.rounded = engine->report.rounded || least < 1e20 * SEEP_FAINTEST;
    for (const listing *list = lists; list < lists + 2; list++)
        for (size_t i = list->starts[class]; i < list->starts[class + 1]; i++)
            list->probabilities[i] /= total;
    return SEEP_OK;
}

static seep_status hand_over(seep_exact *engine, seep_batch *batch, listing lists[2])
{
    SEEP_TRY(list_entries(engine, batch, false, &lists[0]));
    SEEP_TRY(list_entries(engine, batch, true, &lists[1]));
    for (size_t i = 0; i < batch->classes.count; i++) {
        const seep_class *class = &batch->classes.items[i];
        SEEP_TRY(normalise(engine, lists, i));
        const seep_exact_row row = {.mass = class->mass,
                                    .log2_peak = class->log2_peak,
                                    .open_count = batch->open.count,
                                    .open = batch->open.items,
                                    .box = batch->open.count ? seep_batch_box(batch, i) : NULL,
                                    .outcomes = entries_of(&lists[0], i),
                                    .halts = entries_of(&lists[1], i)};
        SEEP_TRY(engine->request->take(engine->request->user, &row));
        seep_sum_add(&engine->finished, class->mass);
        engine->report.endless += class->mass * class->endless;
    }
    return seep_engine_spend(engine, SEEP_COST_VISIT + SEEP_COST_CLASS * (double)batch->classes.count +
                                         2 * seep_hash_cost(engine->outcomes.count) *
                                             (double)seep_batch_states(batch));
}

static seep_status finish(seep_exact *engine, seep_batch *batch)
{
    listing lists[2] = {{0}};
    const seep_status status = hand_over(engine, batch, lists);
    free_listing(engine->context, &lists[0]);
    free_listing(engine->context, &lists[1]);
    seep_batch_free(engine->context, batch);
    seep_engine_classes_changed(engine);
    return status;
}

static size_t mark_finished(const seep_exact *engine, bool *finished)
{
    const seep_batch *batch = &engine->batch;
    size_t count = batch->classes.count;
    memset(finished, true, count);
    SEEP_FOR_EACH (const seep_bag, bag, &batch->bags) {
        for (size_t i = 0; count > 0 && !seep_is_terminal(engine, bag->station) && i < bag->count; i++) {
            bool *flag = &finished[seep_bag_record(bag, i)[SEEP_RECORD_CLASS]];
            count -= *flag;
            *flag = false;
        }
    }
    return count;
}

seep_status seep_engine_retire(seep_exact *engine)
{
    if (!seep_engine_next_bag(engine))
        return finish(engine, &engine->batch);
    bool *finished = NULL;
    SEEP_TRY(SEEP_NEW(engine->context, finished, engine->batch.classes.count));
    seep_batch done = {0};
    seep_status status = SEEP_OK;
    if (mark_finished(engine, finished) > 0)
        status = seep_batch_part(engine->context, &engine->batch, finished, &done);
    if (status == SEEP_OK && done.classes.count > 0)
        status = finish(engine, &done);
    seep_batch_free(engine->context, &done);
    seep_free(engine->context, finished);
    return status;
}
