#include "support/test.h"

#include "seep.h"

#include <math.h>

#define ERROR (&test_context->error)

static seep_estimator *estimator;
static seep_result *result;

static void set_up(void)
{
    ck_assert_int_eq(seep_estimator_new(&estimator, NULL), SEEP_OK);
    result = NULL;
}

static void tear_down(void)
{
    seep_estimator_free(estimator);
    seep_result_free(result);
}

static size_t add(seep_kind kind, const char *name, double weight)
{
    size_t component = 0;
    ASSERT_OK(seep_estimator_add(estimator, kind, name, weight, &component, ERROR));
    return component;
}

static void observe(size_t component, const char *secret, uint64_t lows, uint64_t highs)
{
    ASSERT_OK(seep_estimator_observe(estimator, component, secret, "low", lows, ERROR));
    ASSERT_OK(seep_estimator_observe(estimator, component, secret, "high", highs, ERROR));
}

static void enter(size_t component, const char *secret, double low, double high)
{
    ASSERT_OK(seep_estimator_entry(estimator, component, secret, "low", low, ERROR));
    ASSERT_OK(seep_estimator_entry(estimator, component, secret, "high", high, ERROR));
}

/* With the matrix and the min-entropy leakage. */
static const seep_summary *conclude(void)
{
    seep_options *options = NULL;
    ASSERT_OK(seep_options_new(&options, ERROR));
    ASSERT_OK(seep_options_set(options, "keep-channel", NULL, ERROR));
    ASSERT_OK(seep_options_set(options, "measures", "min-entropy", ERROR));
    seep_result_free(result);
    ASSERT_OK(seep_estimator_result(estimator, options, &result, ERROR));
    seep_options_free(options);
    return seep_result_summary(result);
}

static double binary_entropy(double p)
{
    return -p * log2(p) - (1 - p) * log2(1 - p);
}

START_TEST(precise_components_give_an_exact_result)
{
    for (int i = 0; i < 3; i++) {
        const size_t part = add(SEEP_KIND_PRECISE, NULL, 0.333);
        enter(part, "a", 0.9995, 0);
        enter(part, "b", i == 0, i != 0);
        ASSERT_OK(seep_estimator_prior(estimator, part, "a", 1, ERROR));
        ASSERT_OK(seep_estimator_prior(estimator, part, "b", 3, ERROR));
    }
    const seep_summary *summary = conclude();
    ck_assert(summary->exact && summary->reliable && summary->verdict == SEEP_LEAK && summary->samples == 0);
    ck_assert_double_eq_tol(summary->prior_entropy, binary_entropy(0.25), 1e-14);
    ck_assert_double_eq_tol(summary->leakage, 1 - 0.75 * binary_entropy(1.0 / 3), 1e-14);
    ck_assert(seep_result_measure(result, 0)->exact && !seep_result_measure(result, 1));
    ck_assert_double_nan(seep_result_component(result, 2)->next_share);
}
END_TEST

/* Together they are a symmetric channel that errs with probability 0.1 * 0 + 0.2 * 0.1 + 0.3 * 0.2 + 0.4 *
 * 0.5. */
START_TEST(all_kinds_mix)
{
    const size_t exact = add(SEEP_KIND_PRECISE, "exact", 0.1), traces = add(SEEP_KIND_SAMPLED, "traces", 0.2);
    const size_t known = add(SEEP_KIND_KNOWN_PRIOR, NULL, 0.3), noise = add(SEEP_KIND_ABSTRACT, NULL, 0.4);
    observe(noise, NULL, 10000, 10000);
    observe(known, "b", 1000, 4000);
    observe(traces, "a", 4500, 500);
    observe(known, "a", 8000, 2000);
    observe(traces, "b", 1000, 9000);
    observe(traces, "a", 4500, 500);
    enter(exact, "a", 1, 0);
    enter(exact, "b", 0, 1);
    const seep_summary *summary = conclude();
    ck_assert(!summary->exact && summary->reliable && summary->samples == 55000);
    ck_assert_double_eq_tol(summary->leakage_uncorrected, 1 - binary_entropy(0.28), 1e-13);
    ck_assert(summary->prior_entropy_interval.low < 1 && summary->prior_entropy_interval.high == 1);
    ck_assert(summary->posterior_entropy_interval.low < binary_entropy(0.28));
    ck_assert(summary->posterior_entropy_interval.high > binary_entropy(0.28));

    const seep_component *parts[] = {seep_result_component(result, traces),
                                     seep_result_component(result, known),
                                     seep_result_component(result, noise)};
    ck_assert_str_eq(parts[0]->name, "traces");
    ck_assert_double_eq_tol(parts[0]->next_share + parts[1]->next_share + parts[2]->next_share, 1, 1e-12);
    ck_assert(parts[1]->next_share > parts[0]->next_share && parts[0]->next_share > parts[2]->next_share);
    ck_assert(parts[2]->next_share > 0);

    const seep_channel *channel = seep_result_channel(result);
    ck_assert(channel->rows == 2 && channel->columns == 2);
    ck_assert_str_eq(channel->row_labels[0], "b");
    ck_assert_str_eq(channel->column_labels[0], "low");
    ck_assert_double_eq_tol(channel->probability[0], 0.28, 1e-14);
    ck_assert(!seep_result_measure(result, 0)->bounded);
    ck_assert_double_eq_tol(seep_result_measure(result, 0)->value, log2(1.44), 1e-13);
}
END_TEST

