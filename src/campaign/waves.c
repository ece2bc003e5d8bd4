#include "campaign/waves.h"

#include "cluster/exchange.h"

#include <math.h>

/* A rank idles for half a block at the end of a wave, so a wave should last many blocks. */
enum { FIRST_SHARE = 16, BLOCKS_IN_A_WAVE = 32 };
static const double WAVE_PER_RANK = 0.005, AMPLE_WAVE = 0.1, LONGEST_WAVE = 2;

enum { SHIFT_OVER = 1 << 0, TIMED_OUT = 1 << 1, INTERRUPTED = 1 << 2, FAILED = 1 << 3, BROKEN = 1 << 4 };

typedef struct seep_wave_report {
    uint64_t blocks; /* that the rank ran, from the start of its share */
    double seconds;
    uint64_t events; /* FAILED: in the block after those. BROKEN: the rank can keep no more accounts. */
} report;

/* The state of one call. */
typedef struct shift_state {
    seep_waves *waves;
    const seep_shift *shift;
    seep_ledger *ledger;
    double ends;
    seep_spans spare; /* where the next list of turns left is built */
    uint64_t events;  /* of all ranks and waves */
    seep_error error; /* this rank's failure, if its status says so */
    int64_t failed_turn;
} shift_state;

/* Walks through a list of turns. */
typedef struct walker {
    const seep_span *span;
    uint64_t offset;
} walker;

/* Up to `most` turns that follow each other. The list must hold one. */
static seep_span walk(walker *from, uint64_t most)
{
    const uint64_t first = from->span->first + from->offset;
    const seep_span taken = {first, first + SEEP_MIN(most, from->span->end - first)};
    from->offset += taken.end - first;
    if (taken.end == from->span->end)
        *from = (walker){.span = from->span + 1};
    return taken;
}

static void skip(walker *from, uint64_t turns)
{
    while (turns > 0) {
        const seep_span skipped = walk(from, turns);
        turns -= skipped.end - skipped.first;
    }
}

/* Moves turns to the end of `into`, which has room. */
static void keep(walker *from, uint64_t turns, seep_spans *into)
{
    while (turns > 0) {
        const seep_span kept = walk(from, turns);
        turns -= kept.end - kept.first;
        if (into->count > 0 && into->items[into->count - 1].end == kept.first)
            into->items[into->count - 1].end = kept.end;
        else
            into->items[into->count++] = kept;
    }
}

/* The last wave of a round waits for the slowest rank, so waves are as short as their exchange allows. */
static double shortest_wave(const seep_waves *waves)
{
    return fmin(WAVE_PER_RANK * seep_cluster_size(waves->cluster), AMPLE_WAVE);
}

seep_status seep_waves_init(seep_waves *waves)
{
    waves->share = FIRST_SHARE;
    waves->seconds = shortest_wave(waves);
    return SEEP_NEW(waves->context, waves->reports, seep_cluster_size(waves->cluster));
}

void seep_waves_free(seep_waves *waves)
{
    seep_free(waves->context, waves->reports);
}

/* How many of the turns dealt go to ranks below this one. */
static uint64_t dealt_before(const seep_waves *waves, uint64_t dealt, uint32_t rank)
{
    return (uint64_t)((seep_uint128)dealt * rank / seep_cluster_size(waves->cluster));
}

static uint64_t dealt_to(const seep_waves *waves, uint64_t dealt, uint32_t rank)
{
    return dealt_before(waves, dealt, rank + 1) - dealt_before(waves, dealt, rank);
}

static uint64_t halting_events(const seep_context *context)
{
    if (seep_stop_requested(context))
        return INTERRUPTED;
    return seep_out_of_time(context) ? TIMED_OUT : 0;
}

static void note_failure(shift_state *state, seep_status status, int64_t turn)
{
    state->error = state->waves->context->error;
    state->error.status = status;
    state->failed_turn = turn;
}

/* Returns the event that kept the block from being counted, or 0. */
static uint64_t run_block(shift_state *state, uint64_t turn)
{
    seep_waves *waves = state->waves;
    seep_block block = seep_roster_block(waves->roster, turn);
    block.stream.seed = state->shift->seed;
    block.stream.round = state->ledger->round;
    const seep_sample_source *source = &waves->roster->sources.items[block.stream.source];
    const seep_status status = source->run(source->self, &block);
    if (status == SEEP_OK)
        return 0;
    if (status == SEEP_STOPPED)
        return halting_events(waves->context) == TIMED_OUT ? TIMED_OUT : INTERRUPTED;
    note_failure(state, status, (int64_t)turn);
    return FAILED;
}

