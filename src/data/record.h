/* Cuts one record of text into fields. Unlike libcsv this leaves the text as it is, so that a record can be
 * tried with several separators, and it knows leakiEst's pairs. */
#ifndef SEEP_DATA_RECORD_H
#define SEEP_DATA_RECORD_H

#include "base/memory.h"

/* Two separators stand for more than a character. */
enum {
    SEEP_SEPARATOR_BLANKS = ' ', /* any run of spaces and tabs */
    SEEP_SEPARATOR_PAIR = '('    /* each line is (first, second) */
};

/* Without its quotes, or the blanks round it. */
typedef struct seep_field {
    const char *text; /* terminated */
    size_t length;
} seep_field;

/* All zero is empty. */
typedef struct seep_record {
    SEEP_VECTOR(seep_field) fields;
    SEEP_VECTOR(char) texts;
    size_t bytes;    /* that it took up, with its line end */
    size_t lines;    /* likewise */
    bool open_quote; /* the text ran out inside quotes */
} seep_record;

/* Reads the first record of `text`, which is terminated and `size` bytes long. */
seep_status seep_record_split(seep_context *context, const char *text, size_t size, char separator,
                              seep_record *record);
void seep_record_free(seep_context *context, seep_record *record);

#endif
