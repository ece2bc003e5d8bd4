#include "support/test.h"

#include "api/options.h"
#include "stats/fold.h"

static seep_options *options;

static void make_options(void)
{
    ck_assert_int_eq(seep_options_new(&options, NULL), SEEP_OK);
}

static void free_options(void)
{
    seep_options_free(options);
}

static seep_status set(const char *name, const char *value)
{
    return seep_options_set(options, name, value, &test_context->error);
}

START_TEST(defaults_are_as_documented)
{
    ck_assert_int_eq(options->method, SEEP_METHOD_AUTO);
    ck_assert_double_eq(options->confidence, 0.95);
    ck_assert_uint_eq(options->seed, 1);
    ck_assert_uint_eq(options->max_steps, 1000000);
    ck_assert_double_eq(options->checkpoint_every, 60);
    ck_assert_uint_eq(seep_options_or_defaults(NULL)->seed, 1);
}
END_TEST

START_TEST(values_reach_their_fields)
{
    ASSERT_OK(set("method", "rows"));
    ASSERT_OK(set("prior", "sampled"));
    ASSERT_OK(set("target", "entropy"));
    ASSERT_OK(set("samples", "2.5e9"));
    ASSERT_OK(set("seed", "9223372036854775807"));
    ASSERT_OK(set("max-memory", "1.5GiB"));
    ASSERT_OK(set("time-limit", "2h"));
    ASSERT_OK(set("no-adaptive", NULL));
    ck_assert_str_eq(seep_method_name(options->method), "rows");
    ck_assert_int_eq(options->prior, SEEP_PRIOR_SAMPLED);
    ck_assert_int_eq(options->target, SEEP_TARGET_ENTROPY);
    ck_assert_uint_eq(options->samples, 2500000000);
    ck_assert_uint_eq(options->seed, INT64_MAX);
    ck_assert_uint_eq(options->max_memory, 1610612736);
    ck_assert_double_eq(options->time_limit, 7200);
    ASSERT_OK(set("time-limit", "1:30:05"));
    ck_assert_double_eq(options->time_limit, 5405);
    ck_assert(options->no_adaptive && !options->no_abstraction);
}
END_TEST

START_TEST(lists_grow_when_given_again)
{
    ASSERT_OK(set("secret", "user,2"));
    ASSERT_OK(set("secret", "pin"));
    ASSERT_OK(set("gain", "gain.csv"));
    ASSERT_OK(set("measures", "epsilon"));
    ck_assert_str_eq(options->secret, "user,2,pin");
    ck_assert_uint_eq(options->measures, SEEP_MEASURE_GAIN | SEEP_MEASURE_EPSILON);
}
END_TEST

static const struct {
    const char *name, *value, *message;
} MISTAKES[] = {
    {"samples", "0", "from 1"},
    {"samples", "-5", "from 1"},
    {"samples", "1.5", "whole number"},
    {"samples", "1e30", "whole number"},
    {"samples", "", "needs a value"},
    {"samples", NULL, "needs a value"},
    {"seed", "-1", "from 0"},
    {"time-limit", "1:30", "1:30:00"},
    {"time-limit", "1:30:00:00", "1:30:00"},
    {"confidence", "95", "such as 0.95"},
    {"confidence", "1", "below 1"},
    {"precision", "nan", "above 0"},
    {"precision", "0", "above 0"},
    {"max-memory", "4 gigs", "512M"},
    {"max-memory", "0", "512M"},
    {"time-limit", "0", "above 0"},
    {"checkpoint-every", "-1", "a time"},
    {"method", "hybird", "did you mean 'hybrid'"},
    {"method", "exact", "auto, precise, statistical, hybrid or rows"},
    {"smaples", "5", "did you mean 'samples'"},
    {"channel", "yes", "takes no value"},
};

START_TEST(a_mistake_is_named_and_changes_nothing)
{
    ASSERT_FAILS(set(MISTAKES[_i].name, MISTAKES[_i].value), SEEP_ERROR_INPUT, MISTAKES[_i].message);
    ck_assert_mem_eq(options, seep_options_or_defaults(NULL), sizeof *options);
}
END_TEST

START_TEST(a_copy_outlives_its_original)
{
    ASSERT_OK(seep_options_define(options, "N", "4", NULL));
    ASSERT_OK(seep_options_define(options, "K", "2", NULL));
    ASSERT_OK(seep_options_define(options, "N", "6", NULL));
    ASSERT_OK(set("checkpoint", "state"));
    seep_options *copy = NULL;
    ASSERT_OK(seep_options_copy(options, &copy, NULL));
    seep_options_free(options);
    options = copy;
    ck_assert_uint_eq(copy->defines.count, 2);
    ck_assert_str_eq(copy->defines.items[0].name, "N");
    ck_assert_str_eq(copy->defines.items[0].value, "6");
    ck_assert_str_eq(copy->checkpoint, "state");
}
END_TEST

START_TEST(only_the_default_memory_is_shared_out)
{
    seep_context context;
    seep_options_start(options, 4, &context);
    ck_assert_uint_lt(context.memory_limit, seep_default_memory_limit() / 2);
    ASSERT_OK(set("max-memory", "1M"));
    seep_options_start(options, 4, &context);
    ck_assert_uint_eq(context.memory_limit, 1048576);
}
END_TEST

void test_add(TCase *tests)
{
    tcase_add_checked_fixture(tests, make_options, free_options);
    tcase_add_test(tests, defaults_are_as_documented);
    tcase_add_test(tests, values_reach_their_fields);
    tcase_add_test(tests, lists_grow_when_given_again);
    tcase_add_loop_test(tests, a_mistake_is_named_and_changes_nothing, 0, SEEP_COUNT_OF(MISTAKES));
    tcase_add_test(tests, a_copy_outlives_its_original);
    tcase_add_test(tests, only_the_default_memory_is_shared_out);
}
