/* What every Check program shares. A test file defines test_add, and main.c does the rest. */
#ifndef SEEP_TESTS_TEST_H
#define SEEP_TESTS_TEST_H

#include "base/context.h"

#include <check.h>

void test_add(TCase *tests);

/* A fresh context for each test. */
extern seep_context *test_context;

#define ASSERT_OK(call) ck_assert_msg((call) == SEEP_OK, "%s: %s", #call, test_context->error.message)

/* That `call` fails with `expected`, and that the message in test_context holds `words`. */
#define ASSERT_FAILS(call, expected, words)                                                    \
    do {                                                                                       \
        ck_assert_int_eq(call, expected);                                                      \
        ck_assert_msg(strstr(test_context->error.message, words), "'%s' is not in: %s", words, \
                      test_context->error.message);                                            \
    } while (0)

#endif
