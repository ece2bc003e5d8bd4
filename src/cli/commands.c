/* What each command does. Rank 0 alone opens files and prints. */
#include "cli/destinations.h"
#include "cli/session.h"
#include "cli/signals.h"
#include "report/escape.h"
#include "seep/data.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool leads(const seep_session *session)
{
    return seep_cluster_rank(session->cluster) == 0;
}

static const char *operand(const seep_session *session)
{
    return session->arguments.operands.items[0];
}

static seep_sweep_listener listener_of(seep_session *session)
{
    if (session->arguments.given[SEEP_SLOT_QUIET])
        return (seep_sweep_listener){.note = seep_console_note, .user = &session->console};
    return (seep_sweep_listener){seep_console_note, seep_console_progress, &session->console};
}

static void show_progress(seep_session *session)
{
    if (leads(session))
        seep_options_on_progress(session->arguments.options, listener_of(session).progress,
                                 &session->console);
}

/* Two slips look like a bad model: a misspelt command, and data in place of a model. */
static seep_status load_model(seep_session *session)
{
    seep_context *context = &session->context;
    const char *path = operand(session);
    const seep_status status = seep_model_load(path, &session->model, &context->error);
    if (status != SEEP_ERROR_INPUT || session->arguments.command_named)
        return status;
    const bool exists = access(path, F_OK) == 0;
    const char *nearest = exists ? NULL : seep_nearest_command(path), *suffix = strrchr(path, '.');
    if (nearest)
        return seep_fail(context, status, "%s; did you mean the command '%s'?", context->error.message,
                         nearest);
    if (exists && suffix &&
        (strcmp(suffix, ".csv") == 0 || strcmp(suffix, ".tsv") == 0 || strcmp(suffix, ".json") == 0))
        return seep_fail(context, status, "'%s' is not a model; for recorded data, use 'seep estimate'",
                         path);
    return status;
}

static seep_status analyze(seep_session *session)
{
    seep_error *error = &session->context.error;
    seep_options *options = session->arguments.options;
    SEEP_TRY(seep_cluster_agree(session->cluster, leads(session) ? load_model(session) : SEEP_OK, error));
    seep_options_stop_when(options, seep_catch_stop_signals());
    show_progress(session);
    SEEP_TRY(seep_model_analyze(session->model, options, session->cluster, &session->result, error));
    return leads(session) ? seep_publish_result(session) : SEEP_OK;
}

static seep_status estimate(seep_session *session)
{
    seep_options *options = session->arguments.options;
    show_progress(session);
    SEEP_TRY(seep_estimate_file(operand(session), options, &session->result, &session->context.error));
    return seep_publish_result(session);
}

static seep_status check(seep_session *session)
{
    SEEP_TRY(load_model(session));
    SEEP_TRY(seep_model_check(session->model, session->arguments.options, &session->context.error));
    seep_buffer line = {.context = &session->context};
    seep_add_printable(&line, seep_model_name(session->model));
    seep_buffer_print(&line, ": ok\n");
    const seep_status status = seep_deliver(NULL, &line);
    seep_buffer_free(&line);
    return status;
}

static seep_status explain(seep_session *session)
{
    const seep_arguments *arguments = &session->arguments;
    const seep_explanation form = arguments->given[SEEP_SLOT_DOT] ? SEEP_EXPLAIN_DOT : SEEP_EXPLAIN_SOURCE;
    char *text = NULL;
    SEEP_TRY(load_model(session));
    show_progress(session);
    SEEP_TRY(seep_model_explain(session->model, arguments->options, form, &text, &session->context.error));
    seep_console_clear(&session->console);
    const seep_buffer view = {.context = &session->context, .data = text, .size = strlen(text)};
    const seep_status status = seep_deliver(arguments->given[SEEP_SLOT_OUTPUT], &view);
    free(text);
    return status;
}

static seep_status sweep(seep_session *session)
{
    const seep_arguments *arguments = &session->arguments;
    const seep_sweep_request request = {.model = operand(session),
                                        .options = arguments->options,
                                        .defines = arguments->defines.items,
                                        .define_count = arguments->defines.count,
                                        .settings = arguments->settings.items,
                                        .setting_count = arguments->settings.count,
                                        .points = arguments->given[SEEP_SLOT_POINTS],
                                        .output = arguments->given[SEEP_SLOT_OUTPUT],
                                        .shard = arguments->given[SEEP_SLOT_SHARD],
                                        .plot = arguments->given[SEEP_SLOT_PLOT],
                                        .against = arguments->given[SEEP_SLOT_AGAINST],
                                        .checkpoint = arguments->given[SEEP_SLOT_CHECKPOINT],
                                        .json = arguments->given[SEEP_SLOT_JSON] != NULL,
                                        .retry = arguments->given[SEEP_SLOT_RETRY] != NULL,
                                        .stop = seep_catch_stop_signals(),
                                        .listener = listener_of(session)};
    return seep_sweep_run(&request, session->cluster, &session->context.error);
}

static seep_status merge(seep_session *session)
{
    const seep_arguments *arguments = &session->arguments;
    const seep_sweep_listener listener = listener_of(session);
    return seep_sweep_merge(arguments->operands.items, arguments->operands.count,
                            arguments->given[SEEP_SLOT_OUTPUT], &listener, &session->context.error);
}

static seep_status plot(seep_session *session)
{
    const char *const *given = session->arguments.given;
    return seep_sweep_plot(operand(session), given[SEEP_SLOT_AGAINST], given[SEEP_SLOT_OUTPUT],
                           &session->context.error);
}

seep_status seep_run_command(seep_session *session)
{
    seep_context *context = &session->context;
    const bool first = leads(session);
    const seep_status checked = first ? seep_check_destinations(context, &session->arguments) : SEEP_OK;
    SEEP_TRY(seep_cluster_agree(session->cluster, checked, &context->error));
    if (first && !session->arguments.given[SEEP_SLOT_CHECKPOINT] &&
        seep_arguments_include(&session->arguments, "checkpoint-every"))
        seep_console_warn(&session->console, "nothing is saved: --checkpoint-every needs --checkpoint FILE");
    switch (session->arguments.command->id) {
    case SEEP_COMMAND_ANALYZE:
        return analyze(session);
    case SEEP_COMMAND_SWEEP:
        return sweep(session);
    case SEEP_COMMAND_CHECK:
        return first ? check(session) : SEEP_OK;
    case SEEP_COMMAND_EXPLAIN:
        return first ? explain(session) : SEEP_OK;
    case SEEP_COMMAND_MERGE:
        return first ? merge(session) : SEEP_OK;
    case SEEP_COMMAND_PLOT:
        return first ? plot(session) : SEEP_OK;
    case SEEP_COMMAND_ESTIMATE:
        return first ? estimate(session) : SEEP_OK;
    }
    return SEEP_OK;
}
