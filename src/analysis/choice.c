/* Carries out --method, and for auto chooses one. Costs are counted in work, never in seconds, so the choice
 * is the same on every machine and for every number of ranks. */
#include "analysis/study.h"

#include <math.h>

/* What an attempt may spend before it is given up. */
static const double EXACT_WORK = 1.2e9, OUTPUT_WORK = 6e8, FRONTIER_WORK = 3e8, HYBRID_WORK = 2e9,
                    ROW_TRIAL_WORK = 2e8;

/* The precision at which methods are compared when none was asked for. */
static const double COMPARED_PRECISION = 0.001;

/* A sample in a table too large for the cache costs about this much more. */
static const double SPARSE_SAMPLES = 1e8, SPARSE_WORK = 20;

SEEP_PRINTF(3, 4)
static seep_status settle(seep_study *study, seep_method method, const char *format, ...)
{
    seep_buffer reason = {.context = study->context};
    va_list arguments;
    va_start(arguments, format);
    seep_buffer_print_list(&reason, format, arguments);
    va_end(arguments);
    seep_summary *summary = &study->result->summary;
    summary->method = seep_method_name(method);
    summary->reason = reason.status == SEEP_OK
                          ? seep_arena_copy(study->context, &study->result->arena, reason.data, reason.size)
                          : NULL;
    seep_buffer_free(&reason);
    return summary->reason ? SEEP_OK : SEEP_ERROR_LIMIT;
}

/* Whether an attempt ran out of work or memory, so that another method may still do. */
static bool gave_up(const seep_study *study, seep_status status)
{
    return status == SEEP_ERROR_LIMIT && !seep_out_of_time(study->context);
}

static seep_status advise(seep_study *study, seep_status status, const char *advice)
{
    if (status != SEEP_ERROR_LIMIT)
        return status;
    return seep_fail(study->context, SEEP_ERROR_LIMIT, "%s; raise the limit, or try %s",
                     study->context->error.message, advice);
}

/* Hybrid, or statistical if precise analysis cannot afford to reach the cuts. NULL if there is no cut to
 * reach. */
static seep_status survey_runs(seep_study *study, double most_work, seep_survey **survey)
{
    const seep_status status = seep_survey_runs(study, SEEP_METHOD_HYBRID, most_work, survey);
    if (!gave_up(study, status))
        return status;
    seep_survey_free(*survey);
    *survey = NULL;
    return seep_survey_runs(study, SEEP_METHOD_STATISTICAL, 0, survey);
}

static seep_status plan_hybrid(seep_study *study, seep_survey **survey)
{
    const bool annotated = study->model->annotated;
    const seep_status status = annotated ? seep_survey_runs(study, SEEP_METHOD_HYBRID, 0, survey)
                                         : survey_runs(study, HYBRID_WORK, survey);
    SEEP_TRY(advise(study, status, "--method statistical or --method rows"));
    if (!*survey) {
        SEEP_TRY(seep_study_precisely(study, 0));
        return settle(study, SEEP_METHOD_HYBRID,
                      annotated ? "no run reaches a simulate statement, so all of it is exact"
                                : "no part is cheaper to sample, so all of it is exact");
    }
    if ((*survey)->method == SEEP_METHOD_STATISTICAL)
        return settle(study, SEEP_METHOD_STATISTICAL,
                      "precise analysis could not afford to reach the places where sampling would start");
    return settle(study, SEEP_METHOD_HYBRID,
                  annotated ? "the model's simulate statements say where sampling starts"
                            : "sampling starts where it becomes cheaper than precise analysis");
}

typedef struct candidate {
    seep_survey *survey;
    double samples, work; /* infinite if it is not possible */
} candidate;

static seep_status drop_if_given_up(const seep_study *study, seep_status status, candidate *found)
{
    if (!gave_up(study, status))
        return status;
    seep_survey_free(found->survey);
    *found = (candidate){.samples = INFINITY, .work = INFINITY};
    return SEEP_OK;
}

