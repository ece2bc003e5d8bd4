/* Finds the name that a misspelt one was probably meant to be. */
#ifndef SEEP_BASE_SPELLING_H
#define SEEP_BASE_SPELLING_H

#include <stddef.h>

/* Start with {.typed = name}, offer each candidate, then read `nearest`: NULL if none came close. */
typedef struct seep_spelling {
    const char *typed;
    const char *nearest;
    size_t distance;
} seep_spelling;

void seep_spelling_offer(seep_spelling *spelling, const char *candidate);

#endif
