/* The method of sampled rows, on rank 0: P(Y) exactly, and the estimate from the divergences. */
#include "analysis/study.h"
#include "ir/passes.h"
#include "stats/divergence.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

enum { PILOT_ROWS = 100, MOST_BLOCK_ROWS = 256, TRIAL_ROWS = 32, MOST_DEFAULT_ROWS = 10000000 };
static const double DEFAULT_PRECISION = 0.01;
static const double BLOCK_WORK = 4e6;

typedef struct row_survey {
    seep_survey base;
    seep_exact *engine;
    SEEP_VECTOR(seep_sum) output; /* P(Y) */
    SEEP_VECTOR(double) log2_output;
    SEEP_VECTOR(seep_divergence) divergences;
    seep_exact_report report;
    double output_entropy, largest, weight;
    seep_tally trial;
} row_survey;

static seep_status add_to_output(void *user, const seep_exact_row *row)
{
    row_survey *self = user;
    while (self->output.count < seep_exact_outcome_count(self->engine))
        SEEP_TRY(SEEP_PUSH(self->base.study->context, &self->output, (seep_sum){0}));
    for (size_t i = 0; i < row->outcomes.count; i++)
        seep_sum_add(&self->output.items[row->outcomes.ids[i]], row->mass * row->outcomes.probabilities[i]);
    return SEEP_OK;
}

/* A divergence is at most log(1 / P(x)), and at most log(1 / P(y)) for the rarest y. */
static seep_status describe_output(row_survey *self)
{
    const seep_study *study = self->base.study;
    const seep_program *program = &study->lowered.program;
    double rarest_output = 0, rarest_secret = 0;
    seep_sum entropy = {0}, total = {0};
    for (size_t i = 0; i < self->output.count; i++) {
        const double probability = fmax(seep_sum_value(self->output.items[i]), 0x1p-1000),
                     bits = -log2(probability);
        SEEP_TRY(SEEP_PUSH(study->context, &self->log2_output, -bits));
        seep_sum_add(&entropy, probability * bits);
        seep_sum_add(&total, probability);
        rarest_output = fmax(rarest_output, bits);
    }
    if (!(fabs(seep_sum_value(total) - 1) <= 1e-9))
        return seep_fail(study->context, SEEP_ERROR_SYSTEM, "numeric check failed: P(Y) sums to %.17g",
                         seep_sum_value(total));
    for (uint32_t i = 0; i < program->secrets.count; i++) {
        const seep_segments prior = seep_secret_values(program, i, NULL, NULL);
        double rarest = 0;
        for (size_t j = 0; j < prior.count; j++)
            rarest = fmax(rarest, -prior.items[j].log2_each);
        rarest_secret += rarest;
    }
    self->output_entropy = fmax(seep_sum_value(entropy), 0);
    self->largest = fmin(rarest_output, rarest_secret);
    return SEEP_OK;
}

static seep_status estimate_from(row_survey *self, const seep_tally *tally, seep_estimate *estimate)
{
    const seep_study *study = self->base.study;
    double largest = self->largest;
    self->divergences.count = 0;
    for (size_t i = 0; i < tally->count; i++) {
        int64_t tuple[2];
        seep_counts_unpack(self->base.crew.sources.items[0].counts, seep_tally_key(tally, i), tuple);
        const seep_divergence item = {seep_real_from_bits(tuple[1]), seep_tally_count(tally, i)};
        SEEP_TRY(SEEP_PUSH(study->context, &self->divergences, item));
        largest = fmax(largest, item.bits);
    }
    const seep_divergences sample = {self->divergences.items, self->divergences.count, largest,
                                     fmin(study->prior_entropy, self->output_entropy)};
    return seep_divergence_estimate(study->context, &sample, study->options->confidence, estimate);
}

static seep_status review(void *survey, const seep_tally *tallies, seep_review *review)
{
    review->spread[0] = 1;
    return estimate_from(survey, &tallies[0], &review->estimate);
}

