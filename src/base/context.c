#include "base/context.h"

#include "config.h"

#include <stdio.h>
#include <string.h>
#include <time.h>

static const double REPORT_INTERVAL = 0.2;

const char *seep_version(void)
{
    return PACKAGE_VERSION;
}

const char *seep_status_text(seep_status status)
{
    switch (status) {
    case SEEP_OK:
        return "success";
    case SEEP_ERROR_SYSTEM:
        return "system failure";
    case SEEP_ERROR_INPUT:
        return "bad input";
    case SEEP_ERROR_LIMIT:
        return "limit reached";
    case SEEP_STOPPED:
        return "stopped early";
    }
    return "unknown status";
}

void seep_context_init(seep_context *context)
{
    *context = (seep_context){.memory_limit = SIZE_MAX, .started = seep_now()};
    seep_begin_phase(context, "analysis");
}

seep_status seep_context_finish(const seep_context *context, seep_status status, seep_error *error)
{
    if (status != SEEP_OK && error)
        *error = context->error;
    return status;
}

/* Drops the last character of a text that was cut short, if it has several bytes: some may be missing. */
static void drop_split_character(char *text)
{
    size_t length = strlen(text);
    while (length > 0 && ((unsigned char)text[length - 1] & 0xC0U) == 0x80U)
        length--;
    if (length > 0 && (unsigned char)text[length - 1] >= 0xC0U)
        length--;
    text[length] = '\0';
}

void seep_record_error_list(seep_context *context, seep_status status, const char *format, va_list arguments)
{
    seep_error error = {.status = status};
    if (vsnprintf(error.message, sizeof error.message, format, arguments) >= (int)sizeof error.message)
        drop_split_character(error.message);
    context->error = error;
}

void seep_record_error(seep_context *context, seep_status status, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    seep_record_error_list(context, status, format, arguments);
    va_end(arguments);
}

void seep_place_error(seep_context *context, const char *file, uint64_t line, uint32_t column)
{
    seep_error *error = &context->error;
    if (snprintf(error->file, sizeof error->file, "%s", file) >= (int)sizeof error->file)
        drop_split_character(error->file);
    error->line = line;
    error->column = column;
}

double seep_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void seep_begin_phase(seep_context *context, const char *phase)
{
    context->phase = phase;
    context->phase_started = context->last_report = seep_now();
}

void seep_report_progress(seep_context *context, double fraction)
{
    if (!context->report)
        return;
    const double now = seep_now();
    if (now - context->last_report < REPORT_INTERVAL)
        return;
    context->last_report = now;
    const double seconds = now - context->phase_started;
    const double done = SEEP_MIN(fraction, 1.0);
    const seep_progress progress = {.phase = context->phase,
                                    .fraction = done,
                                    .seconds = seconds,
                                    .seconds_left = done > 0 ? seconds * (1 - done) / done : -1};
    context->report(context->report_user, &progress);
}

bool seep_stop_requested(const seep_context *context)
{
    return context->stop && *context->stop;
}

bool seep_out_of_time(const seep_context *context)
{
    return context->time_limit > 0 && seep_now() - context->started >= context->time_limit;
}

seep_status seep_check_limits(seep_context *context)
{
    if (seep_stop_requested(context))
        return seep_fail(context, SEEP_STOPPED, "stopped during %s, before there was a result",
                         context->phase);
    if (seep_out_of_time(context))
        return seep_fail(context, SEEP_ERROR_LIMIT, "the time limit of %g s (--time-limit) ran out during %s",
                         context->time_limit, context->phase);
    return SEEP_OK;
}

seep_status seep_poll(seep_context *context, double fraction)
{
    seep_report_progress(context, fraction);
    return seep_check_limits(context);
}
