#include "data/fixture.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static char folder[4096];
static seep_result *result;

static void enter_folder(void)
{
    const char *root = getenv("TMPDIR");
    snprintf(folder, sizeof folder, "%s/seep-XXXXXX", root ? root : "/tmp");
    ck_assert(mkdtemp(folder) && chdir(folder) == 0);
}

static int remove_entry(const char *path, const struct stat *facts, int kind, struct FTW *walk)
{
    (void)facts, (void)kind, (void)walk;
    return remove(path);
}

static void leave_folder(void)
{
    seep_result_free(result);
    result = NULL;
    ck_assert(chdir("/") == 0 && nftw(folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS) == 0);
}

void fixture_add(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_folder, leave_folder);
}

void write_bytes(const char *path, const void *bytes, size_t size)
{
    FILE *file = fopen(path, "wb");
    ck_assert(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0);
}

void write_text(const char *path, const char *text)
{
    write_bytes(path, text, strlen(text));
}

seep_status estimate(const char *text, const char *options)
{
    if (text)
        write_text("data", text);
    seep_options *parsed = NULL;
    char words[256], *rest = NULL;
    snprintf(words, sizeof words, "%s", options);
    ASSERT_OK(seep_options_new(&parsed, &test_context->error));
    for (char *word = strtok_r(words, " ", &rest); word; word = strtok_r(NULL, " ", &rest)) {
        const char *name = strsep(&word, "=");
        ASSERT_OK(seep_options_set(parsed, name, word, &test_context->error));
    }
    seep_result_free(result);
    result = NULL;
    const seep_status status = seep_estimate_file("data", parsed, &result, &test_context->error);
    seep_options_free(parsed);
    return status;
}

const seep_result *last_result(void)
{
    return result;
}

const seep_summary *last_summary(void)
{
    return seep_result_summary(result);
}

double last_measure(const char *key)
{
    for (size_t i = 0; seep_result_measure(result, i); i++)
        if (strcmp(seep_result_measure(result, i)->key, key) == 0)
            return seep_result_measure(result, i)->value;
    return NAN;
}

void assert_warning(const char *words)
{
    const char *found = NULL;
    for (size_t i = 0; seep_result_warning(result, i); i++)
        if (strstr(seep_result_warning(result, i), words ? words : "data: "))
            found = seep_result_warning(result, i);
    ck_assert_msg(!found == !words, "wanted the warning '%s', and found '%s'", words ? words : "",
                  found ? found : "");
}
