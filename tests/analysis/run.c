#include "analysis/run.h"

#include <ctype.h>
#include <stdio.h>

static seep_options *read_settings(const char *settings)
{
    seep_error *error = &test_context->error;
    seep_options *options = NULL;
    char words[256], *rest = NULL;
    ASSERT_OK(seep_options_new(&options, error));
    (void)snprintf(words, sizeof words, "%s", settings);
    for (char *word = strtok_r(words, " ", &rest); word; word = strtok_r(NULL, " ", &rest)) {
        char *value = strchr(word, '=');
        if (value)
            *value++ = '\0';
        ASSERT_OK((isupper((unsigned char)*word) ? seep_options_define : seep_options_set)(options, word,
                                                                                           value, error));
    }
    return options;
}

seep_status analyse_text(const char *text, const char *settings, seep_result **result)
{
    seep_options *options = read_settings(settings);
    seep_model *model = NULL;
    seep_status status = seep_model_parse("model", text, strlen(text), &model, &test_context->error);
    if (status == SEEP_OK)
        status = seep_model_analyze(model, options, NULL, result, &test_context->error);
    seep_model_free(model);
    seep_options_free(options);
    return status;
}

seep_summary summarise_text(const char *text, const char *settings)
{
    seep_result *result = NULL;
    ck_assert_msg(analyse_text(text, settings, &result) == SEEP_OK, "%s: %s\n%.3000s", settings,
                  test_context->error.message, text);
    const seep_summary summary = *seep_result_summary(result);
    seep_result_free(result);
    return summary;
}

char *explain_text(const char *text, seep_explanation form)
{
    seep_model *model = NULL;
    char *explanation = NULL;
    ASSERT_OK(seep_model_parse("model", text, strlen(text), &model, &test_context->error));
    ASSERT_OK(seep_model_explain(model, NULL, form, &explanation, &test_context->error));
    seep_model_free(model);
    return explanation;
}
