#include "exact/kernels.h"

#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define VECTORISED __attribute__((target_clones("arch=x86-64-v4", "avx2", "default")))
#else
#define VECTORISED
#endif

#define FOR_EACH_LANE(i, count) _Pragma("omp simd") for (size_t i = 0; (i) < (count); (i)++)

/* Wrapping is harmless: only lanes that are not active overflow. */
#define COMPUTE(expression)                                                               \
    FOR_EACH_LANE(i, count)                                                               \
    {                                                                                     \
        const int64_t x = seep_bitfield_get(a.field, a.column[i]);                        \
        const int64_t y = seep_bitfield_get(b.field, b.column[i]);                        \
        const uint64_t old = result.column[i];                                            \
        const uint64_t new = seep_bitfield_put(result.field, old, (int64_t)(expression)); \
        result.column[i] = resume[i] <= pc ? new : old;                                   \
    }                                                                                     \
    return true

VECTORISED bool seep_lanes_compute(const seep_lanes *lanes, int64_t pc, seep_op op, seep_view result,
                                   seep_view a, seep_view b)
{
    const size_t count = lanes->count;
    const int64_t *resume = lanes->resume;
    switch (op) {
    case SEEP_OP_MOVE: /* b is 0. NOLINT(bugprone-branch-clone): it cannot see into OpenMP loops */
    case SEEP_OP_ADD:
        COMPUTE((uint64_t)x + (uint64_t)y);
    case SEEP_OP_SUBTRACT:
        COMPUTE((uint64_t)x - (uint64_t)y);
    case SEEP_OP_MULTIPLY:
        COMPUTE((uint64_t)x * (uint64_t)y);
    case SEEP_OP_AND:
        COMPUTE(x & y);
    case SEEP_OP_OR:
        COMPUTE(x | y);
    case SEEP_OP_XOR:
        COMPUTE(x ^ y);
    case SEEP_OP_EQUAL:
        COMPUTE(x == y);
    case SEEP_OP_UNEQUAL:
        COMPUTE(x != y);
    case SEEP_OP_LESS:
        COMPUTE(x < y);
    case SEEP_OP_AT_MOST:
        COMPUTE(x <= y);
    default:
        return false;
    }
}

static inline uint64_t element_shift(seep_view array, uint32_t bits, seep_view index, size_t lane)
{
    const uint32_t position = (uint32_t)seep_bitfield_get(index.field, index.column[lane]);
    return (array.field.shift + (uint64_t)position * bits) & 63U;
}

VECTORISED void seep_lanes_load(const seep_lanes *lanes, int64_t pc, seep_view result, seep_view array,
                                uint32_t bits, seep_view index)
{
    const size_t count = lanes->count;
    const int64_t *resume = lanes->resume;
    FOR_EACH_LANE(i, count)
    {
        const uint64_t element = (array.column[i] >> element_shift(array, bits, index, i)) & array.field.mask;
        const uint64_t old = result.column[i];
        const uint64_t new =
            seep_bitfield_put(result.field, old, (int64_t)(element + (uint64_t)array.field.low));
        result.column[i] = resume[i] <= pc ? new : old;
    }
}

VECTORISED void seep_lanes_store(const seep_lanes *lanes, int64_t pc, seep_view array, uint32_t bits,
                                 seep_view index, seep_view value)
{
    const size_t count = lanes->count;
    const int64_t *resume = lanes->resume;
    FOR_EACH_LANE(i, count)
    {
        const uint64_t shift = element_shift(array, bits, index, i), old = array.column[i];
        const uint64_t element =
            (uint64_t)seep_bitfield_get(value.field, value.column[i]) - (uint64_t)array.field.low;
        const uint64_t flips = (((old >> shift) ^ element) & array.field.mask) << shift;
        array.column[i] = resume[i] <= pc ? old ^ flips : old;
    }
}

