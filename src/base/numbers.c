#include "base/numbers.h"

#include <errno.h>
#include <locale.h>
#include <math.h>
#include <stdlib.h>

static bool made_of(const char *text, const char *characters)
{
    return text[0] != '\0' && text[strspn(text, characters)] == '\0';
}

bool seep_parse_real(const char *text, double *value)
{
    const locale_t plain = made_of(text, "0123456789+-.eE") ? newlocale(LC_ALL_MASK, "C", (locale_t)0) : 0;
    if (!plain)
        return false;
    char *end = NULL;
    const double parsed = strtod_l(text, &end, plain);
    freelocale(plain);
    if (*end != '\0' || !isfinite(parsed))
        return false;
    *value = parsed;
    return true;
}

bool seep_parse_integer(const char *text, int64_t *value)
{
    if (made_of(text, "0123456789+-")) {
        char *end = NULL;
        errno = 0;
        const long long parsed = strtoll(text, &end, 10);
        if (errno == 0 && *end == '\0') {
            *value = parsed;
            return true;
        }
        return false;
    }
    double real = 0;
    if (!seep_parse_real(text, &real) || real != floor(real) || fabs(real) >= 0x1p63)
        return false;
    *value = (int64_t)real;
    return true;
}
