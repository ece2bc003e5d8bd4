#include "support/test.h"

#include "stats/joint.h"

#include <gsl/gsl_randist.h>
#include <math.h>

#define VIEW(array)                    \
    {                                  \
        array, SEEP_COUNT_OF(array), 0 \
    }

static seep_estimate estimate_of(const seep_joint *joint, seep_target target, double *spread)
{
    seep_estimate estimate = {0};
    ASSERT_OK(seep_joint_estimate(test_context, joint, 0.95, target, &estimate, spread));
    ck_assert_uint_eq(test_context->memory_used, 0);
    return estimate;
}

static seep_estimate estimate_sampled(seep_count_cell *cells, size_t count, uint32_t size)
{
    seep_stratum stratum = {SEEP_KIND_SAMPLED, 1, .cell_count = count};
    const seep_joint joint = {size,
                              size,
                              .strata = {&stratum, 1, 0},
                              .cells = {cells, count, 0},
                              .row_entropy = NAN,
                              .log2_outcomes = INFINITY};
    return estimate_of(&joint, SEEP_TARGET_LEAKAGE, NULL);
}

/* Two secrets, each run on its own; `counts` is their 2 by 2 table. */
static seep_estimate estimate_known(const uint64_t counts[4], double first_weight)
{
    seep_count_cell cells[] = {{0, 0, counts[0]}, {0, 1, counts[1]}, {1, 0, counts[2]}, {1, 1, counts[3]}};
    seep_share shares[] = {{0, 1}, {1, 1}};
    seep_stratum strata[] = {{SEEP_KIND_KNOWN_PRIOR, first_weight, 0, 2, 0, 1},
                             {SEEP_KIND_KNOWN_PRIOR, 1 - first_weight, 2, 2, 1, 1}};
    seep_joint joint = {
        2, 2, .strata = VIEW(strata), .cells = VIEW(cells), .shares = VIEW(shares), .log2_outcomes = 1};
    ASSERT_OK(seep_joint_find_row_entropy(test_context, &joint));
    return estimate_of(&joint, SEEP_TARGET_LEAKAGE, NULL);
}

static double binary_entropy(double p)
{
    return -p * log2(p) - (1 - p) * log2(1 - p);
}

/* A binary symmetric channel that errs one time in five has closed forms for everything. */
START_TEST(a_symmetric_channel_meets_its_closed_forms)
{
    const double n = 100000, leakage = 1 - binary_entropy(0.2);
    seep_count_cell cells[] = {{0, 0, 40000}, {0, 1, 10000}, {1, 0, 10000}, {1, 1, 40000}};
    const seep_estimate both[] = {estimate_sampled(cells, 4, 2),
                                  estimate_known((uint64_t[]){40000, 10000, 10000, 40000}, 0.5)};
    for (size_t i = 0; i < 2; i++) {
        const seep_estimate *estimate = &both[i];
        ck_assert(estimate->reliable);
        ck_assert_uint_eq(estimate->samples, 100000);
        ck_assert_double_eq_tol(estimate->uncorrected, leakage, 1e-13);
        /* With the prior known, the output's variance is that within the rows: 0.16 for 0.25. */
        ck_assert_double_eq_tol(estimate->bias * 2 * n * M_LN2, i == 0 ? 1 : 2 - 0.16 / 0.25, 1e-3);
        ck_assert_double_eq_tol(estimate->variance * n, 0.2 * 0.8 * 2 * 2, 1e-3);
        ck_assert_double_eq_tol(estimate->leakage - estimate->interval.low, 1.96 * sqrt(0.64 / n), 5e-5);
        ck_assert_double_eq_tol(estimate->interval.high - estimate->leakage, 1.96 * sqrt(0.64 / n), 5e-5);
        ck_assert_double_eq_tol(estimate->conditional_entropy, estimate->entropy - estimate->leakage, 1e-13);
    }
    ck_assert_double_eq_tol(both[0].entropy, 1, 1e-13);
    ck_assert_double_eq_tol(both[1].entropy_interval.low, 1, 1e-13);
    ck_assert_double_eq_tol(both[1].entropy_interval.high, 1, 1e-13);
}
END_TEST

START_TEST(entropy_has_its_own_variance_and_spread)
{
    seep_count_cell cells[] = {{0, 0, 80000}, {1, 0, 20000}};
    seep_stratum strata[] = {{SEEP_KIND_SAMPLED, 1, .cell_count = 2}};
    const seep_joint joint = {2, 1, .strata = VIEW(strata), .cells = VIEW(cells), .row_entropy = NAN};
    double spread = 0;
    const seep_estimate estimate = estimate_of(&joint, SEEP_TARGET_ENTROPY, &spread);
    ck_assert_double_eq_tol(spread, 0.8, 0.005);
    ck_assert_double_eq_tol(estimate.entropy, binary_entropy(0.2), 1e-5);
    ck_assert_double_eq_tol(estimate.entropy - estimate.entropy_interval.low, 1.96 * 0.8 / sqrt(1e5), 5e-5);
    ck_assert_double_eq_tol(estimate.conditional_entropy - estimate.conditional_entropy_interval.low,
                            1.96 * 0.8 / sqrt(1e5), 5e-5);
    ck_assert_double_eq_tol(estimate.leakage, 0, 1e-13);
}
END_TEST

