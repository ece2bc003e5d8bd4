#include "base/bounds.h"
#include "data/fixture.h"

#include <iconv.h>

enum { ROUNDS = 10 };

/* Two secrets that each give their own output three times in four: rows[2 * secret + output]. */
typedef struct form {
    const char *top, *rows[4], *bottom, *options, *warning;
} form;

#define PLAIN                              \
    {                                      \
        "a,x\n", "a,y\n", "b,x\n", "b,y\n" \
    }

static const form FORMS[] = {
    {"who,what\n", PLAIN, "", "", NULL},
    {"", PLAIN, "", "", NULL},
    {"\xEF\xBB\xBF", PLAIN, "\n\n,\n \n", "", NULL},
    {"Runs of May\n\nwho,what\n", PLAIN, "", "", NULL},
    {"Runs of May,\n,\nwho,what\n", PLAIN, "", "", NULL},
    {"Runs, in May\nsecret,output\n", PLAIN, "", "", NULL},
    {"Exported,2026\nsecret,output\n", PLAIN, "", "", NULL},
    {"Runs, in May\nwho,what\n", PLAIN, "", "", "under a title"},
    {"Runs,May\nwho,what\n", PLAIN, "", "secret=WHO", NULL},
    {"Runs of May\n", PLAIN, "", "", "skipped as a title"},
    {"# a 5\" disk, \"quoted\n#more\n", PLAIN, "# end\n#end\n", "", "skipped as a title"},
    {"```csv\nwho,what\n", PLAIN, "```\n", "", NULL},
    {"| who | what |\n|:---|---:|\n",
     {"| a | x |\n", "| a | y |\n", "| b | x |\n", "| b | y |\n"},
     "",
     "",
     NULL},
    {" who | what\n-----+-----\n", {" a | x\n", " a | y\n", " b | x\n", " b | y\n"}, "", "", NULL},
    {"", {"---,---\n", "---,r--\n", "rw-,---\n", "rw-,r--\n"}, "", "", NULL},
    {"output,secret\n", PLAIN, "", "", "choose it with --secret"},
    {"# who,what\n", PLAIN, "", "secret=who", NULL},
    {"secret,output\n", PLAIN, "secret,output\n", "", "repeats the header"},
    {"user,reply\n", {"user,x\n", "user,y\n", "b,x\n", "b,y\n"}, "", "", NULL},
    {"who,what\r\n", {"a,x\r\n", "a,y\r", "b,x\n", "b,y\r\r\n"}, "", "", NULL},
    {"who\twhat\n", {"a, b\tx\n", "a, b\ty\n", "b\tx\n", "b\ty\n"}, "", "", NULL},
    {"who;ms\n", {"a;0,5\n", "a;1,5\n", "b;0,5\n", "b;1,5\n"}, "", "", NULL},
    {"", {"1;0,5\n", "1;1,5\n", "2;0,5\n", "2;1,5\n"}, "", "", NULL},
    {"", {"a,b;x\n", "a,b;y\n", "b,b;x\n", "b,b;y\n"}, "", "", "both ';' and ','"},
    {"sep=,\n", {"a,b;x\n", "a,b;y\n", "b,b;x\n", "b,b;y\n"}, "", "", NULL},
    {"who  ms\n", {" 1  5\n", " 1\t6 \n", " 2  5\n", " 2  6\n"}, "", "", NULL},
    {"who , what\n", {"a , x\n", "\u00a0a,y\u00a0\n", "\"b\", \"x\" \n", "b,\"y\"\n"}, "", "", NULL},
    {"", {"a,\"x,\"\"\n\"\n", "a,y\"\n", "\"b\" c,\"x,\"\"\n\"\n", "\"b\" c,y\"\n"}, "", "", NULL},
    {",who,what,\n", {",a,x,\n", ",a,y\n", ",b,x,\n", ",b,y,,\n"}, "", "secret=2", NULL},
    {"", {"#f00,x\n", "#f00,y\n", "#0f0,x\n", "#0f0,y\n"}, "", "", NULL},
    {"who,what\n", {"a,\n", "a,y\n", "b,\n", "b,y\n"}, "", "", "empty output"},
    {"", {"a,x\n", "a,X\n", "b,x\n", "b,X\n"}, "", "", "different outputs"},
    {"", {"a,x\n", "a,ｘ.\n", "b,x\n", "b,ｘ.\n"}, "", "", "different outputs"},
    {"", {"a,x\n", "a,\033[1mx\n", "b,x\n", "b,\033[1mx\n"}, "", "", "different outputs"},
    {"", {"a,x\n", "a,y\n", "Total,x\n", "Total,y\n"}, "", "", "sums up"},
    {"", {"1,x\n", "1,y\n", "1.0,x\n", "1.0,y\n"}, "", "", "different secrets"},
    {"", {"é,x\n", "é,y\n", "e\u0301,x\n", "e\u0301,y\n"}, "", "", "different secrets"},
    {"", {"é,x\n", "\xE9,y\n", "è,x\n", "\xE8,y\n"}, "", "", NULL},
    {"// runs\n", {"(a,x)\n", "(a, y)\n", "(\"b\",\"x\")\n", " (b,y) \n"}, ",\n", "", NULL},
    {"", {"((1,2),[3,4])\n", "((1,2),5,6)\n", "(b,[3,4])\n", "(b,5,6)\n"}, "", "", NULL},
    {"", {"(1,2);(x)\n", "(1,2);(y)\n", "(1,3);(x)\n", "(1,3);(y)\n"}, "", "", NULL},
    {"who,one,two\n", {"a,\"x,y\",z\n", "a,x,\"y,z\"\n", "b,\"x,y\",z\n", "b,x,\"y,z\"\n"}, "", "", NULL},
    {"what,note,who\n", {"x,p,a\n", "y,q,a\n", "x,r,b\n", "y,s,b\n"}, "", "secret=who observable=1", NULL},
    {"", {"0,1,x\n", "0,1,y\n", "1,0,x\n", "1,0,y\n"}, "", "secret=1 secret=2", NULL},
    {",who,what\n", {"0,a,x\n", "1,a,y\n", "2,b,x\n", "3,b,y\n"}, "", "", "row numbers"},
    {"who,what,n\n", {"a,x,1\n", "a,y,1\n", "b,x,1\n", "b,y,1\n"}, "", "", "--count"},
    {"who,what,n\n",
     {"a,x,1\n", "a,y,1.0\n", "b,x,1\n", "b,y,1\n"},
     "c,z,0\nTotal,,80\n",
     "count=n",
     "total"},
};

