#include "campaign/ledger.h"

#include "base/checksum.h"
#include "base/identity.h"

#include <inttypes.h>
#include <math.h>

static const char MAGIC[] = "seep checkpoint\n";

enum { FORMAT = 1, MAGIC_BYTES = sizeof MAGIC - 1, WORD_BYTES = sizeof(uint64_t), MOST_ROUNDS = 1 << 20 };

seep_status seep_ledger_init(seep_context *context, seep_sources sources, seep_ledger *ledger)
{
    *ledger = (seep_ledger){.sources = sources};
    SEEP_TRY(SEEP_NEW(context, ledger->runs, sources.strata));
    SEEP_TRY(SEEP_NEW(context, ledger->drawn, sources.strata));
    SEEP_TRY(SEEP_NEW(context, ledger->tallies, sources.count));
    for (size_t i = 0; i < sources.count; i++)
        ledger->tallies[i].width = seep_counts_width(sources.items[i].counts);
    return SEEP_OK;
}

void seep_ledger_free(seep_context *context, seep_ledger *ledger)
{
    for (size_t i = 0; ledger->tallies && i < ledger->sources.count; i++)
        seep_tally_free(context, &ledger->tallies[i]);
    seep_free(context, ledger->tallies);
    seep_free(context, ledger->history.items);
    seep_free(context, ledger->drawn);
    seep_free(context, ledger->left.items);
    seep_free(context, ledger->runs);
}

static seep_uint128 sum_of(const uint64_t *counts, size_t count)
{
    seep_uint128 sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += counts[i];
    return sum;
}

uint64_t seep_ledger_drawn(const seep_ledger *ledger)
{
    return (uint64_t)sum_of(ledger->drawn, ledger->sources.strata);
}

uint64_t seep_ledger_runs(const seep_ledger *ledger)
{
    return (uint64_t)sum_of(ledger->runs, ledger->sources.strata);
}

uint64_t seep_ledger_cells(const seep_ledger *ledger)
{
    uint64_t cells = 0;
    for (size_t i = 0; i < ledger->sources.count; i++)
        cells += ledger->tallies[i].count;
    return cells;
}

void seep_ledger_write_round(const seep_ledger *ledger, seep_buffer *into)
{
    seep_buffer_add_u64(into, ledger->round);
    seep_buffer_add(into, ledger->runs, ledger->sources.strata * WORD_BYTES);
    SEEP_BUFFER_ADD_VECTOR(into, &ledger->left);
}

void seep_ledger_write(const seep_ledger *ledger, const char *identity, seep_buffer *into)
{
    seep_buffer_add(into, MAGIC, MAGIC_BYTES);
    seep_buffer_add_u64(into, FORMAT);
    seep_buffer_add_array(into, identity, strlen(identity) + 1, 1);
    seep_ledger_write_round(ledger, into);
    seep_buffer_add(into, ledger->drawn, ledger->sources.strata * WORD_BYTES);
    for (size_t i = 0; i < ledger->history.count; i++) {
        const seep_round *round = &ledger->history.items[i];
        seep_buffer_add_u64(into, round->samples);
        seep_buffer_add_real(into, round->leakage);
        seep_buffer_add_real(into, round->interval.low);
        seep_buffer_add_real(into, round->interval.high);
        seep_buffer_add_u64(into, round->reliable);
    }
    for (size_t i = 0; i < ledger->sources.count; i++) {
        const seep_tally *tally = &ledger->tallies[i];
        seep_buffer_add_array(into, tally->words, tally->count, (tally->width + 1) * WORD_BYTES);
    }
    seep_buffer_add_u64(into, seep_checksum(into->data, into->size));
}

static seep_status damaged(seep_context *context, const char *how)
{
    return seep_fail(context, SEEP_ERROR_INPUT, "it is damaged (%s)", how);
}

