/* Options by name. One table says how each is read and where it is kept. */
#include "api/options.h"

#include "base/buffer.h"
#include "base/numbers.h"
#include "base/spelling.h"
#include "stats/fold.h"

#include <math.h>
#include <stdlib.h>
#include <strings.h>

enum { MOST_CLOCK_DIGITS = 6 };

static const seep_options DEFAULTS = {
    .confidence = 0.95, .seed = 1, .max_steps = 1000000, .checkpoint_every = 60};

static const char *const METHODS[] = {[SEEP_METHOD_AUTO] = "auto",
                                      [SEEP_METHOD_PRECISE] = "precise",
                                      [SEEP_METHOD_STATISTICAL] = "statistical",
                                      [SEEP_METHOD_HYBRID] = "hybrid",
                                      [SEEP_METHOD_ROWS] = "rows",
                                      NULL};
static const char *const PRIORS[] = {
    [SEEP_PRIOR_AUTO] = "auto", [SEEP_PRIOR_KNOWN] = "known", [SEEP_PRIOR_SAMPLED] = "sampled", NULL};
static const char *const TARGETS[] = {
    [SEEP_TARGET_LEAKAGE] = "leakage", [SEEP_TARGET_ENTROPY] = "entropy", NULL};

typedef struct unit {
    const char *suffix;
    double factor;
} unit;

static const unit SIZE_UNITS[] = {{"", 1},         {"B", 1},        {"K", 0x1p10},   {"KB", 0x1p10},
                                  {"KiB", 0x1p10}, {"M", 0x1p20},   {"MB", 0x1p20},  {"MiB", 0x1p20},
                                  {"G", 0x1p30},   {"GB", 0x1p30},  {"GiB", 0x1p30}, {"T", 0x1p40},
                                  {"TB", 0x1p40},  {"TiB", 0x1p40}, {NULL, 0}};
static const unit TIME_UNITS[] = {{"", 1}, {"s", 1}, {"m", 60}, {"min", 60}, {"h", 3600}, {NULL, 0}};

/* One value on its way into one field. A reader that fails leaves the field as it was. */
typedef struct setting {
    seep_context *context;
    seep_arena *arena;
    const char *name, *value;
    void *field;
} setting;

static seep_status refuse(const setting *given, const char *wanted)
{
    return seep_fail(given->context, SEEP_ERROR_INPUT, "--%s takes %s, not '%.200s'", given->name, wanted,
                     given->value);
}

static seep_status keep_text(seep_context *context, seep_arena *arena, const char *text, const char **kept)
{
    const char *copy = seep_arena_copy(context, arena, text, strlen(text));
    if (!copy)
        return SEEP_ERROR_LIMIT;
    *kept = copy;
    return SEEP_OK;
}

static seep_status read_switch(const setting *given)
{
    *(bool *)given->field = true;
    return SEEP_OK;
}

static seep_status read_text(const setting *given)
{
    return keep_text(given->context, given->arena, given->value, given->field);
}

static seep_status read_list(const setting *given)
{
    const char **list = given->field;
    if (!*list)
        return read_text(given);
    seep_buffer joined = {.context = given->context};
    seep_buffer_print(&joined, "%s,%s", *list, given->value);
    seep_status status = joined.status;
    if (status == SEEP_OK)
        status = keep_text(given->context, given->arena, joined.data, list);
    seep_buffer_free(&joined);
    return status;
}

static seep_status read_whole(const setting *given, int64_t least, const char *wanted)
{
    int64_t number = 0;
    if (!seep_parse_integer(given->value, &number) || number < least)
        return refuse(given, wanted);
    *(uint64_t *)given->field = (uint64_t)number;
    return SEEP_OK;
}

static seep_status read_count(const setting *given)
{
    return read_whole(given, 1, "a whole number from 1 to 2^63 - 1, such as 500 or 1e9");
}

static seep_status read_seed(const setting *given)
{
    return read_whole(given, 0, "a whole number from 0 to 2^63 - 1");
}

