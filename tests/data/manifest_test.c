#include "data/fixture.h"

/* JSON is easier to read here with apostrophes for its quotes. */
static seep_status estimate_json(const char *text, const char *options)
{
    char json[1024] = "";
    for (size_t i = 0; text[i] != '\0' && i + 1 < sizeof json; i++)
        json[i] = (char)(text[i] == '\'' ? '"' : text[i]);
    return estimate(json, options);
}

/* Each secret gives its own output with probability (1 + 3/4 + 3/4 + 1/2) / 4 = 3/4. */
START_TEST(components_of_every_kind_add_up)
{
    write_text("clear", "secret,y,x\nb,1,0\na,0,1\n");
    write_text("even", "a,x,750\na,y,250\nb,x,250\nb,y,750\n");
    write_text("uneven", "runs,seen,key\n3000,x,a\n1000,y,a\n100,x,b\n300,y,b\n");
    write_text("noise", "output\nx\ny\ny\nx\n");
    write_text("prior", "a,0.5\nb,0.5\n");
    ASSERT_OK(estimate_json(
        "{'format': 1, 'components': ["
        " {'name': 'fast path', 'kind': 'precise', 'weight': 0.25, 'file': 'clear', 'prior': 'prior'},"
        " {'kind': 'sampled', 'weight': 0.25, 'file': 'even', 'count': 3},"
        " {'kind': 'known-prior', 'weight': 0.25, 'file': 'uneven', 'prior': {'a': 0.5, 'b': 0.5},"
        "  'secret': ['key'], 'count': 'runs'},"
        " {'kind': 'abstract', 'weight': 0.25, 'file': 'noise'}]}",
        ""));
    ck_assert_str_eq(last_summary()->method, "components");
    ck_assert_uint_eq(last_summary()->samples, 2000 + 4400 + 4);
    ck_assert_double_eq_tol(last_summary()->leakage_uncorrected, QUARTER_NOISE, 1e-12);
    ck_assert_str_eq(seep_result_component(last_result(), 0)->name, "fast path");
    double shares = 0;
    for (size_t i = 1; i < 4; i++) {
        ck_assert_uint_eq(seep_result_component(last_result(), i)->kind, i);
        shares += seep_result_component(last_result(), i)->next_share;
    }
    ck_assert_double_eq_tol(shares, 1, 1e-12);
    assert_warning(NULL);
}
END_TEST

#define ONE(keys) "{'components': [{'file': 'runs', " keys "}]}"

START_TEST(an_abstract_component_must_not_show_a_leak)
{
    static const char MANIFEST[] =
        ONE("'kind': 'abstract', 'weight': 1, 'count': 3, 'prior': {'a': 1, 'b': 1}");
    write_text("runs", "a,x,520\na,y,480\nb,x,480\nb,y,520\n");
    ASSERT_OK(estimate_json(MANIFEST, ""));
    ck_assert_int_eq(last_summary()->verdict, SEEP_NO_LEAK_FOUND);
    write_text("runs", "a,x,750\na,y,250\nb,x,250\nb,y,750\n");
    ASSERT_FAILS(estimate_json(MANIFEST, ""), SEEP_ERROR_INPUT, "leaks about 0.19 bits");
}
END_TEST

static const char *const REFUSALS[][3] = {
    {"{'format': 2, 'components': []}", "", "format 1"},
    {"{'format': 1}", "", "list of components"},
    {"[{'secret': 1, 'output': 2}]", "", "CSV"},
    {"{'format': 1,\n 'components': [,]}", "", "JSON"},
    {"// runs\n{'components': []}", "", "JSON"},
    {"{'components': [7]}", "", "component 1 must be"},
    {ONE("'kind': 'sampled', 'wieght': 1"), "", "did you mean \"weight\""},
    {ONE("'kind': 'traces', 'weight': 1, 'name': 'n'"), "", "'n' has the unknown kind"},
    {ONE("'kind': 'sampled', 'weight': '1'"), "", "needs \"weight\""},
    {ONE("'kind': 'sampled', 'weight': 0.5"), "", "sum to 0.5"},
    {ONE("'kind': 'known-prior', 'weight': 1"), "", "needs \"prior\""},
    {ONE("'kind': 'sampled', 'weight': 1, 'prior': {'a': 1}"), "", "known-prior"},
    {ONE("'kind': 'known-prior', 'weight': 1, 'prior': {'a': 1}"), "", "lacks the secret 'b'"},
    {ONE("'kind': 'known-prior', 'weight': 1, 'prior': 'lost'"), "", "cannot open 'lost'"},
    {ONE("'kind': 'sampled', 'weight': 1, 'secret': []"), "", "names or numbers"},
    {ONE("'kind': 'sampled', 'weight': 1"), "secret=1", "is a manifest"},
};

START_TEST(bad_manifests_are_refused_by_cause)
{
    write_text("runs", "a,x\na,y\nb,x\n");
    ASSERT_FAILS(estimate_json(REFUSALS[_i][0], REFUSALS[_i][1]), SEEP_ERROR_INPUT, REFUSALS[_i][2]);
}
END_TEST

void test_add(TCase *tests)
{
    fixture_add(tests);
    tcase_add_test(tests, components_of_every_kind_add_up);
    tcase_add_test(tests, an_abstract_component_must_not_show_a_leak);
    tcase_add_loop_test(tests, bad_manifests_are_refused_by_cause, 0, SEEP_COUNT_OF(REFUSALS));
}
