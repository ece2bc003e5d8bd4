/* Leakage from a file: tells what kind it is, and hands what it holds to a fold or to an estimator. */
#include "seep/data.h"

#include "base/numbers.h"
#include "data/gain.h"
#include "data/labels.h"
#include "data/manifest.h"
#include "data/matrix.h"
#include "data/traces.h"
#include "estimate/estimator.h"

#include <inttypes.h>
#include <math.h>

/* With more numeric outputs than this, bins are the likeliest cure for an unreliable result. */
enum { MANY_OUTPUTS = 32 };

/* Fewer runs than this may all differ by chance. */
enum { TELLING_RUNS = 10 };

/* A claim that an output does not depend on the secret is refused only at this confidence. */
#define SURE_CONFIDENCE 0.9999

typedef struct job {
    seep_context *context;
    const seep_options *options;
    seep_labels notes;
    seep_sheet sheet;
    seep_sheet part; /* the file of a component, in a manifest */
    seep_labelled_matrix matrix;
    seep_traces traces;
    seep_manifest manifest;
    seep_prior prior; /* of --prior-file */
    seep_gain gain;
    seep_fold *fold;
    seep_estimator *estimator;
    seep_result *result;
} job;

static const seep_prior *unless_empty(const seep_prior *prior)
{
    return prior->probabilities.count > 0 ? prior : NULL;
}

static seep_status refuse_trace_options(job *self, const char *kind)
{
    const seep_options *options = self->options;
    const char *name = options->secret       ? "secret"
                       : options->observable ? "observable"
                       : options->count      ? "count"
                                             : "bins";
    if (options->secret || options->observable || options->count || options->bins)
        return seep_fail(self->context, SEEP_ERROR_INPUT, "--%s is for a file of traces, and '%s' is %s",
                         name, self->sheet.input.name, kind);
    return SEEP_OK;
}

/* Unlike an estimator, a fold keeps rows that have no probability, and capacity and epsilon need those. */
static seep_status fold_matrix(job *self)
{
    const seep_labelled_matrix *matrix = &self->matrix;
    if (self->options->gain)
        SEEP_TRY(seep_gain_read(self->context, self->options->gain, &self->gain));
    const seep_fold_request request = seep_result_request(self->options, &self->gain);
    SEEP_TRY(seep_fold_new(self->context, &request, &self->fold));
    seep_sum entropy = {0};
    for (size_t i = 0; i < matrix->rows.probabilities.count; i++) {
        const double mass = matrix->rows.probabilities.items[i];
        const size_t start = matrix->row_start.items[i];
        const seep_row row = {.mass = mass,
                              .log2_peak = log2(mass),
                              .label = matrix->rows.secrets.texts.items[i],
                              .count = matrix->row_start.items[i + 1] - start,
                              .columns = matrix->column.items + start,
                              .probabilities = matrix->probability.items + start};
        seep_sum_add(&entropy, mass > 0 ? -mass * row.log2_peak : 0);
        SEEP_TRY(seep_fold_add(self->fold, &row));
    }
    SEEP_TRY(seep_result_new(self->context, self->options, "channel", &self->result));
    SEEP_TRY(seep_result_take_fold(self->context, self->result, self->fold, seep_sum_value(entropy),
                                   matrix->outputs.texts.items));
    return seep_result_add_component(
        self->context, self->result,
        (seep_component){.kind = SEEP_KIND_PRECISE, .probability = 1, .next_share = NAN});
}

static seep_status give_prior(job *self, size_t component, const seep_prior *prior)
{
    for (size_t i = 0; i < prior->probabilities.count; i++)
        SEEP_TRY(seep_estimator_prior(self->estimator, component, prior->secrets.texts.items[i],
                                      prior->probabilities.items[i], &self->context->error));
    return SEEP_OK;
}

static seep_status give_matrix(job *self, seep_sheet *sheet, size_t component,
                               const seep_manifest_entry *entry)
{
    const seep_labelled_matrix *matrix = &self->matrix;
    SEEP_TRY(seep_labelled_matrix_read(sheet, unless_empty(&entry->prior), &self->matrix));
    SEEP_TRY(give_prior(self, component, &matrix->rows));
    for (size_t row = 0; row < matrix->rows.probabilities.count; row++)
        for (size_t i = matrix->row_start.items[row]; i < matrix->row_start.items[row + 1]; i++)
            SEEP_TRY(seep_estimator_entry(self->estimator, component, matrix->rows.secrets.texts.items[row],
                                          matrix->outputs.texts.items[matrix->column.items[i]],
                                          matrix->probability.items[i], &self->context->error));
    seep_labelled_matrix_free(self->context, &self->matrix);
    return SEEP_OK;
}

