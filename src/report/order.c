#include "report/order.h"

#include <ctype.h>
#include <stdlib.h>

typedef struct entry {
    const char *label;
    size_t index;
} entry;

/* A hyphen after a letter or a digit joins words; any other before a digit is a sign. */
static bool starts_number(const char *label, const char *at)
{
    if (*at == '-' && (at == label || !isalnum((unsigned char)at[-1])))
        at++;
    return isdigit((unsigned char)*at);
}

/* Reads digits and an optional fraction, but not the dots of a range such as 1..5. */
static double take_number(const char **at)
{
    const char *c = *at;
    const double sign = *c == '-' ? -1 : 1;
    double value = 0, scale = 1;
    for (c += *c == '-'; isdigit((unsigned char)*c); c++)
        value = 10 * value + (*c - '0');
    if (*c == '.' && isdigit((unsigned char)c[1])) {
        for (c++; isdigit((unsigned char)*c); c++) {
            scale /= 10;
            value += scale * (*c - '0');
        }
    }
    *at = c;
    return sign * value;
}

/* Numbers come before other text. Labels that tie keep their order. */
static int compare_entries(const void *first, const void *second)
{
    const entry *left = first, *right = second;
    for (const char *a = left->label, *b = right->label; *a || *b;) {
        const bool a_number = starts_number(left->label, a), b_number = starts_number(right->label, b);
        if (!*a || !*b)
            return *a ? 1 : -1;
        if (a_number != b_number)
            return a_number ? -1 : 1;
        const double x = a_number ? take_number(&a) : (unsigned char)*a++;
        const double y = b_number ? take_number(&b) : (unsigned char)*b++;
        if (x != y)
            return x < y ? -1 : 1;
    }
    return (left->index > right->index) - (left->index < right->index);
}

seep_status seep_order_labels(seep_context *context, const char *const *labels, size_t count, size_t **places)
{
    entry *entries = NULL;
    SEEP_TRY(SEEP_NEW(context, entries, count));
    for (size_t i = 0; i < count; i++)
        entries[i] = (entry){labels[i], i};
    qsort(entries, count, sizeof *entries, compare_entries);
    const seep_status status = SEEP_NEW(context, *places, count);
    for (size_t place = 0; place < count && status == SEEP_OK; place++)
        (*places)[entries[place].index] = place;
    seep_free(context, entries);
    return status;
}
