/* The precise engine's main loop, and its handle. */
#include "exact/engine.h"
#include "ir/passes.h"

enum { MOST_LANES = 256, LEAST_LANES = 4, LANE_WORDS = 1 << 16, POLL_WORK = 5000000 };

/* An analysis goes on past its allowance while its pace shows that it needs at most this many times that. */
static const double OVERRUN = 4;

static seep_status allocate_lanes(seep_exact *engine, seep_lanes *lanes)
{
    enum { OTHER_COLUMNS = 5, LINE = 64 };
    const size_t words = engine->layout.words;
    lanes->capacity = SEEP_MAX(SEEP_MIN((size_t)MOST_LANES, LANE_WORDS / words), (size_t)LEAST_LANES);
    SEEP_TRY(SEEP_NEW(engine->context, lanes->storage, (words + OTHER_COLUMNS) * lanes->capacity + LINE));
    lanes->classes = lanes->storage + -(uintptr_t)lanes->storage % LINE / sizeof *lanes->storage;
    lanes->weights = lanes->classes + lanes->capacity;
    lanes->scratch[0] = lanes->weights + lanes->capacity;
    lanes->scratch[1] = lanes->scratch[0] + lanes->capacity;
    lanes->resume = (int64_t *)(lanes->scratch[1] + lanes->capacity);
    lanes->words = lanes->classes + OTHER_COLUMNS * lanes->capacity;
    return SEEP_OK;
}

static const seep_station *station_at(const seep_exact *engine, size_t pc)
{
    return &engine->layout.stations.items[engine->layout.station_at[pc]];
}

static const seep_station *last_station(const seep_exact *engine)
{
    return station_at(engine, engine->program.code.count - 1);
}

static seep_status prepare(seep_exact *engine, const seep_program *original)
{
    seep_context *context = engine->context;
    seep_program *program = &engine->program;
    SEEP_TRY(seep_program_copy(context, original, program));
    SEEP_TRY(seep_coarsen_draws(context, program));
    SEEP_TRY(seep_layout_fields(context, program, &engine->layout));
    SEEP_TRY(seep_layout_stations(context, program, &engine->layout));
    SEEP_TRY(allocate_lanes(engine, &engine->lanes));
    SEEP_TRY(allocate_lanes(engine, &engine->parents));
    engine->outcomes.width = 1 + last_station(engine)->width;
    engine->halts.width = 1 + engine->layout.words;
    SEEP_TRY(SEEP_NEW(context, engine->key, engine->halts.width));
    SEEP_TRY(SEEP_NEW(context, engine->slots, program->secrets.count));
    SEEP_TRY(SEEP_NEW(context, engine->single, program->secrets.count));
    SEEP_TRY(SEEP_NEW(context, engine->unread, program->code.count));
    for (size_t i = 0; i < program->secrets.count; i++)
        engine->unread[program->variables.items[i].last]++;
    for (size_t pc = program->code.count - 1; pc-- > 0;)
        engine->unread[pc] += engine->unread[pc + 1];
    return SEEP_OK;
}

seep_status seep_exact_new(seep_context *context, const seep_program *program, seep_exact **engine)
{
    seep_exact *made = NULL;
    SEEP_TRY(SEEP_NEW(context, made, 1));
    made->context = context;
    const seep_status status = prepare(made, program);
    if (status == SEEP_OK)
        *engine = made;
    else
        seep_exact_free(made);
    return status;
}

/* Releases what only a run needs, whether or not it finished. */
static void end_run(seep_exact *engine)
{
    seep_batch_free(engine->context, &engine->batch);
    while (engine->waiting.count > 0)
        seep_batch_free(engine->context, &engine->waiting.items[--engine->waiting.count]);
    seep_engine_leave_loops(engine, SEEP_NONE);
    seep_free(engine->context, engine->dense.cells);
    engine->dense = (seep_dense){0};
    engine->lanes.count = 0;
}

void seep_exact_free(seep_exact *engine)
{
    if (!engine)
        return;
    seep_context *context = engine->context;
    seep_free(context, engine->waiting.items);
    seep_free(context, engine->watches.items);
    seep_free(context, engine->unread);
    seep_free(context, engine->single);
    seep_free(context, engine->slots);
    seep_free(context, engine->key);
    seep_keys_free(context, &engine->halts);
    seep_keys_free(context, &engine->outcomes);
    seep_free(context, engine->parents.storage);
    seep_free(context, engine->lanes.storage);
    seep_layout_free(context, &engine->layout);
    seep_program_free(context, &engine->program);
    seep_free(context, engine);
}

