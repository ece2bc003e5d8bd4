/* A divergence lies between 0 and a known bound, and its distribution may have a tail too thin to have been
 * drawn. So each end of the interval is worked out as if one more row had fallen at that end's extreme, with
 * the skew term of a gamma quantile. For a divergence that is either 0 or the bound, this comes close to the
 * exact Poisson limits, whatever the count. */
#include "stats/divergence.h"

#include "base/numbers.h"
#include "stats/quantile.h"

enum { LEAST_ROWS = 30 };

typedef struct moments {
    double count, mean;
    double second, third; /* sums of powers of the distances from the mean */
} moments;

static moments moments_of(const seep_divergences *sample, uint64_t count)
{
    seep_sum sum = {0};
    for (size_t i = 0; i < sample->count; i++)
        seep_sum_add(&sum, sample->items[i].bits * (double)sample->items[i].count);
    moments result = {.count = (double)count, .mean = count ? seep_sum_value(sum) / (double)count : 0};
    for (size_t i = 0; i < sample->count; i++) {
        const double distance = sample->items[i].bits - result.mean;
        const double square = distance * distance * (double)sample->items[i].count;
        result.second += square;
        result.third += square * distance;
    }
    return result;
}

/* How far the interval reaches from the mean towards `extreme`; `side` is 1 or -1. */
static double reach(const moments *sample, double extreme, double side, double quantile)
{
    const double gap = fmax(0, side * (extreme - sample->mean));
    const double second = sample->second + gap * gap, third = side * sample->third + gap * gap * gap;
    const double skew = second > 0 ? fmax(0, (quantile * quantile - 1) / 3) * fmax(0, third) / second : 0;
    return fmin(gap, (gap + quantile * sqrt(second) + skew) / sample->count);
}

seep_status seep_divergence_estimate(seep_context *context, const seep_divergences *sample, double confidence,
                                     seep_estimate *estimate)
{
    uint64_t count = 0;
    for (size_t i = 0; i < sample->count; i++)
        count += sample->items[i].count;
    const moments drawn = moments_of(sample, count);
    if (!isfinite(drawn.second) || !(drawn.mean >= -1e-9))
        return seep_fail(context, SEEP_ERROR_SYSTEM, "a numeric check failed: the mean divergence is %.12g",
                         drawn.mean);
    const double most = sample->most_leakage, leakage = fmin(fmax(drawn.mean, 0), most);
    *estimate = (seep_estimate){.samples = count,
                                .leakage = leakage,
                                .uncorrected = leakage,
                                .interval = {0, most},
                                .reliable = count >= LEAST_ROWS};
    if (count > 1) {
        const double quantile = seep_quantile(confidence, drawn.count - 1);
        estimate->variance = drawn.second / (drawn.count - 1) / drawn.count;
        estimate->interval.low = fmax(0, leakage - reach(&drawn, 0, -1, quantile));
        estimate->interval.high = fmin(most, leakage + reach(&drawn, sample->largest, 1, quantile));
        const double longer = fmax(leakage - estimate->interval.low, estimate->interval.high - leakage);
        estimate->fading = fmax(0, longer - quantile * sqrt(estimate->variance));
    }
    if (!estimate->reliable) {
        estimate->doubt = "too few rows were drawn to judge their spread";
        estimate->samples_wanted = LEAST_ROWS;
    }
    return SEEP_OK;
}
