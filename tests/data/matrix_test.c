#include "data/fixture.h"

#define NOISY "secret,x,y\na,0.75,0.25\nb,0.25,0.75\n"
#define CLEAR "secret,x,y\n0,1,0\n1,0,1\n"

/* The entropy of a coin that shows heads one time in four. */
#define QUARTER_ENTROPY (1 - QUARTER_NOISE)

static const char *const MATRICES[] = {
    NOISY,
    "a,0.75,0.25\nb,0.25,0.75",
    "0.75,0.25\n0.25,0.75\n",
    "0.75 0.25\n0.25 0.75\n",
    "x,y\n0.75,0.25\n0.25,0.75\n",
    "0,0.75,0.25\n1,0.25,0.75\n",
    ",0,1\n0,0.75,0.25\n1,0.25,0.75\n",
    "secret,0,1\na,0.75,0.25\nb,0.25,0.75\n",
    "input/output,0,1\na,0.75,0.25\nb,0.25,0.75\n",
    "| secret | x | y |\n|---|---|---|\n| a | 0.75 | 0.25 |\n| b | 0.25 | 0.75 |\n",
    "h,0,1\n0,0.75,0.25\n1,0.25,0.75\n",
    "h,1,2,never\na,0.75,0.25,\nb,0.25,0.75,0\n",
    "a,0.75,0.25,\nb,0.25,0.75,0\n",
    "A channel, measured in May\n\nsecret;x;y\na;0,750;0,250\nb;0,25;0,75\n",
    "A channel,May,\nsecret,x,y\na,\"0,75\",\"0,25\"\nb,2.5e-1,7.5E-01\n",
    "secret\tx\ty\r\na\t75%\t25 %\r\nb\t1/4\t3/4\r\n",
    "secret,x,y\na,0.7506,0.2502\nb,0.2498,0.7494\n",
    "secret,prior,x,y\na,0.5,0.75,0.25\nb,0.125,0.25,0.75\nc,0.375,0.25,0.75\n",
    "(2,2) | x | y\na | 0.75 | 0.25\nb | 0.25 | 0.75\n",
    "(2,2)\tx\ty\na\t０.７５\t0.25\nb\t0.25\t0.75\n",
};

START_TEST(every_form_gives_the_same_channel)
{
    ASSERT_OK(estimate(MATRICES[_i], MATRICES[_i][0] == '(' ? "" : "channel"));
    ck_assert_str_eq(last_summary()->method, "channel");
    ck_assert(last_summary()->exact);
    ck_assert_double_eq_tol(last_summary()->leakage, QUARTER_NOISE, 1e-12);
    assert_warning(NULL);
}
END_TEST

START_TEST(a_first_line_of_numbers_that_could_be_either_gets_a_warning)
{
    ASSERT_OK(estimate("h,2,0\na,0.75,0.25\nb,0.25,0.75\n", "channel"));
    ck_assert_double_eq_tol(last_summary()->leakage, QUARTER_NOISE, 1e-12);
    assert_warning("read as the header");
    ASSERT_OK(estimate("0,1\n1,0\n", "channel"));
    ck_assert_double_eq_tol(last_summary()->leakage, 1, 1e-12);
    assert_warning("read as a row");
}
END_TEST

START_TEST(a_last_row_that_may_sum_up_the_others_gets_a_warning)
{
    ASSERT_OK(estimate("secret,x,y\na,0.75,0.25\nb,0.25,0.75\nMean,0.5,0.5\n", "channel"));
    ck_assert_double_eq_tol(last_summary()->leakage, QUARTER_NOISE * 2 / 3, 1e-12);
    assert_warning("'Mean' was read as a secret");
}
END_TEST

START_TEST(labels_lose_only_the_apostrophe_that_guards_a_formula)
{
    ASSERT_OK(estimate("secret,'=x,'y,''+z\n'@a,1,0,0\n'-1,0,1,0\n", "channel keep-channel"));
    const seep_channel *channel = seep_result_channel(last_result());
    ck_assert_str_eq(channel->column_labels[0], "=x");
    ck_assert_str_eq(channel->column_labels[1], "'y");
    ck_assert_str_eq(channel->row_labels[0], "@a");
    ck_assert_str_eq(channel->row_labels[1], "'-1");
}
END_TEST

static const char *const PRIORS[] = {
    "0,0.25\n1,0.75\n",
    "Priors, May\nsecret;probability\n1;0,75\n0;0,25\n",
    "(0.25, 0)\n(0.75, 1)",
    "(0, 0.25)\n(1, 0.75)\n",
    "0.75,1\n0.25,0\n",
    "weight,secret\n1,0\n3,1\n",
    "0,25%\n1,75%\n2,0\n",
    "secret,prior,remark\n0,0.25,rare\n1,0.75,\n",
    "0 1\n1 3\n",
    "0.25\n0.75\n",
    "The prior of May\nprior\n1/4\n3/4\n",
    "0.25,0.75\n",
    "0,25;0,75\n",
    "0.25 0.75",
};

START_TEST(every_form_gives_the_same_prior)
{
    write_text("prior", PRIORS[_i]);
    ASSERT_OK(estimate(CLEAR, "channel prior-file=prior keep-channel"));
    ck_assert_double_eq_tol(last_summary()->leakage, QUARTER_ENTROPY, 1e-12);
    ck_assert_double_eq_tol(seep_result_channel(last_result())->prior[0], 0.25, 1e-15);
}
END_TEST

