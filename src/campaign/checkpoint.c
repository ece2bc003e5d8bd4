#include "campaign/checkpoint.h"

#include "base/file.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <sys/stat.h>

static void describe_options(const seep_options *options, seep_buffer *into)
{
    static const char *const PRIOR_NAMES[] = {
        [SEEP_PRIOR_AUTO] = "auto", [SEEP_PRIOR_KNOWN] = "known", [SEEP_PRIOR_SAMPLED] = "sampled"};
    seep_buffer_print(into, "method: %s\nseed: %" PRIu64 "\n", seep_method_name(options->method),
                      options->seed);
    if (options->samples > 0)
        seep_buffer_print(into, "samples: %" PRIu64 "\n", options->samples);
    if (options->precision > 0)
        seep_buffer_print(into, "precision: %.15g\n", options->precision);
    seep_buffer_print(into, "confidence: %.15g\nprior: %s\ntarget: %s\nmax-steps: %" PRIu64 "\n",
                      options->confidence, PRIOR_NAMES[options->prior],
                      options->target == SEEP_TARGET_ENTROPY ? "entropy" : "leakage", options->max_steps);
    if (options->no_abstraction)
        seep_buffer_print(into, "no-abstraction: yes\n");
    if (options->no_adaptive)
        seep_buffer_print(into, "no-adaptive: yes\n");
}

/* What a user can put right comes first, since a refusal names the first difference. */
static seep_status describe(const seep_campaign *campaign, seep_sources sources, seep_buffer *into)
{
    seep_buffer_print(into, "version: %s\n", seep_version());
    describe_options(campaign->options, into);
    const size_t length = strlen(campaign->identity);
    seep_buffer_print(into, "%s%s", campaign->identity,
                      length > 0 && campaign->identity[length - 1] != '\n' ? "\n" : "");
    for (size_t i = 0; i < sources.count; i++)
        seep_buffer_print(into, "source %zu: %" PRIu32 " strata, blocks of %" PRIu32 ", keys of %zu\n", i + 1,
                          sources.items[i].strata, sources.items[i].block_runs,
                          seep_counts_width(sources.items[i].counts));
    return into->status;
}

static seep_status load(seep_context *context, const seep_checkpoint *checkpoint, seep_ledger *ledger)
{
    seep_buffer bytes = {.context = context};
    seep_status status = seep_file_read(checkpoint->path, SIZE_MAX, &bytes);
    if (status == SEEP_OK) {
        status = seep_ledger_read(context, bytes.data, bytes.size, checkpoint->identity.data, ledger);
        if (status == SEEP_ERROR_INPUT)
            seep_record_error(
                context, status,
                "cannot resume from the checkpoint '%s': %s; it is left as it is, so remove it or "
                "name another to start afresh",
                checkpoint->path, context->error.message);
    }
    seep_buffer_free(&bytes);
    return status;
}

seep_status seep_checkpoint_open(seep_context *context, const seep_campaign *campaign,
                                 seep_checkpoint *checkpoint, seep_ledger *ledger, bool *resumed)
{
    const seep_options *options = campaign->options;
    *checkpoint = (seep_checkpoint){.path = options->checkpoint,
                                    .identity = {.context = context},
                                    .interval = options->checkpoint_every,
                                    .due = seep_now() + options->checkpoint_every};
    *resumed = false;
    if (!checkpoint->path)
        return SEEP_OK;
    SEEP_TRY(describe(campaign, ledger->sources, &checkpoint->identity));
    struct stat file;
    const bool found = stat(checkpoint->path, &file) == 0;
    const int cause = errno;
    if (strcmp(checkpoint->path, "-") == 0 || (found && !S_ISREG(file.st_mode)))
        return seep_fail(context, SEEP_ERROR_INPUT, "the checkpoint '%s' must be an ordinary file",
                         checkpoint->path);
    if (!found && cause != ENOENT)
        return seep_fail(context, SEEP_ERROR_SYSTEM, "cannot look for the checkpoint '%s': %s",
                         checkpoint->path, strerror(cause));
    *resumed = found;
    return found ? load(context, checkpoint, ledger) : SEEP_OK;
}

void seep_checkpoint_close(seep_checkpoint *checkpoint)
{
    seep_buffer_free(&checkpoint->identity);
}

seep_status seep_checkpoint_save(seep_context *context, seep_checkpoint *checkpoint,
                                 const seep_ledger *ledger)
{
    if (!checkpoint->path)
        return SEEP_OK;
    const double started = seep_now();
    seep_buffer bytes = {.context = context};
    seep_ledger_write(ledger, checkpoint->identity.data, &bytes);
    seep_status status = bytes.status;
    if (status == SEEP_OK)
        status = seep_file_replace(context, checkpoint->path, bytes.data, bytes.size);
    seep_buffer_free(&bytes);
    /* However short the interval, saving takes no more than half of the time. */
    const double ended = seep_now();
    checkpoint->due = ended + SEEP_MAX(checkpoint->interval, ended - started);
    return status;
}

double seep_checkpoint_seconds_left(const seep_checkpoint *checkpoint)
{
    return checkpoint->path ? checkpoint->due - seep_now() : HUGE_VAL;
}
