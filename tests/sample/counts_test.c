#include "support/test.h"

#include "sample/counts.h"
#include "sample/stream.h"

#include <stdlib.h>

enum { FIELDS = 4, TUPLES = 60000 };

typedef struct tuple {
    int64_t values[FIELDS];
} tuple;

static const seep_range shapes[][FIELDS] = {
    {{0, 0}, {7, 7}, {-1, -1}, {0, 0}},                             /* no bits at all */
    {{0, 2}, {-3, 3}, {5, 5}, {0, 1}},                              /* a small table */
    {{0, 0}, {0, 1}, {0, 0}, {0, 0}},                               /* shared cells that overflow */
    {{0, 1}, {0, 3}, {0, 999}, {0, 7}},                             /* cells of their own */
    {{0, 99}, {-500, 500}, {0, 2}, {0, 1}},                         /* turns dense on the way */
    {{0, 1}, {-(INT64_C(1) << 40), 9}, {0, 1000}, {0, 0}},          /* sparse */
    {{0, 0}, {INT64_MIN, INT64_MAX}, {3, 3}, {0, 0}},               /* one full word */
    {{0, 3}, {INT64_MIN, INT64_MAX}, {-1, INT64_MAX - 1}, {0, 3}}}; /* several words */

static int compare_tuples(const void *first, const void *second)
{
    const tuple *a = first, *b = second;
    for (size_t i = 0; i < FIELDS; i++)
        if (a->values[i] != b->values[i])
            return a->values[i] < b->values[i] ? -1 : 1;
    return 0;
}

static void add_random_tuples(seep_counts *counts, const seep_range *ranges, uint32_t round, tuple *tuples)
{
    seep_random random;
    seep_random_start(&random, &(seep_stream){.seed = 1, .round = round});
    for (size_t i = 0; i < TUPLES; i += 2) {
        for (size_t field = 0; field < FIELDS; field++)
            tuples[i].values[field] = (int64_t)((uint64_t)ranges[field].low +
                                                seep_random_up_to(&random, seep_range_span(ranges[field])));
        tuples[i + 1] = tuples[i];
        const uint64_t together = i % 16 ? 1 : 2;
        if (seep_counts_add(counts, tuples[i].values, together) != SEEP_OK ||
            seep_counts_add(counts, tuples[i].values, 2 - together) != SEEP_OK)
            ck_abort_msg("%s", test_context->error.message);
    }
}

static bool tally_matches(const seep_counts *counts, const seep_tally *tally, const tuple *sorted)
{
    size_t next = 0;
    for (size_t record = 0; record < tally->count; record++) {
        tuple found;
        seep_counts_unpack(counts, seep_tally_key(tally, record), found.values);
        const size_t start = next;
        while (next < TUPLES && compare_tuples(&found, &sorted[next]) == 0)
            next++;
        if (next - start != seep_tally_count(tally, record) ||
            !seep_counts_admits(counts, seep_tally_key(tally, record)))
            return false;
    }
    return next == TUPLES;
}

START_TEST(a_drain_gives_the_sorted_tuples)
{
    static tuple tuples[TUPLES];
    seep_counts *counts = NULL;
    ASSERT_OK(seep_counts_new(test_context, shapes[_i], FIELDS, &counts));
    for (uint32_t round = 0; round < 2; round++) {
        add_random_tuples(counts, shapes[_i], round, tuples);
        qsort(tuples, TUPLES, sizeof *tuples, compare_tuples);
        seep_tally tally = {.width = seep_counts_width(counts)};
        ASSERT_OK(seep_counts_drain(counts, &tally));
        ck_assert(tally_matches(counts, &tally, tuples));
        seep_tally_free(test_context, &tally);
    }
    seep_counts_free(counts);
    ck_assert_uint_eq(test_context->memory_used, 0);
}
END_TEST

START_TEST(the_packing_is_fixed_and_checked)
{
    seep_counts *counts = NULL;
    ASSERT_OK(seep_counts_new(test_context, shapes[1], FIELDS, &counts));
    ASSERT_OK(seep_counts_add(counts, (const int64_t[]){2, 0, 5, 1}, UINT64_C(1) << 40));
    ASSERT_FAILS(seep_counts_add(counts, (const int64_t[]){3, 0, 5, 1}, 1), SEEP_ERROR_SYSTEM, "range");
    seep_tally tally = {.width = 1};
    ASSERT_OK(seep_counts_drain(counts, &tally));
    ck_assert_uint_eq(tally.count, 1);
    ck_assert_uint_eq(*seep_tally_key(&tally, 0), 2 * 16 + 3 * 2 + 1);
    ck_assert_uint_eq(seep_tally_count(&tally, 0), UINT64_C(1) << 40);
    ck_assert(!seep_counts_admits(counts, (const uint64_t[]){48}));
    ck_assert(!seep_counts_admits(counts, (const uint64_t[]){64}));
    seep_tally_free(test_context, &tally);
    seep_counts_free(counts);
}
END_TEST

START_TEST(a_table_that_outgrows_the_limit_says_so)
{
    test_context->memory_limit = 100000;
    seep_counts *counts = NULL;
    ASSERT_OK(seep_counts_new(test_context, &(seep_range){0, 1000000}, 1, &counts));
    seep_status status = SEEP_OK;
    for (int64_t value = 0; value < 1000000 && status == SEEP_OK; value++)
        status = seep_counts_add(counts, &value, 1);
    ASSERT_FAILS(status, SEEP_ERROR_LIMIT, "--max-memory");
    seep_counts_free(counts);
    ck_assert_uint_eq(test_context->memory_used, 0);
}
END_TEST

void test_add(TCase *tests)
{
    tcase_add_loop_test(tests, a_drain_gives_the_sorted_tuples, 0, SEEP_COUNT_OF(shapes));
    tcase_add_test(tests, the_packing_is_fixed_and_checked);
    tcase_add_test(tests, a_table_that_outgrows_the_limit_says_so);
}