static report run_share(shift_state *state, uint64_t dealt)
{
    const seep_waves *waves = state->waves;
    const uint32_t rank = seep_cluster_rank(waves->cluster);
    const uint64_t share = dealt_to(waves, dealt, rank);
    const double started = seep_now(), deadline = fmin(started + waves->seconds, state->ends);
    walker turns = {.span = state->ledger->left.items};
    skip(&turns, dealt_before(waves, dealt, rank));

    report mine = {.events = halting_events(waves->context)};
    while (mine.events == 0 && mine.blocks < share && (mine.blocks == 0 || seep_now() < deadline)) {
        mine.events = run_block(state, walk(&turns, 1).first);
        if (mine.events == 0) {
            mine.blocks++;
            mine.events = halting_events(waves->context);
        }
    }
    mine.seconds = seep_now() - started;
    if (started + mine.seconds >= state->ends)
        mine.events |= SHIFT_OVER;
    return mine;
}

/* Strikes out what the ranks ran. After a failure only earlier turns matter: one of them may fail too. */
static void settle(shift_state *state, uint64_t left, uint64_t dealt)
{
    const seep_waves *waves = state->waves;
    walker turns = {.span = state->ledger->left.items};
    seep_spans rest = state->spare;
    rest.count = 0;
    bool failed = false;
    for (uint32_t rank = 0; rank < seep_cluster_size(waves->cluster) && !failed; rank++) {
        const report *told = &waves->reports[rank];
        skip(&turns, told->blocks);
        failed = told->events & FAILED;
        if (!failed)
            keep(&turns, dealt_to(waves, dealt, rank) - told->blocks, &rest);
    }
    if (!failed)
        keep(&turns, left - dealt, &rest);
    state->spare = state->ledger->left;
    state->ledger->left = rest;
}

/* Deals twice what the quickest rank managed, so that time and not the share ends the next wave. */
static void take_stock(shift_state *state)
{
    seep_waves *waves = state->waves;
    uint64_t blocks = 0, most_blocks = 1;
    double seconds = 0;
    for (uint32_t rank = 0; rank < seep_cluster_size(waves->cluster); rank++) {
        const report *told = &waves->reports[rank];
        state->events |= told->events;
        blocks += told->blocks;
        most_blocks = SEEP_MAX(most_blocks, told->blocks);
        seconds += told->seconds;
    }
    waves->share = SEEP_MAX(2 * most_blocks, waves->share / 2);
    if (blocks > 0)
        waves->seconds =
            fmin(fmax(BLOCKS_IN_A_WAVE * seconds / (double)blocks, shortest_wave(waves)), LONGEST_WAVE);
}

static void run_wave(shift_state *state)
{
    seep_waves *waves = state->waves;
    const seep_spans *turns = &state->ledger->left;
    const uint32_t ranks = seep_cluster_size(waves->cluster);
    const uint64_t left = seep_spans_length(turns), dealt = SEEP_MIN(left, waves->share * ranks);
    report mine = {.events = BROKEN};
    if (SEEP_RESERVE(waves->context, &state->spare, turns->count + ranks) == SEEP_OK)
        mine = run_share(state, dealt);
    else
        note_failure(state, SEEP_ERROR_LIMIT, -1);
    seep_cluster_gather_all(waves->cluster, &mine, sizeof mine, waves->reports);
    take_stock(state);
    if (!(state->events & BROKEN))
        settle(state, left, dealt);
}

static void show_progress(const shift_state *state)
{
    const seep_shift *shift = state->shift;
    const double left =
        (double)seep_spans_length(&state->ledger->left) / (double)state->waves->roster->blocks;
    const double fraction = shift->fraction_after - left * (shift->fraction_after - shift->fraction_before);
    if (seep_cluster_rank(state->waves->cluster) == 0)
        seep_report_progress(state->waves->context, shift->fraction_after < 0 ? -1 : fmax(fraction, 0));
}

static bool goes_on(const shift_state *state)
{
    if (state->ledger->left.count == 0 || (state->events & (TIMED_OUT | INTERRUPTED | BROKEN)))
        return false;
    return (state->events & FAILED) || !(state->events & SHIFT_OVER);
}

seep_status seep_waves_run(seep_waves *waves, const seep_shift *shift, seep_ledger *ledger,
                           seep_ending *ending)
{
    shift_state state = {
        .waves = waves, .shift = shift, .ledger = ledger, .ends = seep_now() + shift->seconds};
    while (goes_on(&state)) {
        run_wave(&state);
        show_progress(&state);
    }
    seep_free(waves->context, state.spare.items);
    if (state.events & (FAILED | BROKEN)) {
        waves->context->error = state.error;
        return seep_cluster_agree_first(waves->context, waves->cluster, state.error.status,
                                        state.failed_turn);
    }
    if (state.events & INTERRUPTED)
        *ending = SEEP_INTERRUPTED;
    else
        *ending = state.events & TIMED_OUT ? SEEP_TIMED_OUT : SEEP_COMPLETE;
    return SEEP_OK;
}
