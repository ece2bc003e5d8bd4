#include "stats/measures.h"

#include "base/numbers.h"
#include "base/spelling.h"

#include <math.h>
#include <stdio.h>

/* In the order of seep_measure_flag. */
static const struct {
    const char *option, *key, *title, *unit;
} names[SEEP_MEASURE_COUNT] = {
    {"vulnerability", "bayes_vulnerability", "Bayes vulnerability", ""},
    {"min-entropy", "min_entropy_leakage", "min-entropy leakage", "bits"},
    {"guessing-entropy", "guessing_entropy", "guessing entropy", "guesses"},
    {"g-leakage", "g_leakage", "g-leakage", "bits"},
    {"capacity", "capacity", "Shannon capacity", "bits"},
    {"min-capacity", "min_capacity", "min-capacity", "bits"},
    {"epsilon", "epsilon", "differential privacy epsilon", "nats"},
};

seep_measure seep_measure_within(seep_measure_flag flag, seep_interval bounds)
{
    const int index = __builtin_ctz(flag);
    return (seep_measure){.key = names[index].key,
                          .title = names[index].title,
                          .unit = names[index].unit,
                          .value = bounds.low,
                          .exact = bounds.high <= bounds.low + 1e-9,
                          .bounded = true,
                          .interval = bounds};
}

/* Hyphens and underscores are alike. */
static bool spells(const char *word, size_t length, const char *name)
{
    if (strlen(name) != length)
        return false;
    for (size_t i = 0; i < length; i++)
        if (word[i] != name[i] && !(strchr("-_", word[i]) && strchr("-_", name[i])))
            return false;
    return true;
}

static uint32_t flags_of(const char *word, size_t length)
{
    if (spells(word, length, "all"))
        return ((1U << SEEP_MEASURE_COUNT) - 1) & ~(uint32_t)SEEP_MEASURE_GAIN;
    if (spells(word, length, "guessing"))
        return SEEP_MEASURE_GUESSING;
    for (uint32_t i = 0; i < SEEP_MEASURE_COUNT; i++)
        if (spells(word, length, names[i].option) || spells(word, length, names[i].key))
            return 1U << i;
    return 0;
}

static seep_status refuse_measure(seep_context *context, const char *word, size_t length)
{
    char typed[64];
    (void)snprintf(typed, sizeof typed, "%.*s", (int)SEEP_MIN(length, sizeof typed), word);
    seep_spelling spelling = {.typed = typed};
    for (uint32_t i = 0; i < SEEP_MEASURE_COUNT; i++)
        seep_spelling_offer(&spelling, names[i].option);
    if (spelling.nearest)
        return seep_fail(context, SEEP_ERROR_INPUT, "--measures has no measure '%s'; did you mean %s?", typed,
                         spelling.nearest);
    return seep_fail(context, SEEP_ERROR_INPUT,
                     "--measures has no measure '%s'; choose from all, vulnerability, min-entropy, "
                     "guessing-entropy, g-leakage, capacity, min-capacity and epsilon",
                     typed);
}

seep_status seep_measures_parse(seep_context *context, const char *list, uint32_t *measures)
{
    static const char separators[] = ", ";
    uint32_t chosen = 0;
    list += strspn(list, separators);
    do {
        const size_t length = strcspn(list, separators);
        const uint32_t flags = flags_of(list, length);
        if (!flags)
            return refuse_measure(context, list, length);
        chosen |= flags;
        list += length + strspn(list + length, separators);
    } while (*list);
    *measures = chosen;
    return SEEP_OK;
}

seep_streamed seep_streamed_start(const seep_fold_request *request)
{
    const uint32_t from_extremes = SEEP_MEASURE_VULNERABILITY | SEEP_MEASURE_MIN_ENTROPY |
                                   SEEP_MEASURE_MIN_CAPACITY | SEEP_MEASURE_EPSILON;
    return (seep_streamed){.wants_extremes = request->measures & from_extremes,
                           .gain = request->measures & SEEP_MEASURE_GAIN ? request->gain : NULL,
                           .log2_scale = -INFINITY,
                           .log2_peak = -INFINITY};
}

void seep_streamed_free(seep_context *context, seep_streamed *streamed)
{
    seep_free(context, streamed->columns.items);
    seep_free(context, streamed->gains.items);
}

/* A secret's probability may be far below the least double, so it is held relative to a scale that follows
 * the largest one loosely. */
static double scaled_peak(seep_streamed *streamed, double log2_peak)
{
    enum { SLACK_BITS = 64 };
    if (!isfinite(log2_peak))
        return 0;
    streamed->log2_peak = fmax(streamed->log2_peak, log2_peak);
    if (log2_peak > streamed->log2_scale + SLACK_BITS) {
        const double factor = exp2(streamed->log2_scale - log2_peak);
        for (size_t i = 0; i < streamed->columns.count; i++)
            streamed->columns.items[i].likeliest *= factor;
        streamed->log2_scale = log2_peak;
    }
    return exp2(log2_peak - streamed->log2_scale);
}

