/* Analyses model text through the public interface. */
#ifndef SEEP_TESTS_ANALYSIS_RUN_H
#define SEEP_TESTS_ANALYSIS_RUN_H

#include "support/test.h"

#include <seep.h>

/* `settings` are options with spaces between, such as "method=rows samples=100 no-adaptive N=3", where a
 * capital starts a constant. The error goes to test_context. */
seep_status analyse_text(const char *text, const char *settings, seep_result **result);

/* These expect success. The summary's texts are not to be used. */
seep_summary summarise_text(const char *text, const char *settings);
char *explain_text(const char *text, seep_explanation form);

#endif
