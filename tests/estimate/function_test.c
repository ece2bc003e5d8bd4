#include "support/test.h"

#include "seep.h"

#include <math.h>

#define ERROR (&test_context->error)

static seep_options *options;
static seep_result *result;

static void set_up(void)
{
    ck_assert_int_eq(seep_options_new(&options, NULL), SEEP_OK);
    result = NULL;
}

static void tear_down(void)
{
    seep_options_free(options);
    seep_result_free(result);
}

static void set(const char *name, const char *value)
{
    ASSERT_OK(seep_options_set(options, name, value, ERROR));
}

static seep_status sample(seep_function *function, void *user, uint64_t secrets, const double *prior)
{
    seep_result_free(result);
    result = NULL;
    return seep_sample_function(function, user, secrets, prior, options, NULL, &result, ERROR);
}

static void assert_near(double truth)
{
    const seep_summary *summary = seep_result_summary(result);
    ck_assert(summary->reliable);
    ck_assert_double_eq_tol(summary->leakage, truth, summary->interval.high - summary->interval.low);
}

/* A Z channel on the lowest bit, with outputs far apart. `user` counts the runs of the first four secrets. */
static seep_status z_channel(void *user, uint64_t secret, seep_random *random, int64_t *output)
{
    if (user && secret < 4)
        ((uint64_t *)user)[secret]++;
    *output = secret % 2 && seep_random_real(random) < 0.5 ? INT64_MAX : INT64_MIN;
    return SEEP_OK;
}

#define Z_LEAKAGE (1.5 - 0.75 * log2(3))

START_TEST(samples_go_where_the_variance_is)
{
    uint64_t runs[4] = {0};
    set("precision", "0.003");
    ASSERT_OK(sample(z_channel, runs, 2, NULL));
    assert_near(Z_LEAKAGE);
    const seep_summary *summary = seep_result_summary(result);
    ck_assert_double_le(summary->interval.high - summary->interval.low, 0.006);
    ck_assert_uint_eq(summary->samples, runs[0] + runs[1]);
    ck_assert_uint_gt(runs[1], 5 * runs[0]);
    ck_assert_int_eq(seep_result_component(result, 0)->kind, SEEP_KIND_KNOWN_PRIOR);
    ck_assert_ptr_nonnull(seep_result_round(result, 1));
}
END_TEST

START_TEST(a_prior_is_followed_either_way)
{
    const double prior[] = {1, 0, 2, 3, 0};
    uint64_t runs[4] = {0};
    set("samples", "50000");
    set("prior", _i ? "known" : "sampled");
    set("keep-channel", NULL);
    ASSERT_OK(sample(z_channel, runs, 5, prior));
    assert_near(Z_LEAKAGE);
    ck_assert_uint_eq(runs[1], 0);
    ck_assert_uint_eq(runs[0] + runs[2] + runs[3], 50000);
    ck_assert_double_eq_tol(seep_result_summary(result)->prior_entropy, 2.0 / 3 + log2(3) / 2, 1e-14);
    const seep_channel *channel = seep_result_channel(result);
    ck_assert_str_eq(channel->row_labels[2], "3");
    ck_assert_str_eq(channel->column_labels[0], "-9223372036854775808");
    ck_assert_double_eq_tol(channel->prior[1], 1.0 / 3, 0.01);
}
END_TEST

START_TEST(a_seed_gives_one_result)
{
    double leakage[3];
    set("samples", "5000");
    for (size_t i = 0; i < 3; i++) {
        set("seed", i < 2 ? "7" : "8");
        ASSERT_OK(sample(z_channel, NULL, 6, NULL));
        leakage[i] = seep_result_summary(result)->leakage;
    }
    ck_assert(leakage[0] == leakage[1] && leakage[1] != leakage[2]);
}
END_TEST

START_TEST(too_many_secrets_are_not_reliable)
{
    set("samples", "10000");
    ASSERT_OK(sample(z_channel, NULL, UINT64_MAX, NULL));
    ck_assert_int_eq(seep_result_summary(result)->verdict, SEEP_TOO_FEW_SAMPLES);
    ck_assert_double_eq(seep_result_summary(result)->prior_entropy, 64);
    set("prior", "known");
    ASSERT_FAILS(sample(z_channel, NULL, UINT64_MAX, NULL), SEEP_ERROR_LIMIT, "known prior");
}
END_TEST

static seep_status never_repeat(void *user, uint64_t secret, seep_random *random, int64_t *output)
{
    (void)user, (void)secret;
    *output = (int64_t)seep_random_bits(random);
    return SEEP_OK;
}

START_TEST(a_hopeless_table_ends_in_a_result_before_memory_does)
{
    set("max-memory", "16M");
    ASSERT_OK(_i ? sample(never_repeat, NULL, 2, NULL) : sample(z_channel, NULL, UINT64_C(1) << 32U, NULL));
    ck_assert_int_eq(seep_result_summary(result)->verdict, SEEP_TOO_FEW_SAMPLES);
    ck_assert_ptr_nonnull(strstr(seep_result_warning(result, 0), "fewer secrets or coarser outputs"));
}
END_TEST

static seep_status fail_at_three(void *user, uint64_t secret, seep_random *random, int64_t *output)
{
    *output = (int64_t)seep_random_below(random, 2);
    return secret == 3 ? *(const seep_status *)user : SEEP_OK;
}

START_TEST(a_failure_ends_the_analysis_with_its_status)
{
    seep_status status = (seep_status)_i;
    ASSERT_FAILS(sample(fail_at_three, &status, 5, NULL), status, "secret 3");
    ck_assert_int_eq(ERROR->status, status);
    ck_assert_ptr_null(result);
}
END_TEST

START_TEST(bad_arguments_are_refused)
{
    ASSERT_FAILS(sample(fail_at_three, &(seep_status){(seep_status)77}, 5, NULL), SEEP_ERROR_SYSTEM,
                 "secret 3");
    ASSERT_FAILS(sample(z_channel, NULL, 0, NULL), SEEP_ERROR_INPUT, "one secret");
    ASSERT_FAILS(sample(z_channel, NULL, 2, (const double[]){1, NAN}), SEEP_ERROR_INPUT, "secret 1");
    ASSERT_FAILS(sample(z_channel, NULL, 2, (const double[]){0, 0}), SEEP_ERROR_INPUT, "scaled");
}
END_TEST

START_TEST(running_out_of_memory_is_an_error)
{
    set("samples", "1e6");
    set("max-memory", "1M");
    ASSERT_FAILS(sample(z_channel, NULL, UINT64_MAX, NULL), SEEP_ERROR_LIMIT, "memory");
}
END_TEST

void test_add(TCase *tests)
{
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_test(tests, samples_go_where_the_variance_is);
    tcase_add_loop_test(tests, a_prior_is_followed_either_way, 0, 2);
    tcase_add_test(tests, a_seed_gives_one_result);
    tcase_add_test(tests, too_many_secrets_are_not_reliable);
    tcase_add_loop_test(tests, a_failure_ends_the_analysis_with_its_status, SEEP_ERROR_SYSTEM,
                        SEEP_STOPPED + 1);
    tcase_add_loop_test(tests, a_hopeless_table_ends_in_a_result_before_memory_does, 0, 2);
    tcase_add_test(tests, bad_arguments_are_refused);
    tcase_add_test(tests, running_out_of_memory_is_an_error);
}
