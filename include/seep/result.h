/* What an analysis found. The result owns every view that it hands out. Later releases may add fields at
 * the end of a view, so reach views only through these functions. Information is in bits. */
#ifndef SEEP_RESULT_H
#define SEEP_RESULT_H

#include "status.h"

#include <stdbool.h>
#include <stddef.h>

typedef struct seep_result seep_result;

typedef struct seep_interval {
    double low, high;
} seep_interval;

typedef enum seep_ending {
    SEEP_COMPLETE,
    SEEP_TIMED_OUT,  /* the time limit ended the sampling */
    SEEP_INTERRUPTED /* the stop flag did */
} seep_ending;

typedef enum seep_verdict { SEEP_LEAK, SEEP_NO_LEAK_FOUND, SEEP_TOO_FEW_SAMPLES } seep_verdict;

typedef struct seep_summary {
    const char *method;     /* precise, statistical, hybrid, rows, traces, channel, components, function */
    const char *reason;     /* why that method was chosen; NULL if there was no choice */
    const char *correction; /* the bias correction in use; NULL if there is none */
    bool exact, reliable;
    seep_ending ending;
    seep_verdict verdict;
    double prior_entropy, posterior_entropy, leakage;
    double leakage_uncorrected, bias, variance, confidence;
    seep_interval interval, prior_entropy_interval, posterior_entropy_interval;
    double nontermination_probability;
    uint64_t samples, seed;
    uint32_t ranks;
    double seconds;
} seep_summary;

typedef enum seep_kind {
    SEEP_KIND_PRECISE,
    SEEP_KIND_SAMPLED,
    SEEP_KIND_KNOWN_PRIOR,
    SEEP_KIND_ABSTRACT,
    SEEP_KIND_ROWS
} seep_kind;

typedef struct seep_component {
    seep_kind kind;
    const char *name; /* NULL if it has none */
    uint32_t line;    /* where its sampling starts in the model; 0 if that does not apply */
    double probability;
    uint64_t samples;
    double next_share; /* the share of further samples that it should get; NaN if that does not apply */
} seep_component;

/* The estimate as it stood after one round of sampling. */
typedef struct seep_round {
    uint64_t samples;
    double leakage;
    seep_interval interval;
    bool reliable;
} seep_round;

typedef struct seep_measure {
    const char *key;   /* its JSON key, such as "min_entropy_leakage" */
    const char *title; /* its name in words */
    const char *unit;  /* "bits", "nats", "guesses" or "" */
    double value;      /* may be infinite */
    bool exact;
    bool bounded; /* whether `interval` is known to hold the true value */
    seep_interval interval;
} seep_measure;

/* The channel matrix by sparse rows: row r is entries row_start[r] to row_start[r + 1] - 1, in order of
 * column. */
typedef struct seep_channel {
    size_t rows, columns;
    const char *const *row_labels, *const *column_labels;
    const double *prior; /* the probability of each row */
    const size_t *row_start;
    const uint32_t *column;
    const double *probability; /* of the column, given the row */
    bool grouped;              /* some row stands for several secrets that behave alike */
} seep_channel;

SEEP_API void seep_result_free(seep_result *result);
SEEP_API const seep_summary *seep_result_summary(const seep_result *result);

/* Each of these gives item `index` of a list, or NULL past its end. */
SEEP_API const seep_component *seep_result_component(const seep_result *result, size_t index);
SEEP_API const seep_round *seep_result_round(const seep_result *result, size_t index);
SEEP_API const seep_measure *seep_result_measure(const seep_result *result, size_t index);
SEEP_API const char *seep_result_warning(const seep_result *result, size_t index);

/* NULL unless "keep-channel" was set and the method yields a matrix; a warning then says why. */
SEEP_API const seep_channel *seep_result_channel(const seep_result *result);

SEEP_API const char *seep_kind_name(seep_kind kind);

#endif
