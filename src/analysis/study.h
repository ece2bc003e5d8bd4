/* One analysis of a model, as rank 0 sees it. */
#ifndef SEEP_ANALYSIS_STUDY_H
#define SEEP_ANALYSIS_STUDY_H

#include "analysis/crew.h"
#include "analysis/model.h"
#include "exact/exact.h"

typedef struct seep_study {
    seep_context *context;
    const seep_model *model;
    const seep_options *options;
    seep_lowered lowered;
    double prior_entropy;
    seep_gain gain;
    seep_result *result;
} seep_study;

/* A way to sample the model, made ready on rank 0. */
typedef struct seep_survey seep_survey;

typedef struct seep_survey_type {
    seep_status (*review)(void *survey, const seep_tally *tallies, seep_review *review);
    /* Fills in the study's result, after the last review. */
    seep_status (*conclude)(seep_survey *survey, const seep_estimate *estimate);
    void (*free)(seep_survey *survey);
} seep_survey_type;

/* The first member of each kind of survey. */
struct seep_survey {
    const seep_survey_type *type;
    seep_study *study;
    seep_method method;
    seep_buffer orders; /* from which each rank builds its crew */
    seep_crew crew;     /* rank 0's */
    seep_campaign campaign;
    seep_buffer identity;   /* the campaign's */
    double work_per_sample; /* in the precise engine's units */
};

/* `study` needs ending whatever the status. */
seep_status seep_study_begin(seep_study *study);
void seep_study_end(seep_study *study);

/* Chooses the method and notes why. It leaves the result complete and *survey NULL, or a survey to run. */
seep_status seep_study_plan(seep_study *study, seep_survey **survey);

/* Marks the result as doubtful for runs that --max-steps cut off. */
seep_status seep_study_doubt_steps(seep_study *study);

/* In each of these, `most_work` is as in seep_exact_request, and a survey needs freeing whatever the status.
 */
seep_status seep_study_precisely(seep_study *study, double most_work);
seep_status seep_survey_rows(seep_study *study, double most_work, seep_survey **survey);

/* `method` is statistical or hybrid. *survey is NULL if no run reaches a CUT. */
seep_status seep_survey_runs(seep_study *study, seep_method method, double most_work, seep_survey **survey);

/* Sets up the frame of a new survey, and returns it. */
seep_survey *seep_survey_start(seep_survey *survey, const seep_survey_type *type, seep_study *study,
                               seep_method method);
void seep_survey_free(seep_survey *survey);

/* The most samples to take without --samples: under the defaults, what is affordable within these bounds. */
uint64_t seep_survey_cap(const seep_survey *survey, double least, double most);

/* Says in the campaign what is being sampled, for checkpoints. */
seep_status seep_survey_identify(seep_survey *survey);

/* From a trial on rank 0, how many samples reaching `precision` should take. `log2_row_length` is H(Y|X),
 * which the first finds and the second uses to tell how many cells matter; it is 0 if unknown. */
seep_status seep_forecast_rows(seep_survey *survey, double precision, double most_work, double *samples,
                               double *log2_row_length);
seep_status seep_forecast_runs(seep_survey *survey, double precision, double log2_row_length,
                               double *samples);

#endif