VECTORISED int64_t seep_lanes_branch(const seep_lanes *lanes, int64_t pc, seep_view guard, int64_t target)
{
    const size_t count = lanes->count;
    int64_t *resume = lanes->resume, least = SEEP_ARRIVED;
#pragma omp simd reduction(min : least)
    for (size_t i = 0; i < count; i++) {
        const int64_t old = resume[i];
        const int64_t if_active = seep_bitfield_get(guard.field, guard.column[i]) == 0 ? target : old;
        const int64_t new = old <= pc ? if_active : old;
        resume[i] = new;
        least = SEEP_MIN(least, new);
    }
    return least;
}

VECTORISED size_t seep_lanes_active(const seep_lanes *lanes, int64_t pc)
{
    const size_t count = lanes->count;
    const int64_t *resume = lanes->resume;
    size_t active = 0;
#pragma omp simd reduction(+ : active)
    for (size_t i = 0; i < count; i++)
        active += resume[i] <= pc;
    return active;
}

VECTORISED void seep_lanes_accumulate(const seep_lanes *lanes, int64_t pc, const seep_dense *dense)
{
    const size_t count = lanes->count;
    const int64_t *resume = lanes->resume;
    const uint64_t *classes = lanes->classes, *weights = lanes->weights, bits = dense->station->bits;
    uint64_t *index = lanes->scratch[0], *added = lanes->scratch[1];
    FOR_EACH_LANE(i, count)
    {
        index[i] = classes[i] << bits;
        added[i] = weights[i] & -(uint64_t)(resume[i] <= pc);
    }
    for (size_t j = 0; j < dense->span_count; j++) {
        const seep_span span = dense->spans[j];
        const uint64_t *word = seep_lane_word(lanes, span.word);
        FOR_EACH_LANE(i, count)
        {
            index[i] |= ((word[i] >> span.from) & span.mask) << span.to;
        }
    }
    double *cells = dense->cells;
    /* Some processors hold a read until they know where earlier writes go, so indices are read in groups. */
    size_t i = 0;
    for (uint64_t group[4]; i + SEEP_COUNT_OF(group) <= count; i += SEEP_COUNT_OF(group)) {
#pragma GCC unroll 4
        for (size_t j = 0; j < SEEP_COUNT_OF(group); j++)
            group[j] = index[i + j];
#pragma GCC unroll 4
        for (size_t j = 0; j < SEEP_COUNT_OF(group); j++)
            cells[group[j]] += seep_real_from_bits((int64_t)added[i + j]);
    }
    for (; i < count; i++)
        cells[index[i]] += seep_real_from_bits((int64_t)added[i]);
}

VECTORISED void seep_lanes_spawn(seep_lanes *lanes, const seep_lanes *source, uint32_t words,
                                 seep_bitfield field, int64_t value, double probability)
{
    const size_t count = source->count, at = lanes->count;
    for (uint32_t word = 0; word < words; word++) {
        const uint64_t *from = seep_lane_word(source, word);
        uint64_t *to = seep_lane_word(lanes, word) + at;
        const uint64_t keep = word == field.word ? ~(field.mask << field.shift) : UINT64_MAX;
        const uint64_t set = word == field.word ? seep_bitfield_put(field, 0, value) : 0;
        FOR_EACH_LANE(i, count)
        {
            to[i] = (from[i] & keep) | set;
        }
    }
    const uint64_t *classes = source->classes, *weights = source->weights;
    uint64_t *new_classes = lanes->classes + at, *new_weights = lanes->weights + at;
    /* Positive doubles are ordered as their bits are. */
    const int64_t faintest = seep_real_to_bits(SEEP_FAINTEST);
    FOR_EACH_LANE(i, count)
    {
        const int64_t weight = seep_real_to_bits(seep_real_from_bits((int64_t)weights[i]) * probability);
        new_classes[i] = classes[i];
        new_weights[i] = (uint64_t)SEEP_MAX(weight, faintest);
    }
    lanes->count += count;
}
