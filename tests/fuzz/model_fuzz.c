/* Models, from the parser through every method. The exact engine is the judge of the others. */
#include "fuzz/fuzz.h"

#include <stdlib.h>

/* So far outside a reliable interval, an exact value is no accident of sampling. */
static const double GROSS_BITS = 0.5;

typedef struct outcome {
    seep_status status;
    seep_error error;
    seep_summary summary; /* all zero if there is no result; its texts are gone */
} outcome;

static outcome analyze(const seep_model *model, seep_options *options, const char *method,
                       const char *samples)
{
    outcome found = {0};
    seep_result *result = NULL;
    fuzz_set(options, "method", method);
    if (samples)
        fuzz_set(options, "samples", samples);
    found.status = seep_model_analyze(model, options, NULL, &result, &found.error);
    fuzz_check(found.status, result, &found.error);
    if (result)
        found.summary = *seep_result_summary(result);
    seep_result_free(result);
    return found;
}

static void compare(const outcome *exact, const outcome *other, const char *method)
{
    const seep_interval interval = other->summary.interval;
    if (exact->summary.exact && other->summary.reliable)
        fuzz_require(exact->summary.leakage >= interval.low - GROSS_BITS &&
                         exact->summary.leakage <= interval.high + GROSS_BITS,
                     "a reliable result is far from the exact one", method);
}

static void explain(const seep_model *model, const seep_options *options, seep_explanation form)
{
    char *text = NULL;
    seep_error error = {0};
    fuzz_check(seep_model_explain(model, options, form, &text, &error), NULL, &error);
    free(text);
}

static void run_every_method(const seep_model *model, seep_options *options)
{
    explain(model, options, SEEP_EXPLAIN_SOURCE);
    explain(model, options, SEEP_EXPLAIN_DOT);
    const outcome exact = analyze(model, options, "precise", NULL);
    const outcome sampled = analyze(model, options, "statistical", "1000");
    fuzz_require(!(exact.summary.exact && sampled.status == SEEP_ERROR_INPUT && sampled.error.line > 0),
                 "a run met a fault that the exact engine missed", sampled.error.message);
    compare(&exact, &sampled, "statistical");
    const outcome hybrid = analyze(model, options, "hybrid", "1000");
    compare(&exact, &hybrid, "hybrid");
    const outcome rows = analyze(model, options, "rows", "20");
    compare(&exact, &rows, "rows");
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    seep_model *model = NULL;
    seep_error error = {0};
    seep_options *options = fuzz_options();
    fuzz_set(options, "max-steps", "500");
    seep_status status = seep_model_parse("model", bytes, size, &model, &error);
    if (status == SEEP_OK)
        status = seep_model_check(model, options, &error);
    fuzz_check(status, NULL, &error);
    if (status == SEEP_OK)
        run_every_method(model, options);
    seep_model_free(model);
    seep_options_free(options);
    return 0;
}