static void write_form(const form *given, size_t rounds, seep_buffer *text)
{
    static const size_t ORDER[] = {0, 3, 1, 0, 3, 2, 0, 3};
    seep_buffer_print(text, "%s", given->top);
    for (size_t i = 0; i < rounds * SEEP_COUNT_OF(ORDER); i++)
        seep_buffer_print(text, "%s", given->rows[ORDER[i % SEEP_COUNT_OF(ORDER)]]);
    seep_buffer_print(text, "%s", given->bottom);
}

static void assert_quarter_noise(size_t rounds)
{
    ck_assert_str_eq(last_summary()->method, "traces");
    ck_assert_uint_eq(last_summary()->samples, 8 * rounds);
    ck_assert_double_eq_tol(last_summary()->leakage_uncorrected, QUARTER_NOISE, 1e-12);
}

START_TEST(every_form_gives_the_same_counts)
{
    seep_buffer text = {.context = test_context};
    write_form(&FORMS[_i], ROUNDS, &text);
    ASSERT_OK(estimate(text.data, FORMS[_i].options));
    assert_quarter_noise(ROUNDS);
    assert_warning(FORMS[_i].warning);
    seep_buffer_free(&text);
}
END_TEST

static const char *const ENCODINGS[] = {"UTF-8",        "UTF-16", "UTF-16BE", "UTF-32LE",
                                        "WINDOWS-1251", "CP932",  "GB18030"};

/* The rows have odd lengths, so characters, line ends and quotes all come to lie across two reads. */
START_TEST(a_long_file_streams_in_any_encoding)
{
    enum { MANY = 20000 };
    static const form CYRILLIC = {
        "кто,что\r\n", {"да,\"x\r\nж\"\r\n", "да,y\r\n", "нет,\"x\r\nж\"\r\n", "нет, y\r\n"}, "", "", NULL};
    seep_buffer text = {.context = test_context};
    write_form(&CYRILLIC, MANY, &text);
    char *bytes = seep_allocate(test_context, text.size, 4), *from = text.data, *to = bytes;
    size_t left = text.size, room = 4 * text.size;
    iconv_t converter = iconv_open(ENCODINGS[_i], "UTF-8");
    ck_assert_uint_eq(iconv(converter, &from, &left, &to, &room), 0);
    iconv_close(converter);
    write_bytes("data", bytes, (size_t)(to - bytes));
    ASSERT_OK(estimate(NULL, "max-memory=1500K"));
    assert_quarter_noise(MANY);
    seep_free(test_context, bytes);
    seep_buffer_free(&text);
}
END_TEST

