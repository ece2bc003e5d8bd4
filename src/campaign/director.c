#include "campaign/director.h"

#include "stats/allocation.h"

#include <inttypes.h>
#include <math.h>

static seep_status save(seep_director *director)
{
    if (director->unsaved)
        SEEP_TRY(seep_checkpoint_save(director->context, &director->checkpoint, director->ledger));
    director->unsaved = false;
    return SEEP_OK;
}

static seep_status plan_round(seep_director *director, uint64_t batch)
{
    seep_ledger *ledger = director->ledger;
    const bool informed = director->schedule.adaptive && ledger->round > 0;
    const seep_demand demand = {.strata = ledger->sources.strata,
                                .weight = director->campaign->weights,
                                .spread = informed ? director->review.spread : NULL,
                                .drawn = ledger->drawn};
    SEEP_TRY(seep_allocate_samples(director->context, &demand, batch, ledger->runs));
    seep_roster_cut(director->roster, ledger->runs);
    director->unsaved = true;
    return SEEP_PUSH(director->context, &ledger->left, (seep_span){0, director->roster->blocks});
}

static uint64_t samples_counted(const seep_ledger *ledger)
{
    uint64_t samples = 0;
    for (size_t i = 0; i < ledger->sources.count; i++)
        for (size_t record = 0; record < ledger->tallies[i].count; record++)
            samples += seep_tally_count(&ledger->tallies[i], record);
    return samples;
}

static seep_status review_counts(seep_director *director)
{
    director->review.futile = false;
    return director->campaign->review(director->campaign->self, director->ledger->tallies, &director->review);
}

static seep_round latest_round(const seep_director *director, uint64_t samples)
{
    const seep_estimate *estimate = &director->review.estimate;
    return (seep_round){.samples = samples,
                        .leakage = estimate->leakage,
                        .interval = estimate->interval,
                        .reliable = estimate->reliable};
}

static seep_status finish(seep_director *director, seep_ending ending, uint64_t samples)
{
    const seep_ledger *ledger = director->ledger;
    seep_result *result = director->result;
    for (size_t i = 0; i < ledger->history.count; i++)
        SEEP_TRY(SEEP_PUSH(director->context, &result->rounds, ledger->history.items[i]));
    if (samples > seep_ledger_drawn(ledger))
        SEEP_TRY(SEEP_PUSH(director->context, &result->rounds, latest_round(director, samples)));
    result->summary.ending = ending;
    director->finished = true;
    return SEEP_OK;
}

static seep_status finish_early(seep_director *director, seep_ending ending, uint64_t samples)
{
    SEEP_TRY(finish(director, ending, samples));
    const char *cause = ending == SEEP_TIMED_OUT ? "reached the time limit (--time-limit)" : "was stopped";
    const char *sequel = director->checkpoint.path ? "run the same command again to go on from the checkpoint"
                                                   : "with --checkpoint, a later run could go on from there";
    return seep_result_warn(director->context, director->result,
                            "the result is partial: sampling %s after %" PRIu64 " samples; %s", cause,
                            samples, sequel);
}

/* A result that is not reliable gets its own warning elsewhere. */
static seep_status warn_of_shortfall(const seep_director *director, uint64_t samples)
{
    const seep_schedule *schedule = &director->schedule;
    const seep_estimate *estimate = &director->review.estimate;
    const double width = seep_half_width(estimate);
    if (schedule->precision == 0 || (estimate->reliable && width <= schedule->precision))
        return SEEP_OK;
    if (samples < schedule->budget)
        return seep_result_warn(director->context, director->result,
                                "sampling ended after %" PRIu64
                                " samples, since more would not make the result reliable",
                                samples);
    if (!estimate->reliable)
        return seep_result_warn(director->context, director->result,
                                "sampling ended at its cap of %" PRIu64
                                " samples, before the result was reliable; "
                                "--samples beside --precision sets the cap",
                                samples);
    return seep_result_warn(
        director->context, director->result,
        "sampling ended at its cap of %" PRIu64 " samples, with a precision of %.2g bits and not "
        "%g; that needs about %.2g samples, and --samples beside --precision sets the cap",
        samples, width, schedule->precision, director->goal);
}

