#include "base/checksum.h"
#include "base/file.h"
#include "campaign/ledger.h"
#include "campaign/mock.h"
#include "support/test.h"

#include <endian.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static const char FOLDER_PATTERN[] = "/tmp/seep-campaign-XXXXXX";
static char folder[sizeof FOLDER_PATTERN], path[sizeof folder + 16];

static void make_folder(void)
{
    snprintf(folder, sizeof folder, "%s", FOLDER_PATTERN);
    ck_assert_ptr_nonnull(mkdtemp(folder));
    snprintf(path, sizeof path, "%s/saved", folder);
}

static void remove_folder(void)
{
    unlink(path);
    ck_assert_int_eq(rmdir(folder), 0);
}

static mock saving(uint64_t samples)
{
    mock made = mock_of(test_context, samples);
    made.options.checkpoint = path;
    return made;
}

START_TEST(blocks_cover_each_run_once)
{
    const seep_sample_source sources[] = {
        {.strata = 3, .block_runs = 4096}, {.strata = 1, .block_runs = 8}, {.strata = 2, .block_runs = 64}};
    const size_t first[] = {0, 3, 4};
    uint64_t runs[6];
    seep_random random;
    seep_random_start(&random, &(seep_stream){.seed = (uint64_t)_i});
    for (size_t i = 0; i < SEEP_COUNT_OF(runs); i++)
        runs[i] = seep_random_below(&random, 3) ? seep_random_below(&random, 1U << (unsigned)_i) : 0;
    seep_roster roster;
    ASSERT_OK(seep_roster_init(test_context, seep_sources_of(sources, 3), &roster));
    seep_roster_cut(&roster, runs);
    for (uint64_t turn = 0; turn < roster.blocks; turn++) {
        const seep_block block = seep_roster_block(&roster, turn);
        uint64_t size = 0;
        for (size_t i = 0; i < block.stretch_count; i++) {
            runs[first[block.stream.source] + block.stretches[i].stratum] -= block.stretches[i].runs;
            size += block.stretches[i].runs;
        }
        ck_assert(size > 0 && size <= sources[block.stream.source].block_runs);
    }
    for (size_t i = 0; i < SEEP_COUNT_OF(runs); i++)
        ck_assert_uint_eq(runs[i], 0);
    seep_roster_free(test_context, &roster);
}
END_TEST

START_TEST(dear_rounds_split_and_early_turns_meet_every_stratum)
{
    const seep_sample_source source = {.strata = 4, .block_runs = 64};
    seep_roster roster;
    ASSERT_OK(seep_roster_init(test_context, seep_sources_of(&source, 1), &roster));
    seep_roster_cut(&roster, (const uint64_t[]){250, 250, 250, 250});
    ck_assert_uint_eq(roster.blocks, 1000);
    int met[4] = {0};
    for (uint64_t turn = 0; turn < 40; turn++)
        met[seep_roster_block(&roster, turn).stretches[0].stratum]++;
    for (size_t i = 0; i < 4; i++)
        ck_assert(met[i] >= 8 && met[i] <= 12);
    seep_roster_free(test_context, &roster);
}
END_TEST

static const uint64_t BUDGETS[] = {1, 6, 7, 15, 99, 1001, 54321};

START_TEST(spends_the_budget_exactly)
{
    mock run = mock_of(test_context, BUDGETS[_i]);
    ASSERT_OK(mock_run(&run, NULL));
    ck_assert_uint_eq(run.estimate.samples, BUDGETS[_i]);
    ck_assert_uint_eq(run.round_samples[run.rounds - 1], BUDGETS[_i]);
    ck_assert_str_eq(run.warning, "");
    for (size_t i = 0; BUDGETS[_i] >= MOCK_STRATA && i < MOCK_STRATA; i++)
        ck_assert_uint_gt(run.drawn[i], 0);
}
END_TEST

START_TEST(adapts_after_a_pilot_and_each_tenth)
{
    mock run = mock_of(test_context, 100000), plain = run;
    plain.options.no_adaptive = true;
    ASSERT_OK(mock_run(&run, NULL));
    ASSERT_OK(mock_run(&plain, NULL));
    ck_assert_uint_eq(run.rounds, 11);
    for (size_t i = 0; i < run.rounds; i++)
        ck_assert_uint_eq(run.round_samples[i], i ? i * 10000 : 1000);
    ck_assert_uint_gt(run.drawn[0], 3 * run.drawn[1]);
    ck_assert_double_eq_tol((double)plain.drawn[0], (double)plain.drawn[1], 20);
}
END_TEST

