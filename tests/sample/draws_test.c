/* Draws have the right distribution, and depend on their stream alone. */
#include "sample/programs.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

enum { RUNS = 1 << 20, MOST_CLASSES = 1024 };

static const seep_range bit = {0, 1};

/* Runs a program without inputs on each instruction set, after a block that leaves other values in the
 * columns. Gives how often its one output had each value from 0, and frees it. */
static void sample(seep_program *program, uint32_t runs, uint64_t *observed)
{
    const seep_sampler_job job = {.program = program, .strata = 1};
    const seep_block block = {
        .stream = {.seed = 7}, .stretches = &(seep_stretch){0, runs}, .stretch_count = 1};
    seep_tally first = {0};
    for (uint32_t i = 0; i < SEEP_COUNT_OF(instruction_sets); i++) {
        seep_sampler *sampler = new_sampler(&job, instruction_sets[i]);
        seep_counts *counts = seep_sampler_counts(sampler);
        MUST(seep_sampler_run(sampler, &(seep_block){{.block = i}, &(seep_stretch){0, 1500 * i}, 1}));
        seep_tally tally = drain(counts);
        seep_tally_free(test_context, &tally);
        MUST(seep_sampler_run(sampler, &block));
        tally = drain(counts);
        ck_assert(i == 0 || same_tallies(&first, &tally));
        for (size_t record = 0; record < tally.count; record++) {
            int64_t tuple[3];
            ck_assert(seep_counts_admits(counts, seep_tally_key(&tally, record)));
            seep_counts_unpack(counts, seep_tally_key(&tally, record), tuple);
            observed[tuple[1]] = seep_tally_count(&tally, record);
        }
        seep_tally_free(test_context, &first);
        first = tally;
        seep_sampler_free(sampler);
    }
    seep_tally_free(test_context, &first);
    seep_program_free(test_context, program);
}

static void assert_fits(const uint64_t *observed, const double *shares, size_t classes, uint32_t runs)
{
    double statistic = 0;
    for (size_t i = 0; i < classes; i++)
        statistic += pow((double)observed[i] - shares[i] * runs, 2) / (shares[i] * runs);
    ck_assert_double_gt(gsl_cdf_chisq_Q(statistic, (double)classes - 1), 1e-5);
}

static void assert_distribution(seep_program *program, seep_operand output, const double *shares,
                                size_t classes, uint32_t runs)
{
    uint64_t observed[MOST_CLASSES] = {0};
    finish_with(program, output);
    sample(program, runs, observed);
    assert_fits(observed, shares, classes, runs);
}

static void assert_uniform(seep_program *program, seep_operand output, uint32_t runs)
{
    const size_t classes = (size_t)output.range.high + 1;
    double shares[MOST_CLASSES];
    for (size_t i = 0; i < classes; i++)
        shares[i] = 1 / (double)classes;
    assert_distribution(program, output, shares, classes, runs);
}

static seep_operand draw(seep_program *program, int64_t low, int64_t high)
{
    return compute(program, SEEP_OP_UNIFORM, seep_constant(low), seep_constant(high),
                   (seep_range){low, high});
}

static seep_operand modulo(seep_program *program, seep_operand a, int64_t divisor)
{
    return compute(program, SEEP_OP_MODULO, a, seep_constant(divisor), (seep_range){0, divisor - 1});
}

/* A constant that the sampler cannot see through. */
static seep_operand disguise(seep_program *program, int64_t value)
{
    const seep_operand zero = compute(program, SEEP_OP_AND, draw(program, 0, 1), seep_constant(2), bit);
    return compute(program, SEEP_OP_XOR, zero, seep_constant(value), (seep_range){value & ~1, value | 1});
}

