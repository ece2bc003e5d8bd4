/* The distributions of secret and private variables. */
#include "ir/lowering.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

enum { WIDEST_ORDINARY = 63 };

static seep_status add_segment(seep_lowering *lowering, seep_segment segment)
{
    return SEEP_PUSH(lowering->builder.context, &lowering->builder.program->segments, segment);
}

static seep_status add_wide(seep_lowering *lowering, uint32_t width)
{
    const double ordinary = ldexp(1, WIDEST_ORDINARY - (int)width), log2_each = -(double)width;
    SEEP_TRY(add_segment(lowering, (seep_segment){{-1, INT64_MAX - 1}, ordinary, log2_each}));
    return add_segment(lowering, (seep_segment){{INT64_MAX, INT64_MAX}, 1 - ordinary, log2_each});
}

static seep_status add_interval(seep_lowering *lowering, const seep_symbol *symbol, const seep_pair *item)
{
    seep_range values;
    SEEP_TRY(seep_lower_constant(lowering, item->first, &values.low));
    SEEP_TRY(seep_lower_constant(lowering, item->second ? item->second : item->first, &values.high));
    if (values.low > values.high)
        return seep_lowering_fail(lowering, item->first->place,
                                  "the interval [%" PRId64 ", %" PRId64 "] in the prior of '%s' is empty",
                                  values.low, values.high, symbol->name);
    return add_segment(lowering, (seep_segment){.values = values});
}

static seep_status add_weight(seep_lowering *lowering, const seep_pair *item)
{
    int64_t value = 0;
    seep_operand bits;
    SEEP_TRY(seep_lower_constant(lowering, item->first, &value));
    SEEP_TRY(seep_lower_real(lowering, item->second, &bits));
    const double weight = seep_real_from_bits(bits.range.low);
    if (weight < 0)
        return seep_lowering_fail(lowering, item->second->place, "the weight %g is negative", weight);
    return add_segment(lowering, (seep_segment){.values = {value, value}, .mass = weight});
}

static int compare_segments(const void *a, const void *b)
{
    const int64_t left = ((const seep_segment *)a)->values.low, right = ((const seep_segment *)b)->values.low;
    return (left > right) - (left < right);
}

/* Joins sorted intervals that touch, weighs each by its size, and returns how many are left. */
static size_t unite(seep_segment *segments, size_t count)
{
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        seep_range *last = kept > 0 ? &segments[kept - 1].values : NULL;
        if (last && (seep_int128)last->high + 1 >= segments[i].values.low)
            *last = seep_range_union(*last, segments[i].values);
        else
            segments[kept++] = segments[i];
        segments[kept - 1].mass = seep_range_size(segments[kept - 1].values);
    }
    return kept;
}

/* Sorts the segments from `first` on, drops those of no weight, and scales the rest to sum to 1. */
static seep_status normalise(seep_lowering *lowering, const seep_symbol *symbol, size_t first)
{
    seep_program *program = lowering->builder.program;
    seep_segment *segments = program->segments.items + first;
    size_t count = program->segments.count - first;
    qsort(segments, count, sizeof *segments, compare_segments);
    if (symbol->initialiser != SEEP_INIT_WEIGHTS)
        count = unite(segments, count);
    seep_sum sum = {0};
    for (size_t i = 0; i < count; i++) {
        if (i > 0 && segments[i].values.low == segments[i - 1].values.low)
            return seep_lowering_fail(lowering, symbol->place,
                                      "the prior of '%s' gives the value %" PRId64 " two weights",
                                      symbol->name, segments[i].values.low);
        seep_sum_add(&sum, segments[i].mass);
    }
    const double total = seep_sum_value(sum);
    if (!(total > 0 && isfinite(total)))
        return seep_lowering_fail(lowering, symbol->place,
                                  "the weights in the prior of '%s' must have a sum above zero and finite",
                                  symbol->name);
    program->segments.count = first;
    for (size_t i = 0; i < count; i++) {
        seep_segment segment = segments[i];
        segment.log2_each = log2(segment.mass / seep_range_size(segment.values)) - log2(total);
        segment.mass /= total;
        if (segment.mass > 0)
            program->segments.items[program->segments.count++] = segment;
    }
    return SEEP_OK;
}

static seep_status add_segments(seep_lowering *lowering, const seep_symbol *symbol, size_t first)
{
    if (symbol->initialiser == SEEP_INIT_LIST)
        return seep_lowering_fail(
            lowering, symbol->place,
            "the prior of '%s' must be intervals such as [0, 3], or weights such as {0: 0.9, 1: 0.1}",
            symbol->name);
    if (symbol->initialiser == SEEP_INIT_NONE && symbol->width > WIDEST_ORDINARY) {
        seep_binding_of(lowering, symbol)->wide = true;
        return add_wide(lowering, symbol->width);
    }
    if (symbol->initialiser == SEEP_INIT_NONE)
        SEEP_TRY(add_segment(lowering,
                             (seep_segment){.values = {0, INT64_MAX >> (WIDEST_ORDINARY - symbol->width)}}));
    for (const seep_pair *item = symbol->items; item; item = item->next)
        SEEP_TRY(symbol->initialiser == SEEP_INIT_WEIGHTS ? add_weight(lowering, item)
                                                          : add_interval(lowering, symbol, item));
    return normalise(lowering, symbol, first);
}

seep_status seep_lower_prior(seep_lowering *lowering, const seep_symbol *symbol, uint32_t *distribution)
{
    seep_program *program = lowering->builder.program;
    const uint32_t first = (uint32_t)program->segments.count;
    SEEP_TRY(add_segments(lowering, symbol, first));
    *distribution = (uint32_t)program->distributions.count;
    const seep_distribution added = {first, (uint32_t)program->segments.count - first};
    return SEEP_PUSH(lowering->builder.context, &program->distributions, added);
}
