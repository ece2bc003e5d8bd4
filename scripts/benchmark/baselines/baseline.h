/* What a careful programmer would write by hand to sample a model: xoshiro256++, multiply-shift ranges and a
 * dense table of counts. Each model is one function, which the compiler inlines into the loop. */
#ifndef SEEP_BENCHMARK_BASELINE_H
#define SEEP_BENCHMARK_BASELINE_H

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct generator {
    uint64_t s0, s1, s2, s3;
} generator;

/* Both count from 0. */
typedef struct outcome {
    int secret, output;
} outcome;

static inline uint64_t rotate(uint64_t word, unsigned bits)
{
    return word << bits | word >> (64 - bits);
}

static inline uint64_t next_word(generator *random)
{
    const generator old = *random;
    *random = (generator){old.s0 ^ old.s3 ^ old.s1, old.s1 ^ old.s2 ^ old.s0, old.s2 ^ old.s0 ^ old.s1 << 17U,
                          rotate(old.s3 ^ old.s1, 45)};
    return rotate(old.s0 + old.s3, 23) + old.s0;
}

/* Both ends are included. Unlike seep's draws, this skips the rejection step. */
static inline int between(generator *random, int low, int high)
{
    return low + (int)((next_word(random) >> 32U) * (uint32_t)(high - low + 1) >> 32U);
}

static inline double entropy_term(double count, double samples)
{
    return count > 0 ? count / samples * log2(samples / count) : 0;
}

static inline double leakage_of(const uint32_t *counts, int secrets, int outputs, double samples)
{
    double leakage = 0;
    for (int secret = 0; secret < secrets; secret++) {
        double row = 0;
        for (int output = 0; output < outputs; output++) {
            row += counts[secret * outputs + output];
            leakage -= entropy_term(counts[secret * outputs + output], samples);
        }
        leakage += entropy_term(row, samples);
    }
    for (int output = 0; output < outputs; output++) {
        double column = 0;
        for (int secret = 0; secret < secrets; secret++)
            column += counts[secret * outputs + output];
        leakage += entropy_term(column, samples);
    }
    return leakage;
}

/* The whole of main. The one argument is the number of samples. */
static inline int sample(int count, char **arguments, outcome (*run)(generator *), int secrets, int outputs)
{
    const long long samples = count == 2 ? strtoll(arguments[1], NULL, 10) : 0;
    if (samples < 1 || samples > UINT32_MAX) {
        fprintf(stderr, "usage: %s SAMPLES\n", arguments[0]);
        return EXIT_FAILURE;
    }
    uint32_t *counts = calloc((size_t)secrets * (size_t)outputs, sizeof *counts);
    if (!counts) {
        perror(arguments[0]);
        return EXIT_FAILURE;
    }
    generator random = {0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB, 0x2545F4914F6CDD1D};
    for (long long i = 0; i < samples; i++) {
        const outcome seen = run(&random);
        counts[seen.secret * outputs + seen.output]++;
    }
    printf("{\"leakage\": %.17g}\n", leakage_of(counts, secrets, outputs, (double)samples));
    free(counts);
    return EXIT_SUCCESS;
}

#endif
