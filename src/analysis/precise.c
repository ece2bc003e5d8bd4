/* The exact result: the engine's rows go to the fold, secret by secret where that is asked for. */
#include "analysis/labels.h"
#include "analysis/study.h"
#include "ir/passes.h"

#include <math.h>
#include <stdlib.h>

/* A matrix has a row for each secret if there are few, or if there are more but it has few cells. */
static const double FEW_SECRETS = 0x1p16, MOST_LISTED_SECRETS = 0x1p22, MOST_LISTED_CELLS = 0x1p26;

/* A row that waits until the columns can be put in order. */
typedef struct kept_row {
    uint64_t order;
    seep_row row;
    size_t first_entry;
} kept_row;

typedef struct folder {
    seep_study *study;
    const seep_program *program;
    seep_fold_request request;
    bool listed; /* each secret gets a row of its own */
    seep_exact *engine;
    seep_fold *fold;
    seep_range *bounds; /* by secret: of the class, and of one secret in it */
    seep_range *point;
    seep_buffer name;
    SEEP_VECTOR(kept_row) kept;
    SEEP_VECTOR(uint32_t) kept_columns;
    SEEP_VECTOR(double) kept_probabilities;
    seep_arena kept_names;
    seep_keys outcomes;
    seep_headings columns;
} folder;

static seep_status pass_on(folder *self, seep_row row, const seep_range *bounds, uint64_t order)
{
    seep_context *context = self->study->context;
    if (self->request.keep_channel || self->request.gain) {
        seep_name_secrets(self->program, bounds, row.mass, &self->name);
        SEEP_TRY(self->name.status);
        row.label = seep_buffer_text(&self->name);
    }
    if (!self->request.keep_channel)
        return seep_fold_add(self->fold, &row);
    row.label = seep_arena_copy(context, &self->kept_names, row.label, self->name.size);
    if (!row.label)
        return SEEP_ERROR_LIMIT;
    return SEEP_PUSH(context, &self->kept, (kept_row){order, row, self->kept_columns.count - row.count});
}

static seep_segments values_in_class(const folder *self, uint32_t secret, seep_segment *room)
{
    const bool is_free =
        seep_range_covers(self->bounds[secret], self->program->variables.items[secret].range);
    return seep_secret_values(self->program, secret, is_free ? NULL : &self->bounds[secret], room);
}

static bool next_secret(folder *self)
{
    for (uint32_t i = (uint32_t)self->program->secrets.count; i-- > 0;) {
        seep_segment room;
        const bool stepped = seep_next_value(values_in_class(self, i, &room), &self->point[i].low);
        self->point[i].high = self->point[i].low;
        if (stepped)
            return true;
    }
    return false;
}

/* Its order is its place among all the secrets. */
static seep_status pass_on_secret(folder *self, seep_row row)
{
    uint64_t order = 0;
    row.mass = 1;
    row.log2_peak = 0;
    for (uint32_t i = 0; i < self->program->secrets.count; i++) {
        const seep_segments prior = seep_secret_values(self->program, i, NULL, NULL);
        const seep_segment *segment = seep_segment_of(prior, self->point[i].low);
        const seep_segments before = {prior.items, (size_t)(segment - prior.items)};
        order = order * (uint64_t)seep_distribution_size(prior) + (uint64_t)seep_distribution_size(before) +
                seep_range_span((seep_range){segment->values.low, self->point[i].low});
        row.mass *= segment->mass / seep_range_size(segment->values);
        row.log2_peak += segment->log2_each;
    }
    return pass_on(self, row, self->point, order);
}

static seep_status take_row(void *user, const seep_exact_row *found)
{
    folder *self = user;
    seep_context *context = self->study->context;
    const seep_row row = {.mass = found->mass,
                          .log2_peak = found->log2_peak,
                          .grouped = !self->listed && log2(found->mass) > found->log2_peak + 1e-9,
                          .count = found->outcomes.count,
                          .columns = found->outcomes.ids,
                          .probabilities = found->outcomes.probabilities};
    if (!self->listed && !self->request.keep_channel)
        return seep_fold_add(self->fold, &row);
    for (size_t i = 0; self->request.keep_channel && i < row.count; i++) {
        SEEP_TRY(SEEP_PUSH(context, &self->kept_columns, row.columns[i]));
        SEEP_TRY(SEEP_PUSH(context, &self->kept_probabilities, row.probabilities[i]));
    }
    for (size_t i = 0; i < self->program->secrets.count; i++)
        self->bounds[i] = self->program->variables.items[i].range;
    for (size_t i = 0; i < found->open_count; i++)
        self->bounds[found->open[i]] = found->box[i];
    if (!self->listed)
        return pass_on(self, row, self->bounds, self->kept.count);
    for (size_t i = 0; i < self->program->secrets.count; i++)
        self->point[i] = (seep_range){self->bounds[i].low, self->bounds[i].low};
    do
        SEEP_TRY(pass_on_secret(self, row));
    while (next_secret(self));
    return SEEP_OK;
}

static int by_order(const void *a, const void *b)
{
    const uint64_t left = ((const kept_row *)a)->order, right = ((const kept_row *)b)->order;
    return (left > right) - (left < right);
}

