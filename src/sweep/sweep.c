/* Rank 0's part in a sweep: it plans the grid, hands out the points that lack a row, and stores the rows. */
#include "sweep/sweep.h"

#include "sweep/note.h"
#include "sweep/plot.h"
#include "sweep/points.h"
#include "sweep/sidecar.h"
#include "sweep/store.h"
#include "sweep/worker.h"

#include <inttypes.h>
#include <pthread.h>
#include <string.h>
#include <unistd.h>

enum { MOST_FAILURES_TOLD = 3 };

typedef struct sweep {
    seep_context *context;
    const seep_sweep_request *request;
    seep_worker worker;

    /* The rest is for rank 0. */
    seep_model *model;
    seep_grid grid;
    seep_store store;
    seep_buffer identity, brief, text;
    seep_value *values;
    uint64_t next_slot, missing; /* `missing` is the count at the start */
    uint32_t failures_told;
    bool stopped;

    pthread_mutex_t progress_lock; /* over the listener, `progress` and `finished` */
    seep_context progress;
    uint64_t finished;
    bool few_points; /* all run at once, so the progress of rank 0's own says more than their count */
} sweep;

static seep_status check_request(seep_context *context, const seep_sweep_request *request)
{
    if (!request->output || strcmp(request->output, "-") == 0)
        return seep_fail(context, SEEP_ERROR_INPUT,
                         "a sweep needs --output FILE, where it keeps its rows as they finish");
    for (size_t i = 0; i < request->setting_count; i++) {
        const char *name = request->settings[i].name;
        if (strcmp(name, "measures") == 0 || strcmp(name, "gain") == 0)
            return seep_fail(context, SEEP_ERROR_INPUT,
                             "a sweep's table has no columns for --%s; use it in a single run", name);
    }
    return request->plot ? seep_plot_check(context, request->output, request->plot) : SEEP_OK;
}

static seep_status require_constants(const sweep *self, const seep_labels *names)
{
    for (size_t i = 0; i < names->texts.count; i++)
        SEEP_TRY(seep_model_require_constant(self->model, names->texts.items[i], &self->context->error));
    return SEEP_OK;
}

static seep_status make_grid(sweep *self)
{
    const seep_sweep_request *request = self->request;
    if (request->points)
        SEEP_TRY(seep_points_load(self->context, request, self->model, &self->grid));
    SEEP_TRY(seep_grid_add_defines(self->context, &self->grid, request->defines, request->define_count));
    SEEP_TRY(seep_grid_close(self->context, &self->grid, request->shard));
    const char *against = request->against;
    if (against && seep_labels_find(&self->grid.names, against, strlen(against)) == SEEP_NONE)
        return seep_fail(self->context, SEEP_ERROR_INPUT, "--against takes a swept constant, not '%.100s'",
                         against);
    SEEP_TRY(require_constants(self, &self->grid.names));
    return require_constants(self, &self->grid.fixed_names);
}

/* The table is opened last, so that a mistake in the command leaves no file behind. */
static seep_status plan(sweep *self, uint32_t ranks)
{
    const seep_sweep_request *request = self->request;
    SEEP_TRY(check_request(self->context, request));
    SEEP_TRY(seep_model_load(request->model, &self->model, &self->context->error));
    SEEP_TRY(make_grid(self));
    SEEP_TRY(SEEP_NEW(self->context, self->values, self->grid.names.texts.count));
    SEEP_TRY(seep_sidecar_describe(request, seep_model_text(self->model), &self->grid, &self->identity));
    seep_worker_write_brief(self->model, self->identity.data, &self->brief);
    SEEP_TRY(self->brief.status);
    SEEP_TRY(seep_store_open(self->context, request->output, self->identity.data, &self->grid, request->retry,
                             &self->store));

    self->missing = seep_grid_slots(&self->grid) - self->store.rows;
    self->few_points = self->missing <= ranks;
    self->progress.report = request->listener.progress;
    self->progress.report_user = request->listener.user;
    seep_begin_phase(&self->progress, "sweep");
    if (self->store.rows > 0)
        seep_sweep_note(&request->listener, "'%s' has %" PRIu64 " of its %" PRIu64 " points already",
                        request->output, self->store.rows, seep_grid_slots(&self->grid));
    return SEEP_OK;
}

/* `of_point` is NULL when a point has finished. */
static void show_progress(void *user, const seep_progress *of_point)
{
    sweep *self = user;
    if (!self->progress.report)
        return;
    pthread_mutex_lock(&self->progress_lock);
    self->finished += !of_point;
    if (of_point && self->few_points)
        self->progress.report(self->progress.report_user, of_point);
    else
        seep_report_progress(&self->progress, (double)self->finished / (double)self->missing);
    pthread_mutex_unlock(&self->progress_lock);
}

static seep_status prepare_worker(void *user, const void *brief, size_t size, seep_error *error)
{
    (void)size;
    return seep_worker_prepare(&((sweep *)user)->worker, brief, error);
}

static void analyze_point(void *user, uint64_t slot, seep_cluster *team, void *outcome)
{
    seep_worker_analyze(&((sweep *)user)->worker, slot, team, outcome);
}

static bool next_point(void *user, uint64_t *slot)
{
    sweep *self = user;
    const uint64_t slots = seep_grid_slots(&self->grid);
    while (self->next_slot < slots && seep_store_has(&self->store, self->next_slot))
        self->next_slot++;
    if (self->next_slot == slots || self->stopped || seep_stop_requested(self->context))
        return false;
    *slot = self->next_slot++;
    return true;
}

