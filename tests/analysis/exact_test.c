/* The precise engine on models whose leakage is known in closed form, at sizes that only work if it merges.
 */
#include "analysis/run.h"
#include "base/buffer.h"

typedef struct known {
    const char *text, *settings;
    double leakage, endless;
} known;

#define H_QUARTER 0.81127812445913283 /* the entropy of a coin that shows heads once in four */

static const known CASES[] = {
    /* Secrets as sets. */
    {"secret int32 h; observable int1 o; o := h < 2**30;", "", H_QUARTER, 0},
    {"secret int62 h; observable int8 o; o := h >> 59;", "", 3, 0},
    {"secret int40 h; observable int8 o; o := h / 2**38;", "", 2, 0},
    {"secret int64 h; observable int1 o; o := h > 9223372036854775807;", "", 1, 0},
    {"secret int64 h; observable int1 o; o := h == 9223372036854775807 || h < -9223372036854775808;", "", 0,
     0},
    {"secret int65 h; observable int1 o; public int1 b; b := random(0, 0); o := 9223372036854775807 + b >= "
     "h;",
     "", H_QUARTER, 0},
    {"secret int1 h; private int60 k; observable int1 o; if k < 2**59 then o := h; fi", "",
     0.31127812445913283, 0},
    {"secret int19 h; observable int2 o; o := h * (h + 1 > 0) % 4;", "", 2, 0},
    {"secret int40 big; secret int1 small; observable int1 o; o := big / 2**39 == small;", "", 1, 0},
    /* Only a remainder matters. */
    {"secret int62 h; observable int2 o; o := h % 4;", "", 2, 0},
    {"secret int48 h; observable int8 o; o := (h >> 8 & 3) + 4 * (h & 1);", "", 3, 0},
    {"secret int40 h := [1, 10**12]; observable int8 o; o := (7 * h + 3) / 100 % 4;", "", 2, 0},
    {"secret int32 h; observable int8 o; if h >= 2**31 then o := 1 + (h ^ 5) % 2; fi", "", 1.5, 0},
    {"secret int2 h; private int50 k; observable int2 o; o := (h + k) % 4;", "", 0, 0},
    {"secret int2 h; observable int2 o; public int64 k; k := random(1, 2**50); o := (h + 2 * k) & 3;", "", 1,
     0},
    /* Merged classes, in the style of QUAIL, with scratch arrays. */
    {"const N := 300; secret array [N] of int1 h; observable int1 o; public int32 i, j;"
     "while i < N do j := 0; while j < 2 do if h[i] == j then o := o xor j; fi j := j + 1; od i := i + 1; od",
     "", 1, 0},
    {"const N := 200; secret array [N] of int1 h; public array [N] of int1 pad, masked; observable int1 o; "
     "public int32 i;"
     "for p in pad do p := randombit(0.5); od while i < N do if h[i] == 1 then masked[i] := 1 - pad[i]; else "
     "masked[i] := pad[i]; fi i := i + 1; od "
     "for k in [0, N-1] do o := o xor masked[k] xor pad[k]; od",
     "", 1, 0},
    {"secret int1 h; private array [99] of int1 noise; observable int1 o;"
     "if h == 1 then for n in noise do o := o xor n; od fi",
     "", 0.31127812445913283, 0},
    {"secret array [60] of int1 pin; observable int8 i; public int1 ok := 1;"
     "while i < 60 && ok do if pin[i] == 1 then i := i + 1; else ok := 0; fi od",
     "", 2, 0},
    /* Loops that stay loops. */
    {"secret int1 h; observable int1 o; public int32 n; for i in [1, 900000] do n := (n + h) % 7; od o := n "
     "> 0;",
     "", 1, 0},
    {"secret int2 h; observable int8 a; public int8 b, t, i; i := h; b := 1; while i > 0 do t := a; a := b; "
     "b := t; i := i - 1; od",
     "", 1, 0},
    {"secret int1 h; observable int32 o; public int8 a, b, c, d, e; a := h;"
     "while a < 2 do b := a; while b < 2 do c := b; while c < 2 do d := c; while d < 2 do e := d;"
     "while e < 2 do for i in [1, 2] do o := o + 1; od e := e + 1; od d := d + 1; od c := c + 1; od b := b + "
     "1; od a := a + 1; od",
     "", 1, 0},
    {"secret int2 h; observable int8 o; for i in [9223372036854775806, 9223372036854775807] do o := o + h % "
     "2; od",
     "", 1, 0},
    /* The tries are geometric for h = 1, and one for h = 0. */
    {"secret int1 h; observable int1 o; public int1 again; again := randombit(h / 2); while again do o := 1; "
     "again := randombit(0.5); od",
     "", 0.31127812445913283, 0},
    {"secret int1 h; observable int1 o; public int1 go := 1; public int64 x := 1; while go do x := 2 * x; go "
     ":= randombit(0.5); od o := h;",
     "", 1, 0},
    /* Not ending. */
    {"secret int2 h; observable int1 o; public int32 n; while h == 3 do n := n + 1; od", "", H_QUARTER, 0.25},
    {"secret int2 h; observable int1 o; public int8 x; while h == 3 do x := random(0, 99); od", "", H_QUARTER,
     0.25},
    {"secret int8 h; observable int1 o; public int32 x; while h >= 128 do x := (x + 1) % h; if x > 300 then "
     "return; fi od",
     "", 1, 0.5},
    {"secret int1 h; observable int1 o; public int8 s; while h == 1 && s != 1 do if s == 0 then s := "
     "random(0, 2); fi od",
     "", 0.31127812445913283, 0.25},
    {"secret int1 h; observable int1 o; public int1 b; while h do b := 1; while b do b := randombit(0.25); "
     "od od",
     "", 1, 0.5},
    /* Arrays. */
    {"secret int8 h; public array [256] of int8 box; observable int8 o; for i in [0, 255] do box[i] := i * 7 "
     "% 16; od o := box[h];",
     "", 4, 0},
    {"secret int7 h; observable array [128] of int32 seen; seen[h] := 1000;", "", 7, 0},
    {"secret int1 h; private array [0] of int1 none; observable int1 o; o := h; for n in none do o := 0; od",
     "", 1, 0},
    {"const N; secret int8 h := [1, N]; observable int8 o; o := h;", "N=32", 5, 0},
};

