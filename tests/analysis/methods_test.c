/* Decomposition, the kinds of component, the choice of method, and what explain says of them. */
#include "analysis/run.h"

#include <stdlib.h>

static const char WALK[] =
    "secret int16 h := [1, 700]; observable int32 o; public int8 d;\n"
    "if h <= 50 then o := 0; elif h <= 150 then o := 100; elif h <= 250 then o := 200;\n"
    "elif h <= 350 then o := 300; elif h <= 450 then o := 400; elif h <= 550 then o := 500;\n"
    "else o := 600; fi\n"
    "for i in [1, 15] do\n"
    "  d := random(0, 9); if d < 6 then o := o + 10; else o := o - 10; fi\n"
    "od\n";

static const char RESERVOIR[] =
    "const N := 8; secret array [N] of int1 s; observable array [N/2] of int1 r; public int8 j;"
    "for i in [0, N/2-1] do r[i] := s[i]; od "
    "for i in [N/2, N-1] do j := random(0, i); if j < N/2 then r[j] := s[i]; fi od";

typedef struct division {
    const char *text, *settings;
    seep_kind kind; /* of the last component */
    size_t components;
} division;

static const division DIVISIONS[] = {
    {WALK, "method=hybrid samples=50000", SEEP_KIND_ABSTRACT, 7},
    {WALK, "method=hybrid samples=1e6 no-abstraction", SEEP_KIND_KNOWN_PRIOR, 7},
    {WALK, "method=hybrid samples=1e6 no-abstraction prior=sampled", SEEP_KIND_SAMPLED, 7},
    {WALK, "method=statistical samples=1e6", SEEP_KIND_KNOWN_PRIOR, 1},
    {RESERVOIR, "method=hybrid samples=1e6", SEEP_KIND_KNOWN_PRIOR, 16},
    {RESERVOIR, "method=rows samples=2000", SEEP_KIND_ROWS, 1},
    /* More states than samples: they are pooled. */
    {"secret int1 h; observable int1 o; public int32 n; n := random(0, 99999); simulate; o := randombit((h + "
     "n / 50000) / 4);",
     "samples=20000", SEEP_KIND_KNOWN_PRIOR, 1},
    {"secret int1 h; observable int1 o; public int32 n; n := random(0, 99999); n := n + 50000 * h; "
     "simulate-abs; o := randombit(n / 150000);",
     "samples=20000 prior=sampled", SEEP_KIND_SAMPLED, 1},
    /* A copy of the secret is part of the state, and a private variable is not. */
    {"secret int2 h; private array [9] of int2 p; observable int8 o; o := h; simulate-abs; for q in p do o "
     ":= o + q; od",
     "samples=1e5", SEEP_KIND_ABSTRACT, 4},
    {"secret int2 h; observable int8 o; public int1 b; b := randombit(0.5); while b && o < 5 do o := o + 1; "
     "simulate; b := randombit(h / 4); od",
     "samples=1e5", SEEP_KIND_KNOWN_PRIOR, 2},
    {"secret int32 h; observable int1 o; o := randombit(0.25); if h < 2**30 then o := 1; fi",
     "method=statistical samples=1e5", SEEP_KIND_KNOWN_PRIOR, 1},
};

/* The output names the component whatever is drawn, so the leakage is the most that components allow. */
START_TEST(an_interval_allows_for_rounding)
{
    static const char text[] = "secret int8 h := [1, 30]; observable int8 o; public int8 r;"
                               "o := 10 * ((h + 2) / 7); simulate-abs; r := random(0, 2); o := o + r;";
    const double truth = summarise_text(text, "method=precise").leakage;
    const seep_summary sampled = summarise_text(text, "samples=50000");
    ck_assert_double_eq_tol(sampled.leakage, truth, 1e-13);
    ck_assert_double_gt(sampled.interval.high, truth + 1e-13);
}
END_TEST

START_TEST(components_are_as_expected_and_give_the_exact_value)
{
    const division *expected = &DIVISIONS[_i];
    const double truth = summarise_text(expected->text, "method=precise").leakage;
    seep_result *result = NULL;
    ASSERT_OK(analyse_text(expected->text, expected->settings, &result));
    const seep_summary *summary = seep_result_summary(result);
    ck_assert(summary->reliable && !summary->exact);
    ck_assert_double_eq_tol(summary->leakage, truth, summary->interval.high - summary->interval.low);

    size_t count = 0;
    uint64_t samples = 0;
    double probability = 0;
    for (const seep_component *part = NULL; (part = seep_result_component(result, count)); count++) {
        samples += part->samples;
        probability += part->probability;
    }
    ck_assert_uint_eq(count, expected->components);
    ck_assert_int_eq(seep_result_component(result, count - 1)->kind, expected->kind);
    ck_assert_uint_eq(samples, summary->samples);
    ck_assert_double_eq_tol(probability, 1, 1e-12);
    seep_result_free(result);
}
END_TEST

