#include "support/test.h"

#include "stats/allocation.h"

#include <gsl/gsl_rng.h>
#include <math.h>

START_TEST(counts_sum_to_the_batch_and_feed_the_unfed_first)
{
    enum { MOST = 40 };
    gsl_rng *random = gsl_rng_alloc(gsl_rng_taus2);
    for (int trial = 0; trial < 2000; trial++) {
        double weight[MOST], spread[MOST];
        uint64_t drawn[MOST], counts[MOST], unfed = 0, fed = 0, total = 0;
        const size_t strata = 1 + gsl_rng_uniform_int(random, MOST);
        for (size_t i = 0; i < strata; i++) {
            weight[i] = pow(gsl_rng_uniform(random), 20);
            spread[i] = weight[i] * (double)gsl_rng_uniform_int(random, 3);
            drawn[i] = gsl_rng_uniform_int(random, 3) * gsl_rng_uniform_int(random, 1000);
            unfed += drawn[i] == 0;
        }
        const uint64_t batch = (uint64_t)exp2(63 * pow(gsl_rng_uniform(random), 3)) - 1;
        const seep_demand demand = {strata, weight, trial % 2 ? spread : NULL, drawn};
        ASSERT_OK(seep_allocate_samples(test_context, &demand, batch, counts));
        for (size_t i = 0; i < strata; i++) {
            total += SEEP_MIN(counts[i], batch + 1);
            fed += drawn[i] == 0 && counts[i] > 0;
        }
        ck_assert_uint_eq(total, batch);
        ck_assert_uint_eq(fed, SEEP_MIN(unfed, batch));
    }
    gsl_rng_free(random);
}
END_TEST

START_TEST(samples_follow_the_spread_but_starve_none)
{
    const double weight[] = {0.25, 0.25, 0.5}, spread[] = {3, 1, 0};
    uint64_t drawn[] = {10000, 10000, 20000}, counts[3];
    const seep_demand demand = {3, weight, spread, drawn};
    for (int round = 0; round < 9; round++) {
        ASSERT_OK(seep_allocate_samples(test_context, &demand, 100000, counts));
        ck_assert_uint_ge(counts[2], 2000);
        for (size_t i = 0; i < 3; i++)
            drawn[i] += counts[i];
    }
    /* The least possible is (3 + 1)^2 / n, and weights alone give 40 / n. */
    const double variance = 9 / (double)drawn[0] + 1 / (double)drawn[1];
    ck_assert_double_le(variance * 940000, 16 * 1.1);
}
END_TEST

START_TEST(thin_strata_do_not_follow_their_noise)
{
    enum { STRATA = 1000 };
    static double weight[STRATA], spread[STRATA];
    static uint64_t drawn[STRATA], counts[STRATA];
    for (size_t i = 0; i < STRATA; i++) {
        weight[i] = 1.0 / STRATA;
        spread[i] = (double)(i % 2);
        drawn[i] = 10;
    }
    ASSERT_OK(
        seep_allocate_samples(test_context, &(seep_demand){STRATA, weight, spread, drawn}, 10000, counts));
    for (size_t i = 0; i < STRATA; i++)
        ck_assert_uint_eq(counts[i], 10);
}
END_TEST

void test_add(TCase *tests)
{
    tcase_add_test(tests, counts_sum_to_the_batch_and_feed_the_unfed_first);
    tcase_add_test(tests, samples_follow_the_spread_but_starve_none);
    tcase_add_test(tests, thin_strata_do_not_follow_their_noise);
}
