/* A row of a sweep's table, as one line of CSV or of JSON. */
#ifndef SEEP_SWEEP_ROW_H
#define SEEP_SWEEP_ROW_H

#include "seep/result.h"
#include "sweep/cells.h"
#include "sweep/value.h"

/* The columns that follow those of the swept constants. */
typedef enum seep_column {
    SEEP_COLUMN_STATUS,
    SEEP_COLUMN_METHOD,
    SEEP_COLUMN_EXACT,
    SEEP_COLUMN_RELIABLE,
    SEEP_COLUMN_LEAKAGE,
    SEEP_COLUMN_LOW,
    SEEP_COLUMN_HIGH,
    SEEP_COLUMN_SAMPLES,
    SEEP_COLUMN_SECONDS,
    SEEP_COLUMN_MESSAGE,
    SEEP_COLUMN_COUNT
} seep_column;

const char *seep_column_name(seep_column column);

/* How far a row can be trusted. */
typedef enum seep_grade {
    SEEP_GRADE_SOUND,
    SEEP_GRADE_UNRELIABLE,
    SEEP_GRADE_PARTIAL, /* --time-limit cut the sampling short */
    SEEP_GRADE_FAILED,
    SEEP_GRADE_COUNT
} seep_grade;

/* What came of a point. It is plain data, so that it can travel between ranks. */
typedef struct seep_outcome {
    uint64_t slot;
    seep_status status; /* SEEP_STOPPED if the point is not finished; the figures count only with SEEP_OK */
    bool exact, reliable;
    bool checkpoint_spent; /* the point kept one, and sampled to its end */
    double leakage, seconds;
    seep_interval interval;
    uint64_t samples;
    char method[16];
    char message[768];
} seep_outcome;

/* Sets the message, made fit for a row: on one line, valid UTF-8, and cut short if need be. */
void seep_outcome_set_message(seep_outcome *outcome, uint64_t line, const char *text);

/* Gives the message by which a partial row is known. */
void seep_outcome_mark_partial(seep_outcome *outcome);
seep_grade seep_outcome_grade(const seep_outcome *outcome);

/* Each appends a whole line. JSON Lines have no header. */
void seep_row_write_header(const seep_labels *names, seep_buffer *into);
void seep_row_write(const seep_labels *names, const seep_value *values, const seep_outcome *outcome,
                    bool json, seep_buffer *into);

/* Reads the lines of a table in turn. Start with seep_row_reader_of. */
typedef struct seep_row_reader {
    bool json;
    seep_cells names, cells; /* of the columns, and of the last row */
    size_t constants;        /* the columns before SEEP_COLUMN_STATUS */
} seep_row_reader;

seep_row_reader seep_row_reader_of(seep_context *context);
void seep_row_reader_free(seep_row_reader *reader);

/* `is_row` is false for the header and for a blank line. An error has no place yet. */
seep_status seep_row_read(seep_row_reader *reader, const char *line, size_t length, bool *is_row);
const char *seep_row_cell(const seep_row_reader *reader, seep_column column);
seep_grade seep_row_grade(const seep_row_reader *reader);
bool seep_row_is_reliable(const seep_row_reader *reader);

/* Whether the constant of this index has this name. */
bool seep_row_names(const seep_row_reader *reader, size_t constant, const char *name);

#endif