static const struct {
    const char *text, *options;
    uint64_t line;
    const char *words;
} REFUSALS[] = {
    {"", "", 0, "no data"},
    {"# nothing\n\n", "", 0, "no data"},
    {"secret,output\n", "", 0, "only a header"},
    {"a\nb\na\n", "", 0, "only one column"},
    {"s,o\na,x\na,x\nb\n", "", 4, "1 field,"},
    {"s,o\na,x\na,x\nb,0,5\n", "", 4, "double quotes"},
    {"s,o\na,x\n\"a\n\",x\na,x\nb,\"y\nb,y\n", "", 6, "never closes"},
    {"key,time\n0,1,5\n1,2,5\n0,1,25\n", "", 1, "those below it have 3"},
    {"secret,output\na,\nb,\n", "", 0, "empty on every line"},
    {"s,o\na,x\n,x\n", "", 3, "secret is empty"},
    {"(a,x)\n(a,x)\n(b,y\n", "", 3, "not a pair"},
    {"user,reply\na,x\n", "secret=usre", 1, "did you mean 'user'"},
    {"user,reply\na,x\n", "observable=time", 1, "it has 'user', 'reply'"},
    {"a,x\na,x\n", "secret=user", 0, "by its number"},
    {"a,x\na,x\n", "secret=3", 0, "1 to 2"},
    {"a,x\na,x\n", "secret=1,2", 0, "no column is left"},
    {"v,v,o\na,b,x\n", "secret=v", 1, "2 columns are named"},
    {"s,o,n\na,x,1.5\n", "count=n", 2, "whole number"},
    {"s,o,n\na,x,-1\n", "count=n", 2, "whole number"},
    {"s,o,n\na,x,many\n", "count=n", 2, "'many'"},
    {"s;o;n\na;x;1.000\n", "count=n", 2, "may mean 1 or 1000"},
    {"s\tt\na\t1,234\nb\t999\n", "bins=2", 2, "may mean 1.234 or 1234"},
    {"s,t\na,5 ms\na,5 ms\n", "bins=2", 0, "not numbers"},
    {"secret,x,y\na,0.5,0.5\nb,0.1,0.9\n", "", 0, "--channel"},
    {"a,x\na,x\n", "prior=known", 0, "--prior-file"},
};

START_TEST(bad_traces_are_refused_by_line_and_cause)
{
    ASSERT_FAILS(estimate(REFUSALS[_i].text, REFUSALS[_i].options), SEEP_ERROR_INPUT, REFUSALS[_i].words);
    ck_assert_uint_eq(test_context->error.line, REFUSALS[_i].line);
}
END_TEST

START_TEST(binary_files_and_endless_lines_are_refused)
{
    write_bytes("data", "PK\3\4\24\0\6\0\10\0\0\0", 12);
    ASSERT_FAILS(estimate(NULL, ""), SEEP_ERROR_INPUT, "binary");
    char *line = seep_allocate(test_context, SEEP_MOST_LINE_BYTES + 2, 1);
    memset(line, 'x', SEEP_MOST_LINE_BYTES + 1);
    ASSERT_FAILS(estimate(line, ""), SEEP_ERROR_LIMIT, "16 MiB");
    seep_free(test_context, line);
}
END_TEST

/* Each of these lines could be a trace or a header. */
START_TEST(a_doubtful_first_line_gets_a_warning)
{
    static const struct {
        const char *top;
        uint64_t extra;
    } TOPS[] = {{"a,z\n", 1}, {"p,q\np,q\n", 2}, {"p,q\nr,s\n", 1}, {"k1,v1\n", 0}};
    for (size_t i = 0; i < SEEP_COUNT_OF(TOPS); i++) {
        seep_buffer text = {.context = test_context};
        write_form(&(form){.top = TOPS[i].top, .rows = PLAIN, .bottom = ""}, ROUNDS, &text);
        ASSERT_OK(estimate(text.data, ""));
        ck_assert_uint_eq(last_summary()->samples, 8 * ROUNDS + TOPS[i].extra);
        assert_warning("line 1 was read as");
        seep_buffer_free(&text);
    }
}
END_TEST

START_TEST(a_first_column_that_is_no_secret_is_named_as_the_cause)
{
    seep_buffer text = {.context = test_context};
    for (int line = 0; line < 400; line++)
        seep_buffer_print(&text, "%d,lab,%d,%d\n", line, line % 2, line % 2);
    ASSERT_OK(estimate(text.data, ""));
    ck_assert(!last_summary()->reliable);
    assert_warning("secrets are nearly all distinct");
    ASSERT_OK(estimate(NULL, "secret=2 observable=4"));
    ck_assert_int_eq(last_summary()->verdict, SEEP_TOO_FEW_SAMPLES);
    assert_warning("every trace has the secret 'lab'");
    seep_buffer_free(&text);
}
END_TEST

