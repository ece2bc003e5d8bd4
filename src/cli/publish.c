/* A finished result on its way out. Whatever can be written is, even when something else cannot. */
#include "cli/destinations.h"
#include "cli/session.h"
#include "report/report.h"
#include "report/wording.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

typedef seep_status writer_fn(const seep_report *report, seep_buffer *out);

static bool wants_json(const seep_arguments *arguments)
{
    const char *output = arguments->given[SEEP_SLOT_OUTPUT];
    const char *suffix = output ? strrchr(output, '.') : NULL;
    return arguments->given[SEEP_SLOT_JSON] || (suffix && strcasecmp(suffix, ".json") == 0);
}

/* The result gives way to a matrix or a page that was sent to standard output. */
static bool is_displaced(const seep_arguments *arguments)
{
    const char *matrix = arguments->given[SEEP_SLOT_MATRIX], *page = arguments->given[SEEP_SLOT_REPORT];
    return !arguments->given[SEEP_SLOT_OUTPUT] &&
           ((matrix && seep_is_standard_output(matrix)) || (page && seep_is_standard_output(page)));
}

/* Text that opens with a caveat lists the warnings itself, and one screen need not show them twice. */
static void give_warnings(seep_session *session)
{
    const seep_arguments *arguments = &session->arguments;
    if (seep_needs_caveat(seep_result_summary(session->result)) && !wants_json(arguments) &&
        !arguments->given[SEEP_SLOT_OUTPUT] && !is_displaced(arguments) && session->console.terminal &&
        isatty(STDOUT_FILENO))
        return;
    const char *warning = NULL;
    for (size_t i = 0; (warning = seep_result_warning(session->result, i)); i++)
        seep_console_warn(&session->console, warning);
}

static seep_status write_as(seep_context *context, const seep_report *report, writer_fn *write,
                            const char *path)
{
    seep_buffer content = {.context = context};
    seep_status status = write(report, &content);
    if (status == SEEP_OK)
        status = seep_deliver(path, &content);
    seep_buffer_free(&content);
    return status;
}

/* A result may have taken hours, so one that cannot reach its file goes to standard error. */
static seep_status write_result(seep_session *session, const seep_report *report)
{
    const seep_arguments *arguments = &session->arguments;
    const char *path = arguments->given[SEEP_SLOT_OUTPUT];
    if (is_displaced(arguments))
        return SEEP_OK;
    const seep_status status = write_as(&session->context, report,
                                        wants_json(arguments) ? seep_report_json : seep_report_text, path);
    if (status == SEEP_ERROR_SYSTEM && !seep_is_standard_output(path)) {
        seep_buffer rescued = {.context = &session->context};
        if (seep_report_text(report, &rescued) == SEEP_OK)
            fputs(rescued.data, stderr);
        seep_buffer_free(&rescued);
    }
    return status;
}

static seep_status write_matrix(seep_session *session, const seep_report *report)
{
    const char *path = session->arguments.given[SEEP_SLOT_MATRIX];
    return path ? write_as(&session->context, report, seep_report_matrix, path) : SEEP_OK;
}

static seep_status write_page(seep_session *session, const seep_report *report)
{
    const seep_arguments *arguments = &session->arguments;
    if (!arguments->given[SEEP_SLOT_REPORT])
        return SEEP_OK;
    seep_report page = *report;
    char *annotated = NULL;
    if (session->model) {
        const bool explained = seep_model_explain(session->model, arguments->options, SEEP_EXPLAIN_SOURCE,
                                                  &annotated, NULL) == SEEP_OK;
        page.source = explained ? annotated : seep_model_text(session->model);
        seep_console_clear(&session->console);
    }
    seep_buffer command = {.context = &session->context};
    seep_add_command_line(&command, arguments);
    page.command = command.data;
    seep_status status = command.status;
    if (status == SEEP_OK)
        status = write_as(&session->context, &page, seep_report_page, arguments->given[SEEP_SLOT_REPORT]);
    seep_buffer_free(&command);
    free(annotated);
    return status;
}

seep_status seep_publish_result(seep_session *session)
{
    static seep_status (*const STEPS[])(seep_session *, const seep_report *) = {write_result, write_matrix,
                                                                                write_page};
    const seep_report report = {.result = session->result,
                                .subject = session->model ? seep_model_name(session->model)
                                                          : session->arguments.operands.items[0],
                                .of_model = session->model != NULL,
                                .ranks = seep_cluster_size(session->cluster)};
    seep_begin_phase(&session->context, "writing the result");
    seep_console_clear(&session->console);
    give_warnings(session);
    seep_error first = {0};
    for (size_t i = 0; i < SEEP_COUNT_OF(STEPS); i++) {
        if (STEPS[i](session, &report) != SEEP_OK && first.status == SEEP_OK)
            first = session->context.error;
    }
    session->context.error = first;
    if (first.status != SEEP_OK || seep_result_summary(session->result)->ending != SEEP_INTERRUPTED)
        return first.status;
    const char *checkpoint = session->arguments.given[SEEP_SLOT_CHECKPOINT];
    if (checkpoint)
        return seep_fail(&session->context, SEEP_STOPPED,
                         "stopped early; progress is saved in '%s', and the same command resumes it",
                         checkpoint);
    return seep_fail(&session->context, SEEP_STOPPED,
                     "stopped early; with --checkpoint FILE, a stopped run can be resumed");
}
