/* Faults of draws, runs that do not end, and the largest values and programs. */
#include "sample/programs.h"

static const seep_range bit = {0, 1};

static seep_sampler *sampler_for(const seep_program *program, uint32_t strata, const int64_t *inputs)
{
    return new_sampler(&(seep_sampler_job){.program = program, .strata = strata, .inputs = inputs}, "avx512");
}

static seep_status run(seep_sampler *sampler, uint32_t stratum, uint32_t runs)
{
    return seep_sampler_run(sampler,
                            &(seep_block){.stretches = &(seep_stretch){stratum, runs}, .stretch_count = 1});
}

/* That all the runs so far had one outcome. */
static void assert_outcome(seep_sampler *sampler, uint64_t runs, int64_t output, bool cut_off)
{
    seep_tally tally = drain(seep_sampler_counts(sampler));
    ck_assert_uint_eq(tally.count, 1);
    ck_assert_uint_eq(seep_tally_count(&tally, 0), runs);
    int64_t tuple[3];
    seep_counts_unpack(seep_sampler_counts(sampler), seep_tally_key(&tally, 0), tuple);
    ck_assert_int_eq(tuple[1], output);
    ck_assert_int_eq(tuple[2], cut_off);
    seep_tally_free(test_context, &tally);
}

static void release(seep_sampler *sampler, seep_program *program)
{
    seep_sampler_free(sampler);
    seep_program_free(test_context, program);
    ck_assert_uint_eq(test_context->memory_used, 0);
}

START_TEST(an_empty_range_is_a_fault)
{
    seep_program program = empty_program();
    const seep_operand low = add_input(&program, (seep_range){0, 9});
    finish_with(&program, compute(&program, SEEP_OP_UNIFORM, low, seep_constant(5), (seep_range){0, 5}));
    program.code.items[0].checked = true;
    const int64_t inputs[] = {9, 5};
    seep_sampler *sampler = sampler_for(&program, 2, inputs);
    ASSERT_FAILS(run(sampler, 0, 100), SEEP_ERROR_INPUT, "random(9, 5)");
    ASSERT_OK(run(sampler, 1, 3));
    assert_outcome(sampler, 3, 5, false);
    release(sampler, &program);
}
END_TEST

START_TEST(a_probability_outside_0_to_1_is_a_fault)
{
    seep_program program = empty_program();
    finish_with(&program, compute(&program, SEEP_OP_BERNOULLI, add_input(&program, SEEP_ANY_VALUE),
                                  seep_constant(0), bit));
    program.code.items[0].checked = true;
    const int64_t inputs[] = {seep_real_to_bits(1.5), seep_real_to_bits(-1e-300), seep_real_to_bits(-0.0),
                              seep_real_to_bits(1)};
    seep_sampler *sampler = sampler_for(&program, 4, inputs);
    ASSERT_FAILS(run(sampler, 0, 100), SEEP_ERROR_INPUT, "1.5");
    ASSERT_FAILS(run(sampler, 1, 100), SEEP_ERROR_INPUT, "-1e-300");
    ASSERT_OK(run(sampler, 2, 300000));
    assert_outcome(sampler, 300000, 0, false);
    ASSERT_OK(run(sampler, 3, 300000));
    assert_outcome(sampler, 300000, 1, false);
    release(sampler, &program);
}
END_TEST

/* Counts its input down to 0, and gives 7. */
static seep_program countdown(uint64_t most_steps)
{
    seep_program program = empty_program();
    program.most_steps = most_steps;
    const seep_operand left = add_input(&program, (seep_range){0, INT64_MAX});
    emit_mark(&program, SEEP_OP_LOOP);
    emit_control(&program, SEEP_OP_WHILE, left);
    emit(&program, SEEP_OP_SUBTRACT, left.variable, left, seep_constant(1));
    emit_mark(&program, SEEP_OP_REPEAT);
    finish_with(&program, compute(&program, SEEP_OP_ADD, left, seep_constant(7), (seep_range){2, 9}));
    return program;
}

START_TEST(a_run_is_cut_off_just_past_the_limit)
{
    seep_program program = countdown(100000);
    const int64_t inputs[] = {100000, 100001};
    seep_sampler *sampler = sampler_for(&program, 2, inputs);
    ASSERT_OK(run(sampler, 0, 70));
    assert_outcome(sampler, 70, 7, false);
    ASSERT_OK(run(sampler, 1, 70));
    assert_outcome(sampler, 70, 2, true);
    release(sampler, &program);
}
END_TEST

START_TEST(a_block_that_is_given_up_counts_nothing)
{
    const volatile sig_atomic_t stop = 1;
    if (_i)
        test_context->stop = &stop;
    else
        test_context->time_limit = 1e-9;
    seep_program program = countdown(UINT64_MAX);
    const int64_t inputs[] = {1, INT64_MAX};
    seep_sampler *sampler = sampler_for(&program, 2, inputs);
    const seep_block block = {.stretches = (const seep_stretch[]){{0, 10000}, {1, 500}}, .stretch_count = 2};
    ck_assert_int_eq(seep_sampler_run(sampler, &block), SEEP_STOPPED);
    ASSERT_OK(run(sampler, 0, 5));
    assert_outcome(sampler, 5, 7, false);
    release(sampler, &program);
}
END_TEST

START_TEST(one_long_run_does_not_hold_its_column)
{
    enum { LONG = 10000, CALLS_PER_PASS = 10, ONE_GROUP = 64 };
    seep_program program = countdown(UINT64_MAX);
    const int64_t inputs[] = {1, LONG};
    seep_sampler *sampler = sampler_for(&program, 2, inputs);
    const seep_block block = {.stretches = (const seep_stretch[]){{0, 1000}, {1, 1}}, .stretch_count = 2};
    ASSERT_OK(seep_sampler_run(sampler, &block));
    ck_assert_double_gt(seep_sampler_work(sampler), LONG * ONE_GROUP);
    ck_assert_double_lt(seep_sampler_work(sampler), LONG * ONE_GROUP * CALLS_PER_PASS);
    release(sampler, &program);
}
END_TEST

