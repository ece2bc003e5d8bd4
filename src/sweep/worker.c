#include "sweep/worker.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

/* Three texts, each with its zero byte. */
void seep_worker_write_brief(const seep_model *model, const char *identity, seep_buffer *into)
{
    const char *const texts[] = {identity, seep_model_name(model), seep_model_text(model)};
    for (size_t i = 0; i < SEEP_COUNT_OF(texts); i++)
        seep_buffer_add(into, texts[i], strlen(texts[i]) + 1);
}

static seep_status prepare(seep_worker *worker, const char *identity)
{
    seep_context *context = &worker->context;
    const char *name = identity + strlen(identity) + 1, *text = name + strlen(name) + 1;
    SEEP_TRY(seep_grid_read(context, identity, &worker->grid));
    SEEP_TRY(SEEP_NEW(context, worker->values, worker->grid.names.texts.count));
    return seep_model_parse(name, text, strlen(text), &worker->model, &context->error);
}

seep_status seep_worker_prepare(seep_worker *worker, const void *brief, seep_error *error)
{
    seep_context_init(&worker->context);
    return seep_context_finish(&worker->context, prepare(worker, brief), error);
}

void seep_worker_free(seep_worker *worker)
{
    seep_model_free(worker->model);
    seep_free(&worker->context, worker->values);
    seep_grid_free(&worker->context, &worker->grid);
}

void seep_point_checkpoint(const seep_sweep_request *request, uint64_t point, seep_buffer *path)
{
    seep_buffer_print(path, "%s.%" PRIu64, request->checkpoint, point + 1);
}

static void pass_progress(void *self, const seep_progress *progress)
{
    const seep_worker *worker = self;
    seep_cluster_tend(worker->team);
    worker->progress(worker->progress_user, progress);
}

static seep_status define_all(const seep_labels *names, const seep_value *values, seep_options *options,
                              seep_error *error)
{
    for (size_t i = 0; i < names->texts.count; i++)
        SEEP_TRY(seep_options_define(options, names->texts.items[i], values[i].text, error));
    return SEEP_OK;
}

static seep_status make_options(seep_worker *worker, uint64_t point, seep_options **options)
{
    const seep_grid *grid = &worker->grid;
    seep_error *error = &worker->context.error;
    SEEP_TRY(seep_options_copy(worker->request->options, options, error));
    seep_options_stop_when(*options, worker->request->stop);
    seep_options_on_progress(*options, pass_progress, worker);
    seep_grid_values(grid, point, worker->values);
    SEEP_TRY(define_all(&grid->fixed_names, grid->fixed_values.items, *options, error));
    SEEP_TRY(define_all(&grid->names, worker->values, *options, error));
    if (!worker->request->checkpoint)
        return SEEP_OK;
    seep_buffer path = {.context = &worker->context};
    seep_point_checkpoint(worker->request, point, &path);
    const seep_status status =
        path.status == SEEP_OK ? seep_options_set(*options, "checkpoint", path.data, error) : path.status;
    seep_buffer_free(&path);
    return status;
}

static void take_result(const seep_result *result, seep_outcome *outcome)
{
    const seep_summary *summary = seep_result_summary(result);
    const char *warning = seep_result_warning(result, 0);
    if (summary->ending == SEEP_INTERRUPTED)
        outcome->status = SEEP_STOPPED;
    outcome->exact = summary->exact;
    outcome->reliable = summary->reliable;
    outcome->checkpoint_spent = summary->samples > 0 && summary->ending == SEEP_COMPLETE;
    outcome->leakage = summary->leakage;
    outcome->interval = summary->interval;
    outcome->samples = summary->samples;
    snprintf(outcome->method, sizeof outcome->method, "%s", summary->method);
    if (summary->ending == SEEP_TIMED_OUT)
        seep_outcome_mark_partial(outcome);
    else
        seep_outcome_set_message(outcome, 0, warning ? warning : "");
}

void seep_worker_analyze(seep_worker *worker, uint64_t slot, seep_cluster *team, seep_outcome *outcome)
{
    const double started = seep_now();
    seep_error *error = &worker->context.error;
    seep_options *options = NULL;
    seep_result *result = NULL;
    worker->team = team;
    seep_status status = make_options(worker, seep_grid_point(&worker->grid, slot), &options);
    status = seep_cluster_agree(team, status, error);
    if (status == SEEP_OK)
        status = seep_model_analyze(worker->model, options, team, &result, error);

    *outcome = (seep_outcome){.slot = slot, .status = status, .seconds = seep_now() - started};
    if (status != SEEP_OK)
        seep_outcome_set_message(outcome, error->line, error->message);
    else if (result)
        take_result(result, outcome);
    seep_result_free(result);
    seep_options_free(options);
}
