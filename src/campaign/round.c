#include "campaign/round.h"

/* A source whose blocks are this small has dear runs: its blocks may shrink to a single run, so that many
 * ranks can share a small round. Other sources pay for each block, and theirs shrink only a little. */
enum {
    DEAR_BLOCK_RUNS = 64,
    DEAR_BLOCKS_WANTED = 4096,
    CHEAP_BLOCKS_WANTED = 128,
    CHEAP_MOST_SHRINKING = 16
};

/* 2^64 over the golden ratio. */
static const uint64_t GOLDEN_FRACTION = UINT64_C(0x9E3779B97F4A7C15);

seep_sources seep_sources_of(const seep_sample_source *items, size_t count)
{
    seep_sources sources = {.items = items, .count = count};
    for (size_t i = 0; i < count; i++)
        sources.strata += items[i].strata;
    return sources;
}

uint64_t seep_spans_length(const seep_spans *spans)
{
    uint64_t length = 0;
    for (size_t i = 0; i < spans->count; i++)
        length += spans->items[i].end - spans->items[i].first;
    return length;
}

seep_status seep_roster_init(seep_context *context, seep_sources sources, seep_roster *roster)
{
    *roster = (seep_roster){.sources = sources};
    size_t most_stretches = 0;
    for (size_t i = 0; i < sources.count; i++) {
        const size_t stretches = SEEP_MIN(sources.items[i].strata, sources.items[i].block_runs);
        most_stretches = SEEP_MAX(most_stretches, stretches);
    }
    SEEP_TRY(SEEP_NEW(context, roster->parts, sources.count));
    SEEP_TRY(SEEP_NEW(context, roster->ends, sources.strata));
    return SEEP_NEW(context, roster->stretches, most_stretches);
}

void seep_roster_free(seep_context *context, seep_roster *roster)
{
    seep_free(context, roster->parts);
    seep_free(context, roster->ends);
    seep_free(context, roster->stretches);
}

static uint64_t choose_block_runs(uint64_t most, uint64_t runs)
{
    const bool dear = most <= DEAR_BLOCK_RUNS;
    const uint64_t least = dear ? 1 : most / CHEAP_MOST_SHRINKING;
    const uint64_t wanted = dear ? DEAR_BLOCKS_WANTED : CHEAP_BLOCKS_WANTED;
    uint64_t block_runs = most;
    while (block_runs / 2 >= least && runs < wanted * block_runs)
        block_runs /= 2;
    return block_runs;
}

static uint64_t common_divisor(uint64_t a, uint64_t b)
{
    while (b > 0) {
        const uint64_t rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

/* Multiples of the golden ratio spread evenly, and a stride prime to the count meets every block once. */
static uint64_t choose_stride(uint64_t blocks)
{
    uint64_t stride = (uint64_t)(((seep_uint128)blocks * GOLDEN_FRACTION) >> 64U);
    while (common_divisor(stride, blocks) != 1)
        stride++;
    return stride;
}

void seep_roster_cut(seep_roster *roster, const uint64_t *runs)
{
    size_t stratum = 0;
    uint64_t total = 0;
    roster->blocks = 0;
    for (size_t i = 0; i < roster->sources.count; i++) {
        const seep_sample_source *source = &roster->sources.items[i];
        seep_round_part *part = &roster->parts[i];
        *part =
            (seep_round_part){.first_stratum = stratum, .first_run = total, .first_block = roster->blocks};
        for (; stratum < part->first_stratum + source->strata; stratum++) {
            total += runs[stratum];
            roster->ends[stratum] = total;
        }
        part->end_run = total;
        part->block_runs = choose_block_runs(source->block_runs, total - part->first_run);
        roster->blocks += (total - part->first_run + part->block_runs - 1) / part->block_runs;
    }
    roster->stride = choose_stride(roster->blocks);
}

/* The last source that starts at or before the block; those before it may have no blocks. */
static size_t source_of_block(const seep_roster *roster, uint64_t block)
{
    size_t low = 0, high = roster->sources.count;
    while (high - low > 1) {
        const size_t middle = low + (high - low) / 2;
        if (roster->parts[middle].first_block <= block)
            low = middle;
        else
            high = middle;
    }
    return low;
}

/* The first stratum that ends after the run. */
static size_t stratum_of_run(const seep_roster *roster, uint64_t run)
{
    size_t low = 0, high = roster->sources.strata - 1;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (roster->ends[middle] > run)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

seep_block seep_roster_block(seep_roster *roster, uint64_t turn)
{
    const uint64_t number = (uint64_t)((seep_uint128)turn * roster->stride % roster->blocks);
    const size_t source = source_of_block(roster, number);
    const seep_round_part *part = &roster->parts[source];
    seep_block block = {.stream = {.source = (uint32_t)source, .block = number - part->first_block},
                        .stretches = roster->stretches};

    uint64_t run = part->first_run + block.stream.block * part->block_runs;
    const uint64_t end = SEEP_MIN(run + part->block_runs, part->end_run);
    for (size_t stratum = stratum_of_run(roster, run); run < end; stratum++) {
        const uint64_t runs = SEEP_MIN(roster->ends[stratum], end) - run;
        if (runs > 0)
            roster->stretches[block.stretch_count++] =
                (seep_stretch){.stratum = (uint32_t)(stratum - part->first_stratum), .runs = (uint32_t)runs};
        run += runs;
    }
    return block;
}
