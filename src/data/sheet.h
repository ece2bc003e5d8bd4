/* A table in a text file, read a row at a time. Every reader of data goes through it, so all of them take the
 * same encodings, separators, titles, comments and numbers.
 *
 * The start of the file is the sample. A reader may go over it as often as it likes to learn the layout, and
 * then streams the rest. */
#ifndef SEEP_DATA_SHEET_H
#define SEEP_DATA_SHEET_H

#include "base/table.h"
#include "data/input.h"
#include "data/record.h"

typedef struct seep_position {
    size_t offset;
    uint64_t line;
} seep_position;

typedef struct seep_sheet {
    seep_context *context; /* borrowed */
    seep_labels *notes;    /* where warnings go; borrowed, and may be NULL */
    seep_input input;

    /* The layout */
    char separator;
    char decimal_mark;        /* 0 if the sample does not show it */
    size_t margin, width;     /* the table is `width` columns, after `margin` empty ones */
    seep_position start;      /* after any `sep=` line */
    seep_position first_row;  /* the first record that has the table's shape */
    seep_position first_full; /* the first that also fills the last column, as a title seldom does */
    seep_position title;      /* the last text above the first row; its line is 0 if there is none */

    /* The row that was read last */
    seep_record record;
    const seep_field *cells; /* `width` of them, if the record fits */
    seep_position row, next;
    bool streaming; /* the sample is gone, and positions in it are void */
} seep_sheet;

/* Fails at the row that was read last. */
#define seep_sheet_fail(sheet, ...) \
    seep_fail_in((sheet)->context, (sheet)->input.name, (sheet)->row.line, __VA_ARGS__)
#define seep_sheet_fail_whole(sheet, ...) seep_fail_in((sheet)->context, (sheet)->input.name, 0, __VA_ARGS__)

/* The sheet needs closing whatever the status. */
seep_status seep_sheet_open(seep_context *context, const char *path, seep_labels *notes, seep_sheet *sheet);
void seep_sheet_close(seep_sheet *sheet);

/* Works out the layout of a table of at least `least_width` columns, and goes to its first row. */
seep_status seep_sheet_survey(seep_sheet *sheet, size_t least_width);

/* Each sets *more to whether it read anything. A record is whatever comes next. A sampled record is not blank
 * or a comment, and lies in the sample. A sampled row also fits the table. seep_sheet_next_row goes past the
 * sample, and fails on a record that does not fit. */
seep_status seep_sheet_next_record(seep_sheet *sheet, bool *more);
seep_status seep_sheet_sample_record(seep_sheet *sheet, bool *more);
seep_status seep_sheet_sample_row(seep_sheet *sheet, bool *more);
seep_status seep_sheet_next_row(seep_sheet *sheet, bool *more);

/* Reads the row at a position in the sample where there is known to be one. */
seep_status seep_sheet_row_at(seep_sheet *sheet, seep_position position);

/* Whether the record that was read last has the table's shape. If so, it sets `cells`. */
bool seep_sheet_fits(seep_sheet *sheet);

/* Whether the row that was read last has these cells. */
bool seep_sheet_repeats(const seep_sheet *sheet, const seep_field *cells);

/* Hands over the record that was read last, so that its cells outlive the next read. */
seep_record seep_sheet_take_record(seep_sheet *sheet);

/* Judges the row at *position, and may move that on to a later row. */
typedef seep_status seep_header_judge(seep_sheet *sheet, seep_position *position, bool *is_header);

/* Leaves the sheet before its first row of data. If there is a header, it is the row that was read last. */
seep_status seep_sheet_find_header(seep_sheet *sheet, seep_header_judge *judge, bool *found);

/* Whether the cell is a number. One that could be read in two ways is an error. */
seep_status seep_sheet_try_number(seep_sheet *sheet, size_t column, double *value, bool *is_number);

/* Fails unless the cell is a number. `what` names it in the message. */
seep_status seep_sheet_number(seep_sheet *sheet, size_t column, const char *what, double *value);

/* Numbers a label, within SEEP_MOST_LABELS. */
seep_status seep_sheet_add_label(seep_sheet *sheet, seep_labels *labels, seep_field label, uint32_t *id);

/* Adds a warning that starts with the file's name. */
seep_status seep_sheet_note(seep_sheet *sheet, const char *format, ...) SEEP_PRINTF(2, 3);

#endif
