/* Which columns of a file of traces hold the secret, the output and the count. */
#ifndef SEEP_DATA_COLUMNS_H
#define SEEP_DATA_COLUMNS_H

#include "data/sheet.h"

/* Each is a list of names or of numbers from 1, separated by commas, or NULL for the default. */
typedef struct seep_column_choice {
    const char *secret, *observable, *count;
    bool secret_optional; /* a table of one column is all output */
} seep_column_choice;

typedef SEEP_VECTOR(size_t) seep_column_list;

/* All zero is empty. */
typedef struct seep_columns {
    seep_column_list secret, observable, count; /* the last has at most one */
    const seep_field *names;                    /* NULL if there is no header */
    seep_record header;                         /* holds the names */
} seep_columns;

/* Leaves a surveyed sheet before its first trace. `columns` needs freeing whatever the status. */
seep_status seep_columns_choose(seep_sheet *sheet, const seep_column_choice *choice, seep_columns *columns);
void seep_columns_free(seep_context *context, seep_columns *columns);

/* The cells of the current row as one label. If there are several, it lies in `joined`. */
seep_status seep_columns_join(const seep_sheet *sheet, const seep_column_list *list, seep_buffer *joined,
                              seep_field *label);

#endif