static seep_status weigh_rows(seep_study *study, double precision, candidate *rows, double *log2_row_length)
{
    SEEP_TRY(seep_survey_rows(study, OUTPUT_WORK, &rows->survey));
    SEEP_TRY(seep_forecast_rows(rows->survey, precision, ROW_TRIAL_WORK, &rows->samples, log2_row_length));
    rows->work = rows->samples * rows->survey->work_per_sample;
    return SEEP_OK;
}

static seep_status weigh_runs(seep_study *study, double precision, double log2_row_length, candidate *runs)
{
    SEEP_TRY(survey_runs(study, FRONTIER_WORK, &runs->survey));
    if (!runs->survey)
        SEEP_TRY(seep_survey_runs(study, SEEP_METHOD_STATISTICAL, 0, &runs->survey));
    SEEP_TRY(seep_forecast_runs(runs->survey, precision, log2_row_length, &runs->samples));
    runs->work =
        runs->samples * (runs->survey->work_per_sample + (runs->samples > SPARSE_SAMPLES ? SPARSE_WORK : 0));
    return SEEP_OK;
}

/* Under --samples a row counts as one sample, however dear, so rows must be both needed and affordable. */
static bool prefers_rows(const seep_options *options, const candidate *rows, const candidate *runs)
{
    if (!rows->survey || !runs->survey)
        return rows->survey != NULL;
    if (options->samples && options->precision == 0)
        return runs->samples > (double)options->samples &&
               options->samples <= rows->survey->campaign.most_samples;
    return rows->work < runs->work;
}

static seep_status compare(seep_study *study, candidate *rows, candidate *runs, seep_survey **survey)
{
    const seep_options *options = study->options;
    const double precision = options->precision > 0 ? options->precision
                             : options->samples     ? INFINITY
                                                    : COMPARED_PRECISION;
    double log2_row_length = 0;
    SEEP_TRY(drop_if_given_up(study, weigh_rows(study, precision, rows, &log2_row_length), rows));
    const seep_status status = weigh_runs(study, precision, log2_row_length, runs);
    SEEP_TRY(rows->survey ? drop_if_given_up(study, status, runs) : status);
    candidate *best = prefers_rows(options, rows, runs) ? rows : runs;
    const char *other = best == rows ? "counting runs" : "sampled rows";
    const bool contested = rows->survey && runs->survey;
    *survey = best->survey;
    best->survey = NULL;
    if (!contested)
        return settle(study, (*survey)->method, "neither an exact answer nor %s would be affordable", other);
    if (isinf(precision))
        return settle(study, (*survey)->method,
                      "an exact answer is not affordable, and this suits the budget better than %s", other);
    return settle(
        study, (*survey)->method,
        "an exact answer is not affordable, and in a trial this needed less work than %s to reach ±%g bits",
        other, precision);
}

static seep_status plan_auto(seep_study *study, seep_survey **survey)
{
    if (study->model->annotated)
        return plan_hybrid(study, survey);
    const seep_status attempt = seep_study_precisely(study, EXACT_WORK);
    if (attempt == SEEP_OK)
        return settle(study, SEEP_METHOD_PRECISE, "an exact answer is affordable");
    if (!gave_up(study, attempt))
        return attempt;
    study->result->measures.count = 0;
    study->result->channel = NULL;
    candidate rows = {0}, runs = {0};
    const seep_status status = compare(study, &rows, &runs, survey);
    seep_survey_free(rows.survey);
    seep_survey_free(runs.survey);
    return status;
}

seep_status seep_study_plan(seep_study *study, seep_survey **survey)
{
    switch (study->options->method) {
    case SEEP_METHOD_PRECISE:
        return advise(study, seep_study_precisely(study, 0), "--method rows or --method hybrid");
    case SEEP_METHOD_STATISTICAL:
        return seep_survey_runs(study, SEEP_METHOD_STATISTICAL, 0, survey);
    case SEEP_METHOD_HYBRID:
        return plan_hybrid(study, survey);
    case SEEP_METHOD_ROWS:
        return advise(study, seep_survey_rows(study, 0, survey), "--method hybrid or --method statistical");
    default:
        return plan_auto(study, survey);
    }
}
