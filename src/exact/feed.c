/* Fills the lanes from a bag. At a draw, each state takes a lane for each outcome. */
#include "exact/kernels.h"

static void load(const seep_exact *engine, const seep_bag *bag, size_t first, size_t count, seep_lanes *lanes)
{
    const size_t stride = seep_bag_stride(bag);
    const uint64_t *records = seep_bag_record(bag, first);
    for (size_t i = 0; i < count; i++) {
        lanes->classes[i] = records[i * stride + SEEP_RECORD_CLASS];
        lanes->weights[i] = records[i * stride + SEEP_RECORD_WEIGHT];
    }
    for (size_t slot = 0; slot < bag->station->width; slot++) {
        uint64_t *column =
            seep_lane_word(lanes, engine->layout.live.items[bag->station->first_live + slot].word);
        for (size_t i = 0; i < count; i++)
            column[i] = records[i * stride + SEEP_RECORD_STATE + slot];
    }
    lanes->count = count;
}

/* Runs the states in `engine->parents` with each value of a segment. */
static seep_status spawn(seep_exact *engine, uint32_t pc, seep_segment outcomes)
{
    seep_lanes *lanes = &engine->lanes;
    const seep_bitfield field = engine->layout.fields[engine->program.code.items[pc].result];
    const double each = outcomes.mass / seep_range_size(outcomes.values);
    const double lanes_to_run = seep_range_size(outcomes.values) * (double)engine->parents.count;
    SEEP_TRY(seep_engine_afford(engine, SEEP_COST_DENSE * lanes_to_run));
    for (int64_t value = outcomes.values.low; outcomes.mass > 0; value++) {
        if (lanes->count + engine->parents.count > lanes->capacity)
            SEEP_TRY(seep_engine_execute(engine, pc + 1, false));
        seep_lanes_spawn(lanes, &engine->parents, engine->layout.words, field, value, each);
        engine->report.work += 2 * SEEP_COST_SCALAR;
        if (value == outcomes.values.high)
            break;
    }
    return SEEP_OK;
}

static seep_status spawn_outcomes(seep_exact *engine, uint32_t pc, int64_t a, int64_t b)
{
    const seep_instruction *draw = &engine->program.code.items[pc];
    if (draw->op == SEEP_OP_CHOOSE) {
        const seep_segments segments = seep_distribution_segments(&engine->program, draw->link);
        for (size_t i = 0; i < segments.count; i++)
            SEEP_TRY(spawn(engine, pc, segments.items[i]));
        return SEEP_OK;
    }
    const double chance = seep_real_from_bits(a);
    if (draw->op == SEEP_OP_UNIFORM ? a > b : !(chance >= 0 && chance <= 1))
        return seep_fault(engine->context, &engine->program.source, draw, a, b);
    if (draw->op == SEEP_OP_UNIFORM)
        return spawn(engine, pc, (seep_segment){.values = {a, b}, .mass = 1});
    SEEP_TRY(spawn(engine, pc, (seep_segment){.values = {0, 0}, .mass = 1 - chance}));
    return spawn(engine, pc, (seep_segment){.values = {1, 1}, .mass = chance});
}

/* How many states from `first` on, up to a column's worth, give the draw the same operands. */
static size_t count_alike(const seep_exact *engine, const seep_bag *bag, size_t first, int64_t a, int64_t b)
{
    const seep_instruction *draw = &engine->program.code.items[bag->station->pc];
    const size_t most = SEEP_MIN(bag->count - first, engine->lanes.capacity);
    if (seep_is_constant(draw->a) && seep_is_constant(draw->b))
        return most;
    size_t count = 1;
    for (; count < most; count++) {
        const uint64_t *record = seep_bag_record(bag, first + count);
        if (seep_record_value(engine, bag, record, draw->a) != a ||
            seep_record_value(engine, bag, record, draw->b) != b)
            break;
    }
    return count;
}

static seep_status feed_draw(seep_exact *engine, const seep_bag *bag)
{
    const uint32_t pc = bag->station->pc;
    const seep_instruction *draw = &engine->program.code.items[pc];
    engine->expected *= seep_draw_outcomes(&engine->program, draw);
    for (size_t first = 0; first < bag->count; first += engine->parents.count) {
        const uint64_t *record = seep_bag_record(bag, first);
        const int64_t a = seep_record_value(engine, bag, record, draw->a);
        const int64_t b = seep_record_value(engine, bag, record, draw->b);
        load(engine, bag, first, count_alike(engine, bag, first, a, b), &engine->parents);
        SEEP_TRY(spawn_outcomes(engine, pc, a, b));
    }
    return seep_engine_execute(engine, pc + 1, false);
}

seep_status seep_engine_feed(seep_exact *engine, const seep_bag *bag)
{
    const seep_instruction *instruction = &engine->program.code.items[bag->station->pc];
    const bool repeats = instruction->op == SEEP_OP_REPEAT;
    engine->expected = (double)bag->count;
    if (seep_op_draws(instruction->op))
        SEEP_TRY(feed_draw(engine, bag));
    for (size_t first = 0; !seep_op_draws(instruction->op) && first < bag->count;
         first += engine->lanes.capacity) {
        load(engine, bag, first, SEEP_MIN(bag->count - first, engine->lanes.capacity), &engine->lanes);
        SEEP_TRY(seep_engine_execute(engine, repeats ? instruction->link + 1 : bag->station->pc, !repeats));
    }
    return seep_engine_drain(engine);
}