/* The estimate from the traces alone. `joint` starts all zero, and needs freeing whatever the status. */
static seep_status estimate_alone(seep_context *context, const seep_traces *traces, seep_joint *joint,
                                  seep_estimate *estimate)
{
    const size_t cells = traces->cells.counts.count;
    joint->rows = (uint32_t)traces->secrets.texts.count;
    joint->columns = (uint32_t)traces->outputs.texts.count;
    joint->row_entropy = NAN;
    joint->log2_outcomes = INFINITY;
    SEEP_TRY(SEEP_PUSH(context, &joint->strata, (seep_stratum){SEEP_KIND_SAMPLED, 1, .cell_count = cells}));
    for (size_t cell = 0; cell < cells; cell++) {
        const uint64_t *key = seep_keys_at(&traces->cells.keys, cell);
        const seep_count_cell counted = {(uint32_t)key[0], (uint32_t)key[1],
                                         traces->cells.counts.items[cell]};
        SEEP_TRY(SEEP_PUSH(context, &joint->cells, counted));
    }
    return seep_joint_estimate(context, joint, SURE_CONFIDENCE, SEEP_TARGET_LEAKAGE, estimate, NULL);
}

/* An abstract component pools its secrets, which would hide a leak among them. */
static seep_status check_abstraction(job *self, seep_sheet *sheet)
{
    seep_joint joint = {0};
    seep_estimate estimate = {0};
    const seep_status status = estimate_alone(self->context, &self->traces, &joint, &estimate);
    seep_joint_free(self->context, &joint);
    SEEP_TRY(status);
    if (!estimate.reliable || estimate.interval.low == 0)
        return SEEP_OK;
    return seep_sheet_fail_whole(sheet,
                                 "the component is abstract, but its output depends on the secret, and leaks "
                                 "about %.2g bits; make it \"sampled\" or \"known-prior\"",
                                 estimate.leakage);
}

static seep_status give_traces(job *self, seep_sheet *sheet, size_t component,
                               const seep_manifest_entry *entry)
{
    const seep_traces *traces = &self->traces;
    if (seep_prior_is_list(&entry->prior))
        return seep_sheet_fail_whole(sheet, "traces have no order of secrets, so each line of their prior "
                                            "needs a secret beside its probability");
    SEEP_TRY(seep_traces_read(sheet, &entry->columns, self->options->bins, &self->traces));
    if (entry->kind == SEEP_KIND_KNOWN_PRIOR)
        SEEP_TRY(seep_prior_check(self->context, &entry->prior, &traces->secrets, sheet->input.name, false));
    if (entry->kind == SEEP_KIND_ABSTRACT && traces->secrets.texts.count > 1)
        SEEP_TRY(check_abstraction(self, sheet));
    SEEP_TRY(give_prior(self, component, &entry->prior));
    for (size_t cell = 0; cell < traces->cells.counts.count; cell++) {
        const uint64_t *key = seep_keys_at(&traces->cells.keys, cell);
        SEEP_TRY(seep_estimator_observe(self->estimator, component, traces->secrets.texts.items[key[0]],
                                        traces->outputs.texts.items[key[1]], traces->cells.counts.items[cell],
                                        &self->context->error));
    }
    seep_traces_free(self->context, &self->traces);
    return SEEP_OK;
}

/* Adds a surveyed sheet to the estimator. */
static seep_status give_component(job *self, seep_sheet *sheet, const seep_manifest_entry *entry)
{
    size_t component = 0;
    if (!self->estimator) {
        SEEP_TRY(seep_estimator_new(&self->estimator, &self->context->error));
        self->estimator->context.memory_limit = self->context->memory_limit;
    }
    SEEP_TRY(seep_estimator_add(self->estimator, entry->kind, entry->name, entry->weight, &component,
                                &self->context->error));
    return entry->kind == SEEP_KIND_PRECISE ? give_matrix(self, sheet, component, entry)
                                            : give_traces(self, sheet, component, entry);
}

/* The first column is often a run's number or time, or the same throughout. */
static seep_status advise_on_secrets(job *self)
{
    const seep_labels *secrets = &self->estimator->secrets;
    const size_t count = secrets->texts.count;
    const uint64_t runs = self->estimator->runs;
    if (count == 1)
        return seep_result_doubt(self->context, self->result,
                                 "every trace has the secret '%.80s', so there is nothing to compare; record "
                                 "other secrets, or choose their column with --secret",
                                 secrets->texts.items[0]);
    if (runs >= TELLING_RUNS && count > runs / 2 && !self->options->prior_file)
        return seep_result_doubt(
            self->context, self->result,
            "the secrets are nearly all distinct (%zu in %" PRIu64 " runs), so counting them says nothing; "
            "if their column only numbers or times the runs, choose columns with --secret and --observable",
            count, runs);
    return SEEP_OK;
}

static seep_status advise_on_outputs(job *self)
{
    const seep_labels *outputs = &self->estimator->outputs;
    const size_t count = outputs->texts.count;
    const uint64_t runs = self->estimator->runs;
    if (self->options->bins > 0) {
        self->result->summary.reason = "the outputs are grouped into bins; their finer detail may leak more";
        return SEEP_OK;
    }
    if (runs >= TELLING_RUNS && count > runs / 2)
        return seep_result_doubt(
            self->context, self->result,
            "the outputs are nearly all distinct (%zu in %" PRIu64 " runs), so counting them says nothing; "
            "group numbers such as timings with --bins, or leave out columns with --observable",
            count, runs);
    if (!self->result->summary.reliable && count > MANY_OUTPUTS &&
        seep_label_is_number(outputs->texts.items[0]))
        return seep_result_warn(self->context, self->result,
                                "the output has %zu distinct values; with --bins, fewer samples would do",
                                count);
    return SEEP_OK;
}

