/* Random streams. Each block of runs has its own, so it does not matter who runs the block. */
#ifndef SEEP_SAMPLE_STREAM_H
#define SEEP_SAMPLE_STREAM_H

#include "seep/estimator.h"

#include <stdbool.h>
#include <stddef.h>

typedef struct seep_stream {
    uint64_t seed;
    uint32_t source, round;
    uint64_t block;
} seep_stream;

/* Runs of one stratum that follow each other in a block. */
typedef struct seep_stretch {
    uint32_t stratum, runs;
} seep_stretch;

typedef struct seep_block {
    seep_stream stream;
    const seep_stretch *stretches;
    size_t stretch_count;
} seep_block;

/* The scalar generator behind the public seep_random functions. */
struct seep_random {
    uint64_t state[4];
};

void seep_random_start(seep_random *random, const seep_stream *stream);

/* A stream has many independent generators. Lane 0 is the one that seep_random_start gives. */
void seep_random_start_lane(seep_random *random, const seep_stream *stream, uint32_t lane);

/* From 0 to `most`, both included. */
uint64_t seep_random_up_to(seep_random *random, uint64_t most);

/* True with exactly this probability, however small. */
bool seep_random_chance(seep_random *random, double probability);

#define SEEP_ROTATE_LEFT(word, bits) ((word) << (bits) | (word) >> (64U - (bits)))

/* One step of xoshiro256++. `type` is uint64_t, or a vector of them for several generators abreast. */
#define SEEP_XOSHIRO_NEXT(type, state, result)                                   \
    do {                                                                         \
        const type sum_ = (state)[0] + (state)[3], shifted_ = (state)[1] << 17U; \
        (result) = SEEP_ROTATE_LEFT(sum_, 23U) + (state)[0];                     \
        (state)[2] ^= (state)[0];                                                \
        (state)[3] ^= (state)[1];                                                \
        (state)[1] ^= (state)[2];                                                \
        (state)[0] ^= (state)[3];                                                \
        (state)[2] ^= shifted_;                                                  \
        (state)[3] = SEEP_ROTATE_LEFT((state)[3], 45U);                          \
    } while (0)

#endif
