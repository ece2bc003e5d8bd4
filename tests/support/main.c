#include "support/test.h"

#include <gsl/gsl_errno.h>
#include <stdlib.h>

/* Only there to end a hang. */
enum { TIMEOUT_SECONDS = 300 };

static seep_context context;
seep_context *test_context = &context;

static void reset_context(void)
{
    seep_context_init(&context);
}

int main(void)
{
    gsl_set_error_handler_off();
    TCase *tests = tcase_create("all");
    tcase_set_timeout(tests, TIMEOUT_SECONDS);
    tcase_add_checked_fixture(tests, reset_context, NULL);
    test_add(tests);

    Suite *suite = suite_create("seep");
    suite_add_tcase(suite, tests);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    const int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
