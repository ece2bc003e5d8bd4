/* Plans, reviews and concludes a survey of runs. */
#include "analysis/runs.h"

#include "ir/passes.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

enum {
    PROBE_RUNS = 256,
    FEWEST_BLOCK_RUNS = 2048,
    MOST_BLOCK_RUNS = 1 << 16,
    PILOT_RUNS = 1 << 16,
    PILOT_RUNS_EACH = 32,     /* for each stratum */
    SAMPLES_FOR_A_CELL = 20,  /* that a reliable estimate takes, roughly */
    MOST_THIN_CELLS = 1 << 23 /* a table that has this many, and is still too thin, is given up */
};
static const double DEFAULT_PRECISION = 0.001, MOST_DEFAULT_RUNS = 4e9;
static const double LIKELY_BUDGET = 1e7; /* of a run to a precision */
static const double BLOCK_WORK = 2e7, PILOT_WORK = 1e9, TRIAL_WORK = 2e8, COUNTING_WORK = 2;

static seep_status review(void *survey, const seep_tally *tallies, seep_review *review)
{
    seep_run_survey *self = survey;
    const seep_options *options = self->base.study->options;
    SEEP_TRY(seep_tableau_build(self, tallies));
    SEEP_TRY(seep_joint_estimate(self->base.study->context, &self->matrix.joint, options->confidence,
                                 options->target, &review->estimate, review->spread));
    const bool too_many_rows = exp2(self->row_entropy) > (double)self->base.campaign.most_samples;
    const bool too_many_cells = options->precision == 0 && self->matrix.joint.cells.count > MOST_THIN_CELLS;
    review->futile =
        self->matrix.cut_off || (!review->estimate.reliable && (too_many_rows || too_many_cells));
    return SEEP_OK;
}

static seep_status list_components(seep_run_survey *self)
{
    seep_study *study = self->base.study;
    const seep_strata *strata = &self->strata;
    seep_sum ended = {0};
    for (size_t i = 0; i < self->ended.count; i++)
        seep_sum_add(&ended, self->ended.items[i].mass);
    if (self->ended.count > 0)
        SEEP_TRY(seep_result_add_component(study->context, study->result,
                                           (seep_component){.kind = SEEP_KIND_PRECISE,
                                                            .probability = seep_sum_value(ended),
                                                            .next_share = NAN}));
    uint32_t line = 0;
    for (size_t i = 0, stratum = 0; i < strata->components.count; i++) {
        const seep_planned_component *planned = &strata->components.items[i];
        if (self->engine && (i == 0 || planned->pc != planned[-1].pc))
            line = seep_source_line(&self->program.source, self->program.code.items[planned->pc].place);
        seep_component component = {
            .kind = planned->kind, .line = line, .probability = planned->probability, .next_share = NAN};
        for (; stratum < strata->strata.count && strata->strata.items[stratum].component == i; stratum++)
            component.samples += seep_joint_samples(&self->matrix.joint, stratum);
        SEEP_TRY(seep_result_add_component(study->context, study->result, component));
    }
    return SEEP_OK;
}

static seep_status conclude(seep_survey *survey, const seep_estimate *estimate)
{
    seep_run_survey *self = (seep_run_survey *)survey;
    seep_study *study = survey->study;
    const seep_options *options = study->options;
    const seep_prior_entropy prior = {.known =
                                          options->prior == SEEP_PRIOR_SAMPLED ? NAN : study->prior_entropy,
                                      .within = fmax(study->prior_entropy - self->row_entropy, 0)};
    seep_estimate figures = *estimate;
    if (!figures.reliable && !self->strata.known_prior)
        figures.samples_wanted = fmax(figures.samples_wanted, SAMPLES_FOR_A_CELL * exp2(self->row_entropy));
    SEEP_TRY(seep_result_take_estimate(study->context, study->result, &figures, prior,
                                       "or try --method precise or --method rows"));
    study->result->summary.nontermination_probability = self->matrix.endless;
    if (self->matrix.cut_off)
        SEEP_TRY(seep_study_doubt_steps(study));
    if (options->prior == SEEP_PRIOR_KNOWN && !self->strata.known_prior)
        SEEP_TRY(seep_result_warn(
            study->context, study->result,
            "--prior known was not followed: %.3g secret values are too many to run one by one",
            self->strata.secret_values));
    SEEP_TRY(list_components(self));
    return seep_tableau_publish(self);
}