/* Where a size is three times a power of two, a draw that never rejects favours every third value. */
static const struct {
    seep_range range;
    int64_t classes; /* divides the size */
    uint32_t runs;
} uniform_cases[] = {{{0, 9}, 10, RUNS},
                     {{-6, 6}, 13, 16 * RUNS},
                     {{-128, 127}, 256, RUNS},
                     {{1000000, 1000006}, 7, RUNS},
                     {{0, 191}, 3, 16 * RUNS},
                     {{201, 800}, 600, RUNS},
                     {{0, (3 << 13) - 1}, 3, RUNS},
                     {{0, (3 << 25) - 1}, 3, RUNS},
                     {{0, (3 << 29) - 1}, 3, RUNS},
                     {{-5, (INT64_C(3) << 30) - 6}, 3, RUNS},
                     {{INT64_MIN, (INT64_C(1) << 62) - 1}, 3, RUNS},
                     {{INT64_MIN, INT64_MAX}, 64, RUNS}};

START_TEST(uniform_draws_have_no_bias)
{
    const seep_range range = uniform_cases[_i / 2].range;
    seep_program program = empty_program();
    const seep_operand low = _i % 2 ? disguise(&program, range.low) : seep_constant(range.low);
    const seep_operand high = _i % 2 ? disguise(&program, range.high) : seep_constant(range.high);
    const seep_operand value = compute(&program, SEEP_OP_UNIFORM, low, high, range);
    assert_uniform(&program, modulo(&program, value, uniform_cases[_i / 2].classes),
                   uniform_cases[_i / 2].runs);
}
END_TEST

START_TEST(draws_are_independent_of_each_other)
{
    seep_program program = empty_program();
    seep_operand digits = draw(&program, 0, 9);
    for (int64_t weight = 10; weight <= 100; weight *= 10) {
        const seep_range range = {0, 10 * weight - 1};
        const seep_operand digit =
            compute(&program, SEEP_OP_MULTIPLY, draw(&program, 0, 9), seep_constant(weight), range);
        digits = compute(&program, SEEP_OP_ADD, digits, digit, range);
    }
    assert_uniform(&program, digits, RUNS);
}
END_TEST

START_TEST(chances_are_exact_below_the_bits_of_one_draw)
{
    static const double probabilities[] = {0.5, 0.3, 0x1.8p-17, 0x1.8p-16, 1 - 0x1p-17};
    const double probability = probabilities[_i / 2];
    const int64_t bits = seep_real_to_bits(probability);
    seep_program program = empty_program();
    const seep_operand given = _i % 2 ? disguise(&program, bits) : seep_constant(bits);
    const seep_operand value = compute(&program, SEEP_OP_BERNOULLI, given, seep_constant(0), bit);
    assert_distribution(&program, value, (const double[]){1 - probability, probability}, 2, 16 * RUNS);
}
END_TEST

START_TEST(choices_follow_the_masses)
{
    const uint32_t count = (const uint32_t[]){1, 2, 5, 9, 100}[_i];
    seep_program program = empty_program();
    double shares[MOST_CLASSES];
    int64_t next = 0;
    for (uint32_t i = 0; i < count; i++) {
        const int64_t size = 3 - i % 3;
        const double mass = 2.0 * (i + 1) / count / (count + 1);
        MUST(SEEP_PUSH(test_context, &program.segments,
                       (seep_segment){.values = {next, next + size - 1}, .mass = mass}));
        for (int64_t k = 0; k < size; k++)
            shares[next++] = mass / (double)size;
    }
    MUST(SEEP_PUSH(test_context, &program.distributions, (seep_distribution){0, count}));
    const seep_operand value =
        compute(&program, SEEP_OP_CHOOSE, seep_constant(0), seep_constant(0), (seep_range){0, next - 1});
    assert_distribution(&program, value, shares, (size_t)next, RUNS);
}
END_TEST