START_TEST(skips_dear_reviews_that_change_nothing)
{
    mock run = mock_of(test_context, 500000);
    run.outputs = 1U << 20U;
    run.options.no_adaptive = true;
    ASSERT_OK(mock_run(&run, NULL));
    ck_assert_uint_eq(run.estimate.samples, 500000);
    ck_assert_uint_eq(run.reviews, 4);
    ck_assert_uint_eq(run.rounds, 4);
}
END_TEST

START_TEST(samples_to_the_precision_on_the_wider_side)
{
    mock run = mock_of(test_context, 0), lucky = run, by_default = run;
    run.options.precision = 0.002;
    lucky.options.precision = 0.5;
    ASSERT_OK(mock_run(&run, NULL));
    ASSERT_OK(mock_run(&lucky, NULL));
    ASSERT_OK(mock_run(&by_default, NULL));
    ck_assert(run.estimate.samples >= 250000 && run.estimate.samples < 290000);
    ck_assert(by_default.estimate.samples >= 10000 && by_default.estimate.samples < 12000);
    ck_assert_uint_eq(lucky.estimate.samples, 2000);
    ck_assert_str_eq(run.warning, "");
}
END_TEST

START_TEST(goes_on_until_reliable_or_capped_or_futile)
{
    mock run = mock_of(test_context, 0);
    run.reliable_at = 300000;
    mock capped = run, futile = run, coarse = mock_of(test_context, 5000);
    capped.options.samples = 70001;
    capped.options.precision = coarse.options.precision = 0.01;
    futile.futile = true;
    ASSERT_OK(mock_run(&run, NULL));
    ASSERT_OK(mock_run(&capped, NULL));
    ASSERT_OK(mock_run(&futile, NULL));
    ASSERT_OK(mock_run(&coarse, NULL));
    ck_assert(run.estimate.reliable);
    ck_assert_uint_eq(capped.estimate.samples, 70001);
    ck_assert_ptr_nonnull(strstr(capped.warning, "cap of 70001 samples, before the result was reliable"));
    ck_assert_ptr_nonnull(strstr(futile.warning, "after 1000 samples, since more would not"));
    ck_assert_ptr_nonnull(strstr(coarse.warning, "precision of 0.014 bits and not 0.01"));
}
END_TEST

START_TEST(time_limit_gives_what_there_is)
{
    mock run = mock_of(test_context, UINT64_C(1) << 62U), late = run;
    test_context->time_limit = 0.3;
    ASSERT_OK(mock_run(&run, NULL));
    ck_assert_int_eq(run.ending, SEEP_TIMED_OUT);
    ck_assert_uint_gt(run.estimate.samples, 0);
    ck_assert_ptr_nonnull(strstr(run.warning, "partial: sampling reached the time limit"));
    ASSERT_FAILS(mock_run(&late, NULL), SEEP_ERROR_LIMIT, "before a single sample");
}
END_TEST

START_TEST(stop_before_any_sample_is_no_result)
{
    mock run = mock_of(test_context, 1000);
    run.stop = 1;
    ASSERT_FAILS(mock_run(&run, NULL), SEEP_STOPPED, "before a single sample");
}
END_TEST

/* Odd cases give the last block up, and the upper half sample to a precision. */
START_TEST(resumes_to_the_unbroken_result)
{
    const uint64_t samples = _i < 4 ? 30000 : 0;
    mock whole = mock_of(test_context, samples), part;
    ASSERT_OK(mock_run(&whole, NULL));
    uint64_t runs = 0, blocks = 0, counted = 0;
    do {
        part = saving(samples);
        part.stop_after = 2 + (uint64_t)_i * 3 + runs++ % 17;
        part.give_up = _i % 2;
        ASSERT_OK(mock_run(&part, NULL));
        ck_assert_uint_gt(part.estimate.samples, counted);
        ck_assert_uint_eq(part.round_samples[part.rounds - 1], part.estimate.samples);
        counted = part.estimate.samples;
        blocks += part.blocks - (part.give_up && part.stop);
    } while (part.ending == SEEP_INTERRUPTED);
    ck_assert_uint_gt(runs, 5);
    ck_assert_uint_eq(blocks, whole.blocks);
    ck_assert(mock_same(&part, &whole));

    mock again = saving(samples);
    ASSERT_OK(mock_run(&again, NULL));
    ck_assert_uint_eq(again.blocks, 0);
    ck_assert(mock_same(&again, &whole));
}
END_TEST

