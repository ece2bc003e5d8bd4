/* The analysis of a model over the ranks. Rank 0 plans; if there is sampling to do, all ranks do it. */
#include "analysis/study.h"
#include "cluster/exchange.h"

typedef struct analysis {
    seep_study study;
    seep_cluster *cluster;
    seep_survey *survey;
    seep_buffer message; /* the size of the blocks of each source; empty if there is nothing to sample */
    seep_crew crew;      /* on the other ranks */
} analysis;

static seep_status agree(analysis *self, seep_status status)
{
    return seep_cluster_agree(self->cluster, status, &self->study.context->error);
}

/* Until sampling starts, rank 0 may use the memory of its neighbours too, which only wait. */
static seep_status choose_method(analysis *self)
{
    seep_context *context = self->study.context;
    const size_t own_share = context->memory_limit;
    if (!self->study.options->max_memory)
        context->memory_limit *=
            SEEP_MIN(seep_cluster_size(self->cluster), seep_cluster_neighbours(self->cluster));
    SEEP_TRY(seep_study_begin(&self->study));
    SEEP_TRY(seep_study_plan(&self->study, &self->survey));
    context->memory_limit = SEEP_MIN(context->memory_limit, context->memory_used + own_share);
    return SEEP_OK;
}

static seep_status plan(analysis *self)
{
    SEEP_TRY(choose_method(self));
    if (!self->survey)
        return SEEP_OK;
    for (size_t i = 0; i < self->survey->crew.sources.count; i++)
        seep_buffer_add_u64(&self->message, self->survey->crew.sources.items[i].block_runs);
    return seep_survey_identify(self->survey);
}

static seep_status lead(analysis *self)
{
    seep_context *context = self->study.context;
    SEEP_TRY(agree(self, plan(self)));
    SEEP_TRY(seep_cluster_broadcast(context, self->cluster, &self->message));
    seep_survey *survey = self->survey;
    if (!survey)
        return SEEP_OK;
    SEEP_TRY(seep_cluster_broadcast(context, self->cluster, &survey->orders));
    SEEP_TRY(agree(self, SEEP_OK));
    seep_estimate estimate;
    const seep_status status =
        seep_campaign_run(context, self->cluster, survey->crew.sources.items, survey->crew.sources.count,
                          &survey->campaign, &estimate, self->study.result);
    if (status == SEEP_ERROR_LIMIT && !seep_out_of_time(context) && survey->method != SEEP_METHOD_ROWS)
        seep_record_error(context, status, "%s; raise the limit, take fewer --samples, or try --method rows",
                          context->error.message);
    return agree(self, status == SEEP_OK ? survey->type->conclude(survey, &estimate) : status);
}

static seep_status muster(analysis *self, const seep_buffer *orders)
{
    SEEP_TRY(seep_crew_build(&self->crew, orders));
    seep_cursor cursor = {
        .context = self->study.context, .data = self->message.data, .size = self->message.size};
    for (size_t i = 0; i < self->crew.sources.count; i++)
        self->crew.sources.items[i].block_runs = (uint32_t)seep_cursor_u64(&cursor);
    return cursor.status;
}

static seep_status follow(analysis *self)
{
    seep_context *context = self->study.context;
    SEEP_TRY(agree(self, SEEP_OK));
    SEEP_TRY(seep_cluster_broadcast(context, self->cluster, &self->message));
    if (self->message.size == 0)
        return SEEP_OK;
    seep_buffer orders = {.context = context};
    seep_status status = seep_cluster_broadcast(context, self->cluster, &orders);
    if (status == SEEP_OK)
        status = agree(self, muster(self, &orders));
    seep_buffer_free(&orders);
    SEEP_TRY(status);
    return agree(self, seep_campaign_run(context, self->cluster, self->crew.sources.items,
                                         self->crew.sources.count, NULL, NULL, NULL));
}

seep_status seep_model_analyze(const seep_model *model, const seep_options *options, seep_cluster *cluster,
                               seep_result **result, seep_error *error)
{
    seep_context context;
    options = seep_options_or_defaults(options);
    seep_options_start(options, seep_cluster_neighbours(cluster), &context);
    analysis self = {.study = {.context = &context, .model = model, .options = options},
                     .cluster = cluster,
                     .message = {.context = &context},
                     .crew = {.context = &context}};
    const seep_status status = seep_cluster_rank(cluster) == 0 ? lead(&self) : follow(&self);
    if (status == SEEP_OK) {
        *result = self.study.result;
        self.study.result = NULL;
    }
    if (status == SEEP_OK && *result) {
        (*result)->summary.ranks = seep_cluster_size(cluster);
        seep_result_close(&context, *result);
    }
    seep_crew_free(&self.crew);
    seep_buffer_free(&self.message);
    seep_survey_free(self.survey);
    seep_study_end(&self.study);
    return seep_context_finish(&context, status, error);
}
