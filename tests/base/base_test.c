#include "support/test.h"

#include "base/file.h"
#include "base/identity.h"
#include "base/numbers.h"
#include "base/source.h"
#include "base/spelling.h"
#include "base/table.h"
#include "base/tally.h"

#include <stdio.h>

START_TEST(memory_counts_against_the_limit)
{
    test_context->memory_limit = 1000;
    char *first = NULL, *second = NULL;
    ASSERT_OK(SEEP_NEW(test_context, first, 600));
    ASSERT_FAILS(SEEP_NEW(test_context, second, 600), SEEP_ERROR_LIMIT, "--max-memory");
    ck_assert_ptr_null(seep_allocate(test_context, SIZE_MAX / 2, 4));
    seep_free(test_context, first);
    ck_assert_uint_eq(test_context->memory_used, 0);
}
END_TEST

START_TEST(tables_number_keys_in_order_of_arrival)
{
    seep_keys keys = {.width = 2};
    seep_labels labels = {0};
    for (uint64_t i = 0; i < 3000; i++) {
        const uint64_t key[] = {7, i % 1000};
        char text[16];
        const int length = snprintf(text, sizeof text, "%u", (unsigned)(i % 1000));
        uint32_t id = 0;
        ASSERT_OK(seep_keys_add(test_context, &keys, key, &id));
        ck_assert_uint_eq(id, i % 1000);
        ASSERT_OK(seep_labels_add(test_context, &labels, text, (size_t)length, &id));
        ck_assert_uint_eq(id, i % 1000);
    }
    ck_assert_uint_eq(seep_keys_find(&keys, (const uint64_t[]){8, 0}), SEEP_NONE);
    ck_assert_uint_eq(seep_labels_find(&labels, "123", 2), 12);
    seep_keys_free(test_context, &keys);
    seep_labels_free(test_context, &labels);
    ck_assert_uint_eq(test_context->memory_used, 0);
}
END_TEST

START_TEST(labels_differ_by_any_one_byte_at_any_length)
{
    seep_labels labels = {0};
    uint32_t expected = 0;
    for (size_t length = 0; length <= 20; length++)
        for (size_t changed = 0; changed <= length; changed++, expected++) {
            char text[21];
            memset(text, 'a', sizeof text);
            text[changed] = '\xE9';
            uint32_t id = 0;
            ASSERT_OK(seep_labels_add(test_context, &labels, text, length, &id));
            ck_assert_uint_eq(id, expected);
            ck_assert_uint_eq(seep_labels_find(&labels, text, length), expected);
        }
    seep_labels_free(test_context, &labels);
}
END_TEST

START_TEST(a_cursor_reads_back_and_notices_the_end)
{
    seep_buffer buffer = {.context = test_context};
    seep_buffer_add_real(&buffer, 0.1);
    seep_buffer_add_u64(&buffer, UINT64_MAX);
    seep_cursor cursor = {.context = test_context, .data = buffer.data, .size = buffer.size};
    ck_assert_double_eq(seep_cursor_real(&cursor), 0.1);
    size_t count = 1;
    ck_assert_ptr_null(seep_cursor_array(&cursor, &count, 8));
    ASSERT_FAILS(cursor.status, SEEP_ERROR_INPUT, "too soon");
    seep_buffer_free(&buffer);
}
END_TEST

START_TEST(tallies_merge_in_key_order)
{
    uint64_t a[] = {1, 10, 5, 50}, b[] = {0, 1, 5, 5, 9, 9};
    const uint64_t expected[] = {0, 1, 1, 10, 5, 55, 9, 9};
    seep_tally sum = {.width = 1};
    ASSERT_OK(seep_tally_merge(test_context, &sum, &(seep_tally){.width = 1, .count = 2, .words = a}));
    ASSERT_OK(seep_tally_merge(test_context, &sum, &(seep_tally){.width = 1, .count = 3, .words = b}));
    ck_assert_uint_eq(sum.count, 4);
    ck_assert_mem_eq(sum.words, expected, sizeof expected);
    seep_tally_free(test_context, &sum);
}
END_TEST

