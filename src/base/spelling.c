#include "base/spelling.h"

#include "base/context.h"

#include <string.h>
#include <strings.h>

enum { LONGEST = 64 };

static bool same_letter(const char *a, const char *b)
{
    return strncasecmp(a, b, 1) == 0;
}

/* Insertions, deletions, changes and swaps of neighbours; letter case is free. */
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length)
{
    size_t rows[3][LONGEST + 1] = {{0}};
    for (size_t i = 0; i <= a_length; i++) {
        size_t *row = rows[i % 3];
        const size_t *above = rows[(i + 2) % 3], *two_above = rows[(i + 1) % 3];
        for (size_t j = 0; j <= b_length; j++) {
            if (i == 0 || j == 0) {
                row[j] = i + j;
                continue;
            }
            const size_t changed = above[j - 1] + !same_letter(&a[i - 1], &b[j - 1]);
            const size_t skipped = SEEP_MIN(above[j], row[j - 1]) + 1;
            row[j] = SEEP_MIN(changed, skipped);
            if (i > 1 && j > 1 && same_letter(&a[i - 1], &b[j - 2]) && same_letter(&a[i - 2], &b[j - 1]))
                row[j] = SEEP_MIN(row[j], two_above[j - 2] + 1);
        }
    }
    return rows[a_length % 3][b_length];
}

void seep_spelling_offer(seep_spelling *spelling, const char *candidate)
{
    const size_t typed = strlen(spelling->typed), offered = strlen(candidate);
    if (typed > LONGEST || offered > LONGEST)
        return;
    const size_t distance = edit_distance(spelling->typed, typed, candidate, offered);
    const size_t allowed = (SEEP_MAX(typed, offered) + 1) / 3;
    if (distance <= allowed && (!spelling->nearest || distance < spelling->distance)) {
        spelling->nearest = candidate;
        spelling->distance = distance;
    }
}
