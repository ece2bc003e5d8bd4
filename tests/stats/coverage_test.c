/* Holds the estimates against simulation. Every bound allows about four standard errors of the trials. */
#include "support/test.h"

#include "system.h"

#include <math.h>

static trial_summary assert_honest(system_design design, uint32_t trials)
{
    trial_summary summary;
    ASSERT_OK(run_trials(test_context, &design, trials, &summary));
    const double expected = (1 - design.confidence) * trials, most = expected + 4 * sqrt(expected);
    ck_assert_msg(summary.wrong <= most && summary.wrong_entropy <= most &&
                      summary.wrong_conditional <= most && !summary.malformed,
                  "shape %d, makeup %d, %u by %u, skewed %d, %.0f samples: of %u, %u miss I, %u H(X) and %u "
                  "H(X|Y); %u are malformed",
                  design.shape, design.makeup, design.rows, design.columns, design.skewed,
                  (double)design.samples, trials, summary.wrong, summary.wrong_entropy,
                  summary.wrong_conditional, summary.malformed);
    return summary;
}

static system_design design_number(int number)
{
    return (system_design){.shape = (channel_shape)(number / MAKEUPS),
                           .makeup = (system_makeup)(number % MAKEUPS),
                           .rows = 6,
                           .columns = 8,
                           .confidence = 0.95};
}

START_TEST(reliable_intervals_hold)
{
    static const double confidences[] = {0.8, 0.95, 0.99};
    system_design design = design_number(_i);
    uint32_t turn = 0;
    for (design.samples = 150; design.samples < 1000000; design.samples *= 4, turn++) {
        design.skewed = turn % 2;
        design.confidence = confidences[turn % 3];
        assert_honest(design, 400);
    }
}
END_TEST

START_TEST(they_hold_with_many_rare_cells)
{
    system_design design = design_number(_i);
    design.columns = 200;
    design.skewed = _i % 3;
    for (design.samples = 3000; design.samples < 1000000; design.samples *= 8)
        assert_honest(design, 60);
}
END_TEST

START_TEST(they_hold_under_adaptive_allocation)
{
    system_design design = design_number(_i);
    design.adaptive = true;
    design.samples = 20000;
    assert_honest(design, 150);
}
END_TEST

START_TEST(means_and_variances_are_as_simulated)
{
    enum { TRIALS = 1000 };
    system_design design = design_number(_i);
    design.samples = 30000;
    const trial_summary summary = assert_honest(design, TRIALS);
    ck_assert_uint_ge(summary.reliable, TRIALS * 99 / 100);
    ck_assert_double_eq_tol(summary.mean, summary.truth, 4 * summary.deviation / sqrt(TRIALS));
    ck_assert_double_eq_tol(sqrt(summary.variance) / summary.deviation, 1, 4 / sqrt(2 * TRIALS));
    ck_assert_double_le(summary.half_width, 1.3 * 1.96 * summary.deviation);
}
END_TEST

/* Small biases of the strata add up, while their errors cancel. */
START_TEST(many_thin_strata_gather_no_bias)
{
    const system_design design = {
        DENSE, ALL_KNOWN, 1024, 2, _i, .adaptive = true, .samples = 50000, .confidence = 0.95};
    const trial_summary summary = assert_honest(design, 60);
    ck_assert_uint_eq(summary.reliable, 60);
    ck_assert_double_eq_tol(summary.mean, summary.truth, 4 * summary.deviation / sqrt(60));
}
END_TEST

/* Each stratum expects a few noisy runs. Those that have shown one must not draw samples from the rest. */
START_TEST(rare_events_do_not_steer_the_allocation)
{
    system_design design = {NOISY, ALL_KNOWN, 16, 16, .adaptive = true, .confidence = 0.95};
    for (design.samples = 250000; design.samples <= 2000000; design.samples *= 2) {
        const trial_summary summary = assert_honest(design, 200);
        ck_assert_double_eq_tol(summary.mean, summary.truth, summary.deviation);
    }
}
END_TEST

START_TEST(adaptive_allocation_lowers_the_variance)
{
    system_design design = {GEOMETRIC,         ALL_KNOWN,         8, 20, .skewed = true,
                            .samples = 100000, .confidence = 0.95};
    const double even = assert_honest(design, 50).variance;
    design.adaptive = true;
    ck_assert_double_lt(assert_honest(design, 50).variance, 0.95 * even);
}
END_TEST

void test_add(TCase *tests)
{
    tcase_add_loop_test(tests, reliable_intervals_hold, 0, SHAPES * MAKEUPS);
    tcase_add_loop_test(tests, they_hold_with_many_rare_cells, 0, SHAPES * MAKEUPS);
    tcase_add_loop_test(tests, they_hold_under_adaptive_allocation, 0, SHAPES * MAKEUPS);
    tcase_add_loop_test(tests, means_and_variances_are_as_simulated, 0, (ZIPF + 1) * MAKEUPS);
    tcase_add_loop_test(tests, many_thin_strata_gather_no_bias, 0, 2);
    tcase_add_test(tests, rare_events_do_not_steer_the_allocation);
    tcase_add_test(tests, adaptive_allocation_lowers_the_variance);
}