/* Two secrets and two outputs, in a component of every kind. */
enum { STRATA = 4, RUNS = 100000 };
static const double weights[STRATA] = {0.3, 0.1, 0.2, 0.25}, exact_mass[2][2] = {{0.1, 0}, {0.02, 0.03}};
static const double abstract_shares[2] = {0.4, 0.6};
static const double tables[STRATA][2][2] = {{{0.5, 0.1}, {0.1, 0.3}},
                                            {{0.9, 0.1}, {0, 0}},
                                            {{0, 0}, {0.2, 0.8}},
                                            {{0.4 * 0.7, 0.4 * 0.3}, {0.6 * 0.7, 0.6 * 0.3}}};

static double joint_mass(size_t x, size_t y)
{
    double mass = exact_mass[x][y];
    for (size_t i = 0; i < STRATA; i++)
        mass += weights[i] * tables[i][x][y];
    return mass;
}

/* The theorems of Biondi et al. as they state them, for one stratum, in nats and for one sample. */
static void first_order(size_t i, double *bias, double *variance)
{
    const double(*table)[2] = tables[i];
    const bool abstract = i == 3;
    double mean = 0, squares = 0;
    *bias = 0;
    for (size_t y = 0; y < 2; y++) {
        const double in_row = table[y][0] + table[y][1], in_column = table[0][y] + table[1][y];
        const double column = joint_mass(0, y) + joint_mass(1, y);
        double gamma = log(column);
        *bias -= in_column * (1 - in_column) / column;
        *bias -= abstract ? 0 : in_row * (1 - in_row) / (joint_mass(y, 0) + joint_mass(y, 1));
        for (size_t x = 0; x < 2; x++) {
            const double term = 1 + log((joint_mass(x, 0) + joint_mass(x, 1)) * column / joint_mass(x, y));
            *bias += table[x][y] * ((abstract ? abstract_shares[x] : 1) - table[x][y]) / joint_mass(x, y);
            gamma -= abstract_shares[x] * log(joint_mass(x, y));
            mean += abstract ? 0 : table[x][y] * term;
            squares += abstract ? 0 : table[x][y] * term * term;
        }
        mean += abstract ? in_column * gamma : 0;
        squares += abstract ? in_column * gamma * gamma : 0;
    }
    *bias *= weights[i] * weights[i] / 2;
    *variance = weights[i] * weights[i] * (squares - mean * mean);
}

START_TEST(mixed_kinds_meet_the_first_order_theorems)
{
    seep_exact_cell exact[] = {{1, 1, 0.01}, {0, 0, 0.1}, {1, 0, 0.02}, {0, 1, 0}, {1, 1, 0.02}};
    seep_count_cell cells[] = {{1, 1, 30000}, {0, 0, 50000}, {1, 0, 10000}, {0, 1, 10000}, {0, 0, 90000},
                               {0, 1, 10000}, {1, 0, 20000}, {1, 1, 80000}, {9, 0, 70000}, {9, 1, 30000}};
    seep_share shares[] = {{0, 1}, {1, 1}, {1, abstract_shares[1]}, {0, abstract_shares[0]}};
    seep_stratum strata[] = {{SEEP_KIND_SAMPLED, weights[0], 0, 4, 0, 0},
                             {SEEP_KIND_KNOWN_PRIOR, weights[1], 4, 2, 0, 1},
                             {SEEP_KIND_KNOWN_PRIOR, weights[2], 6, 2, 1, 1},
                             {SEEP_KIND_ABSTRACT, weights[3], 8, 2, 2, 2}};
    const seep_joint joint = {3,   3,        VIEW(exact), VIEW(strata), VIEW(cells), VIEW(shares),
                              NAN, INFINITY, false};
    double spread[STRATA], total_bias = 0, total_variance = 0;
    const seep_estimate estimate = estimate_of(&joint, SEEP_TARGET_LEAKAGE, spread);
    for (size_t i = 0; i < STRATA; i++) {
        double bias = 0, variance = 0;
        first_order(i, &bias, &variance);
        total_bias += bias / RUNS / M_LN2;
        total_variance += variance / RUNS / M_LN2 / M_LN2;
        ck_assert_double_eq_tol(pow(spread[i] * M_LN2, 2), variance, 200 * weights[i] * weights[i] / RUNS);
    }
    ck_assert_double_eq_tol(estimate.bias / total_bias, 1, 1e-4);
    ck_assert_double_eq_tol(estimate.variance / total_variance, 1, 1e-3);
}
END_TEST

/* The mean over every outcome of 20 runs. A first-order correction would leave 0.002 bits. A spare row keeps
 * the estimate from being held to 1 bit. */
