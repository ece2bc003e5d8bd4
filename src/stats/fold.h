/* The leakage and the further measures of an exact channel, from one row at a time. A row is dropped once it
 * is folded in, unless the channel is to be kept or a measure cannot do without it. */
#ifndef SEEP_STATS_FOLD_H
#define SEEP_STATS_FOLD_H

#include "base/table.h"
#include "seep/result.h"

typedef enum seep_measure_flag {
    SEEP_MEASURE_VULNERABILITY = 1 << 0,
    SEEP_MEASURE_MIN_ENTROPY = 1 << 1,
    SEEP_MEASURE_GUESSING = 1 << 2,
    SEEP_MEASURE_GAIN = 1 << 3,
    SEEP_MEASURE_CAPACITY = 1 << 4,
    SEEP_MEASURE_MIN_CAPACITY = 1 << 5,
    SEEP_MEASURE_EPSILON = 1 << 6
} seep_measure_flag;

enum { SEEP_MEASURE_COUNT = 7 };

/* A gain function: what each guess is worth against each secret. */
typedef struct seep_gain {
    seep_labels secrets;
    size_t guesses;
    SEEP_VECTOR(double) values; /* for each secret in turn, the gain of each guess */
} seep_gain;

/* The distribution of the output that one or more secrets share. */
typedef struct seep_row {
    double mass; /* the prior probability of them all; it may be 0 */
    /* Of the likeliest one's prior probability. Guessing entropy takes them all to be that likely. */
    double log2_peak;
    bool grouped;      /* there are several */
    const char *label; /* needed with a gain function, and to keep the channel */
    size_t count;
    const uint32_t *columns; /* distinct, in any order; numbered from 0 with few gaps */
    const double *probabilities;
} seep_row;

typedef struct seep_fold_request {
    uint32_t measures;     /* of seep_measure_flag */
    const seep_gain *gain; /* borrowed; needed for SEEP_MEASURE_GAIN */
    bool keep_channel;
} seep_fold_request;

typedef struct seep_folded {
    double leakage, output_entropy;
    seep_measure measures[SEEP_MEASURE_COUNT];
    size_t measure_count;
    uint32_t omitted; /* the measures that were asked for, but whose matrix was too large to hold or solve */
} seep_folded;

typedef struct seep_fold seep_fold;

/* The context is borrowed until the fold is freed. */
seep_status seep_fold_new(seep_context *context, const seep_fold_request *request, seep_fold **fold);
void seep_fold_free(seep_fold *fold);
seep_status seep_fold_add(seep_fold *fold, const seep_row *row);

/* Fails with SEEP_ERROR_SYSTEM unless the masses sum to 1, every value is finite, and the leakage lies
 * between 0 and the lesser of `prior_entropy` and the entropy of the output. */
seep_status seep_fold_finish(seep_fold *fold, double prior_entropy, seep_folded *folded);

/* The rows that were kept, without column labels. The fold owns the arrays. */
seep_channel seep_fold_channel(const seep_fold *fold);

/* Reads the value of --measures. "all" leaves out SEEP_MEASURE_GAIN, which --gain selects. */
seep_status seep_measures_parse(seep_context *context, const char *list, uint32_t *measures);

#endif