static void free_survey(seep_survey *survey)
{
    seep_run_survey *self = (seep_run_survey *)survey;
    seep_context *context = survey->study->context;
    seep_tableau_free(context, &self->matrix);
    seep_free(context, self->weights);
    seep_strata_free(context, &self->strata);
    seep_free(context, self->ended.items);
    seep_frontier_free(context, &self->frontier);
    seep_exact_free(self->engine);
    seep_program_free(context, &self->program);
}

static seep_status order_launches(seep_run_survey *self)
{
    seep_context *context = self->base.study->context;
    for (size_t i = 0; i < self->strata.launches.count; i++) {
        seep_derived derived = {0};
        const seep_status status =
            seep_derive(context, &self->frontier, &self->strata, &self->strata.launches.items[i], &derived);
        if (status == SEEP_OK)
            seep_order_runs(&self->base.orders, &derived);
        seep_derived_free(context, &derived);
        SEEP_TRY(status);
    }
    return seep_crew_build(&self->base.crew, &self->base.orders);
}

/* Runs about `runs` samples of a launch, evenly over its strata, and says how many it was. */
static seep_status try_launch(seep_run_survey *self, size_t launch, uint32_t trial, size_t *runs,
                              seep_tally *tally)
{
    seep_context *context = self->base.study->context;
    const size_t strata = self->strata.launches.items[launch].stratum_count;
    const size_t count = SEEP_MAX(SEEP_MIN(strata, *runs), (size_t)1), each = *runs / count;
    seep_stretch *stretches = NULL;
    SEEP_TRY(SEEP_NEW(context, stretches, count));
    for (size_t i = 0; i < count; i++)
        stretches[i] = (seep_stretch){(uint32_t)(i * strata / count), (uint32_t)each};
    *runs = each * count;
    const seep_status status = seep_crew_try(&self->base.crew, launch, trial, stretches, count, tally);
    seep_free(context, stretches);
    return status;
}

/* Sizes the blocks and the pilot by what a run costs, which only running it can tell. */
static seep_status probe(seep_run_survey *self)
{
    seep_survey *base = &self->base;
    seep_begin_phase(base->study->context, "a trial of the sampler");
    for (size_t i = 0; i < self->strata.launches.count; i++) {
        const seep_launch *launch = &self->strata.launches.items[i];
        seep_tally tally = {0};
        size_t runs = PROBE_RUNS;
        const seep_status status = try_launch(self, i, 0, &runs, &tally);
        seep_tally_free(base->study->context, &tally);
        SEEP_TRY(status);
        const double work = seep_crew_work(&base->crew, i) / (double)runs + COUNTING_WORK;
        base->crew.sources.items[i].block_runs =
            (uint32_t)exp2(floor(log2(fmax(FEWEST_BLOCK_RUNS, fmin(MOST_BLOCK_RUNS, BLOCK_WORK / work)))));
        for (size_t j = launch->first_stratum; j < launch->first_stratum + launch->stratum_count; j++) {
            self->weights[j] = self->strata.strata.items[j].weight;
            base->work_per_sample += work / (double)self->strata.strata.count;
        }
    }
    const double pilot = fmax(PILOT_RUNS, PILOT_RUNS_EACH * (double)self->strata.strata.count);
    base->campaign.pilot = (uint64_t)fmax(PROBE_RUNS, fmin(pilot, PILOT_WORK / base->work_per_sample));
    base->campaign.weights = self->weights;
    base->campaign.default_precision = DEFAULT_PRECISION;
    base->campaign.most_samples = seep_survey_cap(base, 10 * (double)base->campaign.pilot, MOST_DEFAULT_RUNS);
    return SEEP_OK;
}

