#include "data/number.h"

#include "base/context.h"
#include "base/encoding.h"
#include "base/numbers.h"

#include <math.h>

enum { LONGEST = 400, GROUP = 3, EXACT_DIGITS = 15 };

static const char DIGITS[] = "0123456789";

static char other_mark(char mark)
{
    return mark == '.' ? ',' : '.';
}

/* Spells the number in ASCII: a blank or an apostrophe becomes a space. */
static bool simplify(const char *text, char plain[LONGEST + 1])
{
    size_t size = 0;
    for (size_t length = 0; *text != '\0'; text += length) {
        uint32_t character = (unsigned char)*text;
        length = 1;
        if (character >= 0x80)
            character = seep_plain_character(seep_character_at(text, &length));
        if (character == '\'' || (character >= 0x80 && seep_is_blank(character)))
            character = ' ';
        if (character >= 0x80 || size == LONGEST)
            return false;
        plain[size++] = (char)character;
    }
    plain[size] = '\0';
    return true;
}

/* How many groups of three digits follow the first digits, each after the same mark. */
static size_t count_groups(const char *digits, size_t first)
{
    const char mark = digits[first];
    if (first == 0 || first > GROUP || digits[0] == '0' || (mark != '.' && mark != ',' && mark != ' '))
        return 0;
    size_t groups = 0;
    for (const char *at = digits + first; *at == mark && strspn(at + 1, DIGITS) == GROUP; at += GROUP + 1)
        groups++;
    return groups;
}

/* The common case, quickly. Up to 15 digits and a power of ten up to 1e15 are exact as doubles, so their
 * quotient is rightly rounded.
 */
static bool read_short_decimal(const char *text, seep_number *number)
{
    uint64_t digits = 0, scale = 1;
    size_t count = 0;
    const char *point = NULL;
    for (const char *at = text; *at != '\0'; at++) {
        if (*at == '.' && !point) {
            point = at;
            continue;
        }
        if (*at < '0' || *at > '9' || ++count > EXACT_DIGITS)
            return false;
        digits = digits * 10 + (uint64_t)(*at - '0');
        scale *= point ? 10 : 1;
    }
    *number = (seep_number){.value = (double)digits / (double)scale,
                            .mark = point ? '.' : '\0',
                            .ambiguous = scale == 1000 && count_groups(text, count - GROUP) == 1};
    return count > 0;
}

/* Changes `text`. */
static bool read_decimal(char *text, seep_number *number)
{
    char *digits = text + (*text == '-' || *text == '+');
    size_t whole = strspn(digits, DIGITS);
    const char grouping = digits[whole];
    size_t groups = count_groups(digits, whole);
    const char *rest = digits + whole + groups * (GROUP + 1);
    if (groups == 1 && grouping != ' ' && *rest != other_mark(grouping)) {
        number->ambiguous = *rest == '\0';
        groups = 0;
    }
    if (groups > 0 && *rest == grouping)
        return false;
    if (groups > 0 && grouping != ' ')
        number->mark = other_mark(grouping);
    for (; groups > 0; groups--, whole += GROUP)
        memmove(digits + whole, digits + whole + 1, strlen(digits + whole));
    if (digits[whole] == '.' || digits[whole] == ',') {
        number->mark = digits[whole];
        digits[whole] = '.';
    }
    return seep_parse_real(text, &number->value);
}

bool seep_number_read(const char *text, seep_number *number)
{
    char plain[LONGEST + 1];
    *number = (seep_number){0};
    if (read_short_decimal(text, number))
        return true;
    if (!simplify(text, plain))
        return false;
    double divisor = 1;
    char *sign = strpbrk(plain, "%/");
    if (sign) {
        if (*sign == '%' ? sign[1] != '\0' : !seep_parse_real(sign + 1 + strspn(sign + 1, " "), &divisor))
            return false;
        divisor = *sign == '%' ? 100 : divisor;
        while (sign > plain && sign[-1] == ' ')
            sign--;
        *sign = '\0';
    }
    if (divisor == 0 || !read_decimal(plain, number))
        return false;
    number->ambiguous = number->ambiguous && !sign;
    number->value /= divisor;
    return isfinite(number->value);
}
