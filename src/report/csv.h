/* Fields of CSV files that are safe to open in a spreadsheet. */
#ifndef SEEP_REPORT_CSV_H
#define SEEP_REPORT_CSV_H

#include "base/buffer.h"

/* Adds one field, without a separator, quoted if it must be. Text that a spreadsheet would take for a formula
 * gets an apostrophe in front, even if it already has some; a plain number such as -3 does not. */
void seep_csv_add_text(seep_buffer *out, const char *text);

/* Adds a number with the fewest digits, from 15, that read back as the same double. */
void seep_csv_add_real(seep_buffer *out, double value);

#endif