/* Neither end is allowed. */
static seep_status read_between(const setting *given, double low, double high, const char *wanted)
{
    double number = 0;
    if (!seep_parse_real(given->value, &number) || number <= low || number >= high)
        return refuse(given, wanted);
    *(double *)given->field = number;
    return SEEP_OK;
}

static seep_status read_precision(const setting *given)
{
    return read_between(given, 0, INFINITY, "a number of bits above 0, such as 0.001");
}

static seep_status read_confidence(const setting *given)
{
    return read_between(given, 0, 1, "a probability above 0 and below 1, such as 0.95");
}

/* A number that is not negative, then one of the suffixes. */
static bool parse_quantity(const char *text, const unit *units, double *quantity)
{
    char digits[64] = "";
    const size_t length = strspn(text, "0123456789+-.eE");
    if (length >= sizeof digits)
        return false;
    memcpy(digits, text, length);
    double number = 0;
    if (!seep_parse_real(digits, &number) || number < 0)
        return false;
    const char *suffix = text + length + (text[length] == ' ');
    for (const unit *known = units; known->suffix; known++) {
        if (strcasecmp(suffix, known->suffix) == 0) {
            *quantity = number * known->factor;
            return isfinite(*quantity);
        }
    }
    return false;
}

static seep_status read_size(const setting *given)
{
    double bytes = 0;
    if (!parse_quantity(given->value, SIZE_UNITS, &bytes) || bytes < 1)
        return refuse(given, "a size such as 512M or 4G");
    *(size_t *)given->field = bytes < (double)SIZE_MAX ? (size_t)bytes : SIZE_MAX;
    return SEEP_OK;
}

/* A quantity, or hours:minutes:seconds as Slurm has it. */
static bool parse_time(const char *text, double *seconds)
{
    if (!strchr(text, ':'))
        return parse_quantity(text, TIME_UNITS, seconds);
    *seconds = 0;
    for (const char *ends = "::";; ends++) {
        const size_t digits = strspn(text, "0123456789");
        if (digits == 0 || digits > MOST_CLOCK_DIGITS || text[digits] != *ends)
            return false;
        *seconds = *seconds * 60 + (double)strtol(text, NULL, 10);
        if (*ends == '\0')
            return true;
        text += digits + 1;
    }
}

static seep_status read_period(const setting *given)
{
    double seconds = 0;
    if (!parse_time(given->value, &seconds))
        return refuse(given, "a time such as 90 (seconds), 5m, 2h or 1:30:00");
    *(double *)given->field = seconds;
    return SEEP_OK;
}

static seep_status read_time_limit(const setting *given)
{
    double seconds = 0;
    if (!parse_time(given->value, &seconds) || seconds <= 0)
        return refuse(given, "a time above 0, such as 90 (seconds), 5m, 2h or 1:30:00");
    *(double *)given->field = seconds;
    return SEEP_OK;
}

static seep_status refuse_word(const setting *given, const char *const *words)
{
    seep_spelling spelling = {.typed = given->value};
    seep_buffer list = {.context = given->context};
    for (size_t i = 0; words[i]; i++) {
        const char *separator = words[i + 1] ? ", " : " or ";
        seep_buffer_print(&list, "%s%s", i ? separator : "", words[i]);
        seep_spelling_offer(&spelling, words[i]);
    }
    seep_status status = list.status == SEEP_OK ? refuse(given, list.data) : list.status;
    if (status == SEEP_ERROR_INPUT && spelling.nearest)
        status = seep_fail(given->context, SEEP_ERROR_INPUT, "%s; did you mean '%s'?",
                           given->context->error.message, spelling.nearest);
    seep_buffer_free(&list);
    return status;
}