START_TEST(the_verdict_follows_the_runs)
{
    const size_t part = add(SEEP_KIND_KNOWN_PRIOR, NULL, 1);
    ASSERT_OK(seep_estimator_prior(estimator, part, "a", 1, ERROR));
    ASSERT_OK(seep_estimator_prior(estimator, part, "b", 1, ERROR));
    ck_assert_int_eq(conclude()->verdict, SEEP_TOO_FEW_SAMPLES);
    observe(part, "a", 500, 500);
    ck_assert_int_eq(conclude()->verdict, SEEP_TOO_FEW_SAMPLES);
    ck_assert_ptr_nonnull(
        strstr(seep_result_warning(result, 0), "no samples; about 2000 samples would help"));
    observe(part, "b", 510, 490);
    ck_assert_int_eq(conclude()->verdict, SEEP_NO_LEAK_FOUND);
    ck_assert_ptr_null(seep_result_warning(result, 0));
    observe(part, "b", 1000, 0);
    ck_assert_int_eq(conclude()->verdict, SEEP_LEAK);
}
END_TEST

/* Each secret shares an output with each neighbour, so the first-order variance is 0. Noise that strikes
 * three runs in 30,000 goes unseen one time in twenty, and takes away their entropy. */
START_TEST(a_symmetric_black_box_may_hide_rare_noise)
{
    static const char *const NAMES[] = {"a", "b", "c"};
    const size_t part = add(SEEP_KIND_SAMPLED, NULL, 1);
    for (size_t i = 0; i < 6; i++)
        ASSERT_OK(seep_estimator_observe(estimator, part, NAMES[i / 2], NAMES[(i + 1) / 2 % 3], 5000, ERROR));
    const seep_summary *summary = conclude();
    const double noise = 3.0 / 30000, noisy = log2(3) - binary_entropy(noise) - (1 - noise);
    ck_assert(summary->reliable);
    ck_assert_double_le(summary->interval.low, noisy);
    ck_assert_double_ge(summary->interval.low, noisy - binary_entropy(noise));
}
END_TEST

#define ASSERT_REFUSED(call, words) ASSERT_FAILS(call, SEEP_ERROR_INPUT, words)

START_TEST(facts_must_suit_their_component)
{
    const size_t exact = add(SEEP_KIND_PRECISE, "exact", 0.5), traces = add(SEEP_KIND_SAMPLED, NULL, 0.5);
    ASSERT_REFUSED(seep_estimator_add(estimator, SEEP_KIND_ROWS, NULL, 0.5, NULL, ERROR), "is precise");
    ASSERT_REFUSED(seep_estimator_add(estimator, SEEP_KIND_SAMPLED, NULL, NAN, NULL, ERROR), "weight");
    ASSERT_REFUSED(seep_estimator_observe(estimator, exact, "a", "b", 1, ERROR), "'exact' takes no runs");
    ASSERT_REFUSED(seep_estimator_observe(estimator, 2, "a", "b", 1, ERROR), "no component");
    ASSERT_REFUSED(seep_estimator_observe(estimator, traces, NULL, "b", 1, ERROR), "NULL");
    ASSERT_REFUSED(seep_estimator_observe(estimator, traces, "a", "b", UINT64_MAX, ERROR), "2^63");
    ASSERT_REFUSED(seep_estimator_entry(estimator, traces, "a", "b", 1, ERROR), "index 1 takes no matrix");
    ASSERT_REFUSED(seep_estimator_entry(estimator, exact, "a", "b", -1, ERROR), "probability -1");
    ASSERT_REFUSED(seep_estimator_prior(estimator, traces, "a", 1, ERROR), "takes no prior");
}
END_TEST

START_TEST(facts_must_agree)
{
    ASSERT_REFUSED(seep_estimator_result(estimator, NULL, &result, ERROR), "sum to 0,");
    const size_t part = add(SEEP_KIND_PRECISE, "exact", 1);
    ASSERT_REFUSED(seep_estimator_result(estimator, NULL, &result, ERROR), "no secrets");
    enter(part, "a", 0.5, 0.4);
    ASSERT_REFUSED(seep_estimator_result(estimator, NULL, &result, ERROR), "'a' sums to 0.9");
    enter(part, "a", 0.5, 0.5);
    ASSERT_OK(seep_estimator_prior(estimator, part, "b", 0, ERROR));
    ASSERT_REFUSED(seep_estimator_result(estimator, NULL, &result, ERROR), "cannot be scaled");
    ASSERT_OK(seep_estimator_prior(estimator, part, "b", 1, ERROR));
    ASSERT_REFUSED(seep_estimator_result(estimator, NULL, &result, ERROR), "lacks the secret 'a'");
    ck_assert_ptr_null(result);
}
END_TEST

void test_add(TCase *tests)
{
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_test(tests, precise_components_give_an_exact_result);
    tcase_add_test(tests, all_kinds_mix);
    tcase_add_test(tests, the_verdict_follows_the_runs);
    tcase_add_test(tests, a_symmetric_black_box_may_hide_rare_noise);
    tcase_add_test(tests, facts_must_suit_their_component);
    tcase_add_test(tests, facts_must_agree);
}
