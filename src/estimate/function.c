/* Samples a caller's own function. */
#include "campaign/campaign.h"
#include "cluster/exchange.h"
#include "data/gain.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

enum {
    BLOCK_RUNS = 1024,
    RUNS_BETWEEN_CLOCKS = 32,
    USUAL_STRATA = 1 << 18, /* past this, secrets are drawn unless the caller asks otherwise */
    MOST_STRATA = 1 << 24,
    LEAST_RUNS_OF_A_SECRET = 8,
    PILOT_RUNS_OF_A_STRATUM = 32,
    LEAST_PILOT = 4096,
    MOST_THIN_CELLS = 1 << 23,  /* a table that has this many, and is still too thin, is given up */
    BYTES_TO_GROW_A_CELL = 1024 /* what the next round and its review may take, for each cell so far */
};

#define DEFAULT_PRECISION 0.001
#define MOST_SAMPLES UINT64_C(1000000000)

/* The fields of a counted run. */
enum { STRATUM, SECRET, OUTPUT, FIELDS };

typedef struct experiment {
    seep_context *context;
    const seep_options *options;
    seep_function *function;
    void *user;
    uint64_t secrets;
    const double *prior; /* borrowed; NULL if uniform */

    double prior_total, prior_entropy;
    uint64_t possible; /* how many secrets have a probability above 0 */
    bool stratified;   /* each of those is a stratum; otherwise there is one, whose secrets are drawn */
    uint32_t strata;
    uint64_t *secret_of; /* each stratum */
    double *weights;     /* of each stratum */
    double *cumulative;  /* the prior, summed up to and with each secret */
    seep_counts *counts;
    int64_t (*runs)[FIELDS]; /* of the current block */
    bool asked_to_stop;      /* by the function */

    /* Rank 0's. */
    seep_joint joint;
    seep_keys rows, columns;
    seep_labels row_labels, column_labels;
    seep_buffer identity;
    seep_gain gain;
    seep_result *result;
} experiment;

static seep_status weigh_prior(experiment *self)
{
    if (!self->function || self->secrets == 0)
        return seep_fail(self->context, SEEP_ERROR_INPUT,
                         "sampling needs a function and at least one secret");
    self->possible = self->secrets;
    self->prior_entropy = log2((double)self->secrets);
    if (!self->prior)
        return SEEP_OK;
    seep_sum total = {0}, entropy = {0};
    for (uint64_t secret = 0; secret < self->secrets; secret++) {
        if (!(self->prior[secret] >= 0))
            return seep_fail(self->context, SEEP_ERROR_INPUT,
                             "the secret %" PRIu64 " cannot have the weight %g", secret, self->prior[secret]);
        seep_sum_add(&total, self->prior[secret]);
        self->possible -= self->prior[secret] == 0;
    }
    self->prior_total = seep_sum_value(total);
    if (!(self->prior_total > 0 && isfinite(self->prior_total)))
        return seep_fail(self->context, SEEP_ERROR_INPUT, "the prior cannot be scaled to sum to 1");
    for (uint64_t secret = 0; secret < self->secrets; secret++) {
        const double probability = self->prior[secret] / self->prior_total;
        seep_sum_add(&entropy, probability > 0 ? -probability * log2(probability) : 0);
    }
    self->prior_entropy = seep_sum_value(entropy);
    return SEEP_OK;
}

