/* The result as JSON. Its keys are promised: add to them, but change none. */
#include "report/json.h"

#include "report/escape.h"
#include "report/report.h"

#include <float.h>
#include <math.h>
#include <stdio.h>

enum { FORMAT = 1 };

static const char *const VERDICTS[] = {
    [SEEP_LEAK] = "leak", [SEEP_NO_LEAK_FOUND] = "no-leak-found", [SEEP_TOO_FEW_SAMPLES] = "too-few-samples"};

json_t *seep_json_text(const char *text)
{
    if (!text)
        return json_null();
    seep_context context;
    seep_context_init(&context);
    seep_buffer valid = {.context = &context};
    seep_add_valid(&valid, text);
    json_t *string = valid.status == SEEP_OK ? json_string(seep_buffer_text(&valid)) : NULL;
    seep_buffer_free(&valid);
    return string;
}

json_t *seep_json_real(double value)
{
    return isfinite(value) ? json_real(value) : json_null();
}

static int add_piece(const char *piece, size_t size, void *buffer)
{
    seep_buffer *out = buffer;
    seep_buffer_add(out, piece, size);
    return out->status == SEEP_OK ? 0 : -1;
}

seep_status seep_json_add(seep_buffer *out, json_t *value, size_t flags)
{
    const bool dumped =
        value && json_dump_callback(value, add_piece, out, flags | JSON_REAL_PRECISION(DBL_DECIMAL_DIG)) == 0;
    json_decref(value);
    SEEP_TRY(out->status);
    if (!dumped)
        return seep_fail(out->context, SEEP_ERROR_LIMIT, "the system is out of memory while writing JSON");
    seep_buffer_add(out, "\n", 1);
    return out->status;
}

/* These take over `value`. If anything is NULL or fails, the container is released and becomes NULL, so that
 * a run of calls needs one check at its end. */
static void put(json_t **object, const char *key, json_t *value)
{
    if (json_object_set_new(*object, key, value) != 0) {
        json_decref(*object);
        *object = NULL;
    }
}

static void append(json_t **array, json_t *value)
{
    if (json_array_append_new(*array, value) != 0) {
        json_decref(*array);
        *array = NULL;
    }
}

static json_t *count_of(uint64_t count)
{
    return count <= INT64_MAX ? json_integer((json_int_t)count) : json_real((double)count);
}

static json_t *interval_of(seep_interval interval)
{
    json_t *ends = json_array();
    append(&ends, seep_json_real(interval.low));
    append(&ends, seep_json_real(interval.high));
    return ends;
}

static json_t *components_of(const seep_result *result)
{
    json_t *list = json_array();
    const seep_component *component = NULL;
    for (size_t i = 0; (component = seep_result_component(result, i)); i++) {
        json_t *item = json_object();
        put(&item, "kind", json_string(seep_kind_name(component->kind)));
        put(&item, "probability", seep_json_real(component->probability));
        put(&item, "samples", count_of(component->samples));
        if (component->name)
            put(&item, "name", seep_json_text(component->name));
        if (component->line)
            put(&item, "line", count_of(component->line));
        if (!isnan(component->next_share))
            put(&item, "next_share", seep_json_real(component->next_share));
        append(&list, item);
    }
    return list;
}

static json_t *warnings_of(const seep_result *result)
{
    json_t *list = json_array();
    const char *warning = NULL;
    for (size_t i = 0; (warning = seep_result_warning(result, i)); i++)
        append(&list, seep_json_text(warning));
    return list;
}

/* A measure that is not exact has a second key for its interval, which is null if it has none. */
static void put_measures(json_t **object, const seep_result *result)
{
    const seep_measure *measure = NULL;
    for (size_t i = 0; (measure = seep_result_measure(result, i)); i++) {
        put(object, measure->key, seep_json_real(measure->value));
        if (measure->exact)
            continue;
        char key[64];
        snprintf(key, sizeof key, "%s_interval", measure->key);
        put(object, key, measure->bounded ? interval_of(measure->interval) : json_null());
    }
}

static void put_standing(json_t **object, const seep_summary *summary)
{
    put(object, "method", json_string(summary->method));
    if (summary->reason)
        put(object, "reason", seep_json_text(summary->reason));
    put(object, "exact", json_boolean(summary->exact));
    put(object, "reliable", json_boolean(summary->reliable));
    put(object, "partial", json_boolean(summary->ending != SEEP_COMPLETE));
    if (summary->ending != SEEP_COMPLETE)
        put(object, "stopped_by", json_string(summary->ending == SEEP_TIMED_OUT ? "time-limit" : "signal"));
    put(object, "verdict", json_string(VERDICTS[summary->verdict]));
}

static void put_figures(json_t **object, const seep_summary *summary)
{
    put(object, "prior_entropy", seep_json_real(summary->prior_entropy));
    put(object, "posterior_entropy", seep_json_real(summary->posterior_entropy));
    put(object, "leakage", seep_json_real(summary->leakage));
    put(object, "leakage_uncorrected", seep_json_real(summary->leakage_uncorrected));
    put(object, "bias", seep_json_real(summary->bias));
    if (summary->correction)
        put(object, "correction", json_string(summary->correction));
    put(object, "variance", seep_json_real(summary->variance));
    put(object, "confidence", seep_json_real(summary->confidence));
    put(object, "interval", interval_of(summary->interval));
    put(object, "prior_entropy_interval", interval_of(summary->prior_entropy_interval));
    put(object, "posterior_entropy_interval", interval_of(summary->posterior_entropy_interval));
}

seep_status seep_report_json(const seep_report *report, seep_buffer *out)
{
    const seep_summary *summary = seep_result_summary(report->result);
    json_t *run = json_object();
    put(&run, "ranks", count_of(report->ranks));
    put(&run, "seconds", seep_json_real(summary->seconds));

    json_t *object = json_object();
    put(&object, "format", json_integer(FORMAT));
    put_standing(&object, summary);
    put_figures(&object, summary);
    if (report->of_model)
        put(&object, "nontermination_probability", seep_json_real(summary->nontermination_probability));
    put_measures(&object, report->result);
    put(&object, "samples", count_of(summary->samples));
    put(&object, "seed", count_of(summary->seed));
    put(&object, "components", components_of(report->result));
    put(&object, "warnings", warnings_of(report->result));
    put(&object, "run", run);
    return seep_json_add(out, object, JSON_INDENT(2));
}