/* The finished rows count by their mass, and the batch in hand by how far through the program it is. */
static double fraction_done(const seep_exact *engine)
{
    double in_hand = 0;
    for (size_t i = 0; engine->watches.count == 0 && i < engine->batch.classes.count; i++)
        in_hand += engine->batch.classes.items[i].mass;
    const double done =
        seep_sum_value(engine->finished) + in_hand * engine->visiting / (double)engine->program.code.count;
    return SEEP_MIN(done / (double)SEEP_MAX(engine->request->chosen_count, (size_t)1), 1.0);
}

static seep_status give_up(const seep_exact *engine)
{
    return seep_fail(engine->context, SEEP_ERROR_LIMIT, "%s would take too long", engine->context->phase);
}

seep_status seep_engine_afford(const seep_exact *engine, double work)
{
    const double most = engine->request->most_work;
    return most > 0 && work > OVERRUN * most ? give_up(engine) : SEEP_OK;
}

/* The pace is taken from midway on, since the cheap secrets may all have come first. */
static seep_status keep_to_allowance(seep_exact *engine, double fraction)
{
    const double spent = engine->report.work, most = engine->request->most_work;
    if (spent <= most / 2) {
        engine->midway_work = spent;
        engine->midway_fraction = fraction;
    }
    if (most == 0 || spent <= most)
        return SEEP_OK;
    const double pace = (fraction - engine->midway_fraction) / (spent - engine->midway_work);
    return pace > 0 ? seep_engine_afford(engine, spent + (1 - fraction) / pace) : give_up(engine);
}

seep_status seep_engine_spend(seep_exact *engine, double work)
{
    engine->report.work += work;
    if (engine->report.work < engine->next_poll)
        return SEEP_OK;
    engine->next_poll = engine->report.work + POLL_WORK;
    const double fraction = fraction_done(engine);
    SEEP_TRY(keep_to_allowance(engine, fraction));
    return engine->request->quiet ? seep_check_limits(engine->context) : seep_poll(engine->context, fraction);
}

seep_bag *seep_engine_next_bag(const seep_exact *engine)
{
    for (size_t i = engine->batch.bags.count; i-- > 0;)
        if (!seep_is_terminal(engine, engine->batch.bags.items[i].station))
            return &engine->batch.bags.items[i];
    return NULL;
}

void seep_engine_classes_changed(seep_exact *engine)
{
    engine->epoch++;
    for (uint32_t slot = 0; slot < engine->batch.open.count; slot++)
        engine->slots[engine->batch.open.items[slot]] = slot;
}

static seep_status add_first_classes(seep_exact *engine)
{
    seep_context *context = engine->context;
    seep_batch *batch = &engine->batch;
    const seep_exact_request *request = engine->request;
    const size_t secrets = engine->program.secrets.count;
    if (!request->chosen)
        return SEEP_PUSH(context, &batch->classes,
                         (seep_class){.mass = 1, .log2_peak = seep_prior_peak(&engine->program)});
    for (uint32_t i = 0; i < secrets; i++)
        SEEP_TRY(SEEP_PUSH(context, &batch->open, i));
    for (size_t i = 0; i < request->chosen_count; i++)
        SEEP_TRY(SEEP_PUSH(context, &batch->classes, (seep_class){.mass = 1}));
    for (size_t i = 0; i < request->chosen_count * secrets; i++)
        SEEP_TRY(SEEP_PUSH(context, &batch->boxes, (seep_range){request->chosen[i], request->chosen[i]}));
    return SEEP_OK;
}

static seep_status start(seep_exact *engine)
{
    SEEP_TRY(add_first_classes(engine));
    seep_bag *bag = NULL;
    SEEP_TRY(seep_batch_bag(engine->context, &engine->batch, station_at(engine, 0), &bag));
    SEEP_TRY(seep_bag_reserve(engine->context, bag, engine->batch.classes.count));
    for (; bag->count < engine->batch.classes.count; bag->distinct = ++bag->count) {
        uint64_t *record = memset(seep_bag_record(bag, bag->count), 0, seep_bag_stride(bag) * sizeof *record);
        record[SEEP_RECORD_CLASS] = bag->count;
        seep_record_weigh(record, 1);
    }
    return SEEP_OK;
}

