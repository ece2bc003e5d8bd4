/* Synthetic systems whose leakage is known, sampled as a campaign would sample them. */
#ifndef SEEP_TESTS_STATS_SYSTEM_H
#define SEEP_TESTS_STATS_SYSTEM_H

#include "stats/joint.h"

typedef enum channel_shape {
    DENSE,
    SPARSE,        /* three outputs a row */
    ZIPF,          /* a power-law tail */
    GEOMETRIC,     /* a tail that falls at a rate of the row's own */
    INDEPENDENT,   /* no leakage */
    FAINT,         /* within 5% of that */
    DETERMINISTIC, /* one output a row */
    NOISY,         /* that, but for one run in 10,000 */
    RARE_LEAK,     /* one output, but for one run in 10,000 */
    DUSTY,         /* four common outputs, and 1% of the runs spread over all the others */
    SHAPES
} channel_shape;

typedef enum system_makeup {
    ALL_SAMPLED,
    ALL_KNOWN,    /* one known-prior component */
    ALL_KINDS,    /* a component of each kind, over the same cells */
    ALL_ABSTRACT, /* four abstract components, over a quarter of the rows each */
    MAKEUPS
} system_makeup;

typedef struct system_design {
    channel_shape shape;
    system_makeup makeup;
    uint32_t rows, columns;
    bool skewed; /* the prior falls as 1/x^2; otherwise it is uniform */
    bool adaptive;
    uint64_t samples;
    double confidence;
} system_design;

/* What many independent estimates of one system came to. */
typedef struct trial_summary {
    double truth, mean, deviation; /* the last two are of the estimates */
    double variance, half_width;   /* the means of what was reported */
    uint32_t reliable;
    /* How many were reliable, and yet missed the leakage, H(X) or H(X|Y). */
    uint32_t wrong, wrong_entropy, wrong_conditional;
    uint32_t malformed; /* how many had an interval that was empty or out of bounds */
} trial_summary;

seep_status run_trials(seep_context *context, const system_design *design, uint32_t trials,
                       trial_summary *summary);

#endif
