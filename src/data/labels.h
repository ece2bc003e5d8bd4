/* What labels look like: several cells as one, names of columns, and spellings that may be one value. */
#ifndef SEEP_DATA_LABELS_H
#define SEEP_DATA_LABELS_H

#include "data/sheet.h"

/* Adds part `index` of a label made of several. Commas separate the parts, and a part that holds a comma or a
 * quote is quoted, so that different parts never make the same label. */
void seep_label_add_part(seep_buffer *label, size_t index, const char *part);

/* Whether `text` is one of `words`, which are in lower case with a space after each. Case is ignored. */
bool seep_label_is_among(const char *text, const char *words);

/* Whether it starts with a word that people head a column with, such as "secret" or "time_ms". */
bool seep_label_names_column(const char *text);

/* Whether it is a word such as "Total" or "Mean". */
bool seep_label_names_total(const char *text);

bool seep_label_is_number(const char *text);

/* Warns if the last of `secrets`, which must not be empty, names a total. */
seep_status seep_labels_note_total(seep_sheet *sheet, const seep_labels *secrets);

/* Warns of the first two labels that differ only as one value does when it is typed twice: in letter case, in
 * blanks, in a full stop, in the coding of a character, or as spellings of one number. `what` is a plural
 * noun. */
seep_status seep_labels_note_twins(seep_sheet *sheet, const seep_labels *labels, const char *what);

#endif