static seep_buffer half_finished(void)
{
    mock run = saving(2000);
    run.stop_after = 30;
    ASSERT_OK(mock_run(&run, NULL));
    seep_buffer bytes = {.context = test_context};
    ASSERT_OK(seep_file_read(path, SIZE_MAX, &bytes));
    return bytes;
}

static void put_file(const void *bytes, size_t size)
{
    FILE *file = fopen(path, "we");
    ck_assert(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0);
}

static void assert_refused(mock run, const void *bytes, size_t size, const char *words)
{
    put_file(bytes, size);
    ASSERT_FAILS(mock_run(&run, NULL), SEEP_ERROR_INPUT, words);
    seep_buffer after = {.context = test_context};
    ASSERT_OK(seep_file_read(path, SIZE_MAX, &after));
    ck_assert(after.size == size && memcmp(after.data, bytes, size) == 0);
    seep_buffer_free(&after);
}

START_TEST(refuses_another_runs_checkpoint)
{
    seep_buffer bytes = half_finished();
    mock seed = saving(2000), model = seed, plain = seed;
    seed.options.seed = 2;
    model.identity = "model: other\n";
    plain.options.no_adaptive = true;
    assert_refused(seed, bytes.data, bytes.size, "it has 'seed: 1' where this run has 'seed: 2'");
    assert_refused(model, bytes.data, bytes.size, "'model: mock' where this run has 'model: other'");
    assert_refused(plain, bytes.data, bytes.size, "it does not have 'no-adaptive: yes'");
    assert_refused(saving(0), bytes.data, bytes.size, "it has 'samples: 2000', which this run does not");
    seep_buffer_free(&bytes);
}
END_TEST

START_TEST(refuses_every_cut_and_every_changed_byte)
{
    seep_buffer bytes = half_finished();
    for (size_t i = 0; i < bytes.size; i++) {
        assert_refused(saving(2000), bytes.data, i, "damaged");
        bytes.data[i] ^= 4;
        assert_refused(saving(2000), bytes.data, bytes.size, "damaged");
        bytes.data[i] ^= 4;
    }
    seep_buffer_free(&bytes);
}
END_TEST

static void reseal(seep_buffer *bytes)
{
    const uint64_t sum = htole64(seep_checksum(bytes->data, bytes->size - sizeof sum));
    memcpy(bytes->data + bytes->size - sizeof sum, &sum, sizeof sum);
}

START_TEST(checks_what_the_checksum_lets_through)
{
    seep_buffer bytes = half_finished();
    size_t refused = 0;
    for (size_t i = 0; i < bytes.size - sizeof(uint64_t); i++) {
        bytes.data[i] ^= 64;
        reseal(&bytes);
        put_file(bytes.data, bytes.size);
        mock run = saving(2000);
        const seep_status status = mock_run(&run, NULL);
        ck_assert(status == SEEP_OK || status == SEEP_ERROR_INPUT);
        refused += status != SEEP_OK;
        bytes.data[i] ^= 64;
    }
    ck_assert_uint_gt(refused, bytes.size * 3 / 4);
    bytes.data[sizeof "seep checkpoint"] = 2;
    reseal(&bytes);
    assert_refused(saving(2000), bytes.data, bytes.size, "it has format 2");
    seep_buffer_free(&bytes);
}
END_TEST

START_TEST(unwritable_checkpoint_fails_before_any_work)
{
    mock run = mock_of(test_context, 1000), in_folder = run;
    run.options.checkpoint = "/nonexistent/saved";
    in_folder.options.checkpoint = folder;
    ASSERT_FAILS(mock_run(&run, NULL), SEEP_ERROR_SYSTEM, "cannot write '/nonexistent/saved'");
    ck_assert_uint_eq(run.blocks, 0);
    ASSERT_FAILS(mock_run(&in_folder, NULL), SEEP_ERROR_INPUT, "must be an ordinary file");
}
END_TEST