/* Division by a constant multiplies instead, and is nearest to wrong just below the highest multiple. */
START_TEST(division_by_a_constant_is_exact_at_the_top_of_a_lane)
{
    const int64_t top = (const int64_t[]){INT16_MAX, INT32_MAX, INT64_MAX}[_i];
    for (int64_t step = 3; step < 400; step++) {
        const int64_t divisor = step % 2 ? (step + 3) / 2 : top / (step / 2 - 1);
        const int64_t inputs[] = {top, top / divisor * divisor, top / divisor * divisor - 1};
        seep_program program = empty_program();
        const seep_operand dividend = add_input(&program, (seep_range){0, top});
        finish_with(&program,
                    compute(&program, SEEP_OP_MODULO, dividend, seep_constant(divisor), dividend.range));
        seep_sampler *sampler = sampler_for(&program, SEEP_COUNT_OF(inputs), inputs);
        for (uint32_t i = 0; i < SEEP_COUNT_OF(inputs); i++) {
            MUST(run(sampler, i, 1));
            assert_outcome(sampler, 1, inputs[i] % divisor, false);
        }
        release(sampler, &program);
    }
}
END_TEST

START_TEST(branches_nest_deeply)
{
    enum { DEPTH = 100000 };
    const seep_range range = {0, DEPTH};
    seep_program program = empty_program();
    const seep_operand input = add_input(&program, range);
    const uint32_t output = add_variable(&program, range);
    for (int64_t i = 0; i < DEPTH; i++) {
        emit_control(&program, SEEP_OP_IF, compute(&program, SEEP_OP_EQUAL, input, seep_constant(i), bit));
        emit_move(&program, output, seep_constant(DEPTH - i));
        if (i % 2)
            emit_mark(&program, SEEP_OP_RETURN);
        emit_mark(&program, SEEP_OP_ELSE);
    }
    emit_move(&program, output, seep_constant(0));
    for (int64_t i = 0; i < DEPTH; i++)
        emit_mark(&program, SEEP_OP_END_IF);
    finish_with(&program, operand_of(&program, output));
    const int64_t inputs[] = {0, 77, DEPTH - 2, DEPTH};
    seep_sampler *sampler = sampler_for(&program, SEEP_COUNT_OF(inputs), inputs);
    for (uint32_t i = 0; i < SEEP_COUNT_OF(inputs); i++) {
        ASSERT_OK(run(sampler, i, 100));
        assert_outcome(sampler, 100, DEPTH - inputs[i], false);
    }
    release(sampler, &program);
}
END_TEST

START_TEST(a_huge_array_works_or_names_the_memory_limit)
{
    enum { LENGTH = 1 << 20 };
    const seep_range indices = {0, LENGTH - 1}, values = {0, 99};
    seep_program program = empty_program();
    const uint32_t array = add_array(&program, values, LENGTH);
    const seep_operand index =
        compute(&program, SEEP_OP_UNIFORM, seep_constant(0), seep_constant(LENGTH - 1), indices);
    emit(&program, SEEP_OP_STORE, SEEP_NONE, index, seep_constant(42))->link = array;
    finish_with(&program, compute(&program, SEEP_OP_LOAD, index, seep_constant(0), values));
    program.code.items[2].link = array;
    seep_sampler *sampler = sampler_for(&program, 1, NULL);
    ASSERT_OK(run(sampler, 0, 1000));
    assert_outcome(sampler, 1000, 42, false);

    test_context->memory_limit = test_context->memory_used + LENGTH;
    seep_sampler *second = NULL;
    ASSERT_FAILS(
        seep_sampler_new(test_context, &(seep_sampler_job){.program = &program, .strata = 1}, &second),
        SEEP_ERROR_LIMIT, "--max-memory");
    release(sampler, &program);
}
END_TEST

START_TEST(each_failed_allocation_is_an_error)
{
    seep_program program = countdown(10);
    const int64_t inputs[] = {3, 4};
    const seep_sampler_job job = {.program = &program, .strata = 2, .inputs = inputs};
    const size_t before = test_context->memory_used;
    seep_sampler *sampler = NULL;
    seep_status status = SEEP_ERROR_LIMIT;
    for (size_t room = 0; status == SEEP_ERROR_LIMIT; room += 16 + room / 64) {
        ck_assert_uint_eq(test_context->memory_used, before);
        test_context->memory_limit = before + room;
        status = seep_sampler_new(test_context, &job, &sampler);
    }
    ASSERT_OK(status);
    release(sampler, &program);
}
END_TEST

void test_add(TCase *tests)
{
    tcase_add_test(tests, an_empty_range_is_a_fault);
    tcase_add_test(tests, a_probability_outside_0_to_1_is_a_fault);
    tcase_add_test(tests, a_run_is_cut_off_just_past_the_limit);
    tcase_add_loop_test(tests, a_block_that_is_given_up_counts_nothing, 0, 2);
    tcase_add_test(tests, one_long_run_does_not_hold_its_column);
    tcase_add_loop_test(tests, division_by_a_constant_is_exact_at_the_top_of_a_lane, 0, 3);
    tcase_add_test(tests, branches_nest_deeply);
    tcase_add_test(tests, a_huge_array_works_or_names_the_memory_limit);
    tcase_add_test(tests, each_failed_allocation_is_an_error);
}
