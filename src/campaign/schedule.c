#include "campaign/schedule.h"

#include <math.h>

enum {
    TENTHS = 10,
    LEAST_PER_STRATUM = 2, /* one sample shows no variance */
    EARLY_GROWTH = 8,
    /* A review of a table is worth avoiding if it has this many cells, and fewer samples than this for each.
     */
    LARGE_TABLE_CELLS = 1 << 14,
    SAMPLES_TO_DWARF_A_CELL = 10000
};

/* A predicted need is itself an estimate: aim a little past it, and look again before going far. */
static const double MARGIN = 1.05, LEAST_GROWTH = 1.1, WARY_GROWTH = 2, MOST_GROWTH = 4;

seep_schedule seep_schedule_of(const seep_campaign *campaign, size_t strata)
{
    const seep_options *options = campaign->options;
    seep_schedule schedule = {.budget = options->samples ? options->samples : campaign->most_samples,
                              .precision = options->precision,
                              .adaptive = strata > 1 && !options->no_adaptive};
    if (options->samples == 0 && options->precision == 0)
        schedule.precision = campaign->default_precision;
    schedule.budget = SEEP_MIN(schedule.budget, (uint64_t)INT64_MAX);
    const uint64_t wished = SEEP_MIN(campaign->pilot, schedule.budget / TENTHS);
    const uint64_t needed = SEEP_MIN((uint64_t)strata * LEAST_PER_STRATUM, schedule.budget);
    schedule.pilot = SEEP_MAX(wished, needed);
    return schedule;
}

double seep_half_width(const seep_estimate *estimate)
{
    return fmax(estimate->leakage - estimate->interval.low, estimate->interval.high - estimate->leakage);
}

static uint64_t next_tenth(uint64_t budget, uint64_t samples)
{
    uint64_t total = 0;
    for (uint32_t tenth = 1; tenth <= TENTHS && total <= samples; tenth++)
        total = (uint64_t)((seep_uint128)budget * tenth / TENTHS);
    return total;
}

/* Where a review changes nothing, rounds serve only to show how the interval narrows. Early ones are cheap.
 */
static uint64_t next_total_of_budget(const seep_schedule *schedule, const seep_standing *standing)
{
    const uint64_t first_tenth = schedule->budget / TENTHS;
    const bool dear_reviews = !schedule->adaptive && standing->cells >= LARGE_TABLE_CELLS &&
                              standing->cells > schedule->budget / SAMPLES_TO_DWARF_A_CELL;
    if (dear_reviews && standing->samples >= first_tenth)
        return schedule->budget;
    if (!schedule->adaptive && standing->samples < first_tenth / 2 / EARLY_GROWTH)
        return standing->samples * EARLY_GROWTH;
    return next_tenth(schedule->budget, standing->samples);
}

/* The factor g on the samples at which lasting / sqrt(g) + fading / g comes down to the precision. */
static double growth_to(double precision, const seep_estimate *estimate)
{
    const double lasting = (seep_half_width(estimate) - estimate->fading) / precision;
    const double root = (lasting + sqrt(lasting * lasting + 4 * estimate->fading / precision)) / 2;
    return root * root;
}

static seep_step step_toward_precision(const seep_schedule *schedule, const seep_standing *standing)
{
    const seep_estimate *estimate = &standing->review->estimate;
    const double samples = (double)standing->samples;
    /* A pilot that looks good enough may only have been lucky. */
    const bool trusted = estimate->reliable && standing->rounds > 1;
    if ((trusted && seep_half_width(estimate) <= schedule->precision) || standing->review->futile)
        return (seep_step){.goal = samples};

    double goal = samples * fmax(growth_to(schedule->precision, estimate) * MARGIN,
                                 trusted ? LEAST_GROWTH : WARY_GROWTH);
    if (!estimate->reliable)
        goal = fmax(goal, estimate->samples_wanted);
    const double batch = ceil(fmin(goal, samples * MOST_GROWTH) - samples);
    const uint64_t room = schedule->budget - standing->samples;
    return (seep_step){.batch = batch < (double)room ? (uint64_t)batch : room, .goal = goal};
}

seep_step seep_schedule_next(const seep_schedule *schedule, const seep_standing *standing)
{
    if (schedule->precision > 0)
        return step_toward_precision(schedule, standing);
    return (seep_step){.batch = next_total_of_budget(schedule, standing) - standing->samples,
                       .goal = (double)schedule->budget};
}
