#include "support/test.h"
#include "sweep/grid.h"
#include "sweep/row.h"

#include <string.h>

static const struct {
    const char *list, *values;
} LISTS[] = {{"4:10:2", "4 6 8 10"},
             {"4:9:2", "4 6 8"},
             {"3:5", "3 4 5"},
             {"7:7", "7"},
             {"2:-2:-2", "2 0 -2"},
             {"0.1:0.7:0.1", "0.1 0.2 0.3 0.4 0.5 0.6 0.7"},
             {" 1, +2 ,1e3,.50,0.5,10:20:5", "1 2 1000 0.5 10 15 20"},
             {"9223372036854775806:9223372036854775807", "9223372036854775806 9223372036854775807"}};

START_TEST(reads_lists_and_ranges)
{
    seep_labels values = {0};
    seep_buffer text = {.context = test_context};
    ASSERT_OK(seep_values_read(test_context, "N", LISTS[_i].list, &values));
    for (size_t i = 0; i < values.texts.count; i++)
        seep_buffer_print(&text, "%s%s", i ? " " : "", values.texts.items[i]);
    ck_assert_str_eq(text.data, LISTS[_i].values);
    seep_buffer_free(&text);
    seep_labels_free(test_context, &values);
}
END_TEST

static const struct {
    const char *list, *words;
} MISTAKES[] = {{"", "give numbers"},        {"1,,2", "give numbers"}, {"1:", "give numbers"},
                {"1:2:3:4", "give numbers"}, {"=1+1", "give numbers"}, {"1:5:0", "cannot be 0"},
                {"5:1", "range is empty"},   {"1:5:-1", "is empty"},   {"0:1:1e-30", "15 digits"}};

START_TEST(names_mistakes_in_lists)
{
    seep_labels values = {0};
    ASSERT_FAILS(seep_values_read(test_context, "N", MISTAKES[_i].list, &values), SEEP_ERROR_INPUT,
                 MISTAKES[_i].words);
    ASSERT_FAILS(seep_values_read(test_context, "N", "0:1e18", &values), SEEP_ERROR_LIMIT, "limit");
    seep_labels_free(test_context, &values);
}
END_TEST

START_TEST(a_described_grid_reads_back_and_finds_its_points)
{
    const char *const defines[] = {"Z=9", "N=0,1", "A=1", "N=1:5", "S=0.5,2"};
    seep_grid grid = {0}, back = {0};
    seep_buffer text = {.context = test_context};
    ASSERT_OK(seep_grid_add_defines(test_context, &grid, defines, SEEP_COUNT_OF(defines)));
    ASSERT_OK(seep_grid_close(test_context, &grid, "2/3"));
    seep_grid_describe(&grid, &text);
    ck_assert_str_eq(text.data, "fixed A: 1\nfixed Z: 9\nswept N: 1 2 3 4 5\nswept S: 0.5 2\nshard: 2/3\n");
    ASSERT_OK(seep_grid_read(test_context, text.data, &back));
    ck_assert_uint_eq(seep_grid_slots(&back), 3);

    seep_value values[2];
    for (uint64_t point = 0, slot = 0; point < back.points; point++) {
        seep_grid_values(&grid, point, values);
        const seep_status status = seep_grid_find(test_context, &back, values, &slot);
        ck_assert_int_eq(status == SEEP_OK, point % 3 == 1);
        ck_assert(status != SEEP_OK || seep_grid_point(&back, slot) == point);
    }
    ck_assert_str_eq(values[0].text, "5");
    ck_assert_str_eq(values[1].text, "2");
    seep_buffer_free(&text);
    seep_grid_free(test_context, &back);
    seep_grid_free(test_context, &grid);
}
END_TEST

/* Case 1 is JSON, which needs no apostrophe against formulas. */
START_TEST(awkward_text_stays_text_on_one_line)
{
    seep_labels names = {0};
    uint32_t id = 0;
    ASSERT_OK(seep_labels_add(test_context, &names, "low", 3, &id));
    seep_outcome outcome = {.status = SEEP_ERROR_INPUT};
    seep_outcome_set_message(&outcome, 0, "=a,\"b\"\n\\\xFF\u00E9");
    seep_buffer header = {.context = test_context}, line = header;
    seep_row_write_header(&names, &header);
    seep_row_write(&names, &(seep_value){"-3"}, &outcome, _i, &line);

    seep_row_reader reader = seep_row_reader_of(test_context);
    const char *expected = _i ? "=a,\"b\" \\?\u00E9" : "'=a,\"b\" \\?\u00E9";
    bool is_row = false;
    if (_i == 0)
        ASSERT_OK(seep_row_read(&reader, header.data, header.size, &is_row));
    ASSERT_OK(seep_row_read(&reader, line.data, line.size, &is_row));
    ck_assert(is_row && seep_row_grade(&reader) == SEEP_GRADE_FAILED);
    ck_assert_str_eq(seep_cell(&reader.names, 0), "const.low");
    ck_assert_str_eq(seep_cell(&reader.cells, 0), "-3");
    ck_assert_str_eq(seep_row_cell(&reader, SEEP_COLUMN_MESSAGE), expected);
    seep_row_reader_free(&reader);
    seep_buffer_free(&line);
    seep_buffer_free(&header);
    seep_labels_free(test_context, &names);
}
END_TEST

void test_add(TCase *tests)
{
    tcase_add_loop_test(tests, reads_lists_and_ranges, 0, SEEP_COUNT_OF(LISTS));
    tcase_add_loop_test(tests, names_mistakes_in_lists, 0, SEEP_COUNT_OF(MISTAKES));
    tcase_add_test(tests, a_described_grid_reads_back_and_finds_its_points);
    tcase_add_loop_test(tests, awkward_text_stays_text_on_one_line, 0, 2);
}
