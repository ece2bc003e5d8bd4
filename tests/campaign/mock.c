#include "campaign/mock.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

static const uint32_t STRATA[MOCK_SOURCES] = {MOCK_STRATA - MOCK_DEAR_STRATA, MOCK_DEAR_STRATA};
static const uint32_t BLOCK_RUNS[MOCK_SOURCES] = {4096, 64};
static const double WEIGHTS[MOCK_STRATA] = {0.2, 0.2, 0.2, 0.2, 0.18, 0.01, 0.01};

mock mock_of(seep_context *context, uint64_t samples)
{
    mock made = {.context = context,
                 .options = *seep_options_or_defaults(NULL),
                 .identity = "model: mock\n",
                 .outputs = 10};
    made.options.samples = samples;
    return made;
}

static seep_status run_block(void *self, const seep_block *block)
{
    const mock_source *source = self;
    mock *owner = source->owner;
    seep_random random;
    seep_random_start(&random, &block->stream);
    if (++owner->blocks == owner->stop_after)
        owner->stop = 1;
    if (owner->stop && owner->give_up)
        return SEEP_STOPPED;
    if (block->stream.round > 0 && owner->fault_one_in &&
        seep_random_below(&random, owner->fault_one_in) == 0)
        return seep_fail(owner->context, SEEP_ERROR_INPUT, "fault in block %" PRIu64 " of source %" PRIu32,
                         block->stream.block, block->stream.source);
    for (size_t i = 0; i < block->stretch_count; i++) {
        for (uint32_t run = 0; run < block->stretches[i].runs; run++) {
            const int64_t tuple[] = {block->stretches[i].stratum,
                                     (int64_t)seep_random_below(&random, owner->outputs)};
            SEEP_TRY(seep_counts_add(source->counts, tuple, 1));
        }
    }
    return SEEP_OK;
}

/* The half-width is 1 / sqrt(samples). The first stratum varies most, by an amount that hangs on every count.
 */
static seep_status review_counts(void *self, const seep_tally *tallies, seep_review *review)
{
    mock *owner = self;
    uint64_t samples = 0;
    owner->reviews++;
    owner->fingerprint = owner->cells = 0;
    memset(owner->drawn, 0, sizeof owner->drawn);
    for (size_t source = 0; source < MOCK_SOURCES; source++) {
        const seep_tally *tally = &tallies[source];
        owner->cells += tally->count;
        for (size_t i = 0; i < tally->count; i++) {
            int64_t tuple[2];
            const uint64_t count = seep_tally_count(tally, i);
            seep_counts_unpack(owner->sources[source].counts, seep_tally_key(tally, i), tuple);
            owner->fingerprint =
                seep_hash_step(seep_hash_step(owner->fingerprint, *seep_tally_key(tally, i)), count);
            owner->drawn[tuple[0] + (source ? STRATA[0] : 0)] += count;
            samples += count;
        }
    }
    memcpy(review->spread, WEIGHTS, sizeof WEIGHTS);
    review->spread[0] *= 8 + (double)(owner->fingerprint % 100) / 100;
    const double width = 1 / sqrt((double)samples);
    review->estimate = (seep_estimate){.samples = samples,
                                       .leakage = 1,
                                       .interval = {1 - width / 2, 1 + width},
                                       .reliable = samples >= owner->reliable_at,
                                       .samples_wanted = (double)owner->reliable_at};
    review->futile = owner->futile;
    return SEEP_OK;
}

static seep_status prepare(mock *self, seep_sample_source *sources, seep_result **result)
{
    for (size_t i = 0; i < MOCK_SOURCES; i++) {
        const seep_range ranges[] = {{0, STRATA[i] - 1}, {0, (int64_t)self->outputs - 1}};
        self->sources[i].owner = self;
        SEEP_TRY(seep_counts_new(self->context, ranges, SEEP_COUNT_OF(ranges), &self->sources[i].counts));
        sources[i] = (seep_sample_source){STRATA[i], BLOCK_RUNS[i], self->sources[i].counts, run_block,
                                          &self->sources[i]};
    }
    return seep_result_new(self->context, &self->options, "mock", result);
}

static void take_result(mock *self, const seep_result *result)
{
    const char *warning = seep_result_warning(result, 0);
    snprintf(self->warning, sizeof self->warning, "%s", warning ? warning : "");
    self->ending = result->summary.ending;
    self->rounds = result->rounds.count;
    for (size_t i = 0; i < SEEP_MIN(self->rounds, SEEP_COUNT_OF(self->round_samples)); i++)
        self->round_samples[i] = result->rounds.items[i].samples;
}

seep_status mock_run(mock *self, seep_cluster *cluster)
{
    seep_sample_source sources[MOCK_SOURCES];
    seep_result *result = NULL;
    const seep_campaign campaign = {.options = &self->options,
                                    .weights = WEIGHTS,
                                    .pilot = 1000,
                                    .default_precision = 0.01,
                                    .most_samples = 2000000,
                                    .identity = self->identity,
                                    .review = review_counts,
                                    .self = self};
    self->context->stop = &self->stop;
    seep_status status = seep_cluster_agree(cluster, prepare(self, sources, &result), &self->context->error);
    if (status == SEEP_OK && seep_cluster_rank(cluster) == 0)
        status = seep_campaign_run(self->context, cluster, sources, MOCK_SOURCES, &campaign, &self->estimate,
                                   result);
    else if (status == SEEP_OK)
        status = seep_campaign_run(self->context, cluster, sources, MOCK_SOURCES, NULL, NULL, NULL);
    if (status == SEEP_OK && result)
        take_result(self, result);
    self->context->stop = NULL;
    seep_result_free(result);
    for (size_t i = 0; i < MOCK_SOURCES; i++)
        seep_counts_free(self->sources[i].counts);
    return status;
}

bool mock_same(const mock *a, const mock *b)
{
    return a->fingerprint == b->fingerprint && a->rounds == b->rounds && a->ending == b->ending &&
           memcmp(a->round_samples, b->round_samples, sizeof a->round_samples) == 0;
}