START_TEST(places_count_characters)
{
    static const char text[] = "first\n\tx \xe2\x89\xa4 y\n";
    const seep_source source = {.name = "m", .text = text, .length = sizeof text - 1};
    ASSERT_FAILS(seep_fail_at(test_context, &source, 13, "bad %s", "y"), SEEP_ERROR_INPUT, "bad y");
    ck_assert_uint_eq(test_context->error.line, 2);
    ck_assert_uint_eq(test_context->error.column, 6);
    ck_assert_str_eq(test_context->error.excerpt, " x \xe2\x89\xa4 y");
}
END_TEST

START_TEST(numbers_are_read_whole)
{
    int64_t integer = 0;
    double real = 0;
    ck_assert(seep_parse_integer("1e9", &integer) && integer == 1000000000);
    ck_assert(seep_parse_integer("-9223372036854775808", &integer) && integer == INT64_MIN);
    ck_assert(!seep_parse_integer("9223372036854775808", &integer));
    ck_assert(!seep_parse_integer("1.5", &integer));
    ck_assert(!seep_parse_real("nan", &real) && !seep_parse_real("1e999", &real) &&
              !seep_parse_real("", &real));
}
END_TEST

START_TEST(only_a_near_name_is_suggested)
{
    seep_spelling spelling = {.typed = "outptu"};
    seep_spelling_offer(&spelling, "h");
    ck_assert_ptr_null(spelling.nearest);
    seep_spelling_offer(&spelling, "output");
    ck_assert_str_eq(spelling.nearest, "output");
}
END_TEST

START_TEST(file_errors_name_the_file_and_the_cause)
{
    seep_buffer buffer = {.context = test_context};
    ASSERT_FAILS(seep_file_read("no/such/file", 100, &buffer), SEEP_ERROR_INPUT, "no/such/file");
    ASSERT_FAILS(seep_file_read("/dev/zero", 1 << 20, &buffer), SEEP_ERROR_LIMIT, "1 MiB");
    ASSERT_FAILS(seep_file_replace(test_context, "/dev/full", "x", 1), SEEP_ERROR_SYSTEM, "No space");
    seep_buffer_free(&buffer);
}
END_TEST

START_TEST(identities_match_whichever_version_wrote_them)
{
    ASSERT_OK(seep_identity_match(test_context, "version: 1.0.0\na: 1\n", "version: 12.1\na: 1\n", "it"));
    ASSERT_OK(seep_identity_match(test_context, "a: 1\nversion: 1.0.0\n", "a: 1\nversion: 2\n", "it"));
    ASSERT_FAILS(seep_identity_match(test_context, "version: 1\na: 1\n", "version: 2\na: 12\n", "this"),
                 SEEP_ERROR_INPUT, "it has 'a: 1' where this has 'a: 12'");
    ASSERT_FAILS(seep_identity_match(test_context, "-D version: 1\n", "-D version: 2\n", "this"),
                 SEEP_ERROR_INPUT, "it has '-D version: 1'");
}
END_TEST

void test_add(TCase *tests)
{
    tcase_add_test(tests, identities_match_whichever_version_wrote_them);
    tcase_add_test(tests, memory_counts_against_the_limit);
    tcase_add_test(tests, tables_number_keys_in_order_of_arrival);
    tcase_add_test(tests, labels_differ_by_any_one_byte_at_any_length);
    tcase_add_test(tests, a_cursor_reads_back_and_notices_the_end);
    tcase_add_test(tests, tallies_merge_in_key_order);
    tcase_add_test(tests, places_count_characters);
    tcase_add_test(tests, numbers_are_read_whole);
    tcase_add_test(tests, only_a_near_name_is_suggested);
    tcase_add_test(tests, file_errors_name_the_file_and_the_cause);
}
