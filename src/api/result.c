#include "api/result.h"

#include "base/buffer.h"
#include "stats/measures.h"

#include <math.h>
#include <string.h>

#define ROUNDING 1e-12 /* bits, for an upper end that is a computed bound which the true value reaches */

seep_status seep_result_new(seep_context *context, const seep_options *options, const char *method,
                            seep_result **result)
{
    SEEP_TRY(SEEP_NEW(context, *result, 1));
    (*result)->summary = (seep_summary){
        .method = method, .confidence = options->confidence, .seed = options->seed, .ranks = 1};
    return SEEP_OK;
}

void seep_result_free(seep_result *result)
{
    if (!result)
        return;
    seep_free(NULL, result->components.items);
    seep_free(NULL, result->rounds.items);
    seep_free(NULL, result->measures.items);
    seep_free(NULL, (void *)result->warnings.items);
    seep_arena_free(NULL, &result->arena);
    seep_free(NULL, result);
}

const seep_summary *seep_result_summary(const seep_result *result)
{
    return &result->summary;
}

const seep_component *seep_result_component(const seep_result *result, size_t index)
{
    return index < result->components.count ? &result->components.items[index] : NULL;
}

const seep_round *seep_result_round(const seep_result *result, size_t index)
{
    return index < result->rounds.count ? &result->rounds.items[index] : NULL;
}

const seep_measure *seep_result_measure(const seep_result *result, size_t index)
{
    return index < result->measures.count ? &result->measures.items[index] : NULL;
}

const char *seep_result_warning(const seep_result *result, size_t index)
{
    return index < result->warnings.count ? result->warnings.items[index] : NULL;
}

const seep_channel *seep_result_channel(const seep_result *result)
{
    return result->channel;
}

const char *seep_kind_name(seep_kind kind)
{
    static const char *const names[] = {"precise", "sampled", "known-prior", "abstract", "rows"};
    return (size_t)kind < SEEP_COUNT_OF(names) ? names[kind] : "unknown";
}

static seep_status keep_text(seep_context *context, seep_result *result, const char *text, const char **copy)
{
    *copy = seep_arena_copy(context, &result->arena, text, strlen(text));
    return *copy ? SEEP_OK : SEEP_ERROR_LIMIT;
}

SEEP_PRINTF(3, 0)
static seep_status add_warning(seep_context *context, seep_result *result, const char *format,
                               va_list arguments)
{
    seep_buffer buffer = {.context = context};
    seep_buffer_print_list(&buffer, format, arguments);
    const char *text = NULL;
    const seep_status status = buffer.status == SEEP_OK
                                   ? keep_text(context, result, seep_buffer_text(&buffer), &text)
                                   : buffer.status;
    seep_buffer_free(&buffer);
    SEEP_TRY(status);
    return SEEP_PUSH(context, &result->warnings, text);
}

seep_status seep_result_warn(seep_context *context, seep_result *result, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const seep_status status = add_warning(context, result, format, arguments);
    va_end(arguments);
    return status;
}

seep_status seep_result_doubt(seep_context *context, seep_result *result, const char *format, ...)
{
    result->summary.exact = result->summary.reliable = false;
    result->doubted = true;
    va_list arguments;
    va_start(arguments, format);
    const seep_status status = add_warning(context, result, format, arguments);
    va_end(arguments);
    SEEP_TRY(status);
    const char **warnings = result->warnings.items, *latest = warnings[result->warnings.count - 1];
    for (size_t i = result->warnings.count - 1; i > 0; i--)
        warnings[i] = warnings[i - 1];
    warnings[0] = latest;
    return SEEP_OK;
}

seep_status seep_result_add_component(seep_context *context, seep_result *result, seep_component component)
{
    if (component.name)
        SEEP_TRY(keep_text(context, result, component.name, &component.name));
    return SEEP_PUSH(context, &result->components, component);
}

seep_fold_request seep_result_request(const seep_options *options, const seep_gain *gain)
{
    return (seep_fold_request){options->measures, options->gain ? gain : NULL, options->keep_channel};
}

/* NULL on failure. */
static void *keep_array(seep_context *context, seep_result *result, const void *items, size_t size)
{
    void *copy = seep_arena_allocate(context, &result->arena, size);
    return copy && size ? memcpy(copy, items, size) : copy;
}

static const char *const *keep_labels(seep_context *context, seep_result *result, const char *const *labels,
                                      size_t count)
{
    const char **copy = seep_arena_allocate(context, &result->arena, count * sizeof *copy);
    for (size_t i = 0; copy && i < count; i++)
        if (keep_text(context, result, labels[i], &copy[i]) != SEEP_OK)
            return NULL;
    return copy;
}

static seep_status keep_channel(seep_context *context, seep_result *result, seep_channel channel,
                                const char *const *column_labels)
{
    if (!channel.row_labels || !column_labels)
        return SEEP_OK;
    const size_t rows = channel.rows, entries = channel.row_start[rows];
    channel.row_labels = keep_labels(context, result, channel.row_labels, rows);
    channel.column_labels = keep_labels(context, result, column_labels, channel.columns);
    channel.prior = keep_array(context, result, channel.prior, rows * sizeof *channel.prior);
    channel.row_start =
        keep_array(context, result, channel.row_start, (rows + 1) * sizeof *channel.row_start);
    channel.column = keep_array(context, result, channel.column, entries * sizeof *channel.column);
    channel.probability =
        keep_array(context, result, channel.probability, entries * sizeof *channel.probability);
    if (channel.row_labels && channel.column_labels && channel.prior && channel.row_start && channel.column &&
        channel.probability)
        result->channel = keep_array(context, result, &channel, sizeof channel);
    return result->channel ? SEEP_OK : SEEP_ERROR_LIMIT;
}

