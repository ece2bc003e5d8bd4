/* The estimate of the leakage from exact cells and independent strata of samples. */
#ifndef SEEP_STATS_JOINT_H
#define SEEP_STATS_JOINT_H

#include "base/memory.h"
#include "seep/result.h"
#include "stats/fold.h"

/* Rows are secrets and columns are outputs, each numbered from 0. */
typedef struct seep_exact_cell {
    uint32_t row, column;
    double mass; /* joint probability; a cell may be listed more than once */
} seep_exact_cell;

typedef struct seep_count_cell {
    uint32_t row, column;
    uint64_t count;
} seep_count_cell;

typedef struct seep_share {
    uint32_t row;
    double share;
} seep_share;

/* A part of the system that is sampled on its own. A sampled or an abstract component is one stratum; a
 * known-prior component is one for each of its secrets, whose cells all lie in that secret's row. */
typedef struct seep_stratum {
    seep_kind kind;
    double weight;
    size_t first_cell, cell_count; /* distinct cells; there may be none yet; if abstract, rows are ignored */
    /* The rows over which the weight is known to spread, with shares that sum to 1: any number if abstract,
     * one if known-prior, none if sampled. */
    size_t first_share, share_count;
} seep_stratum;

/* The exact masses and the weights sum to 1. A row or a column may be empty. All zero is empty. */
typedef struct seep_joint {
    uint32_t rows, columns;
    SEEP_VECTOR(seep_exact_cell) exact;
    SEEP_VECTOR(seep_stratum) strata;
    SEEP_VECTOR(seep_count_cell) cells;
    SEEP_VECTOR(seep_share) shares;
    double row_entropy;   /* the true entropy of the rows; NaN if unknown */
    double log2_outcomes; /* a bound on how many columns there could be; infinite if unknown */
    bool may_draw_rarely; /* the system is a black box, or one of its draws has an unlikely outcome */
} seep_joint;

typedef enum seep_target { SEEP_TARGET_LEAKAGE, SEEP_TARGET_ENTROPY } seep_target;

typedef struct seep_estimate {
    uint64_t samples;
    double leakage, uncorrected, bias, variance;
    seep_interval interval;
    double fading;  /* how much of the interval's longer side is known to shrink as 1 / samples, or faster */
    double entropy; /* of the rows, as estimated from the samples, with its bias removed */
    seep_interval entropy_interval;
    double conditional_entropy; /* of the rows, given the output; likewise */
    seep_interval conditional_entropy_interval;
    const char *correction; /* static; NULL if there is none */
    bool reliable;
    const char *doubt;     /* static: why it is not reliable, as a clause */
    double samples_wanted; /* if not reliable, a guess at the total that would make it so */
} seep_estimate;

void seep_joint_free(seep_context *context, seep_joint *joint);

uint64_t seep_joint_samples(const seep_joint *joint, size_t stratum);

/* Sets `row_entropy` from the exact cells and the shares, or to NaN if some stratum's rows are sampled. */
seep_status seep_joint_find_row_entropy(seep_context *context, seep_joint *joint);

/* Fails with SEEP_ERROR_SYSTEM if a numeric check does. Unless it is NULL, `spread` gets, for each stratum,
 * the square root of what one sample of it adds to the variance of `target`, weight included, with a
 * cushion for what its samples may not have shown yet. */
seep_status seep_joint_estimate(seep_context *context, const seep_joint *joint, double confidence,
                                seep_target target, seep_estimate *estimate, double *spread);

/* Adds the rows of the estimated matrix to `fold`, but for those that are empty. `labels` may be NULL if the
 * fold needs none; `log2_peaks` is as in seep_row, or NULL if each row is one secret. */
seep_status seep_joint_fold(seep_context *context, const seep_joint *joint, const char *const *labels,
                            const double *log2_peaks, seep_fold *fold);

#endif
