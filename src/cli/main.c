/* The seep program. Every rank runs it, and all end with one status; rank 0 alone speaks. */
#include "cli/destinations.h"
#include "cli/launch.h"
#include "cli/session.h"
#include "cli/signals.h"

#include <gsl/gsl_errno.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif
#include <string.h>

static seep_status describe_program(seep_session *session)
{
    const seep_arguments *arguments = &session->arguments;
    if (seep_is_later_rank())
        return SEEP_OK;
    seep_buffer text = {.context = &session->context};
    if (arguments->given[SEEP_SLOT_HELP])
        seep_add_help(&text, arguments->command_named ? arguments->command : NULL);
    else
        seep_buffer_print(&text, "seep %s\n", seep_version());
    const seep_status status = seep_deliver(NULL, &text);
    seep_buffer_free(&text);
    return status;
}

/* A signal may come while MPI starts, so a long run catches it from the first. One that waits for standard
 * input does not: it has nothing to save yet, and could not be stopped. */
static void catch_signals_early(const seep_arguments *arguments)
{
    const unsigned long_runs = SEEP_COMMAND_ANALYZE | SEEP_COMMAND_SWEEP | SEEP_COMMAND_ESTIMATE;
    if ((arguments->command->id & long_runs) && strcmp(arguments->operands.items[0], "-") != 0)
        seep_options_stop_when(arguments->options, seep_catch_stop_signals());
}

/* `parsed` is how reading the command line went. Even a mistake there waits for the ranks to join, so that it
 * is reported once. */
static seep_status run_on_ranks(seep_session *session, seep_status parsed)
{
    seep_error *error = &session->context.error;
    if (parsed == SEEP_OK)
        catch_signals_early(&session->arguments);
    SEEP_TRY(seep_cluster_start(&session->cluster, error));
    SEEP_TRY(seep_cluster_agree(session->cluster, parsed, error));
    const char *warning = seep_launch_warning(session->cluster);
    if (warning)
        seep_console_warn(&session->console, warning);
    return seep_cluster_agree(session->cluster, seep_run_command(session), error);
}

/* The engines free and ask for large tables at a high rate. Memory that the heap keeps need not be faulted in
 * again. */
static void keep_freed_memory(void)
{
#ifdef M_TRIM_THRESHOLD
    (void)mallopt(M_MMAP_THRESHOLD, 32 << 20);
    (void)mallopt(M_TRIM_THRESHOLD, 64 << 20);
#endif
}

int main(int argc, char **argv)
{
    keep_freed_memory();
    gsl_set_error_handler_off();
    seep_ignore_write_signals();
    seep_session session = {0};
    seep_context_init(&session.context);
    seep_console_init(&session.console);

    const char *const *words = (const char *const *)argv + (argc > 0);
    seep_status status = seep_arguments_read(&session.context, words, &session.arguments);
    if (session.arguments.given[SEEP_SLOT_HELP] || session.arguments.given[SEEP_SLOT_VERSION])
        status = describe_program(&session);
    else
        status = run_on_ranks(&session, status);

    /* This comes before MPI ends, since a launcher kills the job once any rank exits with a failure. */
    seep_console_clear(&session.console);
    if (status == SEEP_STOPPED && seep_cluster_rank(session.cluster) == 0)
        seep_console_note(&session.console, session.context.error.message);
    else if (status != SEEP_OK && seep_cluster_rank(session.cluster) == 0)
        seep_console_error(&session.console, &session.context.error);

    seep_result_free(session.result);
    seep_model_free(session.model);
    seep_arguments_free(&session.context, &session.arguments);
    seep_cluster_free(session.cluster);
    return (int)status;
}