START_TEST(figures_stay_within_what_the_labels_can_carry)
{
    ASSERT_OK(estimate("a,x,500\nb,y,500\n", "count=3"));
    const seep_summary *summary = last_summary();
    ck_assert(summary->reliable && summary->leakage == 1 && summary->prior_entropy == 1);
    ck_assert(summary->interval.low < 1 && summary->interval.high == 1);
    ASSERT_OK(estimate("a,x,700\nb,x,200\nc,x,800\n", "count=3"));
    ck_assert(last_summary()->leakage == 0 && last_summary()->interval.high > 0);
    ASSERT_OK(estimate("secret,output\na,x\nb,y\n", ""));
    ck_assert(!last_summary()->reliable && last_summary()->leakage == 1);
}
END_TEST

START_TEST(counts_may_group_their_digits)
{
    ASSERT_OK(estimate("s,o,n\na,x,\"3,000\"\na,y,1 000\nb,x,1e3\nb,y,3'000\n", "count=3"));
    assert_quarter_noise(1000);
    ck_assert_int_eq(last_summary()->verdict, SEEP_LEAK);
}
END_TEST

START_TEST(a_prior_file_reweights_the_traces)
{
    write_text("prior", "a,0.5\nb,0.5\n");
    ASSERT_OK(estimate("a,x,3000\na,y,1000\nb,x,100\nb,y,300\n", "count=3 prior-file=prior"));
    ck_assert_int_eq(seep_result_component(last_result(), 0)->kind, SEEP_KIND_KNOWN_PRIOR);
    ck_assert_double_eq_tol(last_summary()->leakage_uncorrected, QUARTER_NOISE, 1e-12);
    write_text("prior", "a,0.4\nb,0.4\nunseen,0.2\n");
    ASSERT_OK(estimate(NULL, "count=3 prior-file=prior"));
    ck_assert(!last_summary()->reliable || last_summary()->interval.high > 0.8);
    write_text("prior", "0.5\n0.5\n");
    ASSERT_FAILS(estimate(NULL, "count=3 prior-file=prior"), SEEP_ERROR_INPUT, "needs a secret");
}
END_TEST

/* Three secrets whose timings lie in clusters at very different scales, so that the true leakage is log2(3).
 */
static void write_timings(size_t lines, bool reversed)
{
    static const double CENTRES[] = {-20, 20, 1e6};
    seep_buffer text = {.context = test_context};
    seep_buffer_print(&text, "key,time\n");
    for (size_t line = 0; line < lines; line++) {
        const size_t i = reversed ? lines - 1 - line : line;
        seep_buffer_print(&text, "%zu,%.9f\n", i % 3, CENTRES[i % 3] + fmod((double)i * M_SQRT2, 1));
    }
    write_text("data", text.data);
    seep_buffer_free(&text);
}

START_TEST(timings_need_bins)
{
    write_timings(60000, false);
    ASSERT_OK(estimate(NULL, ""));
    ck_assert(!last_summary()->reliable && last_summary()->verdict == SEEP_TOO_FEW_SAMPLES);
    assert_warning("--bins");
    ASSERT_OK(estimate(NULL, "bins=7 keep-channel max-memory=2M"));
    ck_assert_uint_eq(seep_result_channel(last_result())->columns, 7);
    ck_assert_double_eq_tol(last_summary()->leakage_uncorrected, log2(3), 1e-12);
    const double variance = last_summary()->variance;
    write_timings(60000, true);
    ASSERT_OK(estimate(NULL, "bins=7"));
    ck_assert_double_eq_tol(last_summary()->variance, variance, 1e-15);
}
END_TEST

START_TEST(bins_keep_rare_values_and_words_apart)
{
    ASSERT_OK(estimate("key;ms;n\na;1,5;970\nb;2,5;10\nc;1.000,5;10\nd;timeout;10\n", "bins=3 count=n"));
    ck_assert_double_eq_tol(last_summary()->leakage_uncorrected, -0.97 * log2(0.97) - 0.03 * log2(0.01),
                            1e-12);
    assert_warning("'timeout'");
}
END_TEST

void test_add(TCase *tests)
{
    fixture_add(tests);
    tcase_add_loop_test(tests, every_form_gives_the_same_counts, 0, SEEP_COUNT_OF(FORMS));
    tcase_add_loop_test(tests, a_long_file_streams_in_any_encoding, 0, SEEP_COUNT_OF(ENCODINGS));
    tcase_add_loop_test(tests, bad_traces_are_refused_by_line_and_cause, 0, SEEP_COUNT_OF(REFUSALS));
    tcase_add_test(tests, binary_files_and_endless_lines_are_refused);
    tcase_add_test(tests, a_doubtful_first_line_gets_a_warning);
    tcase_add_test(tests, a_first_column_that_is_no_secret_is_named_as_the_cause);
    tcase_add_test(tests, figures_stay_within_what_the_labels_can_carry);
    tcase_add_test(tests, counts_may_group_their_digits);
    tcase_add_test(tests, a_prior_file_reweights_the_traces);
    tcase_add_test(tests, timings_need_bins);
    tcase_add_test(tests, bins_keep_rare_values_and_words_apart);
}