static seep_status end_within_round(seep_director *director, seep_ending ending)
{
    seep_context *context = director->context;
    const uint64_t samples = samples_counted(director->ledger);
    if (samples == 0 && ending == SEEP_TIMED_OUT)
        return seep_fail(context, SEEP_ERROR_LIMIT,
                         "the time limit of %g s (--time-limit) ran out before a single sample was counted",
                         context->time_limit);
    if (samples == 0)
        return seep_fail(context, SEEP_STOPPED, "stopped before a single sample was counted");
    SEEP_TRY(review_counts(director));
    return finish_early(director, ending, samples);
}

/* The ledger is saved as it was before this review, which a resumed run repeats to the same effect. */
static seep_status end_round(seep_director *director, seep_ending ending)
{
    seep_ledger *ledger = director->ledger;
    SEEP_TRY(review_counts(director));
    const seep_standing standing = {.rounds = ledger->round + 1,
                                    .samples = seep_ledger_drawn(ledger) + seep_ledger_runs(ledger),
                                    .cells = seep_ledger_cells(ledger),
                                    .review = &director->review};
    const seep_step step = seep_schedule_next(&director->schedule, &standing);
    director->goal = step.goal;
    if (step.batch == 0) {
        SEEP_TRY(save(director));
        SEEP_TRY(finish(director, SEEP_COMPLETE, standing.samples));
        return warn_of_shortfall(director, standing.samples);
    }
    if (ending != SEEP_COMPLETE)
        return finish_early(director, ending, standing.samples);

    SEEP_TRY(SEEP_PUSH(director->context, &ledger->history, latest_round(director, standing.samples)));
    for (size_t i = 0; i < ledger->sources.strata; i++)
        ledger->drawn[i] += ledger->runs[i];
    ledger->round++;
    return plan_round(director, step.batch);
}

seep_status seep_director_advance(seep_director *director, seep_ending ending)
{
    /* A kill may follow a stop within a second, so saving comes before all else. */
    director->unsaved = true;
    if (ending != SEEP_COMPLETE || seep_checkpoint_seconds_left(&director->checkpoint) <= 0)
        SEEP_TRY(save(director));
    if (director->ledger->left.count == 0)
        return end_round(director, ending);
    return ending == SEEP_COMPLETE ? SEEP_OK : end_within_round(director, ending);
}

static seep_status resume(seep_director *director)
{
    const seep_ledger *ledger = director->ledger;
    if (seep_ledger_drawn(ledger) + seep_ledger_runs(ledger) > director->schedule.budget)
        return seep_fail(director->context, SEEP_ERROR_INPUT,
                         "the checkpoint '%s' has more samples than this run may draw",
                         director->checkpoint.path);
    director->inherited = (double)samples_counted(ledger);
    return ledger->left.count == 0 ? end_round(director, SEEP_COMPLETE) : SEEP_OK;
}

seep_status seep_director_start(seep_director *director)
{
    seep_ledger *ledger = director->ledger;
    director->schedule = seep_schedule_of(director->campaign, ledger->sources.strata);
    if (director->schedule.pilot == 0)
        return seep_fail(director->context, SEEP_ERROR_INPUT, "there is nothing to sample");
    if (director->schedule.precision == 0)
        director->goal = (double)director->schedule.budget;
    SEEP_TRY(SEEP_NEW(director->context, director->review.spread, ledger->sources.strata));
    bool resumed = false;
    SEEP_TRY(
        seep_checkpoint_open(director->context, director->campaign, &director->checkpoint, ledger, &resumed));
    if (resumed)
        return resume(director);
    SEEP_TRY(plan_round(director, director->schedule.pilot));
    /* A file that cannot be written should come to light before any work depends on it. */
    return save(director);
}

void seep_director_free(seep_director *director)
{
    seep_free(director->context, director->review.spread);
    seep_checkpoint_close(&director->checkpoint);
}

/* Progress leaves out the samples of earlier runs, so that the time left comes out right. */
seep_shift seep_director_shift(const seep_director *director)
{
    seep_shift shift = {.seed = director->campaign->options->seed,
                        .seconds = seep_checkpoint_seconds_left(&director->checkpoint),
                        .fraction_after = -1};
    const double work = fmin(director->goal, (double)director->schedule.budget) - director->inherited;
    if (work > 0) {
        shift.fraction_before = ((double)seep_ledger_drawn(director->ledger) - director->inherited) / work;
        shift.fraction_after = shift.fraction_before + (double)seep_ledger_runs(director->ledger) / work;
    }
    return shift;
}