/* The field is an enumeration whose values number the words. */
static seep_status read_word(const setting *given, const char *const *words)
{
    _Static_assert(sizeof(seep_method) == sizeof(unsigned) && sizeof(seep_prior_use) == sizeof(unsigned) &&
                       sizeof(seep_target) == sizeof(unsigned),
                   "an enumeration is stored as an unsigned int");
    for (unsigned i = 0; words[i]; i++) {
        if (strcmp(given->value, words[i]) == 0) {
            memcpy(given->field, &i, sizeof i);
            return SEEP_OK;
        }
    }
    return refuse_word(given, words);
}

static seep_status read_method(const setting *given)
{
    return read_word(given, METHODS);
}

static seep_status read_prior(const setting *given)
{
    return read_word(given, PRIORS);
}

static seep_status read_target(const setting *given)
{
    return read_word(given, TARGETS);
}

static seep_status read_measures(const setting *given)
{
    uint32_t measures = 0;
    SEEP_TRY(seep_measures_parse(given->context, given->value, &measures));
    *(uint32_t *)given->field |= measures;
    return SEEP_OK;
}

static seep_status read_gain(const setting *given)
{
    seep_options *options = given->field;
    SEEP_TRY(keep_text(given->context, given->arena, given->value, &options->gain));
    options->measures |= SEEP_MEASURE_GAIN;
    return SEEP_OK;
}

typedef struct option {
    const char *name;
    seep_status (*read)(const setting *given);
    size_t offset; /* of the field; a reader that sets several is given the whole */
} option;

static const option OPTIONS[] = {
    {"method", read_method, offsetof(seep_options, method)},
    {"samples", read_count, offsetof(seep_options, samples)},
    {"precision", read_precision, offsetof(seep_options, precision)},
    {"confidence", read_confidence, offsetof(seep_options, confidence)},
    {"seed", read_seed, offsetof(seep_options, seed)},
    {"prior", read_prior, offsetof(seep_options, prior)},
    {"target", read_target, offsetof(seep_options, target)},
    {"no-abstraction", read_switch, offsetof(seep_options, no_abstraction)},
    {"no-adaptive", read_switch, offsetof(seep_options, no_adaptive)},
    {"keep-channel", read_switch, offsetof(seep_options, keep_channel)},
    {"measures", read_measures, offsetof(seep_options, measures)},
    {"gain", read_gain, 0},
    {"max-memory", read_size, offsetof(seep_options, max_memory)},
    {"max-steps", read_count, offsetof(seep_options, max_steps)},
    {"time-limit", read_time_limit, offsetof(seep_options, time_limit)},
    {"checkpoint", read_text, offsetof(seep_options, checkpoint)},
    {"checkpoint-every", read_period, offsetof(seep_options, checkpoint_every)},
    {"channel", read_switch, offsetof(seep_options, channel)},
    {"prior-file", read_text, offsetof(seep_options, prior_file)},
    {"secret", read_list, offsetof(seep_options, secret)},
    {"observable", read_list, offsetof(seep_options, observable)},
    {"count", read_text, offsetof(seep_options, count)},
    {"bins", read_count, offsetof(seep_options, bins)},
};

static seep_status find_option(seep_context *context, const char *name, const option **found)
{
    seep_spelling spelling = {.typed = name};
    for (size_t i = 0; i < SEEP_COUNT_OF(OPTIONS); i++) {
        if (strcmp(name, OPTIONS[i].name) == 0) {
            *found = &OPTIONS[i];
            return SEEP_OK;
        }
        seep_spelling_offer(&spelling, OPTIONS[i].name);
    }
    if (spelling.nearest)
        return seep_fail(context, SEEP_ERROR_INPUT, "unknown option '%s'; did you mean '%s'?", name,
                         spelling.nearest);
    return seep_fail(context, SEEP_ERROR_INPUT, "unknown option '%.200s'", name);
}

static seep_status set(seep_context *context, seep_options *options, const char *name, const char *value)
{
    const option *known = NULL;
    SEEP_TRY(find_option(context, name ? name : "", &known));
    if (known->read == read_switch && value)
        return seep_fail(context, SEEP_ERROR_INPUT, "--%s takes no value", name);
    if (known->read != read_switch && (!value || !*value))
        return seep_fail(context, SEEP_ERROR_INPUT, "--%s needs a value", name);
    return known->read(&(setting){context, &options->arena, name, value, (char *)options + known->offset});
}

