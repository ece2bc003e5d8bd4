/* The measures that need one row at a time, and the names of all the measures. */
#ifndef SEEP_STATS_MEASURES_H
#define SEEP_STATS_MEASURES_H

#include "stats/fold.h"

/* The extremes of one column of the channel. */
typedef struct seep_extremes {
    double likeliest; /* the largest joint probability with one secret, over 2^log2_scale */
    double most, least;
    uint64_t rows; /* in which it is not 0 */
} seep_extremes;

typedef struct seep_streamed {
    bool wants_extremes;
    const seep_gain *gain; /* borrowed; NULL unless g-leakage is wanted */
    uint64_t rows;
    double log2_scale, log2_peak;
    SEEP_VECTOR(seep_extremes) columns;
    SEEP_VECTOR(double) gains; /* the expected gain of each guess: before any output, then with each column */
} seep_streamed;

seep_streamed seep_streamed_start(const seep_fold_request *request);
void seep_streamed_free(seep_context *context, seep_streamed *streamed);

/* Every column so far, this row's included, is below `columns`. */
seep_status seep_streamed_add(seep_context *context, seep_streamed *streamed, const seep_row *row,
                              size_t columns);

/* For any measure but guessing entropy and capacity. */
seep_status seep_streamed_value(seep_context *context, const seep_streamed *streamed, seep_measure_flag flag,
                                double *value);

/* A measure with its names, whose value is known to lie within `bounds`. */
seep_measure seep_measure_within(seep_measure_flag flag, seep_interval bounds);

#endif