static seep_status read_words(seep_cursor *from, uint64_t *words, size_t count)
{
    const void *bytes = seep_cursor_take(from, count * WORD_BYTES);
    if (bytes)
        memcpy(words, bytes, count * WORD_BYTES);
    return from->status;
}

seep_status seep_ledger_read_round(seep_cursor *from, seep_ledger *ledger, seep_roster *roster)
{
    const uint64_t round = seep_cursor_u64(from);
    SEEP_TRY(read_words(from, ledger->runs, ledger->sources.strata));
    seep_free(from->context, ledger->left.items);
    SEEP_CURSOR_VECTOR(from, &ledger->left);
    SEEP_TRY(from->status);
    const seep_uint128 runs = sum_of(ledger->runs, ledger->sources.strata);
    if (round > MOST_ROUNDS || runs == 0 || runs > INT64_MAX)
        return damaged(from->context, "its round is impossible");
    ledger->round = (uint32_t)round;
    seep_roster_cut(roster, ledger->runs);

    uint64_t reached = 0;
    for (size_t i = 0; i < ledger->left.count; i++) {
        const seep_span span = ledger->left.items[i];
        if (span.first < reached || span.first >= span.end || span.end > roster->blocks)
            return damaged(from->context, "the blocks left are not those of its round");
        reached = span.end;
    }
    return SEEP_OK;
}

static seep_status read_history(seep_cursor *from, seep_ledger *ledger)
{
    SEEP_TRY(read_words(from, ledger->drawn, ledger->sources.strata));
    if (sum_of(ledger->drawn, ledger->sources.strata) + seep_ledger_runs(ledger) > INT64_MAX)
        return damaged(from->context, "it has too many samples");
    uint64_t samples = 0;
    for (uint32_t i = 0; i < ledger->round; i++) {
        seep_round round = {.samples = seep_cursor_u64(from)};
        round.leakage = seep_cursor_real(from);
        round.interval.low = seep_cursor_real(from);
        round.interval.high = seep_cursor_real(from);
        round.reliable = seep_cursor_u64(from) != 0;
        SEEP_TRY(from->status);
        if (round.samples <= samples || !isfinite(round.leakage) ||
            !(round.interval.low <= round.interval.high))
            return damaged(from->context, "an earlier estimate is impossible");
        samples = round.samples;
        SEEP_TRY(SEEP_PUSH(from->context, &ledger->history, round));
    }
    if (samples != seep_ledger_drawn(ledger))
        return damaged(from->context, "its rounds do not add up");
    return SEEP_OK;
}

static bool follows(const uint64_t *key, const uint64_t *earlier, size_t width)
{
    for (size_t i = 0; i < width; i++)
        if (key[i] != earlier[i])
            return key[i] > earlier[i];
    return false;
}

/* Adds each record's count to that of its stratum. `tuple` has room for the fields of a key. */
static bool count_by_stratum(const seep_sample_source *source, const seep_tally *tally, int64_t *tuple,
                             seep_uint128 *counted)
{
    for (size_t i = 0; i < tally->count; i++) {
        const uint64_t *key = seep_tally_key(tally, i);
        if (seep_tally_count(tally, i) == 0 || !seep_counts_admits(source->counts, key) ||
            (i > 0 && !follows(key, seep_tally_key(tally, i - 1), tally->width)))
            return false;
        seep_counts_unpack(source->counts, key, tuple);
        if (tuple[0] < 0 || tuple[0] >= source->strata)
            return false;
        counted[tuple[0]] += seep_tally_count(tally, i);
    }
    return true;
}

static seep_status read_tally(seep_cursor *from, const seep_sample_source *source, seep_tally *tally,
                              seep_uint128 *counted)
{
    tally->words = seep_cursor_array(from, &tally->count, (tally->width + 1) * WORD_BYTES);
    SEEP_TRY(from->status);
    int64_t *tuple = NULL;
    SEEP_TRY(SEEP_NEW(from->context, tuple, seep_counts_fields(source->counts)));
    const bool sound = count_by_stratum(source, tally, tuple, counted);
    seep_free(from->context, tuple);
    return sound ? SEEP_OK : damaged(from->context, "it counts an impossible outcome");
}