static seep_status estimate_traces(job *self)
{
    const seep_options *options = self->options;
    if (options->prior == (options->prior_file ? SEEP_PRIOR_SAMPLED : SEEP_PRIOR_KNOWN))
        return seep_fail(
            self->context, SEEP_ERROR_INPUT,
            "the prior of traces is known with --prior-file and sampled without it, whatever --prior says");
    const seep_manifest_entry entry = {
        .kind = options->prior_file ? SEEP_KIND_KNOWN_PRIOR : SEEP_KIND_SAMPLED,
        .weight = 1,
        .columns = {.secret = options->secret, .observable = options->observable, .count = options->count},
        .prior = self->prior};
    SEEP_TRY(give_component(self, &self->sheet, &entry));
    SEEP_TRY(seep_estimator_result(self->estimator, options, &self->result, &self->context->error));
    self->result->summary.method = "traces";
    SEEP_TRY(advise_on_secrets(self));
    return advise_on_outputs(self);
}

static seep_status estimate_manifest(job *self)
{
    seep_context *context = self->context;
    const char *name = self->sheet.input.name;
    SEEP_TRY(refuse_trace_options(self, "a manifest"));
    if (self->options->channel || self->options->prior_file)
        return seep_fail(context, SEEP_ERROR_INPUT,
                         "--%s is not for a manifest, which gives each component's kind and prior",
                         self->options->channel ? "channel" : "prior-file");
    SEEP_TRY(seep_manifest_read(&self->sheet.input, &self->notes, &self->manifest));
    for (size_t i = 0; i < self->manifest.entries.count; i++) {
        const seep_manifest_entry *entry = &self->manifest.entries.items[i];
        SEEP_TRY(seep_sheet_open(context, entry->path, &self->notes, &self->part));
        SEEP_TRY(seep_sheet_survey(&self->part, entry->columns.secret_optional ? 1 : 2));
        SEEP_TRY(give_component(self, &self->part, entry));
        seep_sheet_close(&self->part);
    }
    SEEP_TRY(seep_labels_note_twins(&self->sheet, &self->estimator->secrets, "secrets"));
    SEEP_TRY(seep_labels_note_twins(&self->sheet, &self->estimator->outputs, "outputs"));
    const seep_status status =
        seep_estimator_result(self->estimator, self->options, &self->result, &context->error);
    if (status == SEEP_ERROR_INPUT && context->error.file[0] == '\0')
        seep_place_error(context, name, 0, 0);
    return status;
}

static seep_status estimate_table(job *self)
{
    bool is_matrix = self->options->channel;
    SEEP_TRY(seep_sheet_survey(&self->sheet, 2));
    if (!is_matrix)
        SEEP_TRY(seep_sheet_is_leakiest_matrix(&self->sheet, &is_matrix));
    if (self->options->prior_file)
        SEEP_TRY(seep_prior_read(self->context, self->options->prior_file, &self->notes, &self->prior));
    if (!is_matrix)
        return estimate_traces(self);
    SEEP_TRY(refuse_trace_options(self, "a channel matrix"));
    SEEP_TRY(seep_labelled_matrix_read(&self->sheet, unless_empty(&self->prior), &self->matrix));
    return fold_matrix(self);
}

static seep_status estimate(job *self, const char *path)
{
    seep_begin_phase(self->context, "reading");
    SEEP_TRY(seep_sheet_open(self->context, path, &self->notes, &self->sheet));
    SEEP_TRY(seep_is_manifest(&self->sheet.input) ? estimate_manifest(self) : estimate_table(self));
    for (size_t i = 0; i < self->notes.texts.count; i++)
        SEEP_TRY(seep_result_warn(self->context, self->result, "%s", self->notes.texts.items[i]));
    seep_result_close(self->context, self->result);
    return SEEP_OK;
}

seep_status seep_estimate_file(const char *path, const seep_options *options, seep_result **result,
                               seep_error *error)
{
    seep_context context;
    job self = {.context = &context, .options = seep_options_or_defaults(options)};
    seep_options_start(self.options, 1, &context);
    const seep_status status = estimate(&self, path);
    seep_estimator_free(self.estimator);
    seep_fold_free(self.fold);
    seep_gain_free(&context, &self.gain);
    seep_prior_free(&context, &self.prior);
    seep_manifest_free(&context, &self.manifest);
    seep_traces_free(&context, &self.traces);
    seep_labelled_matrix_free(&context, &self.matrix);
    seep_sheet_close(&self.part);
    seep_sheet_close(&self.sheet);
    seep_labels_free(&context, &self.notes);
    if (status == SEEP_OK)
        *result = self.result;
    else
        seep_result_free(self.result);
    seep_drop_split_characters(context.error.message);
    return seep_context_finish(&context, status, error);
}
