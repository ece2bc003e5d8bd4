/* Questions about priors and draws. */
#include "ir/program.h"

#include <math.h>

seep_range seep_distribution_range(const seep_program *program, uint32_t distribution)
{
    const seep_segments segments = seep_distribution_segments(program, distribution);
    return (seep_range){segments.items[0].values.low, segments.items[segments.count - 1].values.high};
}

double seep_distribution_peak(seep_segments segments)
{
    double peak = segments.items[0].log2_each;
    for (size_t i = 1; i < segments.count; i++)
        peak = SEEP_MAX(peak, segments.items[i].log2_each);
    return peak;
}

double seep_distribution_size(seep_segments segments)
{
    double size = 0;
    for (size_t i = 0; i < segments.count; i++)
        size += seep_range_size(segments.items[i].values);
    return size;
}

bool seep_distribution_is_flat(seep_segments segments)
{
    for (size_t i = 1; i < segments.count; i++)
        if (fabs(segments.items[i].log2_each - segments.items[0].log2_each) > 1e-12)
            return false;
    return true;
}

double seep_draw_outcomes(const seep_program *program, const seep_instruction *draw)
{
    if (draw->op == SEEP_OP_CHOOSE)
        return seep_distribution_size(seep_distribution_segments(program, draw->link));
    return seep_range_size(program->variables.items[draw->result].range);
}

const seep_segment *seep_segment_of(seep_segments segments, int64_t value)
{
    size_t low = 0, high = segments.count - 1;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (segments.items[middle].values.high < value)
            low = middle + 1;
        else
            high = middle;
    }
    return &segments.items[low];
}

double seep_prior_entropy_of(const seep_program *program)
{
    seep_sum entropy = {0};
    for (size_t i = 0; i < program->secrets.count; i++) {
        const seep_segments segments = seep_distribution_segments(program, program->secrets.items[i].prior);
        for (size_t j = 0; j < segments.count; j++)
            seep_sum_add(&entropy, -segments.items[j].mass * segments.items[j].log2_each);
    }
    return seep_sum_value(entropy);
}

bool seep_next_value(seep_segments segments, int64_t *value)
{
    const seep_segment *segment = seep_segment_of(segments, *value);
    const bool last = segment + 1 == segments.items + segments.count;
    if (*value < segment->values.high) {
        ++*value;
        return true;
    }
    *value = (last ? segments.items : segment + 1)->values.low;
    return !last;
}

seep_segments seep_secret_values(const seep_program *program, uint32_t secret, const seep_range *bound,
                                 seep_segment *room)
{
    const seep_segments prior = seep_distribution_segments(program, program->secrets.items[secret].prior);
    if (!bound)
        return prior;
    *room = (seep_segment){
        .values = *bound, .mass = 1, .log2_each = seep_segment_of(prior, bound->low)->log2_each};
    return (seep_segments){room, 1};
}

double seep_prior_peak(const seep_program *program)
{
    seep_sum peak = {0};
    for (uint32_t i = 0; i < program->secrets.count; i++)
        seep_sum_add(&peak, seep_distribution_peak(seep_secret_values(program, i, NULL, NULL)));
    return seep_sum_value(peak);
}

double seep_log2_outputs(const seep_program *program)
{
    double bits = 0;
    for (size_t i = 0; i < program->outputs.count; i++)
        bits += log2(seep_range_size(program->variables.items[program->outputs.items[i]].range));
    return bits;
}