START_TEST(asking_for_the_matrix_does_not_change_the_estimate)
{
    ck_assert_double_eq(summarise_text(WALK, "method=hybrid samples=50000").leakage,
                        summarise_text(WALK, "method=hybrid samples=50000 keep-channel").leakage);
}
END_TEST

START_TEST(auto_falls_back_when_exactness_does_not_fit)
{
    seep_result *result = NULL;
    ASSERT_OK(analyse_text(
        "secret int1 h; observable int1 o; public int64 a, b; a := random(0, 2**40); b := random(0, 2**40);"
        "o := h && a < b;",
        "max-memory=16M precision=0.005", &result));
    const seep_summary *summary = seep_result_summary(result);
    ck_assert(summary->reliable && !summary->exact);
    ck_assert_ptr_nonnull(strstr(summary->reason, "exact answer"));
    ck_assert_double_eq_tol(summary->leakage, 0.311278, 0.01);
    seep_result_free(result);
}
END_TEST

START_TEST(a_rare_secret_does_not_slip_past_sampled_rows)
{
    static const char rare[] = "secret int16 h; observable int16 o; if h < 8 then o := h + 1; fi";
    const double truth = summarise_text(rare, "").leakage;
    const seep_summary got = summarise_text(rare, "method=rows samples=300");
    ck_assert(got.interval.low <= truth && truth <= got.interval.high + 1e-12);
}
END_TEST

START_TEST(guessing_entropy_is_not_estimated_from_rows_of_unequal_secrets)
{
    static const char text[] =
        "secret int2 h; secret int2 unread := {0: 0.7, 1: 0.3}; observable int8 o; o := random(0, h);";
    seep_result *result = NULL;
    ASSERT_OK(analyse_text(text, "method=statistical samples=10000 measures=guessing-entropy", &result));
    ck_assert_ptr_null(seep_result_measure(result, 0));
    ck_assert_ptr_nonnull(strstr(seep_result_warning(result, 0), "guessing entropy is left out"));
    seep_result_free(result);
}
END_TEST

START_TEST(explain_marks_a_cut_that_a_fault_comes_before)
{
    char *text =
        explain_text("secret int1 h; observable int32 o;\no := 1 / h;\nsimulate;\no := random(0, 1);\n",
                     SEEP_EXPLAIN_SOURCE);
    ck_assert_ptr_nonnull(strstr(text, "The analysis fails at line 2"));
    ck_assert_ptr_nonnull(strstr(text, "// cut\n"));
    free(text);
}
END_TEST

START_TEST(explain_shows_ranges_and_the_cut_and_is_still_the_model)
{
    char *text = explain_text(WALK, SEEP_EXPLAIN_SOURCE);
    const char *cut = strstr(text, "cut: simulate-abs, 7 abstract components");
    ck_assert(cut && cut > strstr(text, "else o := 600") && cut < strstr(text, "for i in"));
    ck_assert_ptr_nonnull(strstr(text, "d in [0, 9]"));
    ck_assert_ptr_nonnull(strstr(text, "unrolled"));
    ck_assert_double_eq(summarise_text(text, "").leakage, summarise_text(WALK, "").leakage);
    free(text);
}
END_TEST

START_TEST(the_graph_has_seven_edges_into_the_cut)
{
    char *text = explain_text(WALK, SEEP_EXPLAIN_DOT);
    size_t edges = 0;
    for (const char *at = text; (at = strstr(at, "-> c")); at++)
        edges++;
    ck_assert_uint_eq(edges, 7);
    free(text);
}
END_TEST

void test_add(TCase *tests)
{
    tcase_add_loop_test(tests, components_are_as_expected_and_give_the_exact_value, 0,
                        SEEP_COUNT_OF(DIVISIONS));
    tcase_add_test(tests, an_interval_allows_for_rounding);
    tcase_add_test(tests, asking_for_the_matrix_does_not_change_the_estimate);
    tcase_add_test(tests, auto_falls_back_when_exactness_does_not_fit);
    tcase_add_test(tests, a_rare_secret_does_not_slip_past_sampled_rows);
    tcase_add_test(tests, guessing_entropy_is_not_estimated_from_rows_of_unequal_secrets);
    tcase_add_test(tests, explain_marks_a_cut_that_a_fault_comes_before);
    tcase_add_test(tests, explain_shows_ranges_and_the_cut_and_is_still_the_model);
    tcase_add_test(tests, the_graph_has_seven_edges_into_the_cut);
}
