/* Random streams. Each block of runs has its own, so it does not matter who runs the block. */
#ifndef SEEP_SAMPLE_STREAM_H
#define SEEP_SAMPLE_STREAM_H

#include "seep/estimator.h"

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

#endif