/* Draws from 0 to a bound until that gives 0, where the bound is 1 or 4 by run. */
START_TEST(a_loop_of_draws_is_geometric)
{
    enum { CLASSES = 12 };
    seep_program program = empty_program();
    const seep_operand bound =
        compute(&program, SEEP_OP_POWER, draw(&program, 1, 2), seep_constant(2), (seep_range){1, 4});
    const seep_operand passes =
        compute(&program, SEEP_OP_MOVE, seep_constant(0), seep_constant(0), (seep_range){0, 30000});
    emit_mark(&program, SEEP_OP_LOOP);
    emit_control(&program, SEEP_OP_WHILE,
                 compute(&program, SEEP_OP_UNIFORM, seep_constant(0), bound, (seep_range){0, 4}));
    emit(&program, SEEP_OP_ADD, passes.variable, passes, seep_constant(1));
    emit_mark(&program, SEEP_OP_REPEAT);
    double shares[CLASSES];
    for (int i = 0; i < CLASSES; i++)
        shares[i] =
            (0.5 * pow(0.5, i) / (1 - pow(0.5, CLASSES)) + 0.2 * pow(0.8, i) / (1 - pow(0.8, CLASSES))) / 2;
    assert_distribution(&program, modulo(&program, passes, CLASSES), shares, CLASSES, RUNS);
}
END_TEST

/* Checkpoints rely on streams staying as they are. The values come from an implementation in another
 * language. */
START_TEST(a_stream_is_pinned)
{
    seep_random random;
    seep_random_start(&random, &(seep_stream){.seed = 1, .source = 2, .round = 3, .block = 4});
    for (int i = 0; i < 100000; i++)
        seep_random_bits(&random);
    ck_assert_uint_eq(seep_random_bits(&random), UINT64_C(0xa5cf4c502feb139));
    ck_assert_uint_eq(seep_random_below(&random, 1000), 485);
    ck_assert_double_eq(seep_random_real(&random), 0x1.03d34a1840b9cp-2);
    ck_assert_uint_eq(seep_random_below(&random, 0), 0);
}
END_TEST

START_TEST(the_columns_take_their_bits_from_the_lanes_of_the_stream)
{
    enum { WORDS = 80000, ABREAST = 8 };
    const seep_block block = {{.seed = 5, .block = 9}, &(seep_stretch){0, WORDS}, 1};
    seep_program program = empty_program();
    finish_with(&program, draw(&program, INT64_MIN, INT64_MAX));
    seep_sampler *sampler =
        new_sampler(&(seep_sampler_job){.program = &program, .strata = 1}, instruction_sets[_i]);
    seep_counts *counts = seep_sampler_counts(sampler);
    MUST(seep_sampler_run(sampler, &block));
    seep_tally found = drain(counts);
    for (uint32_t lane = 1; lane <= ABREAST; lane++) {
        seep_random random;
        seep_random_start_lane(&random, &block.stream, lane);
        for (int i = 0; i < WORDS / ABREAST; i++)
            MUST(seep_counts_add_keys(counts, (const uint64_t[]){seep_random_bits(&random)}, 1));
    }
    seep_tally expected = drain(counts);
    ck_assert_uint_eq(found.count, WORDS);
    ck_assert(same_tallies(&expected, &found));
    seep_tally_free(test_context, &expected);
    seep_tally_free(test_context, &found);
    seep_sampler_free(sampler);
    seep_program_free(test_context, &program);
}
END_TEST

START_TEST(scalar_bounded_draws_have_no_bias)
{
    seep_random random;
    seep_random_start(&random, &(seep_stream){.seed = 3});
    uint64_t observed[3] = {0};
    for (int i = 0; i < RUNS; i++)
        observed[seep_random_below(&random, UINT64_C(3) << 62U) % 3]++;
    assert_fits(observed, (const double[]){1.0 / 3, 1.0 / 3, 1.0 / 3}, 3, RUNS);
}
END_TEST

void test_add(TCase *tests)
{
    tcase_add_loop_test(tests, uniform_draws_have_no_bias, 0, 2 * SEEP_COUNT_OF(uniform_cases));
    tcase_add_test(tests, draws_are_independent_of_each_other);
    tcase_add_loop_test(tests, chances_are_exact_below_the_bits_of_one_draw, 0, 10);
    tcase_add_loop_test(tests, choices_follow_the_masses, 0, 5);
    tcase_add_test(tests, a_loop_of_draws_is_geometric);
    tcase_add_test(tests, a_stream_is_pinned);
    tcase_add_loop_test(tests, the_columns_take_their_bits_from_the_lanes_of_the_stream, 0,
                        SEEP_COUNT_OF(instruction_sets));
    tcase_add_test(tests, scalar_bounded_draws_have_no_bias);
}
