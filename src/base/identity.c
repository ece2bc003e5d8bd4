#include "base/identity.h"

#include <string.h>

enum { MOST_SHOWN = 200 };

static const char *next_line(const char *line)
{
    line += strcspn(line, "\n");
    return *line ? line + 1 : line;
}

/* The first line from this one on that must match. */
static const char *binding_line(const char *line)
{
    static const char WRITER[] = "version: ";
    return strncmp(line, WRITER, sizeof WRITER - 1) == 0 ? next_line(line) : line;
}

/* The line of `text` that starts with the same `length` bytes as `line`, or NULL. */
static const char *find_line(const char *text, const char *line, size_t length)
{
    for (; *text; text = next_line(text))
        if (strncmp(text, line, length) == 0)
            return text;
    return NULL;
}

static bool has_name_of(const char *text, const char *line)
{
    return *line && find_line(text, line, strcspn(line, ":\n") + 1);
}

/* Stored text may be anything, so only plain characters reach a message. */
static int shown_length(const char *line)
{
    int length = 0;
    while (length < MOST_SHOWN && line[length] >= ' ' && line[length] <= '~')
        length++;
    return length;
}

seep_status seep_identity_match(seep_context *context, const char *stored, const char *wanted,
                                const char *other)
{
    const char *had = binding_line(stored), *has = binding_line(wanted);
    while (*had && *has && strncmp(had, has, strcspn(has, "\n") + 1) == 0) {
        had = binding_line(next_line(had));
        has = binding_line(next_line(has));
    }
    if (!*had && !*has)
        return SEEP_OK;
    if (*had && !has_name_of(wanted, had))
        return seep_fail(context, SEEP_ERROR_INPUT, "it has '%.*s', which %s does not have",
                         shown_length(had), had, other);
    if (*has && !has_name_of(stored, has))
        return seep_fail(context, SEEP_ERROR_INPUT, "it does not have '%.*s', which %s has",
                         shown_length(has), has, other);
    return seep_fail(context, SEEP_ERROR_INPUT, "it has '%.*s' where %s has '%.*s'", shown_length(had), had,
                     other, shown_length(has), has);
}