static seep_status choose_strata(experiment *self)
{
    const seep_options *options = self->options;
    const bool affordable =
        self->possible <= USUAL_STRATA &&
        (!options->samples || options->samples / LEAST_RUNS_OF_A_SECRET >= self->possible);
    self->stratified = options->prior == SEEP_PRIOR_AUTO ? affordable : options->prior == SEEP_PRIOR_KNOWN;
    if (self->stratified && self->possible > MOST_STRATA)
        return seep_fail(self->context, SEEP_ERROR_LIMIT,
                         "a known prior runs each secret on its own, and can take %d of them; let the prior "
                         "be sampled",
                         MOST_STRATA);
    self->strata = self->stratified ? (uint32_t)self->possible : 1;
    SEEP_TRY(SEEP_NEW(self->context, self->weights, self->strata));
    SEEP_TRY(SEEP_NEW(self->context, self->secret_of, self->strata));
    self->weights[0] = 1;
    for (uint64_t secret = 0, stratum = 0; self->stratified && secret < self->secrets; secret++)
        if (!self->prior || self->prior[secret] > 0) {
            self->weights[stratum] =
                self->prior ? self->prior[secret] / self->prior_total : 1.0 / self->strata;
            self->secret_of[stratum++] = secret;
        }
    if (self->stratified || !self->prior)
        return SEEP_OK;
    SEEP_TRY(SEEP_NEW(self->context, self->cumulative, self->secrets));
    double sum = 0;
    for (uint64_t secret = 0; secret < self->secrets; secret++)
        self->cumulative[secret] = sum += self->prior[secret] / self->prior_total;
    return SEEP_OK;
}