static seep_status keep_measures(seep_context *context, seep_result *result, const seep_folded *folded)
{
    for (size_t i = 0; i < folded->measure_count; i++)
        SEEP_TRY(SEEP_PUSH(context, &result->measures, folded->measures[i]));
    for (uint32_t flag = 1; flag <= folded->omitted; flag *= 2)
        if (folded->omitted & flag)
            SEEP_TRY(seep_result_warn(
                context, result, "%s is left out: it needs the whole channel matrix, which is too large",
                seep_measure_within((seep_measure_flag)flag, (seep_interval){0}).title));
    return SEEP_OK;
}

static seep_interval point(double value)
{
    return (seep_interval){value, value};
}

seep_status seep_result_take_fold(seep_context *context, seep_result *result, seep_fold *fold,
                                  double prior_entropy, const char *const *column_labels)
{
    seep_folded folded = {0};
    SEEP_TRY(seep_fold_finish(fold, prior_entropy, &folded));
    seep_summary *summary = &result->summary;
    summary->exact = summary->reliable = !result->doubted;
    summary->prior_entropy = prior_entropy;
    summary->leakage = summary->leakage_uncorrected = folded.leakage;
    summary->posterior_entropy = prior_entropy - folded.leakage;
    summary->interval = point(folded.leakage);
    summary->prior_entropy_interval = point(prior_entropy);
    summary->posterior_entropy_interval = point(summary->posterior_entropy);
    SEEP_TRY(keep_measures(context, result, &folded));
    return keep_channel(context, result, seep_fold_channel(fold), column_labels);
}

static void take_entropies(seep_summary *summary, const seep_estimate *estimate, seep_prior_entropy prior)
{
    if (isnan(prior.known)) {
        const seep_interval before = estimate->entropy_interval,
                            after = estimate->conditional_entropy_interval;
        summary->prior_entropy = estimate->entropy + prior.within;
        summary->posterior_entropy = estimate->conditional_entropy + prior.within;
        summary->prior_entropy_interval =
            (seep_interval){before.low + prior.within, before.high + prior.within};
        summary->posterior_entropy_interval =
            (seep_interval){after.low + prior.within, after.high + prior.within};
        return;
    }
    summary->leakage = fmin(summary->leakage, prior.known);
    summary->interval.low = fmin(summary->interval.low, prior.known);
    summary->interval.high = fmin(summary->interval.high + ROUNDING, prior.known);
    summary->prior_entropy = prior.known;
    summary->posterior_entropy = prior.known - summary->leakage;
    summary->prior_entropy_interval = point(prior.known);
    summary->posterior_entropy_interval =
        (seep_interval){prior.known - summary->interval.high, prior.known - summary->interval.low};
}

/* Upward, to two significant digits. */
static double round_count(double count)
{
    const double step = pow(10, fmax(0, floor(log10(count)) - 1));
    return ceil(count / step) * step;
}

seep_status seep_result_take_estimate(seep_context *context, seep_result *result,
                                      const seep_estimate *estimate, seep_prior_entropy prior,
                                      const char *advice)
{
    seep_summary *summary = &result->summary;
    summary->exact = false;
    summary->reliable = !result->doubted;
    summary->correction = estimate->correction;
    summary->samples = estimate->samples;
    summary->leakage = estimate->leakage;
    summary->leakage_uncorrected = estimate->uncorrected;
    summary->bias = estimate->bias;
    summary->variance = estimate->variance;
    summary->interval = estimate->interval;
    take_entropies(summary, estimate, prior);
    if (estimate->reliable)
        return SEEP_OK;
    return seep_result_doubt(
        context, result, "the interval may not hold: %s; about %.0f samples would help%s%s", estimate->doubt,
        round_count(estimate->samples_wanted), advice ? "; " : "", advice ? advice : "");
}

static seep_status take_estimated_fold(seep_context *context, seep_result *result, seep_fold *fold,
                                       const char *const *column_labels)
{
    seep_folded folded = {0};
    SEEP_TRY(seep_fold_finish(fold, INFINITY, &folded));
    for (size_t i = 0; i < folded.measure_count; i++) {
        folded.measures[i].exact = folded.measures[i].bounded = false;
        folded.measures[i].interval = point(folded.measures[i].value);
    }
    SEEP_TRY(keep_measures(context, result, &folded));
    return keep_channel(context, result, seep_fold_channel(fold), column_labels);
}

seep_status seep_result_take_joint(seep_context *context, seep_result *result, const seep_joint *joint,
                                   const seep_fold_request *request, const char *const *row_labels,
                                   const double *log2_peaks, const char *const *column_labels)
{
    if (!request->measures && !request->keep_channel)
        return SEEP_OK;
    if (!joint->cells.count && !joint->exact.count)
        return seep_result_warn(context, result, "without samples there is no matrix and no further measure");
    seep_fold *fold = NULL;
    SEEP_TRY(seep_fold_new(context, request, &fold));
    seep_status status = seep_joint_fold(context, joint, row_labels, log2_peaks, fold);
    if (status == SEEP_OK)
        status = take_estimated_fold(context, result, fold, column_labels);
    seep_fold_free(fold);
    return status;
}

void seep_result_close(const seep_context *context, seep_result *result)
{
    seep_summary *summary = &result->summary;
    if (!summary->reliable)
        summary->verdict = SEEP_TOO_FEW_SAMPLES;
    else
        summary->verdict = summary->interval.low > 0 ? SEEP_LEAK : SEEP_NO_LEAK_FOUND;
    summary->seconds = seep_now() - context->started;
}