START_TEST(closed_forms_hold)
{
    const seep_summary got = summarise_text(CASES[_i].text, CASES[_i].settings);
    ck_assert(got.exact && got.reliable);
    ck_assert_double_eq_tol(got.leakage, CASES[_i].leakage, 1e-11);
    ck_assert_double_eq_tol(got.nontermination_probability, CASES[_i].endless, 1e-11);
}
END_TEST

typedef struct refusal {
    const char *text, *words;
} refusal;

static const refusal REFUSALS[] = {
    {"secret int2 h; observable int8 o; o := 1 / (h - 2);", "division by zero in 1 / 0"},
    {"secret int2 h; observable int8 o; o := 2 ** (h - 1);", "negative power"},
    {"secret int2 h; observable int8 o; o := 1 << 61 + h; o := 1 << (61 + h);", "overflow"},
    {"secret int2 h; observable array [1..3] of int8 o; o[h] := 1;",
     "index 0 is out of bounds: 'o' has indices 1 to 3"},
    {"secret int2 h; observable int1 o; o := randombit(h / 2);", "probability 1.5 is outside"},
    {"secret int2 h; observable int1 o; o := randombit(1 / h);", "division by zero"},
    {"secret int2 h; observable int1 o; public int8 unused; unused := random(1, h);", "empty"},
    {"secret int64 h; observable int1 o; o := h % 2;", "wider than 63 bits"},
    {"secret int64 h, k; observable int1 o; o := h == k;", "wider than 63 bits"},
    {"const P := 0.5; secret int1 h; observable int1 o; o := h + P;", "decimal"},
    {"const N := 1 / 0; secret int1 h; observable int1 o;", "division by zero"},
    {"secret int2 h := [3, 1]; observable int1 o;", "is empty"},
    {"secret int2 h := {1: 1, 1: 2}; observable int1 o;", "two weights"},
    {"secret int2 h := {1: 0}; observable int1 o;", "sum above zero"},
    {"secret int2 h; observable array [3] of int1 o := {1, 2};", "its list has 2"},
    {"secret int2 h; observable array [2] of array [3] of int8 o := {{1, 2}, {3, 4}, {5, 6}};", "2 rows"},
    {"secret array [1000] of array [1000] of array [1000] of int1 h; observable int1 o;", "limit"},
    {"secret int2 h; observable int8 o; simulate-abs; if h > 1 then o := random(0, 1); fi", "simulate-abs"},
    {"secret int2 h; observable array [4] of int1 o; simulate-abs; o[h] := 1;", "simulate-abs"},
    {"secret int2 h; observable int8 o; while o < h do simulate-abs; o := random(o, 3); od", "simulate-abs"},
};

START_TEST(faults_are_refused_with_their_cause)
{
    seep_result *result = NULL;
    ASSERT_FAILS(analyse_text(REFUSALS[_i].text, "", &result), SEEP_ERROR_INPUT, REFUSALS[_i].words);
    ck_assert_uint_eq(test_context->error.line, 1);
    if (!strstr(REFUSALS[_i].text, "simulate"))
        ASSERT_FAILS(analyse_text(REFUSALS[_i].text, "method=statistical samples=1000", &result),
                     SEEP_ERROR_INPUT, "");
}
END_TEST

START_TEST(a_run_that_is_cut_off_makes_the_result_doubtful)
{
    static const char counter[] =
        "secret int32 h; observable int1 o; public int32 i; while i < h do i := i + 1; od";
    const seep_summary got = summarise_text(counter, "method=precise max-steps=500");
    ck_assert(!got.exact && !got.reliable);
    ck_assert_double_eq_tol(got.nontermination_probability, 1 - 501 / 0x1p32, 1e-14);
}
END_TEST

