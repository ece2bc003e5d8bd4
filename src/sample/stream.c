/* Philox (Salmon and others, 2011) turns the name of a stream into the state of xoshiro256++ (Blackman and
 * Vigna, 2021). Bounded draws are by Lemire's multiplication with rejection (2019). */
#include "sample/stream.h"

#include "base/context.h"

#include <Random123/philox.h>

void seep_random_start_lane(seep_random *random, const seep_stream *stream, uint32_t lane)
{
    const philox4x64_ctr_t counter = {{stream->block, stream->round, stream->source, lane}};
    const philox4x64_key_t key = {{stream->seed, 0}};
    const philox4x64_ctr_t state = philox4x64(counter, key);
    /* The one state that xoshiro cannot leave, all zero, has a chance of 2^-256. */
    for (size_t word = 0; word < SEEP_COUNT_OF(random->state); word++)
        random->state[word] = state.v[word];
}

void seep_random_start(seep_random *random, const seep_stream *stream)
{
    seep_random_start_lane(random, stream, 0);
}

uint64_t seep_random_bits(seep_random *random)
{
    uint64_t bits = 0;
    SEEP_XOSHIRO_NEXT(uint64_t, random->state, bits);
    return bits;
}

uint64_t seep_random_below(seep_random *random, uint64_t bound)
{
    seep_uint128 product = (seep_uint128)seep_random_bits(random) * bound;
    if ((uint64_t)product < bound) {
        const uint64_t rejected = (0 - bound) % bound;
        while ((uint64_t)product < rejected)
            product = (seep_uint128)seep_random_bits(random) * bound;
    }
    return (uint64_t)(product >> 64U);
}

uint64_t seep_random_up_to(seep_random *random, uint64_t most)
{
    return most == UINT64_MAX ? seep_random_bits(random) : seep_random_below(random, most + 1);
}

double seep_random_real(seep_random *random)
{
    return (double)(seep_random_bits(random) >> 11U) * 0x1p-53;
}

/* Compares the probability with an endless random fraction, 32 bits at a time. No step rounds. */
bool seep_random_chance(seep_random *random, double probability)
{
    while (probability > 0 && probability < 1)
        probability = probability * 0x1p32 - (double)(seep_random_bits(random) >> 32U);
    return probability >= 1;
}