START_TEST(survives_every_memory_limit)
{
    seep_status status = SEEP_ERROR_LIMIT;
    for (size_t limit = 0; status == SEEP_ERROR_LIMIT; limit += 16 + limit / 100) {
        seep_context_init(test_context);
        test_context->memory_limit = limit;
        mock run = saving(500);
        status = mock_run(&run, NULL);
    }
    ASSERT_OK(status);
}
END_TEST

/* Stored files depend on it. The value comes from a separate implementation of docs/clusters.md. */
START_TEST(checksum_never_changes)
{
    ck_assert_uint_eq(seep_checksum("seep checkpoint\nabc", 19), UINT64_C(0xD1BDAB802C685292));
}
END_TEST

/* Put together from the table in docs/clusters.md: one stratum, in the second of its rounds. */
static seep_buffer format_1(void)
{
    // clang-format off
    static const uint64_t WORDS[] = {
        1, 3, 1, 2, 3,                                   /* round 1 has 3 runs; the last is left */
        2,                                               /* runs before it */
        2, 0x3FE0000000000000, 0, 0x3FF0000000000000, 1, /* they gave 0.5 in [0, 1], reliably */
        2, 0, 1, 3, 3,                                   /* output 0 came once, and output 3 thrice */
    };
    // clang-format on
    static const char START[] = "seep checkpoint\n\1\0\0\0\0\0\0\0\6\0\0\0\0\0\0\0a: b\n";
    seep_buffer bytes = {.context = test_context};
    seep_buffer_add(&bytes, START, sizeof START);
    for (size_t i = 0; i < SEEP_COUNT_OF(WORDS); i++)
        seep_buffer_add_u64(&bytes, WORDS[i]);
    seep_buffer_add_u64(&bytes, seep_checksum(bytes.data, bytes.size));
    return bytes;
}

START_TEST(format_1_never_changes)
{
    static const seep_range FIELDS[] = {{0, 0}, {0, 3}};
    seep_sample_source source = {.strata = 1, .block_runs = 1};
    ASSERT_OK(seep_counts_new(test_context, FIELDS, SEEP_COUNT_OF(FIELDS), &source.counts));
    seep_buffer stored = format_1(), written = {.context = test_context};
    seep_ledger ledger;
    ASSERT_OK(seep_ledger_init(test_context, seep_sources_of(&source, 1), &ledger));
    ASSERT_OK(seep_ledger_read(test_context, stored.data, stored.size, "a: b\n", &ledger));
    ck_assert(ledger.round == 1 && ledger.runs[0] == 3 && ledger.drawn[0] == 2 &&
              ledger.left.items[0].first == 2);
    ck_assert(ledger.history.items[0].leakage == 0.5 && seep_tally_count(ledger.tallies, 1) == 3);
    seep_ledger_write(&ledger, "a: b\n", &written);
    ck_assert(written.size == stored.size && memcmp(written.data, stored.data, stored.size) == 0);
    seep_ledger_free(test_context, &ledger);
    seep_buffer_free(&written);
    seep_buffer_free(&stored);
    seep_counts_free(source.counts);
}
END_TEST

void test_add(TCase *tests)
{
    tcase_add_checked_fixture(tests, make_folder, remove_folder);
    tcase_add_loop_test(tests, blocks_cover_each_run_once, 0, 20);
    tcase_add_test(tests, dear_rounds_split_and_early_turns_meet_every_stratum);
    tcase_add_loop_test(tests, spends_the_budget_exactly, 0, SEEP_COUNT_OF(BUDGETS));
    tcase_add_test(tests, adapts_after_a_pilot_and_each_tenth);
    tcase_add_test(tests, skips_dear_reviews_that_change_nothing);
    tcase_add_test(tests, samples_to_the_precision_on_the_wider_side);
    tcase_add_test(tests, goes_on_until_reliable_or_capped_or_futile);
    tcase_add_test(tests, time_limit_gives_what_there_is);
    tcase_add_test(tests, stop_before_any_sample_is_no_result);
    tcase_add_loop_test(tests, resumes_to_the_unbroken_result, 0, 8);
    tcase_add_test(tests, refuses_another_runs_checkpoint);
    tcase_add_test(tests, refuses_every_cut_and_every_changed_byte);
    tcase_add_test(tests, checks_what_the_checksum_lets_through);
    tcase_add_test(tests, unwritable_checkpoint_fails_before_any_work);
    tcase_add_test(tests, survives_every_memory_limit);
    tcase_add_test(tests, checksum_never_changes);
    tcase_add_test(tests, format_1_never_changes);
}
