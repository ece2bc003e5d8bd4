/* Reads a table from its file, a row at a time. */
#ifndef SEEP_SWEEP_SCAN_H
#define SEEP_SWEEP_SCAN_H

#include "sweep/grid.h"
#include "sweep/row.h"

typedef struct seep_scanned_row {
    const seep_row_reader *reader;
    const char *line; /* with its line end */
    size_t length;
    uint64_t offset; /* in the file */
    uint64_t slot;   /* if there is a grid */
} seep_scanned_row;

typedef struct seep_scan {
    const char *path;
    const seep_grid *grid; /* whose points the rows must be; may be NULL */
    seep_status (*visit)(void *self, const seep_scanned_row *row);
    void *self;
} seep_scan;

/* A last line without a line end was cut off as it was written, and is left out; `whole_bytes`, which may be
 * NULL, gets the size of the rest. Bad input is reported with its line, whether `visit` finds it or not. */
seep_status seep_scan_table(seep_context *context, const seep_scan *scan, uint64_t *whole_bytes);

#endif
