#include "support/test.h"

#include "stats/divergence.h"

#include <gsl/gsl_randist.h>
#include <math.h>

static seep_estimate estimate_of(const seep_divergence items[2], double largest, double confidence)
{
    const seep_divergences sample = {items, 2, largest, largest};
    seep_estimate estimate = {0};
    ASSERT_OK(seep_divergence_estimate(test_context, &sample, confidence, &estimate));
    return estimate;
}

START_TEST(the_estimate_is_the_mean)
{
    const seep_estimate estimate = estimate_of((seep_divergence[]){{2.75, 650}, {3.85, 650}}, 16, 0.95);
    ck_assert(estimate.reliable);
    ck_assert_double_eq_tol(estimate.leakage, 3.3, 1e-12);
    ck_assert_double_eq_tol(estimate.variance, 0.55 * 0.55 / 1299, 1e-12);
    ck_assert_double_le(estimate.interval.high, 3.35);
    ck_assert_double_le(estimate.interval.low, 3.3 - 1.96 * sqrt(estimate.variance));
}
END_TEST

START_TEST(the_allowance_for_unseen_rows_fades_faster_than_the_spread)
{
    const seep_estimate few = estimate_of((seep_divergence[]){{2.75, 50}, {3.85, 50}}, 16, 0.95);
    const seep_estimate many = estimate_of((seep_divergence[]){{2.75, 5000}, {3.85, 5000}}, 16, 0.95);
    ck_assert_double_gt(few.fading, 0);
    ck_assert_double_lt(few.fading, few.interval.high - few.leakage);
    ck_assert_double_le(many.fading, few.fading / 100);
}
END_TEST

START_TEST(few_rows_are_doubted)
{
    for (uint64_t rows = 0; rows < 30; rows++) {
        const seep_estimate estimate = estimate_of((seep_divergence[]){{1, rows}, {2, 0}}, 4, 0.95);
        ck_assert(!estimate.reliable && estimate.doubt && estimate.samples_wanted > (double)rows);
        ck_assert(estimate.interval.low >= 0 && estimate.interval.low < 1);
        ck_assert(estimate.interval.high > 1 && estimate.interval.high <= 4);
    }
}
END_TEST

/* A divergence of two values has a binomial count, so the chance of a miss is a plain sum. */
START_TEST(a_rare_large_divergence_does_not_slip_past)
{
    static const double confidences[] = {0.8, 0.95, 0.99, 0.999};
    const double confidence = confidences[_i];
    for (unsigned rows = 30; rows < 1000; rows *= 4)
        for (int step = 0; step < 60; step++) {
            const double chance = 0.99 * pow(0.85, step), truth = 0.5 + chance * 15.5;
            double missed = 0;
            for (unsigned k = 0; k <= rows; k++) {
                const seep_interval interval =
                    estimate_of((seep_divergence[]){{0.5, rows - k}, {16, k}}, 16, confidence).interval;
                missed +=
                    truth < interval.low || truth > interval.high ? gsl_ran_binomial_pdf(k, chance, rows) : 0;
            }
            ck_assert_msg(missed <= 1 - confidence, "%u rows, chance %g: missed %g", rows, chance, missed);
        }
}
END_TEST

void test_add(TCase *tests)
{
    tcase_add_test(tests, the_estimate_is_the_mean);
    tcase_add_test(tests, the_allowance_for_unseen_rows_fades_faster_than_the_spread);
    tcase_add_test(tests, few_rows_are_doubted);
    tcase_add_loop_test(tests, a_rare_large_divergence_does_not_slip_past, 0, 4);
}