START_TEST(the_correction_leaves_almost_no_bias)
{
    double mean = 0;
    for (unsigned k = 0; k <= 20; k++) {
        seep_count_cell cells[] = {{0, 0, k}, {1, 0, 20 - k}};
        mean += gsl_ran_binomial_pdf(k, 0.3, 20) * estimate_sampled(cells, 2, 3).entropy;
    }
    ck_assert_double_eq_tol(mean, binary_entropy(0.3), 1e-5);
}
END_TEST

START_TEST(intervals_allow_for_what_was_not_drawn)
{
    const seep_estimate deterministic = estimate_known((uint64_t[]){5000, 0, 0, 5000}, 0.5);
    ck_assert(deterministic.reliable);
    ck_assert_double_eq_tol(deterministic.leakage, 1, 1e-12);
    ck_assert_double_le(deterministic.interval.high, 1);
    /* Three errors in 10,000 runs go unseen one time in twenty. */
    ck_assert_double_le(deterministic.interval.low, 1 - binary_entropy(3e-4));
    ck_assert_double_ge(deterministic.interval.low, 1 - binary_entropy(6e-4));

    const seep_estimate silent = estimate_known((uint64_t[]){5000, 0, 5000, 0}, 0.5);
    ck_assert(silent.reliable);
    ck_assert_double_eq_tol(silent.leakage, 0, 1e-12);
    ck_assert_double_ge(silent.interval.high, 3e-4);
    ck_assert_double_le(silent.interval.high, 6e-4);
}
END_TEST

/* Each secret shares an output with each neighbour, so the first-order variance is 0. */
START_TEST(a_rare_cell_widens_the_allowance_for_noise)
{
    double reach[2];
    for (uint64_t rare = 0; rare < 2; rare++) {
        seep_count_cell cells[] = {{0, 0, 5000}, {0, 1, 5000}, {1, 1, 5000},    {1, 2, 5000},
                                   {2, 2, 5000}, {2, 0, 5000}, {2, 1, 2 * rare}};
        const seep_estimate estimate = estimate_sampled(cells, SEEP_COUNT_OF(cells), 3);
        reach[rare] = (estimate.leakage - estimate.interval.low) * 30000;
    }
    ck_assert(reach[0] > 3 && reach[0] < 12);
    ck_assert_double_gt(reach[1], 3 * log2(30000.0 / 3));
}
END_TEST

static void assert_doubted(seep_estimate estimate, const char *words)
{
    ck_assert(!estimate.reliable);
    ck_assert_msg(strstr(estimate.doubt, words), "%s", estimate.doubt);
    ck_assert_double_gt(estimate.samples_wanted, (double)estimate.samples);
    ck_assert_double_lt(estimate.interval.low, estimate.interval.high);
}

START_TEST(too_few_samples_are_doubted)
{
    assert_doubted(estimate_known((uint64_t[]){500, 500, 0, 0}, 0.5), "no samples");
    assert_doubted(estimate_known((uint64_t[]){10, 10, 5000, 5000}, 0.9), "likely secret");
    const seep_estimate nothing = estimate_known((uint64_t[]){0, 0, 0, 0}, 0.5);
    assert_doubted(nothing, "no samples");
    ck_assert_double_eq_tol(nothing.interval.high - nothing.interval.low, 1, 1e-12);

    enum { SIZE = 500, COMMON = 4 };
    seep_count_cell cells[SIZE];
    for (uint32_t i = 0; i < SIZE; i++)
        cells[i] = (seep_count_cell){i % 2, i, 1};
    assert_doubted(estimate_sampled(cells, SIZE, SIZE), "only once");
    /* A thousandth of the runs are rare, but they outweigh the sampling error of the rest. */
    for (uint32_t i = 0; i < SIZE; i++)
        cells[i] = (seep_count_cell){i % 2, i / 2, i < COMMON ? 100000 : 1};
    assert_doubted(estimate_sampled(cells, SIZE, SIZE), "bias");
}
END_TEST

START_TEST(masses_must_sum_to_one)
{
    seep_exact_cell exact[] = {{0, 0, 0.5}};
    const seep_joint joint = {1, 1, .exact = VIEW(exact)};
    seep_estimate estimate;
    ASSERT_FAILS(seep_joint_estimate(test_context, &joint, 0.95, SEEP_TARGET_LEAKAGE, &estimate, NULL),
                 SEEP_ERROR_SYSTEM, "sum to 0.5");
    ck_assert_uint_eq(test_context->memory_used, 0);
}
END_TEST

void test_add(TCase *tests)
{
    tcase_add_test(tests, a_symmetric_channel_meets_its_closed_forms);
    tcase_add_test(tests, entropy_has_its_own_variance_and_spread);
    tcase_add_test(tests, mixed_kinds_meet_the_first_order_theorems);
    tcase_add_test(tests, the_correction_leaves_almost_no_bias);
    tcase_add_test(tests, intervals_allow_for_what_was_not_drawn);
    tcase_add_test(tests, a_rare_cell_widens_the_allowance_for_noise);
    tcase_add_test(tests, too_few_samples_are_doubted);
    tcase_add_test(tests, masses_must_sum_to_one);
}
