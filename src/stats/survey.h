/* The sums that an estimate rests on, gathered in a walk over the matrix. Information is in nats here. The
 * information of a sample is ln(P(x,y) / (P(x) P(y))), and its surprise is -ln P(x); for a sample of an
 * abstract stratum, each is averaged over the stratum's rows, and the surprise leaves out their own entropy.
 */
#ifndef SEEP_STATS_SURVEY_H
#define SEEP_STATS_SURVEY_H

#include "stats/bin.h"
#include "stats/tiling.h"

/* Sums over the samples of one stratum. */
typedef struct seep_stratum_sums {
    double information, information_squared, information_cubed;
    double surprise;
    double surprise_squared, product; /* the second is surprise times information; both for sampled strata */
} seep_stratum_sums;

typedef struct seep_survey {
    seep_stratum_sums *strata;
    double information, row_entropy; /* of the estimated matrix as it stands */
    seep_bin_totals cells, rows, columns;
    double curvature; /* the second-order variance of the information */
    /* Of the cells seen once, those that have their column to themselves: their mass, and what they add to
     * the information. */
    double lone_mass, lone_information;
    double vacant;            /* the sum of P(x) P(y) over the cells that are empty */
    double least_information; /* in the rows that mix parts, where a stratum may not yet have hit that cell */
    uint32_t rows_seen;
} seep_survey;

/* `survey` starts all zero; seep_free(context, survey->strata) releases it whatever the status. */
seep_status seep_survey_take(seep_context *context, const seep_joint *joint, const seep_tiling *tiling,
                             seep_survey *survey);

#endif
