#include "support/test.h"

#include "stats/fold.h"

#include <math.h>

enum { ALL_MEASURES = (1 << SEEP_MEASURE_COUNT) - 1, STANDALONE = ALL_MEASURES & ~SEEP_MEASURE_GAIN };

/* A row over two outputs, which the fold gets in reverse order. */
typedef struct pair_row {
    const char *label;
    double mass, log2_peak, second;
} pair_row;

static seep_status add_pair(seep_fold *fold, pair_row pair)
{
    const uint32_t columns[] = {1, 0};
    const double probabilities[] = {pair.second, 1 - pair.second};
    const seep_row row = {pair.mass, pair.log2_peak, .label = pair.label, 2, columns, probabilities};
    return seep_fold_add(fold, &row);
}

static seep_folded fold_pairs(seep_fold_request request, pair_row first, pair_row second,
                              double prior_entropy)
{
    seep_fold *fold = NULL;
    seep_folded folded = {0};
    ASSERT_OK(seep_fold_new(test_context, &request, &fold));
    ASSERT_OK(add_pair(fold, first));
    ASSERT_OK(add_pair(fold, second));
    ASSERT_OK(seep_fold_finish(fold, prior_entropy, &folded));
    seep_fold_free(fold);
    return folded;
}

static seep_measure measure(const seep_folded *folded, const char *key)
{
    size_t i = 0;
    while (i < folded->measure_count && strcmp(folded->measures[i].key, key) != 0)
        i++;
    ck_assert_msg(i < folded->measure_count, "%s is missing", key);
    return folded->measures[i];
}

START_TEST(a_z_channel_meets_its_closed_forms)
{
    const seep_folded folded = fold_pairs((seep_fold_request){.measures = STANDALONE},
                                          (pair_row){"a", 0.5, -1, 0}, (pair_row){"b", 0.5, -1, 0.5}, 1);
    ck_assert_double_eq_tol(folded.leakage, 1.5 - 0.75 * log2(3), 1e-15);
    ck_assert_double_eq_tol(measure(&folded, "bayes_vulnerability").value, 0.75, 1e-15);
    ck_assert_double_eq_tol(measure(&folded, "min_entropy_leakage").value, log2(1.5), 1e-15);
    ck_assert_double_eq_tol(measure(&folded, "min_capacity").value, log2(1.5), 1e-15);
    ck_assert_double_eq_tol(measure(&folded, "guessing_entropy").value, 1.25, 1e-15);
    ck_assert_double_infinite(measure(&folded, "epsilon").value);
    const seep_measure capacity = measure(&folded, "capacity");
    ck_assert(capacity.exact && capacity.bounded);
    ck_assert(capacity.interval.low <= log2(1.25) + 1e-15 && log2(1.25) - 1e-15 <= capacity.interval.high);
    ck_assert_uint_eq(test_context->memory_used, 0);
}
END_TEST

/* The classic iteration needs millions of steps here. A secret that never occurs is still a row. */
START_TEST(capacity_and_epsilon_of_a_faint_channel)
{
    const seep_folded folded =
        fold_pairs((seep_fold_request){.measures = STANDALONE}, (pair_row){"a", 1, 0, 0.1},
                   (pair_row){"b", 0, -INFINITY, 0.102}, 0);
    ck_assert_double_eq(folded.leakage, 0);
    ck_assert_double_eq_tol(measure(&folded, "epsilon").value, log(1.02), 1e-12);
    ck_assert(measure(&folded, "capacity").exact);
    ck_assert_double_eq_tol(measure(&folded, "capacity").value, 0.001 * 0.001 / (2 * 0.101 * 0.899) / M_LN2,
                            1e-9);
}
END_TEST

START_TEST(a_tiny_leak_keeps_its_digits)
{
    for (int bits = 32; bits < 1000; bits *= 2) {
        const double chance = exp2(-bits), truth = chance * (bits + (1 - chance / 2) / M_LN2);
        const seep_folded folded =
            fold_pairs((seep_fold_request){.measures = SEEP_MEASURE_MIN_ENTROPY},
                       (pair_row){NULL, 1 - chance, -bits, 0}, (pair_row){NULL, chance, -bits, 1}, bits);
        ck_assert_double_eq_tol(folded.leakage / truth, 1, 1e-13);
        ck_assert_double_eq_tol(measure(&folded, "min_entropy_leakage").value, 1, 1e-15);
    }
}
END_TEST

START_TEST(rows_may_stand_for_many_secrets)
{
    const seep_fold_request request = {.measures = STANDALONE};
    const seep_folded few =
        fold_pairs(request, (pair_row){NULL, 0.75, -3, 0}, (pair_row){NULL, 0.25, -3, 1}, 3);
    ck_assert_double_eq_tol(measure(&few, "guessing_entropy").value, 0.75 * 3.5 + 0.25 * 1.5, 1e-12);
    const seep_folded vast =
        fold_pairs(request, (pair_row){NULL, 0.5, -3000, 0.5}, (pair_row){NULL, 0.5, -2000, 0.25}, 2500);
    ck_assert_double_eq(measure(&vast, "min_entropy_leakage").value, 0);
    const seep_folded close =
        fold_pairs(request, (pair_row){NULL, 0.5, -2001, 1}, (pair_row){NULL, 0.5, -2000, 0}, 2000);
    ck_assert_double_eq_tol(measure(&close, "min_entropy_leakage").value, log2(1.5), 1e-15);
}
END_TEST