START_TEST(capacity_counts_rows_that_the_prior_leaves_out)
{
    write_text("prior", "a,1\nb,0\n");
    ASSERT_OK(estimate(NOISY, "channel prior-file=prior measures=all"));
    ck_assert_double_eq_tol(last_summary()->leakage, 0, 1e-15);
    ck_assert_double_eq_tol(last_measure("capacity"), QUARTER_NOISE, 1e-6);
}
END_TEST

/* Before: max(2, 1, 1.2) / 2 = 1. After x: 2 * 3/8; after y: max(2/8, 3/8, 0.6 * 4/8). */
static const char *const GAINS[] = {
    "guess,a,b\nfirst,2,0\nsecond,0,1\npass,0.6,0.6\n",
    ";b;a\nfirst;0;2\nsecond;1;0\npass;0,6;0,6\n",
    "secret,first,second,pass\nb,0,1,0.6\na,2,0,0.6\n",
};

START_TEST(a_gain_table_may_lie_either_way)
{
    write_text("gain", GAINS[_i]);
    ASSERT_OK(estimate(NOISY, "channel gain=gain"));
    ck_assert_double_eq_tol(last_measure("g_leakage"), log2(9.0 / 8), 1e-12);
}
END_TEST

static const struct {
    const char *matrix, *other, *options;
    uint64_t line;
    const char *words;
} REFUSALS[] = {
    {NOISY "c,0.5,0.502\n", "", "channel", 4, "'c' sums to 1.002"},
    {"a,0.5,0.6\nb,0.5,0.5\n", "", "channel", 1, "'a' sums to 1.1"},
    {"a,0.5,O.5\nb,0.5,0.5\n", "", "channel", 1, "'O.5'"},
    {NOISY "c,1.5,-0.5\n", "", "channel", 4, "negative"},
    {NOISY "c,nan,1\n", "", "channel", 4, "not a number"},
    {NOISY "a,1,0\n", "", "channel", 4, "twice"},
    {"secret,x,x\na,1,0\n", "", "channel", 1, "two columns"},
    {"secret,x,y\n", "", "channel", 0, "no rows"},
    {"k,0,1\na,1,0\n", "", "channel", 1, "could be a row"},
    {"(3,2) | x | y\na | 1 | 0\nb | 0 | 1\n", "", "", 0, "promises 3 rows"},
    {"(2,3) | x | y\na | 1 | 0\nb | 0 | 1\n", "", "", 1, "promises 3 outputs"},
    {"a,1\nb,0.5,0.5\nc,0,1\n", "", "channel", 1, "those below it have 3"},
    {"secret,x,y\na,0.5,0.5\nb,0.1,0.9,0\nc,0.1,0.9,0\n", "", "channel", 2, "those below it have 4"},
    {NOISY, "0.2\n0.3\n0.5\n", "channel prior-file=other", 0, "lists 3 probabilities"},
    {NOISY, "", "channel bins=4", 0, "--bins is for"},
    {NOISY, "a,0.5\nb,0.3\n", "channel prior-file=other", 0, "sums to 0.8"},
    {NOISY, "a,0.5\nB,0.5\n", "channel prior-file=other", 0, "it has 'B'"},
    {NOISY, "a,0.5\nb,0.3\nc,0.2\n", "channel prior-file=other", 0, "no row for the secret 'c'"},
    {NOISY, "secret,prior\na,n/a\nb,1\n", "channel prior-file=other", 2, "'n/a'"},
    {NOISY, "a,1.5\nb,-0.5\n", "channel prior-file=other", 2, "negative"},
    {NOISY, ",a,b\na,1,0.5\nb,0,1\n", "channel gain=other", 0, "guesses or secrets"},
    {NOISY, "guess,a,b\nx,1,0\ny,0,1\nTotal,1,1\n", "channel gain=other", 4, "a total"},
    {NOISY, "1,0\n0,1\n", "channel gain=other", 1, "header"},
};

START_TEST(bad_tables_are_refused_by_line_and_cause)
{
    write_text("other", REFUSALS[_i].other);
    ASSERT_FAILS(estimate(REFUSALS[_i].matrix, REFUSALS[_i].options), SEEP_ERROR_INPUT, REFUSALS[_i].words);
    ck_assert_uint_eq(test_context->error.line, REFUSALS[_i].line);
}
END_TEST

void test_add(TCase *tests)
{
    fixture_add(tests);
    tcase_add_loop_test(tests, every_form_gives_the_same_channel, 0, SEEP_COUNT_OF(MATRICES));
    tcase_add_test(tests, a_last_row_that_may_sum_up_the_others_gets_a_warning);
    tcase_add_test(tests, a_first_line_of_numbers_that_could_be_either_gets_a_warning);
    tcase_add_test(tests, labels_lose_only_the_apostrophe_that_guards_a_formula);
    tcase_add_loop_test(tests, every_form_gives_the_same_prior, 0, SEEP_COUNT_OF(PRIORS));
    tcase_add_test(tests, capacity_counts_rows_that_the_prior_leaves_out);
    tcase_add_loop_test(tests, a_gain_table_may_lie_either_way, 0, SEEP_COUNT_OF(GAINS));
    tcase_add_loop_test(tests, bad_tables_are_refused_by_line_and_cause, 0, SEEP_COUNT_OF(REFUSALS));
}
