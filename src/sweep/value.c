#include "sweep/value.h"

#include "base/numbers.h"

#include <ctype.h>
#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>

enum { MOST_DECIMALS = 15 };

static seep_value value_of_integer(int64_t number)
{
    seep_value value;
    snprintf(value.text, sizeof value.text, "%" PRId64, number);
    return value;
}

seep_value seep_value_of(double number)
{
    if (number == floor(number) && fabs(number) < 0x1p63)
        return value_of_integer((int64_t)number);
    seep_value value;
    double back = NAN;
    for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG && back != number; digits++) {
        snprintf(value.text, sizeof value.text, "%.*g", digits, number);
        (void)seep_parse_real(value.text, &back);
    }
    return value;
}

bool seep_value_read(const char *text, size_t length, seep_value *value)
{
    for (; length > 0 && isspace((unsigned char)*text); length--)
        text++;
    while (length > 0 && isspace((unsigned char)text[length - 1]))
        length--;
    char trimmed[128] = "";
    if (length >= sizeof trimmed || memchr(text, '\0', length))
        return false;
    memcpy(trimmed, text, length);
    int64_t integer = 0;
    double real = 0;
    if (seep_parse_integer(trimmed, &integer))
        *value = value_of_integer(integer);
    else if (seep_parse_real(trimmed, &real))
        *value = seep_value_of(real);
    else
        return false;
    return true;
}

/* One list on its way into a set of values. */
typedef struct listing {
    seep_context *context;
    const char *name, *list;
    seep_labels *values;
} listing;

static seep_status refuse(const listing *given, const char *cause)
{
    return seep_fail(given->context, SEEP_ERROR_INPUT, "-D %.100s=%.200s: %s", given->name, given->list,
                     cause);
}

static seep_status add(const listing *given, seep_value value)
{
    uint32_t id = 0;
    return seep_labels_add(given->context, given->values, value.text, strlen(value.text), &id);
}

/* As a whole number of 1/scale, if it is one. */
static bool to_units(const seep_value *value, double scale, int64_t *units)
{
    if (scale == 1)
        return seep_parse_integer(value->text, units);
    double real = 0;
    (void)seep_parse_real(value->text, &real);
    const double rounded = round(real * scale);
    if (fabs(rounded) > 0x1p53 || rounded / scale != real)
        return false;
    *units = (int64_t)rounded;
    return true;
}

/* Steps are taken in whole decimal units, so that 0.1:0.9:0.1 meets 0.3 and 0.9 exactly. */
static seep_status add_range(const listing *given, const seep_value parts[3])
{
    int64_t first = 0, last = 0, step = 0;
    double scale = 1;
    for (int decimals = 0; !to_units(&parts[0], scale, &first) || !to_units(&parts[1], scale, &last) ||
                           !to_units(&parts[2], scale, &step);
         decimals++) {
        if (decimals == MOST_DECIMALS)
            return refuse(given, "a range takes numbers of at most 15 digits");
        scale *= 10;
    }
    const seep_int128 distance = (seep_int128)last - first;
    if (step == 0)
        return refuse(given, "the step of a range cannot be 0");
    if (distance != 0 && (distance < 0) != (step < 0))
        return refuse(given, "the range is empty; write first:last:step, with a negative step to count down");
    const seep_int128 steps = distance / step;
    /* Read as first:step:last, as in MATLAB and seq, it would give several values. */
    if (steps == 0 && distance != 0 && last > 0 && (seep_int128)first + last <= step)
        return refuse(given, "the step leads past the end at once; the order is first:last:step");
    if (steps + given->values->texts.count >= SEEP_MOST_POINTS)
        return seep_fail(given->context, SEEP_ERROR_LIMIT,
                         "-D %.100s has more values than the limit of %d points", given->name,
                         SEEP_MOST_POINTS);
    for (seep_int128 i = 0; i <= steps; i++) {
        const int64_t units = (int64_t)(first + i * step);
        SEEP_TRY(add(given, scale == 1 ? value_of_integer(units) : seep_value_of((double)units / scale)));
    }
    return SEEP_OK;
}

static seep_status add_item(const listing *given, const char *item)
{
    seep_value parts[3] = {[2] = {"1"}};
    size_t count = 0;
    for (bool more = true; more; count++) {
        const size_t length = strcspn(item, ":,");
        if (count == SEEP_COUNT_OF(parts) || !seep_value_read(item, length, &parts[count]))
            return refuse(given, "give numbers such as 1,2,5 or a range such as 4:20:2 (first:last:step)");
        more = item[length] == ':';
        item += length + 1;
    }
    return count == 1 ? add(given, parts[0]) : add_range(given, parts);
}

seep_status seep_values_read(seep_context *context, const char *name, const char *list, seep_labels *values)
{
    const listing given = {.context = context, .name = name, .list = list, .values = values};
    for (const char *item = list;; item++) {
        SEEP_TRY(add_item(&given, item));
        item = strchr(item, ',');
        if (!item)
            return SEEP_OK;
    }
}
