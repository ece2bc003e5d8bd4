#include "report/csv.h"

#include "base/numbers.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>

static bool looks_like_formula(const char *text)
{
    const char *bare = text + strspn(text, "'");
    const char first = bare[strspn(bare, " \n")];
    double number = 0;
    return first != '\0' && strchr("=+-@\t\r", first) && !seep_parse_real(bare, &number);
}

/* Readers take other separators than the comma too, trim spaces, and skip comment lines. */
static bool needs_quotes(const char *text)
{
    return strpbrk(text, ",;\t\"\r\n") || text[0] == '#' || text[0] == ' ' ||
           (text[0] != '\0' && text[strlen(text) - 1] == ' ');
}

void seep_csv_add_text(seep_buffer *out, const char *text)
{
    const bool quoted = needs_quotes(text);
    if (quoted)
        seep_buffer_add(out, "\"", 1);
    if (looks_like_formula(text))
        seep_buffer_add(out, "'", 1);
    for (const char *c = text; *c; c++) {
        if (*c == '"')
            seep_buffer_add(out, c, 1);
        seep_buffer_add(out, c, 1);
    }
    if (quoted)
        seep_buffer_add(out, "\"", 1);
}

void seep_csv_add_real(seep_buffer *out, double value)
{
    char text[32];
    for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, value);
        if (strtod(text, NULL) == value)
            break;
    }
    seep_buffer_add(out, text, strlen(text));
}