static seep_status conclude(seep_survey *survey, const seep_estimate *estimate)
{
    const row_survey *self = (row_survey *)survey;
    seep_study *study = survey->study;
    seep_result *result = study->result;
    SEEP_TRY(seep_result_take_estimate(study->context, result, estimate,
                                       (seep_prior_entropy){.known = study->prior_entropy}, NULL));
    result->summary.nontermination_probability = self->report.endless;
    if (self->report.cut_off)
        SEEP_TRY(seep_study_doubt_steps(study));
    if (study->options->measures || study->options->keep_channel)
        SEEP_TRY(seep_result_warn(
            study->context, result,
            "sampled rows give no channel matrix and no further measure; those need another --method"));
    const seep_component all = {
        .kind = SEEP_KIND_ROWS, .probability = 1, .samples = estimate->samples, .next_share = NAN};
    return seep_result_add_component(study->context, result, all);
}

static void free_survey(seep_survey *survey)
{
    row_survey *self = (row_survey *)survey;
    seep_context *context = survey->study->context;
    seep_exact_free(self->engine);
    seep_free(context, self->output.items);
    seep_free(context, self->log2_output.items);
    seep_free(context, self->divergences.items);
    seep_tally_free(context, &self->trial);
}

static seep_status try_rows(row_survey *self, uint32_t trial, uint32_t rows)
{
    SEEP_TRY(seep_crew_try(&self->base.crew, 0, trial, &(seep_stretch){0, rows}, 1, &self->trial));
    double total = 0;
    for (size_t i = 0; i < self->trial.count; i++)
        total += (double)seep_tally_count(&self->trial, i);
    self->base.work_per_sample = seep_crew_work(&self->base.crew, 0) / total;
    return SEEP_OK;
}

seep_status seep_survey_rows(seep_study *study, double most_work, seep_survey **survey)
{
    static const seep_survey_type type = {review, conclude, free_survey};
    const seep_program *program = &study->lowered.program;
    row_survey *self = NULL;
    SEEP_TRY(SEEP_NEW(study->context, self, 1));
    *survey = seep_survey_start(&self->base, &type, study, SEEP_METHOD_ROWS);

    SEEP_TRY(seep_coarsen_secrets(study->context, &study->lowered.program, SEEP_COARSEN_PERIODIC));
    seep_begin_phase(study->context, "the exact distribution of the output");
    const seep_exact_request request = {.merging = SEEP_MERGE_ALL,
                                        .most_work = most_work,
                                        .memory = study->options->max_memory,
                                        .take = add_to_output,
                                        .user = self};
    SEEP_TRY(seep_exact_new(study->context, program, &self->engine));
    SEEP_TRY(seep_exact_run(self->engine, &request, &self->report));
    SEEP_TRY(describe_output(self));
    seep_order_rows(&self->base.orders, program, self->engine, self->log2_output.items);
    SEEP_TRY(seep_crew_build(&self->base.crew, &self->base.orders));
    SEEP_TRY(try_rows(self, 0, 1));

    self->weight = 1;
    self->base.crew.sources.items[0].block_runs =
        (uint32_t)fmax(1, fmin(MOST_BLOCK_ROWS, BLOCK_WORK / self->base.work_per_sample));
    self->base.campaign.weights = &self->weight;
    self->base.campaign.pilot = PILOT_ROWS;
    self->base.campaign.default_precision = DEFAULT_PRECISION;
    self->base.campaign.most_samples = seep_survey_cap(&self->base, PILOT_ROWS, MOST_DEFAULT_ROWS);
    return SEEP_OK;
}

seep_status seep_forecast_rows(seep_survey *survey, double precision, double most_work, double *samples,
                               double *log2_row_length)
{
    row_survey *self = (row_survey *)survey;
    SEEP_TRY(try_rows(self, 1, (uint32_t)fmax(1, fmin(TRIAL_ROWS, most_work / survey->work_per_sample))));
    seep_estimate estimate;
    SEEP_TRY(estimate_from(self, &self->trial, &estimate));
    seep_sum squares = {0};
    for (size_t i = 0; i < self->divergences.count; i++)
        seep_sum_add(&squares, (double)self->divergences.items[i].count *
                                   pow(self->divergences.items[i].bits - estimate.uncorrected, 2));
    const double quantile = gsl_cdf_ugaussian_Qinv((1 - survey->study->options->confidence) / 2);
    const double variance = seep_sum_value(squares) / (double)(estimate.samples - 1);
    *samples = PILOT_ROWS + variance * pow(quantile / precision, 2) + 3 * self->largest / precision;
    *log2_row_length = fmax(self->output_entropy - estimate.leakage, 0);
    return SEEP_OK;
}