START_TEST(gains_go_by_label)
{
    double values[] = {0, 3, 1, 0};
    seep_gain gain = {.guesses = 2, .values = {values, 4, 0}};
    uint32_t id = 0;
    ASSERT_OK(seep_labels_add(test_context, &gain.secrets, "b", 1, &id));
    ASSERT_OK(seep_labels_add(test_context, &gain.secrets, "a", 1, &id));
    const seep_fold_request request = {SEEP_MEASURE_GAIN, &gain, false};
    const seep_folded folded =
        fold_pairs(request, (pair_row){"a", 0.5, -1, 0}, (pair_row){"b", 0.5, -1, 0.75}, 1);
    ck_assert_double_eq_tol(measure(&folded, "g_leakage").value, log2((0.5 + 1.125) / 1.5), 1e-15);

    seep_fold *fold = NULL;
    ASSERT_OK(seep_fold_new(test_context, &request, &fold));
    ASSERT_FAILS(add_pair(fold, (pair_row){"c", 1, 0, 0}), SEEP_ERROR_INPUT, "'c'");
    seep_fold_free(fold);
    seep_labels_free(test_context, &gain.secrets);
    ASSERT_FAILS(seep_fold_new(test_context, &(seep_fold_request){.measures = SEEP_MEASURE_GAIN}, &fold),
                 SEEP_ERROR_INPUT, "--gain");
}
END_TEST

START_TEST(rows_stream_and_a_large_matrix_is_given_up)
{
    enum { ROWS = 1 << 16 };
    seep_fold *fold = NULL;
    seep_folded folded;
    test_context->memory_limit = 1 << 16;
    ASSERT_OK(seep_fold_new(test_context, &(seep_fold_request){.measures = STANDALONE}, &fold));
    seep_status status = SEEP_OK;
    for (int row = 0; status == SEEP_OK && row < ROWS; row++)
        status = add_pair(fold, (pair_row){NULL, 1.0 / ROWS, -16, 0.3});
    ASSERT_OK(status);
    ASSERT_OK(seep_fold_finish(fold, 16, &folded));
    ck_assert_double_eq(folded.leakage, 0);
    ck_assert_uint_eq(folded.omitted, SEEP_MEASURE_GUESSING | SEEP_MEASURE_CAPACITY);
    ck_assert_uint_eq(folded.measure_count, 4);
    seep_fold_free(fold);
}
END_TEST

START_TEST(a_kept_channel_is_in_order_and_checked)
{
    seep_fold *fold = NULL;
    seep_folded folded;
    ASSERT_OK(seep_fold_new(test_context, &(seep_fold_request){.keep_channel = true}, &fold));
    ASSERT_OK(add_pair(fold, (pair_row){"a", 0.5, -1, 0.25}));
    ASSERT_FAILS(seep_fold_finish(fold, 1, &folded), SEEP_ERROR_SYSTEM, "sum to 0.5");
    ASSERT_OK(add_pair(fold, (pair_row){"b", 0.5, -1, 1}));
    ASSERT_FAILS(seep_fold_finish(fold, 0.1, &folded), SEEP_ERROR_SYSTEM, "not between");
    const seep_channel channel = seep_fold_channel(fold);
    ck_assert(channel.rows == 2 && channel.columns == 2 && channel.row_start[1] == 2 &&
              channel.row_start[2] == 3);
    ck_assert(channel.column[0] == 0 && channel.probability[0] == 0.75 && channel.column[2] == 1);
    ck_assert_str_eq(channel.row_labels[1], "b");
    seep_fold_free(fold);
}
END_TEST

START_TEST(measures_are_read_by_name)
{
    uint32_t measures = 0;
    ASSERT_OK(seep_measures_parse(test_context, "all", &measures));
    ck_assert_uint_eq(measures, STANDALONE);
    ASSERT_OK(seep_measures_parse(test_context, "min-entropy, bayes-vulnerability,min_capacity", &measures));
    ck_assert_uint_eq(measures,
                      SEEP_MEASURE_MIN_ENTROPY | SEEP_MEASURE_VULNERABILITY | SEEP_MEASURE_MIN_CAPACITY);
    ASSERT_FAILS(seep_measures_parse(test_context, "all,capacty", &measures), SEEP_ERROR_INPUT,
                 "did you mean capacity");
    ASSERT_FAILS(seep_measures_parse(test_context, "", &measures), SEEP_ERROR_INPUT, "choose from");
}
END_TEST

void test_add(TCase *tests)
{
    tcase_add_test(tests, a_z_channel_meets_its_closed_forms);
    tcase_add_test(tests, capacity_and_epsilon_of_a_faint_channel);
    tcase_add_test(tests, a_tiny_leak_keeps_its_digits);
    tcase_add_test(tests, rows_may_stand_for_many_secrets);
    tcase_add_test(tests, gains_go_by_label);
    tcase_add_test(tests, rows_stream_and_a_large_matrix_is_given_up);
    tcase_add_test(tests, a_kept_channel_is_in_order_and_checked);
    tcase_add_test(tests, measures_are_read_by_name);
}
