#include "analysis/row_sampler.h"

#include <math.h>

/* For an outcome so rare that the analysis of P(Y) dropped it at the end of a loop. */
static const double LOG2_DROPPED = -50;

struct seep_row_sampler {
    seep_context *context;
    seep_program program;
    seep_exact *engine;
    SEEP_VECTOR(double) log2_output;
    SEEP_VECTOR(int64_t) secrets;
    SEEP_VECTOR(double) divergences;
    seep_counts *counts;
    double work;
};

void seep_row_sampler_pack(const seep_program *program, const seep_exact *engine, const double *log2_output,
                           seep_buffer *buffer)
{
    seep_program_pack(program, buffer);
    seep_buffer_add_array(buffer, log2_output, seep_exact_outcome_count(engine), sizeof *log2_output);
    seep_exact_pack_outcomes(engine, buffer);
}

seep_status seep_row_sampler_unpack(seep_cursor *cursor, const seep_source *source,
                                    seep_row_sampler **sampler)
{
    static const seep_range ranges[] = {{0, 0}, {0, INT64_MAX}};
    SEEP_TRY(SEEP_NEW(cursor->context, *sampler, 1));
    seep_row_sampler *self = *sampler;
    self->context = cursor->context;
    SEEP_TRY(seep_program_unpack(cursor, source, &self->program));
    SEEP_CURSOR_VECTOR(cursor, &self->log2_output);
    SEEP_TRY(seep_exact_new(self->context, &self->program, &self->engine));
    SEEP_TRY(seep_exact_unpack_outcomes(self->engine, cursor));
    return seep_counts_new(self->context, ranges, SEEP_COUNT_OF(ranges), &self->counts);
}

void seep_row_sampler_free(seep_row_sampler *sampler)
{
    if (!sampler)
        return;
    seep_counts_free(sampler->counts);
    seep_exact_free(sampler->engine);
    seep_program_free(sampler->context, &sampler->program);
    seep_free(sampler->context, sampler->log2_output.items);
    seep_free(sampler->context, sampler->secrets.items);
    seep_free(sampler->context, sampler->divergences.items);
    seep_free(sampler->context, sampler);
}

seep_counts *seep_row_sampler_counts(seep_row_sampler *sampler)
{
    return sampler->counts;
}

double seep_row_sampler_work(const seep_row_sampler *sampler)
{
    return sampler->work;
}

static int64_t draw(seep_random *random, seep_segments prior)
{
    const seep_segment *segment = prior.items;
    double left = prior.count > 1 ? seep_random_real(random) : 0;
    for (; segment + 1 < prior.items + prior.count && left >= segment->mass; segment++)
        left -= segment->mass;
    return (int64_t)((uint64_t)segment->values.low +
                     seep_random_up_to(random, seep_range_span(segment->values)));
}

static seep_status take_row(void *user, const seep_exact_row *row)
{
    seep_row_sampler *self = user;
    seep_sum divergence = {0};
    for (size_t i = 0; i < row->outcomes.count; i++) {
        const uint32_t id = row->outcomes.ids[i];
        const double probability = row->outcomes.probabilities[i];
        const double log2_output = id < self->log2_output.count ? self->log2_output.items[id] : LOG2_DROPPED;
        seep_sum_add(&divergence, probability * (log2(probability) - log2_output));
    }
    const double bits = seep_sum_value(divergence);
    return SEEP_PUSH(self->context, &self->divergences, bits > 0 ? bits : 0);
}

seep_status seep_row_sampler_run(seep_row_sampler *sampler, const seep_block *block)
{
    seep_context *context = sampler->context;
    seep_random random;
    seep_random_start(&random, &block->stream);
    size_t rows = 0;
    for (size_t i = 0; i < block->stretch_count; i++)
        rows += block->stretches[i].runs;
    sampler->secrets.count = sampler->divergences.count = 0;
    SEEP_TRY(SEEP_RESERVE(context, &sampler->secrets, rows * sampler->program.secrets.count + 1));
    for (size_t row = 0; row < rows; row++)
        for (uint32_t i = 0; i < sampler->program.secrets.count; i++)
            sampler->secrets.items[sampler->secrets.count++] =
                draw(&random, seep_secret_values(&sampler->program, i, NULL, NULL));

    const seep_exact_request request = {.chosen = sampler->secrets.items,
                                        .chosen_count = rows,
                                        .quiet = true,
                                        .take = take_row,
                                        .user = sampler};
    seep_exact_report report;
    const seep_status status = seep_exact_run(sampler->engine, &request, &report);
    sampler->work += report.work;
    if (status != SEEP_OK)
        return status == SEEP_ERROR_LIMIT && seep_out_of_time(context) ? SEEP_STOPPED : status;
    for (size_t i = 0; i < sampler->divergences.count; i++)
        SEEP_TRY(seep_counts_add(sampler->counts,
                                 (const int64_t[]){0, seep_real_to_bits(sampler->divergences.items[i])}, 1));
    return SEEP_OK;
}
