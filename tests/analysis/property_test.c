/* Holds every method against a plain enumerator on generated models. SEEP_TEST_MODELS asks for more of them.
 */
#include "analysis/enumerator.h"
#include "analysis/generator.h"
#include "analysis/run.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>

enum { MODELS = 500 };

static void check_exact(const char *text, const char *settings, enumeration truth)
{
    const seep_summary got = summarise_text(text, settings);
    ck_assert_msg(got.exact && fabs(got.leakage - truth.leakage) < 1e-9 &&
                      fabs(got.prior_entropy - truth.prior_entropy) < 1e-9,
                  "%s: %.12f, not %.12f\n%.3500s", settings, got.leakage, truth.leakage, text);
}

/* Three half-widths are about six standard errors. */
static bool check_sampled(const char *text, const char *settings, enumeration truth)
{
    const seep_summary got = summarise_text(text, settings);
    const double half_width = fmax(got.interval.high - got.leakage, got.leakage - got.interval.low);
    ck_assert_msg(!got.reliable || fabs(got.leakage - truth.leakage) <= 3 * half_width + 1e-9,
                  "%s: %.6f +- %.6f, not %.6f\n%.3500s", settings, got.leakage, half_width, truth.leakage,
                  text);
    return got.reliable;
}

static bool check_model(const char *text, uint64_t seed, enumeration truth)
{
    static const char *const sampled[] = {"method=statistical samples=50000",
                                          "method=hybrid samples=50000",
                                          "method=statistical prior=sampled samples=50000",
                                          "method=hybrid prior=sampled samples=50000 keep-channel",
                                          "method=hybrid no-abstraction samples=50000",
                                          "method=hybrid samples=2000 measures=all",
                                          "method=rows samples=1000"};
    check_exact(text, "method=precise", truth);
    check_exact(text, "method=precise keep-channel measures=all", truth);
    return check_sampled(text, sampled[seed % SEEP_COUNT_OF(sampled)], truth);
}

START_TEST(every_method_agrees_with_the_enumerator)
{
    int64_t models = MODELS, faulty = 0, leaky = 0, reliable = 0;
    const char *asked = getenv("SEEP_TEST_MODELS");
    ck_assert(!asked || seep_parse_integer(asked, &models));
    for (uint64_t seed = 1; seed <= (uint64_t)models; seed++) {
        seep_buffer text = {.context = test_context};
        seep_ast ast;
        generate_model(seed, &text);
        ASSERT_OK(seep_parse(test_context, "model", text.data, text.size, &ast));
        const enumeration truth = enumerate_model(&ast);
        seep_ast_free(test_context, &ast);
        seep_result *result = NULL;
        if (truth.faults)
            ck_assert_msg(analyse_text(text.data, "method=precise", &result) == SEEP_ERROR_INPUT,
                          "no fault in\n%.3500s", text.data);
        else if (!truth.too_large)
            reliable += check_model(text.data, seed, truth);
        faulty += truth.faults;
        leaky += !truth.faults && truth.leakage > 0.01;
        seep_buffer_free(&text);
    }
    ck_assert_int_gt(faulty, models / 50);
    ck_assert_int_gt(leaky, models / 2);
    ck_assert_int_gt(reliable, models / 2);
}
END_TEST

void test_add(TCase *tests)
{
    tcase_add_test(tests, every_method_agrees_with_the_enumerator);
}
