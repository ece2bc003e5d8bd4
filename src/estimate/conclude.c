/* The result of an estimator. */
#include "estimate/estimator.h"

#include "data/gain.h"
#include "stats/allocation.h"

#include <math.h>

typedef struct conclusion {
    seep_context *context;
    const seep_estimator *estimator;
    const seep_options *options;
    seep_gain gain;
    seep_joint joint;
    size_t *first_stratum;
    double *weight, *spread, *share; /* of each stratum */
    uint64_t *drawn;
    seep_fold *fold;
    seep_result *result;
} conclusion;

static seep_status take_exact(conclusion *self, const seep_fold_request *request)
{
    SEEP_TRY(seep_fold_new(self->context, request, &self->fold));
    SEEP_TRY(
        seep_joint_fold(self->context, &self->joint, self->estimator->secrets.texts.items, NULL, self->fold));
    return seep_result_take_fold(self->context, self->result, self->fold, self->joint.row_entropy,
                                 self->estimator->outputs.texts.items);
}

/* The shares of a batch as large as all the samples so far. */
static void divide_next_batch(conclusion *self, uint64_t samples)
{
    const seep_joint *joint = &self->joint;
    for (size_t index = 0; index < joint->strata.count; index++) {
        self->weight[index] = joint->strata.items[index].weight;
        self->drawn[index] = seep_joint_samples(joint, index);
    }
    const seep_demand demand = {joint->strata.count, self->weight,
                                self->options->no_adaptive ? NULL : self->spread, self->drawn};
    seep_allocate_shares(&demand, fmax(1, (double)samples), self->share);
}

static seep_status take_sampled(conclusion *self, const seep_fold_request *request)
{
    seep_context *context = self->context;
    const seep_joint *joint = &self->joint;
    SEEP_TRY(SEEP_NEW(context, self->weight, joint->strata.count));
    SEEP_TRY(SEEP_NEW(context, self->spread, joint->strata.count));
    SEEP_TRY(SEEP_NEW(context, self->share, joint->strata.count));
    SEEP_TRY(SEEP_NEW(context, self->drawn, joint->strata.count));
    seep_estimate estimate = {0};
    SEEP_TRY(seep_joint_estimate(context, joint, self->options->confidence, self->options->target, &estimate,
                                 self->spread));
    divide_next_batch(self, estimate.samples);
    SEEP_TRY(seep_result_take_estimate(context, self->result, &estimate,
                                       (seep_prior_entropy){.known = joint->row_entropy}, NULL));
    return seep_result_take_joint(context, self->result, joint, request, self->estimator->secrets.texts.items,
                                  NULL, self->estimator->outputs.texts.items);
}

static seep_status list_components(conclusion *self)
{
    const double total = seep_estimator_weight(self->estimator);
    for (size_t index = 0; index < self->estimator->components.count; index++) {
        seep_component component = self->estimator->components.items[index];
        component.probability /= total;
        component.next_share = component.kind == SEEP_KIND_PRECISE ? NAN : 0;
        for (size_t stratum = self->first_stratum[index]; stratum < self->first_stratum[index + 1]; stratum++)
            component.next_share += self->share[stratum];
        SEEP_TRY(seep_result_add_component(self->context, self->result, component));
    }
    return SEEP_OK;
}

static seep_status conclude(conclusion *self)
{
    seep_context *context = self->context;
    const seep_options *options = self->options;
    if (options->gain)
        SEEP_TRY(seep_gain_read(context, options->gain, &self->gain));
    const seep_fold_request request = seep_result_request(options, &self->gain);
    SEEP_TRY(SEEP_NEW(context, self->first_stratum, self->estimator->components.count + 1));
    SEEP_TRY(seep_estimator_compose(context, self->estimator, &self->joint, self->first_stratum));
    SEEP_TRY(seep_result_new(context, options, "components", &self->result));
    SEEP_TRY(self->joint.strata.count ? take_sampled(self, &request) : take_exact(self, &request));
    SEEP_TRY(list_components(self));
    seep_result_close(context, self->result);
    return SEEP_OK;
}

seep_status seep_estimator_result(const seep_estimator *estimator, const seep_options *options,
                                  seep_result **result, seep_error *error)
{
    seep_context context;
    conclusion self = {
        .context = &context, .estimator = estimator, .options = seep_options_or_defaults(options)};
    seep_options_start(self.options, 1, &context);
    const seep_status status = conclude(&self);
    seep_fold_free(self.fold);
    seep_gain_free(&context, &self.gain);
    seep_joint_free(&context, &self.joint);
    seep_free(&context, self.first_stratum);
    seep_free(&context, self.weight);
    seep_free(&context, self.spread);
    seep_free(&context, self.share);
    seep_free(&context, self.drawn);
    if (status == SEEP_OK)
        *result = self.result;
    else
        seep_result_free(self.result);
    return seep_context_finish(&context, status, error);
}
