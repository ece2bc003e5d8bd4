/* The channel matrix and the further measures of a sampled result. */
#include "analysis/labels.h"
#include "analysis/runs.h"

typedef struct publisher {
    seep_run_survey *survey;
    seep_context *context;
    seep_range *bounds;
    const char **labels;
    double *peaks;
    seep_arena names;
    seep_buffer name;
    seep_headings columns;
} publisher;

static const int64_t *values_of(const seep_run_survey *survey, size_t row)
{
    if (row >= survey->matrix.named_rows)
        return NULL;
    if (survey->strata.known_prior)
        return survey->strata.row_values.items + row * survey->strata.secrets.count;
    return (const int64_t *)seep_keys_at(&survey->matrix.drawn_rows, row) + 1;
}

static seep_status describe_row(publisher *self, size_t row)
{
    const seep_run_survey *survey = self->survey;
    const seep_frontier *frontier = &survey->frontier;
    const seep_known_row part = survey->matrix.rows.items[row];
    const seep_secret_class *class = &frontier->classes.items[part.class];
    const int64_t *values = values_of(survey, row);
    for (uint32_t i = 0; i < survey->program.secrets.count; i++) {
        const seep_range *bound = seep_class_bound(frontier, part.class, i);
        self->bounds[i] = bound ? *bound : survey->program.variables.items[i].range;
    }
    self->peaks[row] = class->log2_peak;
    for (size_t i = 0; values && i < survey->strata.secrets.count; i++) {
        const uint32_t secret = survey->strata.secrets.items[i];
        if (!seep_divides(frontier, part.class, secret))
            continue;
        seep_segment room;
        const seep_segments within = seep_class_values(frontier, part.class, secret, &room);
        self->bounds[secret] = (seep_range){values[i], values[i]};
        self->peaks[row] += seep_segment_of(within, values[i])->log2_each - seep_distribution_peak(within);
    }
    seep_name_secrets(&survey->program, self->bounds, class->mass * part.share, &self->name);
    if (!values && part.share < 1)
        seep_buffer_print(&self->name, " not drawn");
    SEEP_TRY(self->name.status);
    self->labels[row] =
        seep_arena_copy(self->context, &self->names, seep_buffer_text(&self->name), self->name.size);
    return self->labels[row] ? SEEP_OK : SEEP_ERROR_LIMIT;
}

static seep_status publish(publisher *self, const seep_fold_request *request)
{
    seep_run_survey *survey = self->survey;
    seep_joint *joint = &survey->matrix.joint;
    SEEP_TRY(SEEP_NEW(self->context, self->bounds, survey->program.secrets.count));
    SEEP_TRY(SEEP_NEW(self->context, self->labels, joint->rows));
    SEEP_TRY(SEEP_NEW(self->context, self->peaks, joint->rows));
    for (size_t row = 0; row < joint->rows; row++)
        SEEP_TRY(describe_row(self, row));
    SEEP_TRY(seep_order_columns(self->context, &survey->matrix.outcomes, &self->columns));
    for (size_t i = 0; i < joint->cells.count; i++)
        joint->cells.items[i].column = self->columns.position[joint->cells.items[i].column];
    for (size_t i = 0; i < joint->exact.count; i++)
        joint->exact.items[i].column = self->columns.position[joint->exact.items[i].column];
    return seep_result_take_joint(self->context, survey->base.study->result, joint, request, self->labels,
                                  self->peaks, self->columns.labels);
}

/* Guessing needs to know how likely each secret of a row is. Only a statistical run is sure to tell apart all
 * the values of the secrets that it reads. */
static bool rows_are_flat(const seep_run_survey *survey)
{
    const seep_strata *strata = &survey->strata;
    for (uint32_t secret = 0, next = 0; secret < survey->program.secrets.count; secret++) {
        const bool divides = next < strata->secrets.count && strata->secrets.items[next] == secret;
        next += divides;
        if ((survey->engine || !divides) &&
            !seep_distribution_is_flat(seep_secret_values(&survey->program, secret, NULL, NULL)))
            return false;
    }
    return true;
}

static seep_status leave_out(seep_study *study, seep_fold_request *request, uint32_t measure,
                             const char *name)
{
    if (!(request->measures & measure))
        return SEEP_OK;
    request->measures &= ~measure;
    return seep_result_warn(study->context, study->result,
                            "%s is left out: for this model it needs --method precise", name);
}

seep_status seep_tableau_publish(seep_run_survey *survey)
{
    seep_study *study = survey->base.study;
    seep_context *context = study->context;
    seep_fold_request request = {.measures = study->options->measures,
                                 .keep_channel = study->options->keep_channel};
    SEEP_TRY(leave_out(study, &request, SEEP_MEASURE_GAIN, "g-leakage"));
    if (!rows_are_flat(survey))
        SEEP_TRY(leave_out(study, &request, SEEP_MEASURE_GUESSING, "guessing entropy"));
    if (!request.measures && !request.keep_channel)
        return SEEP_OK;
    publisher self = {.survey = survey, .context = context, .name = {.context = context}};
    const seep_status status = publish(&self, &request);
    seep_free(context, self.bounds);
    seep_free(context, (void *)self.labels);
    seep_free(context, self.peaks);
    seep_arena_free(context, &self.names);
    seep_buffer_free(&self.name);
    seep_headings_free(context, &self.columns);
    return status;
}