static seep_status add_extremes(seep_context *context, seep_streamed *streamed, const seep_row *row,
                                size_t columns)
{
    SEEP_TRY(SEEP_RESERVE(context, &streamed->columns, columns));
    while (streamed->columns.count < columns)
        streamed->columns.items[streamed->columns.count++] = (seep_extremes){.least = INFINITY};
    const double peak = scaled_peak(streamed, row->log2_peak);
    for (size_t i = 0; i < row->count; i++) {
        seep_extremes *column = &streamed->columns.items[row->columns[i]];
        const double probability = row->probabilities[i];
        column->likeliest = SEEP_MAX(column->likeliest, peak * probability);
        column->most = SEEP_MAX(column->most, probability);
        column->least = SEEP_MIN(column->least, probability);
        column->rows++;
    }
    streamed->rows++;
    return SEEP_OK;
}

static void add_multiple(double *sums, const double *values, size_t count, double factor)
{
    for (size_t i = 0; i < count; i++)
        sums[i] += factor * values[i];
}

static seep_status add_gains(seep_context *context, seep_streamed *streamed, const seep_row *row,
                             size_t columns)
{
    const seep_gain *gain = streamed->gain;
    const char *label = row->label ? row->label : "";
    const uint32_t secret = seep_labels_find(&gain->secrets, label, strlen(label));
    if (secret == SEEP_NONE)
        return seep_fail(context, SEEP_ERROR_INPUT, "the gain function (--gain) lacks the secret '%.200s'",
                         label);
    const size_t guesses = gain->guesses, wanted = (columns + 1) * guesses;
    SEEP_TRY(SEEP_RESERVE(context, &streamed->gains, wanted));
    while (streamed->gains.count < wanted)
        streamed->gains.items[streamed->gains.count++] = 0;
    const double *values = gain->values.items + secret * guesses;
    add_multiple(streamed->gains.items, values, guesses, row->mass);
    for (size_t i = 0; i < row->count; i++)
        add_multiple(streamed->gains.items + ((size_t)row->columns[i] + 1) * guesses, values, guesses,
                     row->mass * row->probabilities[i]);
    return SEEP_OK;
}

seep_status seep_streamed_add(seep_context *context, seep_streamed *streamed, const seep_row *row,
                              size_t columns)
{
    if (streamed->wants_extremes)
        SEEP_TRY(add_extremes(context, streamed, row, columns));
    return streamed->gain && row->mass > 0 ? add_gains(context, streamed, row, columns) : SEEP_OK;
}

static double largest_of(const double *values, size_t count)
{
    double largest = -INFINITY;
    for (size_t i = 0; i < count; i++)
        largest = SEEP_MAX(largest, values[i]);
    return largest;
}

static seep_status gain_leakage(seep_context *context, const seep_streamed *streamed, double *bits)
{
    const size_t guesses = streamed->gain->guesses;
    const double before = largest_of(streamed->gains.items, guesses);
    if (!(before > 0))
        return seep_fail(context, SEEP_ERROR_INPUT,
                         "g-leakage is a ratio, so some guess of the gain function (--gain) must have an "
                         "expected gain above 0");
    seep_sum after = {0};
    for (size_t first = guesses; first < streamed->gains.count; first += guesses)
        seep_sum_add(&after, largest_of(streamed->gains.items + first, guesses));
    *bits = fmax(0, log2(seep_sum_value(after) / before));
    return SEEP_OK;
}

static double privacy_level(const seep_streamed *streamed)
{
    double level = 0;
    for (size_t i = 0; i < streamed->columns.count; i++) {
        const seep_extremes *column = &streamed->columns.items[i];
        if (column->most > 0)
            level = column->rows < streamed->rows ? INFINITY
                                                  : fmax(level, log(column->most) - log(column->least));
    }
    return level;
}

seep_status seep_streamed_value(seep_context *context, const seep_streamed *streamed, seep_measure_flag flag,
                                double *value)
{
    if (flag == SEEP_MEASURE_GAIN)
        return gain_leakage(context, streamed, value);
    seep_sum likeliest = {0}, most = {0};
    for (size_t i = 0; i < streamed->columns.count; i++) {
        seep_sum_add(&likeliest, streamed->columns.items[i].likeliest);
        seep_sum_add(&most, streamed->columns.items[i].most);
    }
    if (flag == SEEP_MEASURE_VULNERABILITY)
        *value = fmin(1, seep_sum_value(likeliest) * exp2(streamed->log2_scale));
    else if (flag == SEEP_MEASURE_MIN_ENTROPY)
        *value = fmax(0, log2(seep_sum_value(likeliest) * exp2(streamed->log2_scale - streamed->log2_peak)));
    else if (flag == SEEP_MEASURE_MIN_CAPACITY)
        *value = fmax(0, log2(seep_sum_value(most)));
    else
        *value = privacy_level(streamed);
    return SEEP_OK;
}