/* A block that is left holds one run at least, and no more than a full block does. */
static bool counts_fit_rounds(const seep_ledger *ledger, const seep_roster *roster,
                              const seep_uint128 *counted)
{
    uint64_t missing = 0, largest_block = 0;
    for (size_t i = 0; i < ledger->sources.strata; i++) {
        if (counted[i] < ledger->drawn[i] || counted[i] > ledger->drawn[i] + ledger->runs[i])
            return false;
        missing += ledger->drawn[i] + ledger->runs[i] - (uint64_t)counted[i];
    }
    for (size_t i = 0; i < ledger->sources.count; i++)
        largest_block = SEEP_MAX(largest_block, roster->parts[i].block_runs);
    const uint64_t blocks_left = seep_spans_length(&ledger->left);
    return blocks_left <= missing && missing <= (seep_uint128)blocks_left * largest_block;
}

static seep_status read_counts(seep_cursor *from, seep_ledger *ledger, seep_roster *roster,
                               seep_uint128 *counted)
{
    SEEP_TRY(seep_ledger_read_round(from, ledger, roster));
    SEEP_TRY(read_history(from, ledger));
    for (size_t i = 0; i < ledger->sources.count; i++)
        SEEP_TRY(read_tally(from, &ledger->sources.items[i], &ledger->tallies[i],
                            counted + roster->parts[i].first_stratum));
    if (from->size > 0 || !counts_fit_rounds(ledger, roster, counted))
        return damaged(from->context, "its counts do not add up");
    return SEEP_OK;
}

/* Checks what stands round the contents, and leaves `from` on the contents. */
static seep_status open_envelope(seep_cursor *from, const char *identity)
{
    seep_context *context = from->context;
    const char *start = from->data;
    const size_t size = from->size;
    if (size < MAGIC_BYTES || memcmp(start, MAGIC, MAGIC_BYTES) != 0)
        return seep_fail(context, SEEP_ERROR_INPUT, "it is not a checkpoint, or it is damaged");
    if (size < MAGIC_BYTES + 2 * WORD_BYTES)
        return damaged(context, "it is cut short");
    seep_cursor seal = {.context = context, .data = start + size - WORD_BYTES, .size = WORD_BYTES};
    if (seep_cursor_u64(&seal) != seep_checksum(start, size - WORD_BYTES))
        return damaged(context, "its checksum is wrong");
    from->data += MAGIC_BYTES;
    from->size -= MAGIC_BYTES + WORD_BYTES;

    const uint64_t format = seep_cursor_u64(from);
    if (format != FORMAT)
        return seep_fail(context, SEEP_ERROR_INPUT,
                         "it has format %" PRIu64 ", and this seep reads format %d", format, FORMAT);
    const uint64_t length = seep_cursor_u64(from);
    const char *stored = seep_cursor_take(from, length);
    if (!stored || length == 0 || stored[length - 1] != '\0')
        return damaged(context, "its identity is cut short");
    return seep_identity_match(context, stored, identity, "this run");
}

seep_status seep_ledger_read(seep_context *context, const void *bytes, size_t size, const char *identity,
                             seep_ledger *ledger)
{
    seep_cursor from = {.context = context, .data = bytes, .size = size};
    SEEP_TRY(open_envelope(&from, identity));
    seep_roster roster;
    seep_uint128 *counted = NULL;
    seep_status status = seep_roster_init(context, ledger->sources, &roster);
    if (status == SEEP_OK)
        status = SEEP_NEW(context, counted, ledger->sources.strata);
    if (status == SEEP_OK)
        status = read_counts(&from, ledger, &roster, counted);
    seep_free(context, counted);
    seep_roster_free(context, &roster);
    return status;
}
