/* What lies behind the public result handle, and the steps that fill it in. */
#ifndef SEEP_API_RESULT_H
#define SEEP_API_RESULT_H

#include "api/options.h"
#include "seep/result.h"
#include "stats/fold.h"
#include "stats/joint.h"

struct seep_result {
    seep_summary summary;
    SEEP_VECTOR(seep_component) components;
    SEEP_VECTOR(seep_round) rounds;
    SEEP_VECTOR(seep_measure) measures;
    SEEP_VECTOR(const char *) warnings;
    const seep_channel *channel;
    bool doubted;     /* figures that are taken later stay unreliable */
    seep_arena arena; /* holds the channel and every text that is not static */
};

/* With the method, and the seed and confidence of `options`, on one rank. `method` is static. */
seep_status seep_result_new(seep_context *context, const seep_options *options, const char *method,
                            seep_result **result);

seep_status seep_result_warn(seep_context *context, seep_result *result, const char *format, ...)
    SEEP_PRINTF(3, 4);

/* Marks the result as neither exact nor reliable, and puts this warning before the others. */
seep_status seep_result_doubt(seep_context *context, seep_result *result, const char *format, ...)
    SEEP_PRINTF(3, 4);

/* Lists a component, with a copy of its name. */
seep_status seep_result_add_component(seep_context *context, seep_result *result, seep_component component);

/* What the options ask of a matrix. `gain` is what --gain names, once it has been read. */
seep_fold_request seep_result_request(const seep_options *options, const seep_gain *gain);

/* Finishes `fold`, and takes from it the figures, the measures and, if it was kept, the channel; only that
 * needs `column_labels`. */
seep_status seep_result_take_fold(seep_context *context, seep_result *result, seep_fold *fold,
                                  double prior_entropy, const char *const *column_labels);

/* What is known of H(X) beside an estimate. */
typedef struct seep_prior_entropy {
    double known;  /* H(X), to be reported as it is; NaN to report the estimate's */
    double within; /* H(X) less the entropy of the rows, where a row stands for several secrets */
} seep_prior_entropy;

/* Takes the figures of a sampled result. If it is not reliable, a warning says why and how many samples
 * would help, and ends with `advice` unless that is NULL. */
seep_status seep_result_take_estimate(seep_context *context, seep_result *result,
                                      const seep_estimate *estimate, seep_prior_entropy prior,
                                      const char *advice);

/* Adds to a sampled result what `request` asks of the estimated matrix: the channel, and measures marked as
 * having no interval. Rows and columns are named by their labels; `log2_peaks` is as in seep_row, or NULL if
 * each row is one secret. */
seep_status seep_result_take_joint(seep_context *context, seep_result *result, const seep_joint *joint,
                                   const seep_fold_request *request, const char *const *row_labels,
                                   const double *log2_peaks, const char *const *column_labels);

/* Sets the verdict and the seconds. Call it last. */
void seep_result_close(const seep_context *context, seep_result *result);

#endif