/* Takes the next bag out of the batch, and runs it. */
static seep_status run_bag(seep_exact *engine, seep_bag *bag)
{
    if (engine->program.code.items[bag->station->pc].op == SEEP_OP_REPEAT)
        SEEP_TRY(seep_engine_review_loop(engine, bag));
    const seep_bag taken = *bag;
    bag->records = NULL;
    seep_batch_drop_bag(engine->context, &engine->batch, (size_t)(bag - engine->batch.bags.items));
    const seep_status status = seep_engine_feed(engine, &taken);
    seep_free(engine->context, taken.records);
    return status;
}

static seep_status visit(seep_exact *engine, seep_bag *bag)
{
    const uint32_t pc = engine->visiting = bag->station->pc;
    engine->clock++;
    seep_engine_leave_loops(engine, pc);
    SEEP_TRY(seep_bag_settle(engine->context, bag));
    SEEP_TRY(seep_engine_merge(engine));
    SEEP_TRY(seep_engine_pace(engine));
    SEEP_TRY(seep_engine_resolve(engine, pc));
    /* The classes that had states here may all have been set aside. */
    bag = seep_engine_next_bag(engine);
    if (bag && bag->station->pc == pc) {
        SEEP_TRY(seep_bag_settle(engine->context, bag));
        SEEP_TRY(run_bag(engine, bag));
    }
    return seep_engine_spend(engine, SEEP_COST_VISIT);
}

static seep_status run(seep_exact *engine)
{
    SEEP_TRY(start(engine));
    for (;;) {
        seep_engine_classes_changed(engine);
        for (size_t slot = 0; slot < engine->batch.open.count; slot++)
            engine->single[engine->batch.open.items[slot]] = engine->request->chosen != NULL;
        for (seep_bag *bag = NULL; (bag = seep_engine_next_bag(engine));)
            SEEP_TRY(visit(engine, bag));
        SEEP_TRY(seep_engine_merge(engine));
        SEEP_TRY(seep_engine_retire(engine));
        seep_engine_leave_loops(engine, SEEP_NONE);
        if (engine->waiting.count == 0)
            return SEEP_OK;
        engine->batch = engine->waiting.items[--engine->waiting.count];
    }
}

seep_status seep_exact_run(seep_exact *engine, const seep_exact_request *request, seep_exact_report *report)
{
    engine->request = request;
    engine->report = (seep_exact_report){0};
    engine->finished = (seep_sum){0};
    engine->next_poll = POLL_WORK;
    engine->midway_work = engine->midway_fraction = 0;
    const seep_status status = run(engine);
    end_run(engine);
    *report = engine->report;
    return status;
}

size_t seep_exact_outcome_count(const seep_exact *engine)
{
    return engine->outcomes.count;
}

bool seep_exact_outcome(const seep_exact *engine, uint32_t outcome, int64_t *values)
{
    const uint64_t *key = seep_keys_at(&engine->outcomes, outcome);
    for (size_t i = 0; i < engine->program.outputs.count; i++)
        values[i] = seep_station_value(&engine->layout, last_station(engine), key + 1,
                                       engine->program.outputs.items[i]);
    return key[0] == 0;
}

void seep_exact_pack_outcomes(const seep_exact *engine, seep_buffer *buffer)
{
    SEEP_BUFFER_ADD_VECTOR(buffer, &engine->outcomes.words);
}

seep_status seep_exact_unpack_outcomes(seep_exact *engine, seep_cursor *cursor)
{
    size_t count = 0;
    uint64_t *words = seep_cursor_array(cursor, &count, sizeof *words);
    seep_status status = cursor->status;
    uint32_t id = 0;
    for (size_t i = 0; status == SEEP_OK && i + engine->outcomes.width <= count; i += engine->outcomes.width)
        status = seep_keys_add(engine->context, &engine->outcomes, words + i, &id);
    seep_free(engine->context, words);
    return status;
}

size_t seep_exact_halt_count(const seep_exact *engine)
{
    return engine->halts.count;
}

uint32_t seep_exact_halt_pc(const seep_exact *engine, uint32_t halt)
{
    return engine->layout.stations.items[seep_keys_at(&engine->halts, halt)[0]].pc;
}

int64_t seep_exact_halt_value(const seep_exact *engine, uint32_t halt, uint32_t variable)
{
    const uint64_t *key = seep_keys_at(&engine->halts, halt);
    return seep_station_value(&engine->layout, &engine->layout.stations.items[key[0]], key + 1, variable);
}
