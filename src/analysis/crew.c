#include "analysis/crew.h"

#include "analysis/row_sampler.h"
#include "sample/sampler.h"

typedef enum task { TASK_RUNS, TASK_ROWS } task;

/* A lane of one of the sampler's kernels, in the precise engine's units. */
static const double LANE_WORK = 0.06;

/* One of the two samplers, with what it borrows. */
typedef struct seep_hand {
    seep_derived derived;
    seep_sampler *runs;
    seep_row_sampler *rows;
} seep_hand;

void seep_order_heading(seep_buffer *orders, const seep_source *source)
{
    seep_buffer_add_array(orders, source->name, strlen(source->name) + 1, 1);
    seep_buffer_add_array(orders, source->text, source->length + 1, 1);
}

void seep_order_runs(seep_buffer *orders, const seep_derived *derived)
{
    seep_buffer_add_u64(orders, TASK_RUNS);
    seep_derived_pack(derived, orders);
}

void seep_order_rows(seep_buffer *orders, const seep_program *program, const seep_exact *engine,
                     const double *log2_output)
{
    seep_buffer_add_u64(orders, TASK_ROWS);
    seep_row_sampler_pack(program, engine, log2_output, orders);
}

static seep_status run_runs(void *sampler, const seep_block *block)
{
    return seep_sampler_run(sampler, block);
}

static seep_status run_rows(void *sampler, const seep_block *block)
{
    return seep_row_sampler_run(sampler, block);
}

static seep_status hire(seep_crew *crew, seep_cursor *cursor, seep_hand *hand)
{
    seep_sample_source source = {.strata = 1, .block_runs = 1};
    if (seep_cursor_u64(cursor) == TASK_ROWS) {
        SEEP_TRY(seep_row_sampler_unpack(cursor, &crew->source, &hand->rows));
        source.counts = seep_row_sampler_counts(hand->rows);
        source.run = run_rows;
        source.self = hand->rows;
    } else {
        const seep_derived *derived = &hand->derived;
        SEEP_TRY(seep_derived_unpack(cursor, &crew->source, &hand->derived));
        const seep_sampler_job job = {&derived->program, derived->strata, derived->inputs.items,
                                      derived->row_outputs};
        SEEP_TRY(seep_sampler_new(crew->context, &job, &hand->runs));
        source.strata = derived->strata;
        source.counts = seep_sampler_counts(hand->runs);
        source.run = run_runs;
        source.self = hand->runs;
    }
    return SEEP_PUSH(crew->context, &crew->sources, source);
}

seep_status seep_crew_build(seep_crew *crew, const seep_buffer *orders)
{
    seep_cursor cursor = {
        .context = crew->context, .data = orders->data, .size = orders->size, .status = orders->status};
    size_t size = 0;
    crew->source.name = crew->name = seep_cursor_array(&cursor, &size, 1);
    crew->source.text = crew->text = seep_cursor_array(&cursor, &size, 1);
    crew->source.length = size - 1;
    while (cursor.status == SEEP_OK && cursor.size > 0) {
        SEEP_TRY(SEEP_PUSH(crew->context, &crew->hands, NULL));
        SEEP_TRY(SEEP_NEW(crew->context, crew->hands.items[crew->hands.count - 1], 1));
        SEEP_TRY(hire(crew, &cursor, crew->hands.items[crew->hands.count - 1]));
    }
    return cursor.status;
}

void seep_crew_free(seep_crew *crew)
{
    for (size_t i = 0; i < crew->hands.count && crew->hands.items[i]; i++) {
        seep_hand *hand = crew->hands.items[i];
        seep_sampler_free(hand->runs);
        seep_row_sampler_free(hand->rows);
        seep_derived_free(crew->context, &hand->derived);
        seep_free(crew->context, hand);
    }
    seep_free(crew->context, (void *)crew->hands.items);
    seep_free(crew->context, crew->sources.items);
    seep_free(crew->context, crew->name);
    seep_free(crew->context, crew->text);
    *crew = (seep_crew){.context = crew->context};
}

double seep_crew_work(const seep_crew *crew, size_t source)
{
    const seep_hand *hand = crew->hands.items[source];
    return hand->rows ? seep_row_sampler_work(hand->rows) : LANE_WORK * seep_sampler_work(hand->runs);
}

seep_status seep_crew_try(seep_crew *crew, size_t source, uint32_t trial, const seep_stretch *stretches,
                          size_t count, seep_tally *tally)
{
    const seep_sample_source *from = &crew->sources.items[source];
    const seep_block block = {
        {.source = (uint32_t)source, .round = UINT32_MAX, .block = trial}, stretches, count};
    const seep_status status = from->run(from->self, &block);
    if (status != SEEP_OK)
        return status == SEEP_STOPPED ? seep_check_limits(crew->context) : status;
    seep_tally drawn = {.width = seep_counts_width(from->counts)};
    tally->width = drawn.width;
    seep_status merged = seep_counts_drain(from->counts, &drawn);
    if (merged == SEEP_OK)
        merged = seep_tally_merge(crew->context, tally, &drawn);
    seep_tally_free(crew->context, &drawn);
    return merged;
}