/* Only once its row is safely on the disk. */
static seep_status drop_checkpoint(sweep *self, uint64_t point)
{
    SEEP_TRY(seep_store_sync(&self->store));
    seep_buffer_clear(&self->text);
    seep_point_checkpoint(self->request, point, &self->text);
    SEEP_TRY(self->text.status);
    (void)unlink(self->text.data);
    return SEEP_OK;
}

/* The first few, so that a mistake shows long before the end. */
static seep_status tell_failure(sweep *self, const seep_outcome *outcome)
{
    if (outcome->status == SEEP_OK || self->failures_told == MOST_FAILURES_TOLD)
        return SEEP_OK;
    self->failures_told++;
    seep_buffer *point = &self->text;
    seep_buffer_clear(point);
    for (size_t i = 0; i < self->grid.names.texts.count; i++)
        seep_buffer_print(point, "%s%s=%s", i ? ", " : "", self->grid.names.texts.items[i],
                          self->values[i].text);
    SEEP_TRY(point->status);
    pthread_mutex_lock(&self->progress_lock);
    seep_sweep_note(&self->request->listener, "the point %s failed: %s", point->data, outcome->message);
    pthread_mutex_unlock(&self->progress_lock);
    return SEEP_OK;
}

static seep_status store_row(sweep *self, const seep_outcome *outcome)
{
    const uint64_t point = seep_grid_point(&self->grid, outcome->slot);
    seep_grid_values(&self->grid, point, self->values);
    seep_buffer_clear(&self->text);
    seep_row_write(&self->grid.names, self->values, outcome, self->store.json, &self->text);
    SEEP_TRY(self->text.status);
    SEEP_TRY(seep_store_add(&self->store, outcome->slot, self->text.data, self->text.size,
                            seep_outcome_grade(outcome)));
    SEEP_TRY(tell_failure(self, outcome));
    show_progress(self, NULL);
    return self->request->checkpoint && outcome->checkpoint_spent ? drop_checkpoint(self, point) : SEEP_OK;
}

static seep_status collect_outcome(void *user, const void *reply, seep_error *error)
{
    sweep *self = user;
    const seep_outcome *outcome = reply;
    if (outcome->status != SEEP_STOPPED)
        return seep_context_finish(self->context, store_row(self, outcome), error);
    self->stopped = true;
    return SEEP_OK;
}

static seep_status conclude(sweep *self)
{
    const seep_sweep_request *request = self->request;
    const uint64_t slots = seep_grid_slots(&self->grid), rows = self->store.rows,
                   failures = self->store.rows_of[SEEP_GRADE_FAILED];
    SEEP_TRY(seep_store_finish(&self->store));
    if (rows < slots)
        return seep_fail(self->context, SEEP_STOPPED,
                         "the sweep was stopped, and is partial: '%s' has %" PRIu64 " of its %" PRIu64
                         " points; run the same command again for the rest",
                         request->output, rows, slots);
    if (request->plot && failures < rows)
        SEEP_TRY(seep_sweep_plot(request->output, request->against, request->plot, &self->context->error));
    if (failures > 0)
        return seep_fail(self->context, SEEP_ERROR_INPUT,
                         "%" PRIu64 " of %" PRIu64
                         " points failed; their rows in '%s' say why, and --retry does them again",
                         failures, rows, request->output);
    seep_sweep_note(&request->listener, "the sweep is complete: '%s' has %s", request->output,
                    seep_store_census(&self->store).text);
    return SEEP_OK;
}

static seep_status run(sweep *self, seep_cluster *cluster)
{
    const bool leads = seep_cluster_rank(cluster) == 0;
    seep_error *error = &self->context->error;
    SEEP_TRY(seep_cluster_agree(cluster, leads ? plan(self, seep_cluster_size(cluster)) : SEEP_OK, error));
    const seep_farm farm = {.reply_size = sizeof(seep_outcome),
                            .tasks = self->missing,
                            .brief = self->brief.data,
                            .brief_size = self->brief.size,
                            .prepare = prepare_worker,
                            .next = next_point,
                            .work = analyze_point,
                            .collect = collect_outcome,
                            .self = self};
    SEEP_TRY(seep_cluster_farm(cluster, &farm, error));
    return seep_cluster_agree(cluster, leads ? conclude(self) : SEEP_OK, error);
}

seep_status seep_sweep_run(const seep_sweep_request *request, seep_cluster *cluster, seep_error *error)
{
    seep_context context;
    seep_context_init(&context);
    context.stop = request->stop;
    const seep_buffer empty = {.context = &context};
    sweep self = {.context = &context,
                  .request = request,
                  .identity = empty,
                  .brief = empty,
                  .text = empty,
                  .progress_lock = PTHREAD_MUTEX_INITIALIZER};
    self.worker = (seep_worker){.request = request, .progress = show_progress, .progress_user = &self};

    const seep_status status = run(&self, cluster);

    pthread_mutex_destroy(&self.progress_lock);
    seep_worker_free(&self.worker);
    seep_store_close(&self.store);
    seep_free(&context, self.values);
    seep_buffer_free(&self.text);
    seep_buffer_free(&self.brief);
    seep_buffer_free(&self.identity);
    seep_grid_free(&context, &self.grid);
    seep_model_free(self.model);
    return seep_context_finish(&context, status, error);
}