static seep_status fold_kept_rows(folder *self)
{
    seep_context *context = self->study->context;
    self->outcomes.width = seep_outcome_width(self->program);
    SEEP_TRY(seep_import_outcomes(context, self->engine, &self->outcomes));
    SEEP_TRY(seep_order_columns(context, &self->outcomes, &self->columns));
    for (size_t i = 0; i < self->kept_columns.count; i++)
        self->kept_columns.items[i] = self->columns.position[self->kept_columns.items[i]];
    qsort(self->kept.items, self->kept.count, sizeof(kept_row), by_order);
    SEEP_FOR_EACH (kept_row, kept, &self->kept) {
        kept->row.columns = self->kept_columns.items + kept->first_entry;
        kept->row.probabilities = self->kept_probabilities.items + kept->first_entry;
        SEEP_TRY(seep_fold_add(self->fold, &kept->row));
    }
    return SEEP_OK;
}

/* A gain function names secrets, and guessing needs to know how likely each secret of a row is. Returns the
 * measures that must be left out, there being too many secrets to list. */
static uint32_t choose_listing(folder *self)
{
    const seep_program *program = self->program;
    double secrets = 1;
    bool uniform = true;
    for (uint32_t i = 0; i < program->secrets.count; i++) {
        const seep_segments prior = seep_secret_values(program, i, NULL, NULL);
        secrets *= seep_distribution_size(prior);
        uniform = uniform && seep_distribution_is_flat(prior);
    }
    const uint32_t needing =
        self->request.measures & (uint32_t)(SEEP_MEASURE_GAIN | (uniform ? 0 : SEEP_MEASURE_GUESSING));
    const bool small =
        secrets <= FEW_SECRETS || secrets * exp2(seep_log2_outputs(program)) <= MOST_LISTED_CELLS;
    self->listed = secrets <= MOST_LISTED_SECRETS && (needing || (self->request.keep_channel && small));
    return self->listed ? 0 : needing;
}

/* Epsilon turns on whether an entry is tiny or 0, which rounding has hidden. */
static void doubt_ratios(seep_result *result)
{
    SEEP_FOR_EACH (seep_measure, measure, &result->measures)
        if (strcmp(measure->key, "epsilon") == 0)
            measure->exact = measure->bounded = false;
}

static seep_status analyse(folder *self, double most_work)
{
    seep_study *study = self->study;
    seep_context *context = study->context;
    const uint32_t omitted = choose_listing(self);
    self->request.measures &= ~omitted;
    self->request.gain = self->request.measures & SEEP_MEASURE_GAIN ? self->request.gain : NULL;
    if (!self->listed)
        SEEP_TRY(seep_coarsen_secrets(context, &study->lowered.program, SEEP_COARSEN_PERIODIC));
    SEEP_TRY(SEEP_NEW(context, self->bounds, self->program->secrets.count));
    SEEP_TRY(SEEP_NEW(context, self->point, self->program->secrets.count));
    SEEP_TRY(seep_fold_new(context, &self->request, &self->fold));
    SEEP_TRY(seep_exact_new(context, self->program, &self->engine));
    const seep_exact_request request = {.merging = self->listed ? SEEP_MERGE_NONE : SEEP_MERGE_EQUAL,
                                        .examples = self->request.keep_channel,
                                        .most_work = most_work,
                                        .memory = study->options->max_memory,
                                        .take = take_row,
                                        .user = self};
    seep_exact_report report;
    SEEP_TRY(seep_exact_run(self->engine, &request, &report));
    if (self->request.keep_channel)
        SEEP_TRY(fold_kept_rows(self));
    SEEP_TRY(seep_result_take_fold(context, study->result, self->fold, study->prior_entropy,
                                   self->columns.labels));
    study->result->summary.nontermination_probability = fmin(report.endless, 1);
    if (report.rounded)
        doubt_ratios(study->result);
    if (report.cut_off)
        SEEP_TRY(seep_study_doubt_steps(study));
    if (omitted)
        SEEP_TRY(seep_result_warn(context, study->result,
                                  "%s left out: there are too many secrets to take one by one",
                                  omitted == SEEP_MEASURE_GAIN       ? "g-leakage is"
                                  : omitted == SEEP_MEASURE_GUESSING ? "guessing entropy is"
                                                                     : "guessing entropy and g-leakage are"));
    return seep_result_add_component(
        context, study->result,
        (seep_component){.kind = SEEP_KIND_PRECISE, .probability = 1, .next_share = NAN});
}

seep_status seep_study_precisely(seep_study *study, double most_work)
{
    seep_context *context = study->context;
    folder self = {.study = study,
                   .program = &study->lowered.program,
                   .request = seep_result_request(study->options, &study->gain),
                   .name = {.context = context}};
    seep_begin_phase(context, "precise analysis");
    const seep_status status = analyse(&self, most_work);
    seep_exact_free(self.engine);
    seep_fold_free(self.fold);
    seep_free(context, self.bounds);
    seep_free(context, self.point);
    seep_buffer_free(&self.name);
    seep_free(context, self.kept.items);
    seep_free(context, self.kept_columns.items);
    seep_free(context, self.kept_probabilities.items);
    seep_arena_free(context, &self.kept_names);
    seep_keys_free(context, &self.outcomes);
    seep_headings_free(context, &self.columns);
    return status;
}
