/* Takes lanes into the bag of a station: through a dense table where the states would fill enough of one,
 * and otherwise by appending them, to be merged by hashing. */
#include "exact/kernels.h"

enum {
    SPARSEST = 12,        /* cells of a dense table for each expected arrival */
    DENSE_ADDENDS = 256,  /* a cell, on average, before the plain sums move to the bag's compensated ones */
    LEAST_MERGE = 1 << 16 /* arrivals between merges */
};

static void find_spans(const seep_layout *layout, seep_dense *dense)
{
    dense->span_count = 0;
    for (uint32_t slot = 0, to = 0; slot < dense->station->width; slot++) {
        const seep_live_word live = layout->live.items[dense->station->first_live + slot];
        for (uint64_t rest = live.mask; rest;) {
            const uint32_t from = (uint32_t)__builtin_ctzll(rest);
            const uint32_t length = (uint32_t)__builtin_ctzll(~(rest >> from));
            const uint64_t mask = (UINT64_C(1) << length) - 1;
            dense->spans[dense->span_count++] = (seep_span){live.word, slot, from, to, mask};
            rest &= ~(mask << from);
            to += length;
        }
    }
}

static seep_status offer_dense(seep_exact *engine, const seep_station *station, double arrivals)
{
    seep_dense *dense = &engine->dense;
    if (dense->station || station->bits > SEEP_DENSE_BITS)
        return SEEP_OK;
    const size_t size = engine->batch.classes.count << station->bits;
    if (size > (size_t)1 << SEEP_DENSE_BITS || (double)size > SPARSEST * arrivals)
        return SEEP_OK;
    if (size > dense->capacity) {
        seep_free(engine->context, dense->cells);
        dense->capacity = 0;
        SEEP_TRY(SEEP_NEW(engine->context, dense->cells, size + size / 4));
        dense->capacity = size + size / 4;
    }
    dense->station = station;
    dense->size = size;
    find_spans(&engine->layout, dense);
    return SEEP_OK;
}

static seep_status open_bag(seep_exact *engine, const seep_station *station, size_t room, seep_bag **bag)
{
    SEEP_TRY(seep_batch_bag(engine->context, &engine->batch, station, bag));
    (*bag)->touched = engine->clock;
    if ((*bag)->count > 2 * (*bag)->distinct + LEAST_MERGE) {
        engine->report.work += seep_hash_cost((*bag)->count) * (double)(*bag)->distinct;
        SEEP_TRY(seep_bag_settle(engine->context, *bag));
    }
    return seep_bag_reserve(engine->context, *bag, room);
}

seep_status seep_engine_drain(seep_exact *engine)
{
    seep_dense *dense = &engine->dense;
    if (!dense->station)
        return SEEP_OK;
    enum { PIECE = 1024 };
    const uint32_t bits = dense->station->bits;
    seep_bag *bag = NULL;
    SEEP_TRY(open_bag(engine, dense->station, 0, &bag));
    const size_t before = bag->count;
    const size_t stride = seep_bag_stride(bag);
    for (size_t first = 0; first < dense->size; first += PIECE) {
        uint32_t filled[PIECE];
        size_t count = 0;
        for (size_t cell = first; cell < SEEP_MIN(first + PIECE, dense->size); cell++) {
            filled[count] = (uint32_t)cell;
            count += seep_real_to_bits(dense->cells[cell]) != 0;
        }
        SEEP_TRY(seep_bag_reserve(engine->context, bag, count));
        for (size_t i = 0; i < count; i++) {
            uint64_t *record = bag->records + bag->count++ * stride;
            record[SEEP_RECORD_CLASS] = filled[i] >> bits;
            seep_record_weigh(record, dense->cells[filled[i]]);
            dense->cells[filled[i]] = 0;
            uint64_t word = 0;
            for (const seep_span *span = dense->spans; span < dense->spans + dense->span_count; span++) {
                word = span > dense->spans && span->slot != span[-1].slot ? 0 : word;
                word |= ((filled[i] >> span->to) & span->mask) << span->from;
                record[SEEP_RECORD_STATE + span->slot] = word;
            }
        }
    }
    bag->distinct = before == 0 ? bag->count : bag->distinct;
    engine->report.work +=
        SEEP_COST_COLUMN * (double)dense->size + SEEP_COST_SCALAR * (double)(bag->count - before);
    dense->station = NULL;
    dense->arrivals = 0;
    return SEEP_OK;
}

static seep_status append(seep_exact *engine, uint32_t pc, const seep_station *station, size_t active)
{
    const seep_lanes *lanes = &engine->lanes;
    const seep_live_word *live = engine->layout.live.items;
    seep_bag *bag = NULL;
    SEEP_TRY(open_bag(engine, station, active, &bag));
    for (size_t i = 0; i < lanes->count; i++) {
        if (lanes->resume[i] > pc)
            continue;
        uint64_t *record = seep_bag_record(bag, bag->count++);
        record[SEEP_RECORD_CLASS] = lanes->classes[i];
        record[SEEP_RECORD_WEIGHT] = lanes->weights[i];
        for (size_t slot = 0, j = station->first_live; slot < station->width; slot++, j++)
            record[SEEP_RECORD_STATE + slot] = seep_lane_word(lanes, live[j].word)[i] & live[j].mask;
    }
    engine->report.work += (seep_hash_cost(bag->count) + SEEP_COST_SCALAR * station->width) * (double)active;
    return SEEP_OK;
}

seep_status seep_engine_arrive(seep_exact *engine, uint32_t pc, const seep_station *station)
{
    const seep_lanes *lanes = &engine->lanes;
    seep_dense *dense = &engine->dense;
    if (dense->station != station) {
        const size_t active = seep_lanes_active(lanes, pc);
        SEEP_TRY(offer_dense(engine, station, engine->expected * (double)active / (double)lanes->count));
        if (dense->station != station)
            return append(engine, pc, station, active);
    }
    seep_lanes_accumulate(lanes, pc, dense);
    engine->report.work += SEEP_COST_DENSE * (double)lanes->count;
    dense->arrivals += lanes->count;
    return dense->arrivals > LEAST_MERGE + DENSE_ADDENDS * dense->size ? seep_engine_drain(engine) : SEEP_OK;
}
