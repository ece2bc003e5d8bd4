/* Numbers as spreadsheets and people write them: 0.25, 0,25, 2.5e-1, 25%, 1/4, 1,234.5 and 1 234,5. */
#ifndef SEEP_DATA_NUMBER_H
#define SEEP_DATA_NUMBER_H

#include <stdbool.h>

typedef struct seep_number {
    double value;
    char mark;      /* the decimal mark that it has, or that its grouping implies; 0 if it shows none */
    bool ambiguous; /* as 1,234 is: if `mark` is not the file's decimal mark, the value is 1000 times as large
                     */
} seep_number;

/* Whether all of `text` is one finite number. */
bool seep_number_read(const char *text, seep_number *number);

#endif