/* Each ends, long after the limit on steps. */
static const char *const LONG_LOOPS[] = {
    "secret int1 h; observable int32 o; for i in [1, 10**9] do o := o + h; od",
    "secret int1 h; observable int1 o; public int64 n := 10**12; while n do n := n - 1; od o := h;",
    "secret int1 h; observable int1 o; public int64 n, t; o := h; while 1 do t := n + 1; if t >> 40 then "
    "return; fi n := t; od",
    "secret int1 h; observable int1 o; public int64 n, m; while m < 1 do n := n + 1; m := n / 10**9; od o := "
    "h;",
    "secret int1 h; observable int1 o; public array [2] of int64 a; while !a[1] do a[0] := a[0] + 1; a[1] := "
    "a[0] > 10**9; od",
};

START_TEST(a_long_loop_is_not_taken_for_an_endless_one)
{
    const seep_summary got = summarise_text(LONG_LOOPS[_i], "max-steps=500");
    ck_assert(!got.exact && !got.reliable);
}
END_TEST

/* Were the cost quadratic, neither would fit its memory. */
START_TEST(long_chains_stay_small)
{
    enum { LENGTH = 1 << 14 };
    seep_buffer chain = {.context = test_context}, wide = {.context = test_context};
    seep_buffer_print(&chain, "secret int14 h; observable int2 o; if h == 0 then o := 0;");
    seep_buffer_print(&wide, "secret int2 h; observable int2 o; public array [%d] of int32 v;", LENGTH);
    for (int32_t i = 1; i < LENGTH; i++) {
        seep_buffer_print(&chain, "elif h == %d then o := %d;", i, i % 4);
        seep_buffer_print(&wide, "v[%d] := h + %d;", i, i);
    }
    seep_buffer_print(&chain, "fi");
    seep_buffer_print(&wide, "for x in v do o := (o + x) %% 4; od");
    ck_assert_double_eq_tol(summarise_text(chain.data, "method=precise max-memory=48M").leakage, 2, 1e-11);
    ck_assert_double_eq_tol(summarise_text(wide.data, "method=precise max-memory=48M").leakage, 2, 1e-11);
    seep_buffer_free(&chain);
    seep_buffer_free(&wide);
}
END_TEST

START_TEST(a_limit_names_itself_and_a_method)
{
    static const char wide[] = "secret int1 h; observable int64 o; o := random(h, 2**40);";
    seep_result *result = NULL;
    ASSERT_FAILS(analyse_text(wide, "method=precise max-memory=8M", &result), SEEP_ERROR_LIMIT,
                 "--max-memory");
    ck_assert_ptr_nonnull(strstr(test_context->error.message, "--method"));
}
END_TEST

START_TEST(the_matrix_has_a_row_for_each_secret_in_order)
{
    seep_result *result = NULL;
    ASSERT_OK(analyse_text(
        "secret int1 unread; secret int2 h := {3: 1, -1: 3}; observable int8 o; o := random(-h, 1);",
        "keep-channel", &result));
    const seep_channel *channel = seep_result_channel(result);
    ck_assert(channel && channel->rows == 4 && channel->columns == 5 && !channel->grouped);
    ck_assert_str_eq(channel->row_labels[1], "0 3");
    ck_assert_str_eq(channel->row_labels[2], "1 -1");
    ck_assert_str_eq(channel->column_labels[0], "-3");
    ck_assert_double_eq_tol(channel->prior[2], 0.375, 1e-15);
    ck_assert_double_eq_tol(channel->probability[channel->row_start[1]], 0.2, 1e-15);
    seep_result_free(result);
}
END_TEST

START_TEST(a_large_matrix_groups_its_secrets)
{
    seep_result *result = NULL;
    ASSERT_OK(analyse_text("secret int32 h; observable int1 o; o := h == 7;", "keep-channel", &result));
    const seep_channel *channel = seep_result_channel(result);
    ck_assert(channel && channel->rows == 2 && channel->grouped);
    ck_assert_str_eq(channel->row_labels[0], "0..6 and others");
    ck_assert_str_eq(channel->row_labels[1], "7");
    seep_result_free(result);
}
END_TEST

void test_add(TCase *tests)
{
    tcase_add_loop_test(tests, closed_forms_hold, 0, SEEP_COUNT_OF(CASES));
    tcase_add_loop_test(tests, faults_are_refused_with_their_cause, 0, SEEP_COUNT_OF(REFUSALS));
    tcase_add_test(tests, a_run_that_is_cut_off_makes_the_result_doubtful);
    tcase_add_loop_test(tests, a_long_loop_is_not_taken_for_an_endless_one, 0, SEEP_COUNT_OF(LONG_LOOPS));
    tcase_add_test(tests, long_chains_stay_small);
    tcase_add_test(tests, a_limit_names_itself_and_a_method);
    tcase_add_test(tests, the_matrix_has_a_row_for_each_secret_in_order);
    tcase_add_test(tests, a_large_matrix_groups_its_secrets);
}