seep_status seep_options_set(seep_options *options, const char *name, const char *value, seep_error *error)
{
    seep_context context;
    seep_context_init(&context);
    return seep_context_finish(&context, set(&context, options, name, value), error);
}

static seep_status define(seep_context *context, seep_options *options, const char *name, const char *value)
{
    if (!name || !*name)
        return seep_fail(context, SEEP_ERROR_INPUT, "-D needs the name of a constant, as in -D N=8");
    if (!value || !*value)
        return seep_fail(context, SEEP_ERROR_INPUT, "-D %.200s needs a value, as in -D %.200s=8", name, name);
    for (size_t i = 0; i < options->defines.count; i++) {
        seep_define *old = &options->defines.items[i];
        if (strcmp(old->name, name) == 0)
            return keep_text(context, &options->arena, value, &old->value);
    }
    seep_define added = {0};
    SEEP_TRY(keep_text(context, &options->arena, name, &added.name));
    SEEP_TRY(keep_text(context, &options->arena, value, &added.value));
    return SEEP_PUSH(context, &options->defines, added);
}

seep_status seep_options_define(seep_options *options, const char *name, const char *value, seep_error *error)
{
    seep_context context;
    seep_context_init(&context);
    return seep_context_finish(&context, define(&context, options, name, value), error);
}

static seep_status copy_into(seep_context *context, const seep_options *options, seep_options *copy)
{
    *copy = *options;
    copy->arena = DEFAULTS.arena;
    copy->defines = DEFAULTS.defines;
    const char **texts[] = {&copy->gain,   &copy->checkpoint, &copy->prior_file,
                            &copy->secret, &copy->observable, &copy->count};
    for (size_t i = 0; i < SEEP_COUNT_OF(texts); i++) {
        if (*texts[i])
            SEEP_TRY(keep_text(context, &copy->arena, *texts[i], texts[i]));
    }
    for (size_t i = 0; i < options->defines.count; i++)
        SEEP_TRY(define(context, copy, options->defines.items[i].name, options->defines.items[i].value));
    return SEEP_OK;
}

seep_status seep_options_copy(const seep_options *options, seep_options **copy, seep_error *error)
{
    seep_context context;
    seep_context_init(&context);
    seep_options *made = NULL;
    seep_status status = SEEP_NEW(&context, made, 1);
    if (status == SEEP_OK)
        status = copy_into(&context, seep_options_or_defaults(options), made);
    if (status == SEEP_OK)
        *copy = made;
    else
        seep_options_free(made);
    return seep_context_finish(&context, status, error);
}

seep_status seep_options_new(seep_options **options, seep_error *error)
{
    return seep_options_copy(NULL, options, error);
}

void seep_options_free(seep_options *options)
{
    if (!options)
        return;
    seep_arena_free(NULL, &options->arena);
    seep_free(NULL, options->defines.items);
    seep_free(NULL, options);
}

void seep_options_on_progress(seep_options *options, seep_progress_fn *report, void *user)
{
    options->report = report;
    options->report_user = user;
}

void seep_options_stop_when(seep_options *options, const volatile sig_atomic_t *flag)
{
    options->stop = flag;
}

const seep_options *seep_options_or_defaults(const seep_options *options)
{
    return options ? options : &DEFAULTS;
}

void seep_options_start(const seep_options *options, uint32_t sharers, seep_context *context)
{
    const seep_options *given = seep_options_or_defaults(options);
    seep_context_init(context);
    context->memory_limit =
        given->max_memory ? given->max_memory : seep_default_memory_limit() / SEEP_MAX(sharers, 1U);
    context->time_limit = given->time_limit;
    context->stop = given->stop;
    context->report = given->report;
    context->report_user = given->report_user;
}

const char *seep_method_name(seep_method method)
{
    return METHODS[method];
}