static uint64_t draw_secret(const experiment *self, seep_random *random)
{
    if (!self->cumulative)
        return seep_random_below(random, self->secrets);
    const double point = seep_random_real(random) * self->cumulative[self->secrets - 1];
    uint64_t low = 0, high = self->secrets - 1;
    while (low < high) {
        const uint64_t middle = low + (high - low) / 2;
        if (self->cumulative[middle] > point)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

static seep_status run_once(experiment *self, uint32_t stratum, seep_random *random, int64_t *run)
{
    const uint64_t secret = self->stratified ? self->secret_of[stratum] : draw_secret(self, random);
    run[STRATUM] = stratum;
    run[SECRET] = self->stratified ? 0 : (int64_t)secret;
    run[OUTPUT] = 0;
    const seep_status status = self->function(self->user, secret, random, &run[OUTPUT]);
    if (status == SEEP_OK)
        return SEEP_OK;
    /* To the campaign, SEEP_STOPPED would mean a block to be run again later. */
    self->asked_to_stop = status == SEEP_STOPPED;
    const bool passed_on = status == SEEP_ERROR_INPUT || status == SEEP_ERROR_LIMIT;
    return seep_fail(self->context, passed_on ? status : SEEP_ERROR_SYSTEM,
                     "the sampled function ended the analysis, at the secret %" PRIu64, secret);
}

/* The function may be slow, so a block is counted only once it is known not to be given up. */
static seep_status run_block(void *state, const seep_block *block)
{
    experiment *self = state;
    seep_random random;
    seep_random_start(&random, &block->stream);
    size_t count = 0;
    for (size_t i = 0; i < block->stretch_count; i++)
        for (uint32_t run = 0; run < block->stretches[i].runs; run++) {
            SEEP_TRY(run_once(self, block->stretches[i].stratum, &random, self->runs[count++]));
            if (seep_stop_requested(self->context) ||
                (count % RUNS_BETWEEN_CLOCKS == 0 && seep_out_of_time(self->context)))
                return SEEP_STOPPED;
        }
    for (size_t i = 0; i < count; i++)
        SEEP_TRY(seep_counts_add(self->counts, self->runs[i], 1));
    return SEEP_OK;
}

static seep_status number(seep_context *context, seep_keys *keys, int64_t value, uint32_t *id)
{
    const uint64_t key = (uint64_t)value;
    return seep_keys_add(context, keys, &key, id);
}

/* Whether a result that is not reliable would run into the cap on samples, or on memory, before it became so.
 */
static bool is_hopeless(const experiment *self)
{
    const size_t room = SEEP_MIN(self->context->memory_limit / BYTES_TO_GROW_A_CELL, (size_t)MOST_THIN_CELLS);
    const uint64_t cap = self->options->samples ? self->options->samples : MOST_SAMPLES;
    return self->prior_entropy > log2((double)cap) || self->joint.cells.count > room;
}

static seep_status review(void *state, const seep_tally *tally, seep_review *outcome)
{
    experiment *self = state;
    seep_joint *joint = &self->joint;
    SEEP_TRY(SEEP_RESERVE(self->context, &joint->cells, tally->count));
    for (size_t index = 0; index < joint->strata.count; index++)
        joint->strata.items[index].first_cell = joint->strata.items[index].cell_count = 0;
    /* Numbered afresh, so that a resumed run sums in the same order. */
    seep_keys_free(self->context, &self->rows);
    seep_keys_free(self->context, &self->columns);
    for (size_t i = 0; i < tally->count; i++) {
        int64_t run[FIELDS];
        seep_counts_unpack(self->counts, seep_tally_key(tally, i), run);
        seep_count_cell *cell = &joint->cells.items[i];
        *cell = (seep_count_cell){.row = (uint32_t)run[STRATUM], .count = seep_tally_count(tally, i)};
        if (!self->stratified)
            SEEP_TRY(number(self->context, &self->rows, run[SECRET], &cell->row));
        SEEP_TRY(number(self->context, &self->columns, run[OUTPUT], &cell->column));
        seep_stratum *stratum = &joint->strata.items[run[STRATUM]];
        if (stratum->cell_count++ == 0)
            stratum->first_cell = i;
    }
    joint->cells.count = tally->count;
    joint->rows = self->stratified ? self->strata : (uint32_t)self->rows.count;
    joint->columns = (uint32_t)self->columns.count;
    outcome->futile = is_hopeless(self);
    return seep_joint_estimate(self->context, joint, self->options->confidence, self->options->target,
                               &outcome->estimate, outcome->spread);
}

/* What rank 0 alone needs before the sampling. */
static seep_status prepare_review(experiment *self)
{
    seep_joint *joint = &self->joint;
    joint->row_entropy = self->prior_entropy;
    joint->log2_outcomes = INFINITY;
    joint->may_draw_rarely = true;
    for (uint32_t index = 0; index < self->strata; index++) {
        seep_stratum stratum = {.kind = SEEP_KIND_SAMPLED, .weight = self->weights[index]};
        if (self->stratified) {
            stratum =
                (seep_stratum){SEEP_KIND_KNOWN_PRIOR, stratum.weight, .first_share = index, .share_count = 1};
            SEEP_TRY(SEEP_PUSH(self->context, &joint->shares, (seep_share){index, 1}));
        }
        SEEP_TRY(SEEP_PUSH(self->context, &joint->strata, stratum));
    }
    uint64_t hash = 0;
    for (uint64_t secret = 0; self->prior && secret < self->secrets; secret++)
        hash = seep_hash_step(hash, (uint64_t)seep_real_to_bits(self->prior[secret]));
    seep_buffer_print(&self->identity,
                      "method: function\nsecrets: %" PRIu64 "\nweights: %016" PRIx64 "\nstrata: %" PRIu32
                      "\n",
                      self->secrets, hash, self->strata);
    SEEP_TRY(self->identity.status);
    if (self->options->gain)
        SEEP_TRY(seep_gain_read(self->context, self->options->gain, &self->gain));
    return seep_result_new(self->context, self->options, "function", &self->result);
}

static seep_status prepare(experiment *self, bool leads)
{
    SEEP_TRY(weigh_prior(self));
    SEEP_TRY(choose_strata(self));
    seep_range ranges[FIELDS] = {{0, self->strata - 1}, {0, 0}, SEEP_ANY_VALUE};
    if (!self->stratified)
        ranges[SECRET] =
            self->secrets > INT64_MAX ? SEEP_ANY_VALUE : (seep_range){0, (int64_t)self->secrets - 1};
    SEEP_TRY(seep_counts_new(self->context, ranges, FIELDS, &self->counts));
    SEEP_TRY(SEEP_NEW(self->context, self->runs, BLOCK_RUNS));
    return leads ? prepare_review(self) : SEEP_OK;
}

static seep_status write_labels(experiment *self)
{
    char text[24];
    uint32_t id = 0;
    for (uint32_t row = 0; row < self->joint.rows; row++) {
        (void)snprintf(text, sizeof text, "%" PRIu64,
                       self->stratified ? self->secret_of[row] : *seep_keys_at(&self->rows, row));
        SEEP_TRY(seep_labels_add(self->context, &self->row_labels, text, strlen(text), &id));
    }
    for (uint32_t column = 0; column < self->joint.columns; column++) {
        (void)snprintf(text, sizeof text, "%" PRId64, (int64_t)*seep_keys_at(&self->columns, column));
        SEEP_TRY(seep_labels_add(self->context, &self->column_labels, text, strlen(text), &id));
    }
    return SEEP_OK;
}

static seep_status conclude(experiment *self, const seep_estimate *estimate, uint32_t ranks)
{
    seep_context *context = self->context;
    SEEP_TRY(seep_result_take_estimate(context, self->result, estimate,
                                       (seep_prior_entropy){.known = self->prior_entropy},
                                       "so would fewer secrets or coarser outputs"));
    const seep_fold_request request = seep_result_request(self->options, &self->gain);
    if (request.keep_channel || request.gain)
        SEEP_TRY(write_labels(self));
    SEEP_TRY(seep_result_take_joint(context, self->result, &self->joint, &request,
                                    self->row_labels.texts.items, NULL, self->column_labels.texts.items));
    const seep_component whole = {.kind = self->joint.strata.items[0].kind,
                                  .probability = 1,
                                  .samples = estimate->samples,
                                  .next_share = NAN};
    SEEP_TRY(seep_result_add_component(context, self->result, whole));
    self->result->summary.ranks = ranks;
    seep_result_close(context, self->result);
    return SEEP_OK;
}

static seep_status conduct(experiment *self, seep_cluster *cluster)
{
    seep_context *context = self->context;
    const bool leads = seep_cluster_rank(cluster) == 0;
    SEEP_TRY(seep_cluster_agree(cluster, prepare(self, leads), &context->error));
    const seep_sample_source source = {self->strata, BLOCK_RUNS, self->counts, run_block, self};
    const seep_campaign campaign = {.options = self->options,
                                    .weights = self->weights,
                                    .pilot = LEAST_PILOT + (uint64_t)PILOT_RUNS_OF_A_STRATUM * self->strata,
                                    .default_precision = DEFAULT_PRECISION,
                                    .most_samples = MOST_SAMPLES,
                                    .identity = seep_buffer_text(&self->identity),
                                    .review = review,
                                    .self = self};
    seep_estimate estimate = {0};
    const seep_status status = seep_campaign_run(context, cluster, &source, 1, leads ? &campaign : NULL,
                                                 leads ? &estimate : NULL, self->result);
    if (self->asked_to_stop)
        context->error.status = SEEP_STOPPED;
    SEEP_TRY(seep_cluster_agree(cluster, self->asked_to_stop ? SEEP_STOPPED : SEEP_OK, &context->error));
    SEEP_TRY(status);
    return seep_cluster_agree(
        cluster, leads ? conclude(self, &estimate, seep_cluster_size(cluster)) : SEEP_OK, &context->error);
}

static void release(experiment *self)
{
    seep_context *context = self->context;
    seep_free(context, self->secret_of);
    seep_free(context, self->weights);
    seep_free(context, self->cumulative);
    seep_counts_free(self->counts);
    seep_free(context, self->runs);
    seep_joint_free(context, &self->joint);
    seep_keys_free(context, &self->rows);
    seep_keys_free(context, &self->columns);
    seep_labels_free(context, &self->row_labels);
    seep_labels_free(context, &self->column_labels);
    seep_buffer_free(&self->identity);
    seep_gain_free(context, &self->gain);
}

seep_status seep_sample_function(seep_function *function, void *user, uint64_t secrets, const double *prior,
                                 const seep_options *options, seep_cluster *cluster, seep_result **result,
                                 seep_error *error)
{
    seep_context context;
    experiment self = {.context = &context,
                       .options = seep_options_or_defaults(options),
                       .function = function,
                       .user = user,
                       .secrets = secrets,
                       .prior = prior,
                       .rows = {.width = 1},
                       .columns = {.width = 1},
                       .identity = {.context = &context}};
    seep_options_start(self.options, seep_cluster_neighbours(cluster), &context);
    const seep_status status = conduct(&self, cluster);
    release(&self);
    if (status == SEEP_OK)
        *result = self.result;
    else
        seep_result_free(self.result);
    return seep_context_finish(&context, status, error);
}
