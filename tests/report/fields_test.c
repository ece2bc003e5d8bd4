/* Single labels and numbers, as each format writes them. */
#include "support/test.h"

#include "report/csv.h"
#include "report/escape.h"
#include "report/json.h"
#include "report/order.h"
#include "report/wording.h"

#include <math.h>

static const struct {
    void (*add)(seep_buffer *out, const char *text);
    const char *text, *written;
} LABELS[] = {
    {seep_csv_add_text, "plain", "plain"},
    {seep_csv_add_text, "-3", "-3"},
    {seep_csv_add_text, "+1.5e-3", "+1.5e-3"},
    {seep_csv_add_text, "-3+4", "'-3+4"},
    {seep_csv_add_text, "=A1", "'=A1"},
    {seep_csv_add_text, "'=A1", "''=A1"},
    {seep_csv_add_text, "'tis", "'tis"},
    {seep_csv_add_text, " @x", "\"' @x\""},
    {seep_csv_add_text, "a,\"b\"", "\"a,\"\"b\"\"\""},
    {seep_csv_add_text, "two\nlines", "\"two\nlines\""},
    {seep_add_markup, "<a href=\"x\">&'", "&lt;a href=&quot;x&quot;&gt;&amp;&#39;"},
    {seep_add_markup, "a\033b\n", "a b\n"},
    {seep_add_printable, "a\033[2J\n\xC2\x9B", "a [2J  "},
    {seep_add_valid, "caf\u00E9 \U0001F511", "caf\u00E9 \U0001F511"},
    {seep_add_valid, "caf\xE9", "caf\uFFFD"},
    {seep_add_valid, "\xC0\xBC", "\uFFFD\uFFFD"},
    {seep_add_valid, "\xED\xA0\x80", "\uFFFD\uFFFD\uFFFD"},
    {seep_add_valid, "\xF4\x90\x80\x80", "\uFFFD\uFFFD\uFFFD\uFFFD"},
};

START_TEST(labels_stay_text)
{
    seep_buffer out = {.context = test_context};
    LABELS[_i].add(&out, LABELS[_i].text);
    ck_assert_str_eq(seep_buffer_text(&out), LABELS[_i].written);
    seep_buffer_free(&out);
}
END_TEST

START_TEST(a_long_label_is_cut_between_characters)
{
    seep_buffer out = {.context = test_context};
    seep_add_short_markup(&out, "\u00E9<\u00E9", 3);
    seep_add_short_markup(&out, "\u00E9<\u00E9\u00E9", 3);
    ck_assert_str_eq(seep_buffer_text(&out), "\u00E9&lt;\u00E9\u00E9&lt;\u2026");
    seep_buffer_free(&out);
}
END_TEST

START_TEST(files_keep_every_digit)
{
    seep_buffer out = {.context = test_context};
    seep_csv_add_real(&out, 0.1);
    seep_buffer_print(&out, " ");
    seep_csv_add_real(&out, 0.1 + 0.2);
    seep_buffer_print(&out, " ");
    ASSERT_OK(seep_json_add(&out, json_pack("[oo]", seep_json_real(0.1 + 0.2), seep_json_real(INFINITY)), 0));
    ck_assert_str_eq(seep_buffer_text(&out), "0.1 0.30000000000000004 [0.30000000000000004, null]\n");
    ASSERT_FAILS(seep_json_add(&out, NULL, 0), SEEP_ERROR_LIMIT, "memory");
    seep_buffer_free(&out);
}
END_TEST

START_TEST(labels_are_ordered_as_a_reader_expects)
{
    static const char *const labels[] = {"x10", "10",    "-2",   "never", "x9",
                                         "9.5", "1..20", "1..3", "-10",   "x"};
    static const size_t expected[] = {9, 5, 1, 6, 8, 4, 3, 2, 0, 7};
    size_t *places = NULL;
    ASSERT_OK(seep_order_labels(test_context, labels, SEEP_COUNT_OF(labels), &places));
    ck_assert_mem_eq(places, expected, sizeof expected);
    seep_free(test_context, places);
}
END_TEST

static void assert_says(seep_phrase phrase, const char *expected)
{
    ck_assert_str_eq(phrase.text, expected);
}

START_TEST(figures_for_people_hide_nothing)
{
    assert_says(seep_say_number(2.1670075713), "2.167008");
    assert_says(seep_say_number(7.786484212e-9), "7.78648e-09");
    assert_says(seep_say_number(-0.0), "0");
    assert_says(seep_say_interval((seep_interval){1.99999998, 2}), "[1.999999980, 2.000000000]");
    assert_says(seep_say_percent(0.95), "95%");
    assert_says(seep_say_percent(0.999999), "99.9999%");
    assert_says(seep_say_percent(1), "100%");
    assert_says(seep_say_count(999), "999");
    assert_says(seep_say_count(UINT64_MAX), "18,446,744,073,709,551,615");
    assert_says(seep_say_duration(59.7), "1 min 00 s");
    assert_says(seep_say_duration(7500), "2 h 05 min");
}
END_TEST

void test_add(TCase *tests)
{
    tcase_add_loop_test(tests, labels_stay_text, 0, SEEP_COUNT_OF(LABELS));
    tcase_add_test(tests, a_long_label_is_cut_between_characters);
    tcase_add_test(tests, files_keep_every_digit);
    tcase_add_test(tests, labels_are_ordered_as_a_reader_expects);
    tcase_add_test(tests, figures_for_people_hide_nothing);
}
