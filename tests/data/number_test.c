#include "data/number.h"
#include "support/test.h"

#include <stdio.h>
#include <stdlib.h>

static const struct {
    const char *text;
    seep_number number;
} NUMBERS[] = {
    {"12", {12, 0, false}},
    {"+.5", {0.5, '.', false}},
    {"−0,125", {-0.125, ',', false}},
    {"1,5e3", {1500, ',', false}},
    {"12,5 %", {0.125, ',', false}},
    {"1 / 8", {0.125, 0, false}},
    {"1,250", {1.25, ',', true}},
    {"1.250", {1.25, '.', true}},
    {"1234,125", {1234.125, ',', false}},
    {"1,250.5", {1250.5, '.', false}},
    {"1.250,5", {1250.5, ',', false}},
    {"1,000,000", {1e6, '.', false}},
    {"1\u202f250,5", {1250.5, ',', false}},
    {"1'250", {1250, 0, false}},
};

START_TEST(numbers_are_read_as_written)
{
    seep_number number;
    ck_assert(seep_number_read(NUMBERS[_i].text, &number));
    ck_assert_double_eq(number.value, NUMBERS[_i].number.value);
    ck_assert(number.mark == NUMBERS[_i].number.mark && number.ambiguous == NUMBERS[_i].number.ambiguous);
}
END_TEST

static const char *const OTHERS[] = {"",         ".",   "-",   "%",   "1/0",   "1/2/3", "1,2,3", "1.2.3",
                                     "1,000,00", "1 2", "nan", "inf", "1e999", "0x10",  "5 ms"};

START_TEST(other_text_is_no_number)
{
    seep_number number;
    ck_assert(!seep_number_read(OTHERS[_i], &number));
}
END_TEST

START_TEST(short_decimals_round_as_strtod_does)
{
    for (int i = 1; i < 20000; i++) {
        char text[64];
        seep_number number;
        snprintf(text, sizeof text, "%.*f", i % 17, i / 7.0);
        if (!seep_number_read(text, &number) || number.value != strtod(text, NULL))
            ck_abort_msg("%s is misread", text);
    }
}
END_TEST

void test_add(TCase *tests)
{
    tcase_add_loop_test(tests, numbers_are_read_as_written, 0, SEEP_COUNT_OF(NUMBERS));
    tcase_add_loop_test(tests, other_text_is_no_number, 0, SEEP_COUNT_OF(OTHERS));
    tcase_add_test(tests, short_decimals_round_as_strtod_does);
}