static seep_status add_cuts(seep_run_survey *self)
{
    seep_context *context = self->base.study->context;
    seep_decomposition decomposition = {0};
    const seep_status status = seep_decompose(context, &self->program, &decomposition);
    seep_free(context, decomposition.decisions.items);
    return status;
}

seep_status seep_survey_runs(seep_study *study, seep_method method, double most_work, seep_survey **survey)
{
    static const seep_survey_type type = {review, conclude, free_survey};
    seep_context *context = study->context;
    const seep_options *options = study->options;
    seep_run_survey *self = NULL;
    SEEP_TRY(SEEP_NEW(context, self, 1));
    *survey = seep_survey_start(&self->base, &type, study, method);
    SEEP_TRY(seep_program_copy(context, &study->lowered.program, &self->program));
    if (method == SEEP_METHOD_HYBRID && !study->model->annotated)
        SEEP_TRY(add_cuts(self));
    SEEP_TRY(seep_coarsen_secrets(context, &self->program, SEEP_COARSEN_ALL));
    SEEP_TRY(seep_find_frontier(self, most_work));
    if (self->frontier.starts.count == 0) {
        seep_survey_free(*survey);
        *survey = NULL;
        return SEEP_OK;
    }
    const seep_strata_request request = {.budget =
                                             options->samples ? (double)options->samples : LIKELY_BUDGET,
                                         .abstraction = !options->no_abstraction,
                                         .known_prior_asked = options->prior == SEEP_PRIOR_KNOWN,
                                         .sampled_prior_asked = options->prior == SEEP_PRIOR_SAMPLED};
    seep_begin_phase(context, "preparing the components");
    SEEP_TRY(seep_stratify(context, &self->frontier, &request, &self->strata));
    self->row_entropy = seep_row_entropy(&self->frontier, &self->strata);
    SEEP_TRY(SEEP_NEW(context, self->weights, self->strata.strata.count));
    SEEP_TRY(order_launches(self));
    return probe(self);
}

static seep_status try_all(seep_run_survey *self, seep_tally *tallies, seep_estimate *estimate)
{
    const seep_study *study = self->base.study;
    const double total = fmax(PROBE_RUNS, fmin(PILOT_RUNS, TRIAL_WORK / self->base.work_per_sample));
    for (size_t i = 0; i < self->strata.launches.count; i++) {
        const double share =
            (double)self->strata.launches.items[i].stratum_count / (double)self->strata.strata.count;
        size_t runs = (size_t)ceil(total * share);
        SEEP_TRY(try_launch(self, i, 1, &runs, &tallies[i]));
    }
    SEEP_TRY(seep_tableau_build(self, tallies));
    return seep_joint_estimate(study->context, &self->matrix.joint, study->options->confidence,
                               SEEP_TARGET_LEAKAGE, estimate, NULL);
}

seep_status seep_forecast_runs(seep_survey *survey, double precision, double log2_row_length, double *samples)
{
    seep_run_survey *self = (seep_run_survey *)survey;
    seep_context *context = survey->study->context;
    seep_tally *tallies = NULL;
    SEEP_TRY(SEEP_NEW(context, tallies, self->strata.launches.count));
    seep_estimate estimate = {0};
    const seep_status status = try_all(self, tallies, &estimate);
    for (size_t i = 0; i < self->strata.launches.count; i++)
        seep_tally_free(context, &tallies[i]);
    seep_free(context, tallies);
    SEEP_TRY(status);
    const double quantile = gsl_cdf_ugaussian_Qinv((1 - survey->study->options->confidence) / 2);
    *samples = (double)estimate.samples * fmax(1, estimate.variance * pow(quantile / precision, 2));
    if (!estimate.reliable)
        *samples = fmax(*samples, fmax(estimate.samples_wanted,
                                       SAMPLES_FOR_A_CELL * exp2(self->row_entropy + log2_row_length)));
    return SEEP_OK;
}
